import { solidCorners } from './mesh.ts';
import type { Prism } from './prism.ts';
import { topCorners } from './shapes.ts';
import type { Stage } from './stage-types.ts';

/** The faces of a prism whose top has the corners 0 to 3, and whose underside has 4 to 7. */
const PRISM_FACES = [
  0, 1, 2, 0, 2, 3, 4, 6, 5, 4, 7, 6, 0, 4, 5, 0, 5, 1, 1, 5, 6, 1, 6, 2, 2, 6, 7, 2, 7, 3, 3, 7, 4, 3, 4, 0,
];
/** No box is larger, so a prism that goes beyond this is endless. */
const FINITE = 0x80000000;

function prismCorners(prism: Prism): number[] {
  const top = topCorners(prism);
  return [...top, ...top.map((value, at) => (at % 3 === 1 ? prism.bottom : value))];
}

/**
 * Every fixed triangle of a stage, as nine coordinates each, in metres, anticlockwise from outside. Floors and walls are
 * cut off `margin` metres beyond everything that has an end.
 */
export function stageTriangles(stage: Stage, margin: number): Float64Array {
  const { shapes } = stage.parts;
  const corners = solidCorners([...shapes.meshes, ...shapes.tops]);
  const prisms = shapes.prisms.map(prismCorners);
  const low = [Infinity, Infinity, Infinity];
  const high = [-Infinity, -Infinity, -Infinity];
  for (const points of [corners, ...prisms]) {
    for (let at = 0; at < points.length; at++) {
      if (Math.abs(points[at]) > FINITE) continue;
      low[at % 3] = Math.min(low[at % 3], points[at]);
      high[at % 3] = Math.max(high[at % 3], points[at]);
    }
  }
  const cutOff = (value: number, axis: number): number => {
    if (Math.abs(value) <= FINITE) return value / 65536;
    const end = value < 0 ? low[axis] : high[axis];
    return (Number.isFinite(end) ? end / 65536 : 0) + Math.sign(value) * margin;
  };
  const triangles = new Float64Array(corners.length + prisms.length * PRISM_FACES.length * 3);
  let at = 0;
  for (; at < corners.length; at++) triangles[at] = corners[at] / 65536;
  for (const points of prisms)
    for (const corner of PRISM_FACES)
      for (let axis = 0; axis < 3; axis++) triangles[at++] = cutOff(points[corner * 3 + axis], axis);
  return triangles;
}
