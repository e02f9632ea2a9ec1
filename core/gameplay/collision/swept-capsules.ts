import type { Vec3 } from '../../base/math/types.ts';

/**
 * A capsule in motion is `SWEPT_STRIDE` numbers of a buffer: its two ends on the frame before (x y z, x y z), its two
 * ends now, and its radius. Each end travels in a straight line. A sphere has both ends in one place.
 */
export const SWEPT_STRIDE = 13;
export const SWEPT_NOW = 6;
export const SWEPT_RADIUS = 12;

/** Half a millimetre. A graze that is shallower than this, and over before the frame ends, may go unnoticed. */
const MIN_ADVANCE = 32;
/** Bounds the work for a long graze. For motion of over 25 cm in a frame it is what sets the least advance. */
const MAX_PASSES = 512;

/** Where the last touch was, between the two surfaces. */
export const touchPoint = /* @__PURE__ */ new Float64Array(3);

function unit(value: number): number {
  return value < 0 ? 0 : Math.min(value, 1);
}

function at(buffer: Float64Array, index: number, t: number): number {
  return buffer[index] + (buffer[index + SWEPT_NOW] - buffer[index]) * t;
}

/** The distance between the surfaces of two capsules at time `t`. It sets `touchPoint`. */
function gapAt(a: Float64Array, i: number, b: Float64Array, j: number, t: number): number {
  const ax = at(a, i, t);
  const ay = at(a, i + 1, t);
  const az = at(a, i + 2, t);
  const ux = at(a, i + 3, t) - ax;
  const uy = at(a, i + 4, t) - ay;
  const uz = at(a, i + 5, t) - az;
  const bx = at(b, j, t);
  const by = at(b, j + 1, t);
  const bz = at(b, j + 2, t);
  const vx = at(b, j + 3, t) - bx;
  const vy = at(b, j + 4, t) - by;
  const vz = at(b, j + 5, t) - bz;
  const uu = ux * ux + uy * uy + uz * uz;
  const vv = vx * vx + vy * vy + vz * vz;
  const uv = ux * vx + uy * vy + uz * vz;
  const uw = ux * (bx - ax) + uy * (by - ay) + uz * (bz - az);
  const vw = vx * (bx - ax) + vy * (by - ay) + vz * (bz - az);
  // The nearest point of the two lines, then of each segment to the other's point in turn.
  const skew = uu * vv - uv * uv;
  const guess = skew > uu * vv * 1e-12 ? unit((uw * vv - vw * uv) / skew) : 0;
  const onB = vv > 0 ? unit((guess * uv - vw) / vv) : 0;
  const onA = uu > 0 ? unit((onB * uv + uw) / uu) : 0;
  const dx = bx + vx * onB - (ax + ux * onA);
  const dy = by + vy * onB - (ay + uy * onA);
  const dz = bz + vz * onB - (az + uz * onA);
  const radii = a[i + SWEPT_RADIUS] + b[j + SWEPT_RADIUS];
  const share = a[i + SWEPT_RADIUS] / radii;
  touchPoint[0] = ax + ux * onA + dx * share;
  touchPoint[1] = ay + uy * onA + dy * share;
  touchPoint[2] = az + uz * onA + dz * share;
  return Math.sqrt(dx * dx + dy * dy + dz * dz) - radii;
}

/** The square of how far one end moves as seen from another. */
function closingSquared(a: Float64Array, i: number, b: Float64Array, j: number): number {
  const x = a[i + SWEPT_NOW] - a[i] - (b[j + SWEPT_NOW] - b[j]);
  const y = a[i + SWEPT_NOW + 1] - a[i + 1] - (b[j + SWEPT_NOW + 1] - b[j + 1]);
  const z = a[i + SWEPT_NOW + 2] - a[i + 2] - (b[j + SWEPT_NOW + 2] - b[j + 2]);
  return x * x + y * y + z * z;
}

/** When, from 0 to 1, the moving capsules at `a[i]` and `b[j]` first touch, or -1 if they don't. */
export function firstTouch(a: Float64Array, i: number, b: Float64Array, j: number): number {
  const fastest = Math.sqrt(
    Math.max(
      closingSquared(a, i, b, j),
      closingSquared(a, i + 3, b, j),
      closingSquared(a, i, b, j + 3),
      closingSquared(a, i + 3, b, j + 3),
    ),
  );
  const least = Math.max(MIN_ADVANCE, fastest / MAX_PASSES);
  // No two points close faster than the ends do, so a gap takes at least gap / fastest to close.
  for (let t = 0; ; ) {
    const gap = gapAt(a, i, b, j, t);
    if (gap <= 0) return t;
    if (!(gap <= fastest * (1 - t))) return -1;
    t = Math.min(1, t + Math.max(gap, least) / fastest);
  }
}

/** Writes a sphere that goes from one point to another. */
export function writeSphere(out: Float64Array, at: number, from: Vec3, to: Vec3, radius: number): void {
  for (let end = at; end < at + SWEPT_RADIUS; end += 3) {
    const point = end < at + SWEPT_NOW ? from : to;
    out[end] = point.x;
    out[end + 1] = point.y;
    out[end + 2] = point.z;
  }
  out[at + SWEPT_RADIUS] = radius;
}
