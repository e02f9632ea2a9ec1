import { type Fx, nearest, neg, ONE, ZERO } from './scalar.ts';
import { seriesAtan2, seriesCos, seriesSin } from './series.ts';
import type { Quat, Vec3 } from './types.ts';

/** A new quaternion that does not rotate. */
export function identity(): Quat {
  return { x: ZERO, y: ZERO, z: ZERO, w: ONE };
}

/** The unit quaternion in the direction of four ordinary numbers. All zeros give the identity. */
export function from(x: number, y: number, z: number, w: number): Quat {
  const size = Math.sqrt(x * x + y * y + z * z + w * w) / 65536;
  if (size === 0) return identity();
  const name = 'quat.from';
  return {
    x: nearest(x / size, name),
    y: nearest(y / size, name),
    z: nearest(z / size, name),
    w: nearest(w / size, name),
  };
}

/** The same rotation at length 1. A zero quaternion gives the identity. */
export function normalize(q: Quat): Quat {
  return from(q.x, q.y, q.z, q.w);
}

/** The parts as ordinary numbers, for display. */
export function toNumbers(q: Quat): [number, number, number, number] {
  return [q.x / 65536, q.y / 65536, q.z / 65536, q.w / 65536];
}

/** A right-handed turn about an axis of any length. A zero axis gives the identity. */
export function fromAxisAngle(axis: Vec3, angle: Fx): Quat {
  const size = Math.sqrt(axis.x * axis.x + axis.y * axis.y + axis.z * axis.z);
  if (size === 0) return identity();
  const sine = seriesSin(angle / 131072) / size;
  return from(axis.x * sine, axis.y * sine, axis.z * sine, seriesCos(angle / 131072));
}

/** A turn about the y axis. A positive angle turns +z toward +x. */
export function fromYaw(angle: Fx): Quat {
  return from(0, seriesSin(angle / 131072), 0, seriesCos(angle / 131072));
}

/** The shortest turn from one direction to another. Opposite directions turn about a fixed perpendicular. */
export function fromTo(a: Vec3, b: Vec3): Quat {
  const x = a.y * b.z - a.z * b.y;
  const y = a.z * b.x - a.x * b.z;
  const z = a.x * b.y - a.y * b.x;
  const along = a.x * b.x + a.y * b.y + a.z * b.z;
  if (x === 0 && y === 0 && z === 0 && along < 0) {
    return Math.abs(a.x) > Math.abs(a.z) ? from(-a.y, a.x, 0, 0) : from(0, -a.z, a.y, 0);
  }
  return from(x, y, z, along + Math.sqrt(x * x + y * y + z * z + along * along));
}

/** The rotation `b` and then `a`. It is normalised, so that a long chain of products does not drift. */
export function mul(a: Quat, b: Quat): Quat {
  return from(
    a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
    a.w * b.y + a.y * b.w + a.z * b.x - a.x * b.z,
    a.w * b.z + a.z * b.w + a.x * b.y - a.y * b.x,
    a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z,
  );
}

/** The opposite rotation. */
export function inverse(q: Quat): Quat {
  return { x: neg(q.x), y: neg(q.y), z: neg(q.z), w: q.w };
}

/** A vector, turned by `q`. */
export function rotate(q: Quat, v: Vec3): Vec3 {
  // Dividing by the squared length keeps the rounding of `q` from stretching the vector.
  const twice = 2 / (q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w || 1);
  const x = (q.y * v.z - q.z * v.y) * twice;
  const y = (q.z * v.x - q.x * v.z) * twice;
  const z = (q.x * v.y - q.y * v.x) * twice;
  return {
    x: nearest(v.x + q.w * x + (q.y * z - q.z * y), 'quat.rotate'),
    y: nearest(v.y + q.w * y + (q.z * x - q.x * z), 'quat.rotate'),
    z: nearest(v.z + q.w * z + (q.x * y - q.y * x), 'quat.rotate'),
  };
}

function rawDot(a: Quat, b: Quat): number {
  return a.x * b.x + a.y * b.y + a.z * b.z + a.w * b.w;
}

function weightedSum(a: Quat, weightA: number, b: Quat, weightB: number): Quat {
  // q and -q are the same rotation; the sign nearer to `a` gives the shortest path.
  const k = rawDot(a, b) < 0 ? -weightB : weightB;
  return from(a.x * weightA + b.x * k, a.y * weightA + b.y * k, a.z * weightA + b.z * k, a.w * weightA + b.w * k);
}

function halfAngleBetween(a: Quat, b: Quat): number {
  const along = rawDot(a, b);
  return seriesAtan2(Math.sqrt(Math.max(0, rawDot(a, a) * rawDot(b, b) - along * along)), Math.abs(along));
}

/** The angle of the shortest turn from `a` to `b`, from 0 to `fx.PI`. */
export function angleBetween(a: Quat, b: Quat): Fx {
  return nearest(halfAngleBetween(a, b) * 131072, 'quat.angleBetween');
}

/** A blend by the shortest path. Faster than `slerp`, but its speed is uneven over a wide angle. */
export function nlerp(a: Quat, b: Quat, t: Fx): Quat {
  return weightedSum(a, 65536 - t, b, t);
}

/** A blend by the shortest path, at even speed. */
export function slerp(a: Quat, b: Quat, t: Fx): Quat {
  const angle = halfAngleBetween(a, b) / 65536;
  return angle === 0 ? nlerp(a, b, t) : weightedSum(a, seriesSin((65536 - t) * angle), b, seriesSin(t * angle));
}
