import { nearest } from '../../base/math/scalar.ts';
import { requireFlag, requireList } from '../../base/support/checks.ts';
import type { Solids } from './contact.ts';
import { compileMesh, type Mesh, type StageMesh, solidCorners } from './mesh.ts';
import type { Prism } from './prism.ts';
import { PrismSet } from './prism-set.ts';
import { SolidPair } from './solid-pair.ts';
import { type StageSolid, solidPrism } from './solids.ts';
import { TriangleSet } from './triangle-set.ts';

/** What a stage or a platform is made of. */
export interface Shapes {
  readonly prisms: readonly Prism[];
  readonly meshes: readonly Mesh[];
  /** The tops of the one-way solids. */
  readonly tops: readonly Mesh[];
}

/** The corners of a prism's top as x, y and z, anticlockwise from above. */
export function topCorners({ x, z, sin, cos, halfWidth, halfLength, top, rise }: Prism): number[] {
  return [-1, -1, 1, 1].flatMap((side, corner) => {
    const across = side * halfWidth;
    const along = corner === 1 || corner === 2 ? halfLength : -halfLength;
    return [x + (across * cos + along * sin), top + along * rise, z + (along * cos - across * sin)];
  });
}

function topMesh(prism: Prism): Mesh {
  const vertices = Int32Array.from(topCorners(prism), (value) => nearest(value, 'defineStage'));
  return { vertices, indices: Int32Array.of(0, 1, 2, 0, 2, 3), oneWay: true };
}

/** `owner` starts the name of each shape in an error. */
export function compileShapes(
  owner: string,
  solids: readonly StageSolid[] = [],
  meshes: readonly StageMesh[] = [],
): Shapes {
  requireList(`${owner}solids`, solids);
  requireList(`${owner}meshes`, meshes);
  const prisms: Prism[] = [];
  const tops: Mesh[] = [];
  solids.forEach((solid, index) => {
    const what = `${owner}solids[${index}]`;
    const prism = solidPrism(what, solid);
    if ('oneWay' in solid && requireFlag(`the oneWay of ${what}`, solid.oneWay ?? false)) tops.push(topMesh(prism));
    else prisms.push(prism);
  });
  return { prisms, tops, meshes: Array.from(meshes, (mesh, index) => compileMesh(`${owner}meshes[${index}]`, mesh)) };
}

export function buildSolids({ prisms, meshes, tops }: Shapes): Solids {
  const sets: Solids[] = [];
  for (const oneWay of [false, true]) {
    const corners = solidCorners([...meshes, ...tops].filter((mesh) => mesh.oneWay === oneWay));
    if (corners.length > 0) sets.push(new TriangleSet(corners, oneWay));
  }
  if (prisms.length > 0 || sets.length === 0) sets.unshift(new PrismSet(prisms));
  return sets.reduce((first, second) => new SolidPair(first, second));
}
