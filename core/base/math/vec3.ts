import * as scalar from './scalar.ts';
import { type Fx, narrow, nearest } from './scalar.ts';
import type { Vec3 } from './types.ts';

/** A vector of fixed-point parts. */
export function of(x: Fx, y: Fx, z: Fx): Vec3 {
  return { x, y, z };
}

/** A vector from ordinary numbers. */
export function from(x: number, y: number, z: number): Vec3 {
  return of(scalar.from(x), scalar.from(y), scalar.from(z));
}

/** A new (0, 0, 0). It is a function because one object must not stand twice in the state. */
export function zero(): Vec3 {
  return of(scalar.ZERO, scalar.ZERO, scalar.ZERO);
}

/** A new vector with the same parts. */
export function copy(a: Vec3): Vec3 {
  return of(a.x, a.y, a.z);
}

/** The parts as ordinary numbers, for display. */
export function toNumbers(a: Vec3): [number, number, number] {
  return [a.x / 65536, a.y / 65536, a.z / 65536];
}

/** a + b */
export function add(a: Vec3, b: Vec3): Vec3 {
  return of(scalar.add(a.x, b.x), scalar.add(a.y, b.y), scalar.add(a.z, b.z));
}

/** a - b */
export function sub(a: Vec3, b: Vec3): Vec3 {
  return of(scalar.sub(a.x, b.x), scalar.sub(a.y, b.y), scalar.sub(a.z, b.z));
}

/** -a */
export function neg(a: Vec3): Vec3 {
  return of(scalar.neg(a.x), scalar.neg(a.y), scalar.neg(a.z));
}

/** Each part times `factor`. */
export function scale(a: Vec3, factor: Fx): Vec3 {
  return of(scalar.mul(a.x, factor), scalar.mul(a.y, factor), scalar.mul(a.z, factor));
}

/** The product, part by part. */
export function mul(a: Vec3, b: Vec3): Vec3 {
  return of(scalar.mul(a.x, b.x), scalar.mul(a.y, b.y), scalar.mul(a.z, b.z));
}

/** The dot product. */
export function dot(a: Vec3, b: Vec3): Fx {
  return narrow((a.x * b.x + a.y * b.y + a.z * b.z) / 65536, 'vec3.dot');
}

/** The cross product, right-handed. */
export function cross(a: Vec3, b: Vec3): Vec3 {
  return of(
    narrow((a.y * b.z - a.z * b.y) / 65536, 'vec3.cross'),
    narrow((a.z * b.x - a.x * b.z) / 65536, 'vec3.cross'),
    narrow((a.x * b.y - a.y * b.x) / 65536, 'vec3.cross'),
  );
}

// Squares are summed before scaling, so a long vector does not overflow on the way to its length.
function norm(x: number, y: number, z: number): number {
  return Math.sqrt(x * x + y * y + z * z);
}

/** The length, rounded down. */
export function length(a: Vec3): Fx {
  return narrow(norm(a.x, a.y, a.z), 'vec3.length');
}

/** The distance between two points, rounded down. */
export function distance(a: Vec3, b: Vec3): Fx {
  return narrow(norm(a.x - b.x, a.y - b.y, a.z - b.z), 'vec3.distance');
}

/** The same direction at length 1. The zero vector stays zero. */
export function normalize(a: Vec3): Vec3 {
  const size = norm(a.x, a.y, a.z) / 65536;
  if (size === 0) return zero();
  const name = 'vec3.normalize';
  return of(nearest(a.x / size, name), nearest(a.y / size, name), nearest(a.z / size, name));
}

/** `a`, shortened to `longest` if it is longer. */
export function clampLength(a: Vec3, longest: Fx): Vec3 {
  const size = norm(a.x, a.y, a.z);
  if (size <= longest || size === 0) return copy(a);
  const part = (value: Fx): Fx => narrow((value * longest) / size, 'vec3.clampLength');
  return of(part(a.x), part(a.y), part(a.z));
}

/** `a` at t = 0 and `b` at t = 1. */
export function lerp(a: Vec3, b: Vec3, t: Fx): Vec3 {
  return of(scalar.lerp(a.x, b.x, t), scalar.lerp(a.y, b.y, t), scalar.lerp(a.z, b.z, t));
}

/** Whether every part is the same. */
export function equals(a: Vec3, b: Vec3): boolean {
  return a.x === b.x && a.y === b.y && a.z === b.z;
}
