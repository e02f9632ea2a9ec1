import type { Vec3 } from '../../base/math/types.ts';

/**
 * A swept capsule is `SWEPT_STRIDE` numbers of a buffer: its two ends on the previous frame (x y z, x y z), its two
 * ends on this frame, and its radius. Each end travels in a straight line. A sphere has both ends in one place.
 */
export const SWEPT_STRIDE = 13;
export const SWEPT_CURRENT = 6;
export const SWEPT_RADIUS = 12;

/** Half a millimetre. A graze that is shallower than this, and over before the frame ends, may go unnoticed. */
const MIN_ADVANCE = 32;
/** This bounds the work for a long graze. For motion of over 25 cm a frame, it sets the smallest advance instead. */
const MAX_PASSES = 512;
/** This bounds the work of the second search, which only motion of over 256 times the radii a frame gets. */
const MAX_FINE_PASSES = 8192;

/** Where the capsules of the last `timeOfImpact` met, between their surfaces. */
export const impactPoint = /* @__PURE__ */ new Float64Array(3);

function clamp01(value: number): number {
  return value < 0 ? 0 : Math.min(value, 1);
}

function valueAt(buffer: Float64Array, index: number, t: number): number {
  return buffer[index] + (buffer[index + SWEPT_CURRENT] - buffer[index]) * t;
}

/** The distance between the surfaces of two capsules at time `t`. It sets `impactPoint`. */
function gapAt(a: Float64Array, i: number, b: Float64Array, j: number, t: number): number {
  const ax = valueAt(a, i, t);
  const ay = valueAt(a, i + 1, t);
  const az = valueAt(a, i + 2, t);
  const ux = valueAt(a, i + 3, t) - ax;
  const uy = valueAt(a, i + 4, t) - ay;
  const uz = valueAt(a, i + 5, t) - az;
  const bx = valueAt(b, j, t);
  const by = valueAt(b, j + 1, t);
  const bz = valueAt(b, j + 2, t);
  const vx = valueAt(b, j + 3, t) - bx;
  const vy = valueAt(b, j + 4, t) - by;
  const vz = valueAt(b, j + 5, t) - bz;
  const uu = ux * ux + uy * uy + uz * uz;
  const vv = vx * vx + vy * vy + vz * vz;
  const uv = ux * vx + uy * vy + uz * vz;
  const uw = ux * (bx - ax) + uy * (by - ay) + uz * (bz - az);
  const vw = vx * (bx - ax) + vy * (by - ay) + vz * (bz - az);
  // Find the closest points of the two infinite lines, and then clamp each to its segment in turn.
  const skew = uu * vv - uv * uv;
  const guess = skew > uu * vv * 1e-12 ? clamp01((uw * vv - vw * uv) / skew) : 0;
  const onB = vv > 0 ? clamp01((guess * uv - vw) / vv) : 0;
  const onA = uu > 0 ? clamp01((onB * uv + uw) / uu) : 0;
  const dx = bx + vx * onB - (ax + ux * onA);
  const dy = by + vy * onB - (ay + uy * onA);
  const dz = bz + vz * onB - (az + uz * onA);
  const radii = a[i + SWEPT_RADIUS] + b[j + SWEPT_RADIUS];
  const fraction = a[i + SWEPT_RADIUS] / radii;
  impactPoint[0] = ax + ux * onA + dx * fraction;
  impactPoint[1] = ay + uy * onA + dy * fraction;
  impactPoint[2] = az + uz * onA + dz * fraction;
  return Math.sqrt(dx * dx + dy * dy + dz * dz) - radii;
}

/** The square of how far one end moves as seen from another. */
function closingSquared(a: Float64Array, i: number, b: Float64Array, j: number): number {
  const x = a[i + SWEPT_CURRENT] - a[i] - (b[j + SWEPT_CURRENT] - b[j]);
  const y = a[i + SWEPT_CURRENT + 1] - a[i + 1] - (b[j + SWEPT_CURRENT + 1] - b[j + 1]);
  const z = a[i + SWEPT_CURRENT + 2] - a[i + 2] - (b[j + SWEPT_CURRENT + 2] - b[j + 2]);
  return x * x + y * y + z * z;
}

/** When, from 0 to 1, the moving capsules at `a[i]` and `b[j]` first touch, or -1 if they don't. */
export function timeOfImpact(a: Float64Array, i: number, b: Float64Array, j: number): number {
  const fastest = Math.sqrt(
    Math.max(
      closingSquared(a, i, b, j),
      closingSquared(a, i + 3, b, j),
      closingSquared(a, i, b, j + 3),
      closingSquared(a, i + 3, b, j + 3),
    ),
  );
  const minAdvance = Math.max(MIN_ADVANCE, fastest / MAX_PASSES);
  const time = advanceToImpact(a, i, b, j, fastest, minAdvance);
  const radii = a[i + SWEPT_RADIUS] + b[j + SWEPT_RADIUS];
  if (time >= 0 || minAdvance <= radii / 2) return time;
  // Such long advances can step right over a shape. The first search stays, since replays hold what it finds.
  return advanceToImpact(a, i, b, j, fastest, Math.max(MIN_ADVANCE, radii / 16));
}

/** Conservative advancement: no two points close faster than the ends do, so a gap lasts at least gap / fastest. */
function advanceToImpact(
  a: Float64Array,
  i: number,
  b: Float64Array,
  j: number,
  fastest: number,
  minAdvance: number,
): number {
  for (let t = 0, pass = 0; pass < MAX_FINE_PASSES; pass++) {
    const gap = gapAt(a, i, b, j, t);
    if (gap <= 0) return t;
    if (!(gap <= fastest * (1 - t))) return -1;
    t = Math.min(1, t + Math.max(gap, minAdvance) / fastest);
  }
  return -1;
}

/** Writes a sphere that goes from one point to another. */
export function writeSphere(out: Float64Array, at: number, from: Vec3, to: Vec3, radius: number): void {
  for (let end = at; end < at + SWEPT_RADIUS; end += 3) {
    const point = end < at + SWEPT_CURRENT ? from : to;
    out[end] = point.x;
    out[end + 1] = point.y;
    out[end + 2] = point.z;
  }
  out[at + SWEPT_RADIUS] = radius;
}
