import type { Vec3 } from '../../base/math/types.ts';
import * as vec3 from '../../base/math/vec3.ts';
import { type Portal, side } from './polygons.ts';

type Edge = Pick<Portal, 'left' | 'right'>;

function isSameOnGround(a: Vec3, b: Vec3): boolean {
  return a.x === b.x && a.z === b.z;
}

/** Whether a point is further along the line from `a` to `b` than `b` is. */
function isBeyond(a: Vec3, b: Vec3, point: Vec3): boolean {
  return (b.x - a.x) * (point.x - b.x) + (b.z - a.z) * (point.z - b.z) > 0;
}

/** Narrows a funnel from `apex` along the edges from `first` on, until one of its sides must bend round a corner. */
function nextCorner(apex: Vec3, edges: readonly Edge[], first: number): { point: Vec3; edge: number } | undefined {
  let [left, right, leftEdge, rightEdge] = [apex, apex, first, first];
  for (let i = first; i < edges.length; i++) {
    const edge = edges[i];
    // The apex is in line with the edge, or past it by rounding. If it is not on the edge, the way bends at its end.
    if (left === apex && right === apex && side(edge.right, edge.left, apex) <= 0) {
      if (isBeyond(edge.left, edge.right, apex)) return { point: edge.right, edge: i };
      if (isBeyond(edge.right, edge.left, apex)) return { point: edge.left, edge: i };
      continue;
    }
    if (side(apex, right, edge.right) >= 0) {
      if (side(apex, left, edge.right) > 0) return { point: left, edge: leftEdge };
      [right, rightEdge] = [edge.right, i];
    }
    if (side(apex, left, edge.left) <= 0) {
      if (side(apex, right, edge.left) < 0) return { point: right, edge: rightEdge };
      [left, leftEdge] = [edge.left, i];
    }
  }
  return undefined;
}

/** The shortest line through a corridor, as its corners and then its end: the funnel algorithm. */
export function pullString(start: Vec3, portals: readonly Portal[], end: Vec3): Vec3[] {
  const edges: Edge[] = [...portals, { left: end, right: end }];
  const points: Vec3[] = [];
  let corner = nextCorner(start, edges, 0);
  for (; corner && !isSameOnGround(corner.point, end); corner = nextCorner(corner.point, edges, corner.edge + 1))
    points.push(vec3.copy(corner.point));
  return [...points, end];
}
