import { narrow } from '../../base/math/scalar.ts';
import { contentHash } from '../../base/state/hash.ts';
import { childPath, clone } from '../../base/state/plain.ts';
import { requireFields, requireList, requireReal, requireVec3 } from '../../base/support/checks.ts';
import { show } from '../../base/support/errors.ts';
import { countTriangles, describeMesh, requireTriangleCount } from './mesh.ts';
import { buildPlatformBody } from './placed-platform.ts';
import { compilePlatform, type PlatformKind } from './platform.ts';
import { PrismSet } from './prism-set.ts';
import { buildSolids, compileShapes, type Shapes } from './shapes.ts';
import { regionPrism } from './solids.ts';
import type { Stage, StageDefinition } from './stage-types.ts';
import { stageQueries } from './stage-view.ts';
import { Volumes } from './volumes.ts';

export type { Stage, StageDefinition, StageHit } from './stage-types.ts';

const FIELDS = ['solids', 'water', 'meshes', 'platforms', 'volumes', 'points', 'fallHeight'];

/** Compiles a table in order of name, since a hash does not cover the order of keys. */
function compileTable<T, Compiled>(
  field: string,
  table: Readonly<Record<string, T>> = {},
  compile: (name: string, what: string, entry: T) => Compiled,
): Compiled[] {
  const names = Object.keys(requireFields(`the ${field} of a stage`, table)).sort();
  if (names.includes('__proto__')) throw new Error(`none of the ${field} of a stage can be named "__proto__"`);
  return names.map((name) => compile(name, childPath(field, name), table[name]));
}

function compilePoints(points: StageDefinition['points']): Stage['points'] {
  const entries = compileTable('points', points, (name, what, point) => {
    requireFields(what, point, ['position', 'yaw']);
    const position = Object.freeze(requireVec3(`the position of ${what}`, point.position));
    return [name, Object.freeze({ position, yaw: requireReal(`the yaw of ${what}`, point.yaw ?? 0) })] as const;
  });
  return Object.fromEntries(entries);
}

/** A copy of a definition that shares nothing with it. Its meshes are the rounded ones that actors meet. */
function describe(
  definition: Partial<StageDefinition>,
  shapes: Shapes,
  platforms: readonly PlatformKind[],
): StageDefinition {
  const copy = <T extends Pick<StageDefinition, 'meshes'>>({ meshes, ...rest }: T, own: Shapes): T =>
    ({ ...clone(rest), ...(meshes && { meshes: own.meshes.map(describeMesh) }) }) as T;
  const { platforms: table, solids = [], ...fixed } = definition;
  const entries = platforms.map(({ name, shapes: own }) => [name, copy(table?.[name] ?? {}, own)]);
  return { ...copy({ solids, ...fixed }, shapes), ...(table && { platforms: Object.fromEntries(entries) }) };
}

/** Checks and compiles a stage. */
export function defineStage(definition: Partial<StageDefinition>): Stage {
  requireFields('a stage', definition, FIELDS);
  if (!Array.isArray(definition.solids ?? definition.meshes ?? (definition.platforms && []))) {
    throw new TypeError(
      `a stage needs a list of solids, such as [{ type: 'floor' }], or of meshes, not ${show(definition.solids ?? definition.meshes)}`,
    );
  }
  const shapes = compileShapes('', definition.solids, definition.meshes);
  requireList('the water of a stage', definition.water ?? []);
  const waterPrisms = (definition.water ?? []).map((box, index) => regionPrism(`water[${index}]`, box));
  const platforms = compileTable('platforms', definition.platforms, compilePlatform);
  requireTriangleCount(
    platforms.reduce((sum, kind) => sum + countTriangles(kind.shapes.meshes), countTriangles(shapes.meshes)),
  );
  const volumes = compileTable('volumes', definition.volumes, (name, what, box) => ({
    name,
    prism: regionPrism(what, box),
  }));
  const points = compilePoints(definition.points);
  const fallHeight = definition.fallHeight === undefined ? null : requireReal('the fallHeight', definition.fallHeight);
  // Only what is used is hashed, so that a stage of solids and water has the hash that it always had.
  const level = [
    shapes.meshes,
    shapes.tops,
    platforms,
    volumes,
    Object.entries(points),
    fallHeight === null ? [] : [fallHeight],
  ];
  const hash = contentHash([shapes.prisms, waterPrisms, ...(level.some(({ length }) => length > 0) ? level : [])]);
  const fixed = buildSolids(shapes);
  const water = new PrismSet(waterPrisms);
  const stage: Stage = {
    hash,
    definition: describe(definition, shapes, platforms),
    points,
    waterDepth: ({ x, y, z }) => narrow(water.depthAt(x, y, z), 'waterDepth'),
    ...stageQueries(fixed, []),
    parts: {
      shapes,
      fixed,
      platforms: platforms.map(buildPlatformBody),
      volumes: new Volumes(volumes),
      fallHeight,
      baseHash: hash,
    },
    sections: {},
  };
  return Object.freeze(stage);
}

/** A stage with these sections added, in place of any with the same tags. Its hash covers them. */
export function withSections(stage: Stage, added: Readonly<Record<string, Uint8Array>>): Stage {
  const sections = { ...stage.sections, ...added };
  if (Object.keys(sections).length === 0) return stage;
  return Object.freeze({ ...stage, sections, hash: contentHash([stage.parts.baseHash, sections]) });
}

/** The stage of a world, from either of the things that it may be given. */
export function requireStage(stage: Stage | Partial<StageDefinition>): Stage {
  if (typeof (stage as { then?: unknown } | null)?.then === 'function')
    throw new TypeError('the stage is a promise; write `await loadStage(…)`');
  if (!('hash' in requireFields('the stage', stage))) return defineStage(stage as StageDefinition);
  if ((stage as Stage).parts) return stage as Stage;
  throw new TypeError(
    "the stage must come from defineStage, loadStage or decodeStage, since actors can't collide with an object that only looks like one; describe your shapes as meshes: defineStage({ meshes: [{ positions, indices }] })",
  );
}
