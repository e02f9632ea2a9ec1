import { defineWorld, type StageSolid, vec3 } from 'tickback';
import { bakeNavigation } from 'tickback/gltf';

export type Point = [x: number, z: number];

export const FLOOR: StageSolid = { type: 'box', position: [0, -1, 0], size: [30, 1, 30] };

export async function meshOf(solids: StageSolid[], options = {}) {
  return defineWorld({ stage: await bakeNavigation({ solids }, options), actors: {} }).navigation;
}

/** A path's start and points, in metres. */
export function walk(mesh, from: number[], to: number[]) {
  const { points, reached } = mesh.findPath(vec3.from(...from), vec3.from(...to));
  const line = [from, ...points.map(vec3.toNumbers)];
  const length = line.slice(1).reduce((sum, [x, , z], i) => sum + Math.hypot(x - line[i][0], z - line[i][2]), 0);
  return { line, length, reached };
}

/** Two decks 3 m up, joined by a bridge with room under it. Stairs lead to the first. A third deck has no way up. */
export const STOREYS: StageSolid[] = [
  FLOOR,
  { type: 'box', position: [-8, 0, 0], size: [4, 3, 4] },
  { type: 'box', position: [8, 0, 0], size: [4, 3, 4] },
  { type: 'box', position: [0, 2.8, 0], size: [12, 0.2, 2] },
  { type: 'box', position: [0, 0, -10], size: [4, 1.5, 4] },
  ...Array.from({ length: 14 }, (_, step) => ({
    type: 'box',
    position: [-8, 0, 2.15 + 0.3 * step],
    size: [2, 2.8 - 0.2 * step, 0.3],
  })),
];
