// Triangles are stored as nine integers each: three corners, anticlockwise from the front. Both sides are solid. The
// front matters only to something that lies exactly in the triangle's plane, and to one-way surfaces.
import { Vector } from '../../base/math/vector.ts';
import type { Contact, UprightCapsule } from './contact.ts';

export const TRIANGLE_STRIDE = 9;
/** A distance below this is rounding error, and has no direction. */
const MIN_DISTANCE = 1e-3;

/** The unit normal of the front of the triangle that `loadNormal` was last given. */
export const faceNormal = /* @__PURE__ */ new Vector();
const point = /* @__PURE__ */ new Vector();
/** From `point` to the nearest point of the triangle. */
const offset = /* @__PURE__ */ new Vector();

/** Sets `faceNormal`, which the measurements below need. Its `length` is twice the area, and may be 0. */
export function loadNormal(corners: Int32Array, at: number): void {
  const ux = corners[at + 3] - corners[at];
  const uy = corners[at + 4] - corners[at + 1];
  const uz = corners[at + 5] - corners[at + 2];
  const vx = corners[at + 6] - corners[at];
  const vy = corners[at + 7] - corners[at + 1];
  const vz = corners[at + 8] - corners[at + 2];
  const x = uy * vz - uz * vy;
  const y = uz * vx - ux * vz;
  const z = ux * vy - uy * vx;
  const length = Math.sqrt(x * x + y * y + z * z);
  faceNormal.x = x / length;
  faceNormal.y = y / length;
  faceNormal.z = z / length;
  faceNormal.length = length;
}

/** How far a point is in front of the triangle's plane. */
export function planeDistance(corners: Int32Array, at: number, { x, y, z }: UprightCapsule | Vector): number {
  return (x - corners[at]) * faceNormal.x + (y - corners[at + 1]) * faceNormal.y + (z - corners[at + 2]) * faceNormal.z;
}

/** Sets `offset`, and its `length` to the square of its length. */
function findNearest(corners: Int32Array, at: number): void {
  const { x: nx, y: ny, z: nz } = faceNormal;
  const { x, y, z } = point;
  let ux = corners[at + 6] - x;
  let uy = corners[at + 7] - y;
  let uz = corners[at + 8] - z;
  let nearest = Infinity;
  for (let corner = at; corner < at + 9; corner += 3) {
    const vx = corners[corner] - x;
    const vy = corners[corner + 1] - y;
    const vz = corners[corner + 2] - z;
    const ex = vx - ux;
    const ey = vy - uy;
    const ez = vz - uz;
    const isOutside = nx * (uy * ez - uz * ey) + ny * (uz * ex - ux * ez) + nz * (ux * ey - uy * ex) < 0;
    if (isOutside) {
      const along = -(ux * ex + uy * ey + uz * ez) / (ex * ex + ey * ey + ez * ez);
      const t = along < 0 ? 0 : Math.min(along, 1);
      const qx = ux + ex * t;
      const qy = uy + ey * t;
      const qz = uz + ez * t;
      const squared = qx * qx + qy * qy + qz * qz;
      if (squared < nearest) {
        nearest = squared;
        offset.x = qx;
        offset.y = qy;
        offset.z = qz;
      }
    }
    ux = vx;
    uy = vy;
    uz = vz;
  }
  offset.length = nearest;
  if (nearest < Infinity) return;
  const depth = ux * nx + uy * ny + uz * nz;
  offset.x = nx * depth;
  offset.y = ny * depth;
  offset.z = nz * depth;
  offset.length = depth * depth;
}

/** As `findNearest`, for the upright line through `point`, which it moves to the nearest height. */
function findNearestToLine(corners: Int32Array, at: number): void {
  let nearest = Infinity;
  let inside = 0;
  for (let from = at + 6, to = at; to < at + 9; from = to, to += 3) {
    const ux = corners[from] - point.x;
    const uz = corners[from + 2] - point.z;
    const ex = corners[to] - corners[from];
    const ez = corners[to + 2] - corners[from + 2];
    inside += Math.sign(uz * ex - ux * ez);
    const t = Math.max(0, Math.min(1, -(ux * ex + uz * ez) / (ex * ex + ez * ez || 1)));
    const qx = ux + ex * t;
    const qz = uz + ez * t;
    if (qx * qx + qz * qz >= nearest) continue;
    nearest = qx * qx + qz * qz;
    offset.set(qx, 0, qz);
    point.y = corners[from + 1] + (corners[to + 1] - corners[from + 1]) * t;
  }
  offset.length = Math.abs(inside) === 3 ? 0 : nearest;
}

/** The contact of a capsule whose axis goes through the triangle: out by whichever side is nearer. */
function measurePierced(corners: Int32Array, at: number, capsule: UprightCapsule, out: Contact): void {
  const lower = planeDistance(corners, at, capsule);
  const upper = lower + capsule.spine * faceNormal.y;
  const side = lower + upper >= -MIN_DISTANCE ? 1 : -1;
  out.gap = Math.min(lower * side, upper * side) - capsule.radius;
  out.nx = faceNormal.x * side;
  out.ny = faceNormal.y * side;
  out.nz = faceNormal.z * side;
}

/** Measures exactly how far a capsule is from a triangle. */
export function measureTriangle(corners: Int32Array, at: number, capsule: UprightCapsule, out: Contact): void {
  point.x = capsule.x;
  point.y = capsule.y;
  point.z = capsule.z;
  findNearest(corners, at);
  // The distance is convex along the axis, so its least is at an end unless it falls inward from both.
  if (offset.y > MIN_DISTANCE && capsule.spine > 0) {
    point.y += capsule.spine;
    findNearest(corners, at);
    if (offset.y < -MIN_DISTANCE) findNearestToLine(corners, at);
  }
  const distance = Math.sqrt(offset.length);
  if (distance > MIN_DISTANCE) {
    out.gap = distance - capsule.radius;
    out.nx = -offset.x / distance;
    out.ny = -offset.y / distance;
    out.nz = -offset.z / distance;
  } else measurePierced(corners, at, capsule, out);
  out.topX = point.x + offset.x;
  out.topY = point.y + offset.y;
  out.topZ = point.z + offset.z;
  out.flatness = out.ny;
  out.onTriangle = true;
  out.platform = null;
}

/** Whether a point is within `slack` of the triangle. */
export function isNear(corners: Int32Array, at: number, place: Vector, slack: number): boolean {
  point.copy(place);
  findNearest(corners, at);
  return offset.length <= slack * slack;
}

/** The height of the triangle over a point, or -Infinity beside it. An upright triangle has none. */
export function heightAt(corners: Int32Array, at: number, x: number, z: number): number {
  const ax = corners[at] - x;
  const az = corners[at + 2] - z;
  const bx = corners[at + 3] - x;
  const bz = corners[at + 5] - z;
  const cx = corners[at + 6] - x;
  const cz = corners[at + 8] - z;
  // The two triangles at an edge get exactly opposite weights from it, so no point falls between them.
  const a = bx * cz - bz * cx;
  const b = cx * az - cz * ax;
  const c = ax * bz - az * bx;
  if ((a < 0 || b < 0 || c < 0) && (a > 0 || b > 0 || c > 0)) return -Infinity;
  const area = a + b + c;
  const base = corners[at + 1];
  return area === 0 ? -Infinity : base + (b * (corners[at + 4] - base) + c * (corners[at + 7] - base)) / area;
}
