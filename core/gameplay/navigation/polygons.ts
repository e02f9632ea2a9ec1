// Lengths here count 65,536ths of a metre. Only + - × ÷ and sqrt touch them, so every engine agrees.
import type { Vec3 } from '../../base/math/types.ts';

/** Walkable ground as it is baked and stored. */
export interface NavMeshData {
  readonly vertices: readonly Vec3[];
  readonly polygons: readonly NavPolygonData[];
}

export interface NavPolygonData {
  /** Indices of vertices. The polygon is convex, and each corner turns so that `side` is positive. */
  readonly corners: readonly number[];
  /** Three indices for each triangle of its surface, which follows the ground more closely than its corners do. */
  readonly surface: readonly number[];
}

/** An edge that leads into another polygon. Seen from before it, `side(here, right, left)` is positive. */
export interface Portal {
  readonly to: number;
  readonly left: Vec3;
  readonly right: Vec3;
}

/** On the ground plane: positive if `point` is left of the line from `a` to `b`, negative if right, and 0 on it. */
export function side(a: Vec3, b: Vec3, point: Vec3): number {
  return (b.z - a.z) * (point.x - a.x) - (b.x - a.x) * (point.z - a.z);
}

/** The ways out of each polygon: the edges that it shares with another. */
export function findPortals({ vertices, polygons }: NavMeshData): Portal[][] {
  const edgeKey = (from: number, to: number): number => from * vertices.length + to;
  const edgesOf = ({ corners }: NavPolygonData): [number, number][] =>
    corners.map((from, i) => [from, corners[(i + 1) % corners.length]]);
  const owners = new Map<number, number>();
  for (const [index, polygon] of polygons.entries())
    for (const [from, to] of edgesOf(polygon)) owners.set(edgeKey(from, to), index);
  return polygons.map((polygon) =>
    edgesOf(polygon).flatMap(([right, left]) => {
      const to = owners.get(edgeKey(left, right));
      return to === undefined ? [] : { to, left: vertices[left], right: vertices[right] };
    }),
  );
}

/** A number for each polygon, which is the same for all that can be walked to from it. */
export function findIslands(portals: readonly (readonly Portal[])[]): Int32Array {
  const islands = new Int32Array(portals.length).fill(-1);
  for (let first = 0; first < portals.length; first++) {
    if (islands[first] >= 0) continue;
    islands[first] = first;
    const reached = [first];
    for (const polygon of reached) {
      for (const { to } of portals[polygon]) {
        if (islands[to] >= 0) continue;
        islands[to] = first;
        reached.push(to);
      }
    }
  }
  return islands;
}
