// A moving capsule against one triangle. Each sweep returns the part of the move after which they touch, and writes the
// contact to `out`. It returns -1, with anything in `out`, if they don't touch by `limit`.
import { Vector } from '../../base/math/vector.ts';
import { CONTACT_MARGIN, Contact, MAX_PASSES, MIN_APPROACH, SKIN, type UprightCapsule } from './contact.ts';
import { faceNormal, isNear, measureTriangle, planeDistance } from './triangle.ts';

/** One sweep through many triangles. The fields start as fractions so that V8 stores them as doubles. */
export class Sweep {
  start: UprightCapsule = { x: 0.5, y: 0.5, z: 0.5, radius: 0.5, spine: 0.5 };
  /** Its `length` is up to date. */
  readonly move = new Vector();
  limit = 0.5;
  strict = false;
}

export type TriangleSweep = (corners: Int32Array, at: number, sweep: Sweep, out: Contact) => number;

/** A contact at a lower sine than this to the move, about 6°, is a graze. */
const GRAZE = 0.1;
/** Newton's method stops this near, so that the triangle that is really first wins. */
const CONVERGED = 0.05;
/** How far beside a triangle a ray still hits it. It closes the cracks that rounding opens where a corner meets an edge. */
const RAY_SLACK = 1;

const probe: UprightCapsule = { x: 0.5, y: 0.5, z: 0.5, radius: 0.5, spine: 0.5 };
const deeper = /* @__PURE__ */ new Contact();
const crossing = /* @__PURE__ */ new Vector();

function moveProbe({ start, move }: Sweep, t: number): UprightCapsule {
  probe.x = start.x + move.x * t;
  probe.y = start.y + move.y * t;
  probe.z = start.z + move.z * t;
  probe.radius = start.radius;
  probe.spine = start.spine;
  return probe;
}

function approachOf({ nx, ny, nz }: Contact, { move }: Sweep): number {
  return -(nx * move.x + ny * move.y + nz * move.z);
}

/**
 * Whether a graze goes on to dip deeper than `SKIN`. A capsule that slides along a surface grazes each inner edge of it,
 * and would be turned aside if that counted.
 */
function digsIn(corners: Int32Array, at: number, sweep: Sweep, from: number, touch: Contact): boolean {
  deeper.copy(touch);
  for (let t = from, pass = 0; pass < MAX_PASSES && deeper.gap > 1 - SKIN; pass++) {
    const approach = approachOf(deeper, sweep);
    t += (deeper.gap + SKIN) / approach;
    if (!(approach > MIN_APPROACH && t <= 1)) return false;
    measureTriangle(corners, at, moveProbe(sweep, t), deeper);
  }
  return true;
}

/** Whether the capsule keeps to one side of the triangle's plane, which is much quicker to tell than its distance. */
function clearsPlane(corners: Int32Array, at: number, { start, move, limit }: Sweep): boolean {
  const travel = faceNormal.dot(move) * limit;
  const spine = faceNormal.y * start.spine;
  const middle = planeDistance(corners, at, start) + (travel + spine) / 2;
  return Math.abs(middle) > (Math.abs(travel) + Math.abs(spine)) / 2 + start.radius + CONTACT_MARGIN;
}

export const sweepCapsule: TriangleSweep = (corners, at, sweep, out) => {
  if (clearsPlane(corners, at, sweep)) return -1;
  // The distance to a triangle is convex along a line, so Newton's method never steps past the contact.
  for (let t = 0, pass = 0; t <= sweep.limit; pass++) {
    measureTriangle(corners, at, moveProbe(sweep, t), out);
    if (sweep.strict && pass === 0 && out.gap < 0) return 0;
    const approach = approachOf(out, sweep);
    if (!(approach > MIN_APPROACH)) break;
    if (out.gap <= (pass === 0 ? CONTACT_MARGIN : CONVERGED) || pass === MAX_PASSES)
      return approach > GRAZE * sweep.move.length || digsIn(corners, at, sweep, t, out) ? t : -1;
    t += out.gap / approach;
  }
  return -1;
};

/** The lower sphere against one side of the triangle's plane, within `slack` of the triangle. */
function sweepFace(corners: Int32Array, at: number, sweep: Sweep, side: number, slack: number, out: Contact): number {
  const { start, move } = sweep;
  const gap = planeDistance(corners, at, start) * side - start.radius;
  const approach = -faceNormal.dot(move) * side;
  if (gap < -SKIN || !(approach > MIN_APPROACH)) return -1;
  const t = gap <= Math.min(start.radius, CONTACT_MARGIN) ? 0 : gap / approach;
  if (t > sweep.limit) return -1;
  out.gap = gap - approach * t;
  out.nx = faceNormal.x * side;
  out.ny = out.flatness = faceNormal.y * side;
  out.nz = faceNormal.z * side;
  const depth = start.radius + out.gap;
  out.topX = crossing.x = start.x + move.x * t - out.nx * depth;
  out.topY = crossing.y = start.y + move.y * t - out.ny * depth;
  out.topZ = crossing.z = start.z + move.z * t - out.nz * depth;
  out.onTriangle = true;
  out.platform = null;
  return isNear(corners, at, crossing, slack) ? t : -1;
}

/** For a sphere too small to have a skin. One that starts on the triangle counts as in front of it. */
export const sweepRay: TriangleSweep = (corners, at, sweep, out) => {
  const side = planeDistance(corners, at, sweep.start) < -RAY_SLACK ? -1 : 1;
  return sweepFace(corners, at, sweep, side, RAY_SLACK + sweep.start.radius, out);
};

/** Stops only what was wholly in front. It holds a capsule until half its radius is past the edge. */
export const sweepOneWay: TriangleSweep = (corners, at, sweep, out) =>
  sweepFace(corners, at, sweep, 1, RAY_SLACK + sweep.start.radius / 2, out);
