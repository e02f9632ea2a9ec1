// Vectors and quaternions as short arrays of doubles, which are never changed. Every engine agrees on the results.
import { type Numbers, unitRotation } from '../../core/animation/clip/interpolate.ts';
import { seriesAtan2, seriesCos, seriesSin } from '../../core/base/math/series.ts';

export type Vec = Numbers;
/** x, y, z, w. */
export type Quat = Numbers;

export const X: Vec = [1, 0, 0];
export const Y: Vec = [0, 1, 0];
export const Z: Vec = [0, 0, 1];
export const ZERO_VECTOR: Vec = [0, 0, 0];
export const IDENTITY: Quat = [0, 0, 0, 1];
/** In radians. */
export const DEGREE: number = Math.PI / 180;
/** The six directions along the axes. */
export const AXES: readonly Vec[] = [Y, Z, X, [0, 0, -1], [-1, 0, 0], [0, -1, 0]];

export function add(a: Vec, b: Vec): Vec {
  return [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
}

export function sub(a: Vec, b: Vec): Vec {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

export function scale(v: Vec, factor: number): Vec {
  return [v[0] * factor, v[1] * factor, v[2] * factor];
}

export function midpoint(a: Vec, b: Vec): Vec {
  return scale(add(a, b), 0.5);
}

export function dot(a: Vec, b: Vec): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vec, b: Vec): Vec {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function length(v: Vec): number {
  return Math.sqrt(dot(v, v));
}

export function distance(a: Vec, b: Vec): number {
  return length(sub(a, b));
}

/** A zero vector stays zero. */
export function normalize(v: Vec): Vec {
  return scale(v, 1 / (length(v) || 1));
}

/** Without its part along a unit vector. */
export function projectOnPlane(v: Vec, normal: Vec): Vec {
  return sub(v, scale(normal, dot(v, normal)));
}

export function angleBetween(a: Vec, b: Vec): number {
  return seriesAtan2(length(cross(a, b)), dot(a, b));
}

/** The angle about a unit axis from `a` to `b`, from -π to π. */
export function angleAbout(axis: Vec, a: Vec, b: Vec): number {
  return seriesAtan2(dot(axis, cross(a, b)), dot(projectOnPlane(a, axis), b));
}

export function nearestAxis(v: Vec): Vec {
  return AXES.reduce((best, axis) => (dot(axis, v) > dot(best, v) ? axis : best));
}

/** Where a point is beside the line from `from` to `to`: how far along it and how far off it, in lengths of that line. */
export function besideLine(point: Vec, from: Vec, to: Vec): { along: number; off: number } {
  const [line, offset] = [sub(to, from), sub(point, from)];
  const squared = dot(line, line);
  return { along: dot(offset, line) / squared, off: length(cross(offset, line)) / squared };
}

/** `b` followed by `a`. */
export function multiply(a: Quat, b: Quat): Quat {
  return [
    a[3] * b[0] + a[0] * b[3] + (a[1] * b[2] - a[2] * b[1]),
    a[3] * b[1] + a[1] * b[3] + (a[2] * b[0] - a[0] * b[2]),
    a[3] * b[2] + a[2] * b[3] + (a[0] * b[1] - a[1] * b[0]),
    a[3] * b[3] - a[0] * b[0] - a[1] * b[1] - a[2] * b[2],
  ];
}

export function invert(q: Quat): Quat {
  return [-q[0], -q[1], -q[2], q[3]];
}

/** The same rotation seen in a mirror that reverses x. */
export function mirrorRotation(q: Quat): Quat {
  return [q[0], -q[1], -q[2], q[3]];
}

export function rotate(q: Quat, v: Vec): Vec {
  const twice = scale(cross(q, v), 2);
  return add(add(v, scale(twice, q[3])), cross(q, twice));
}

export function fromAxisAngle(axis: Vec, radians: number): Quat {
  return [...scale(axis, seriesSin(radians / 2)), seriesCos(radians / 2)];
}

/** The shortest rotation from one direction to another, or none if either is zero. */
export function arc(from: Vec, to: Vec): Quat {
  const lengths = length(from) * length(to);
  const w = lengths + dot(from, to);
  if (lengths === 0 || w > lengths * 1e-12) return unitRotation([...cross(from, to), w]);
  return [...normalize(cross(from, Math.abs(normalize(from)[2]) < 0.9 ? Z : Y)), 0];
}

/** How far a rotation turns about a unit axis, from -π to π. */
export function twistAngle(q: Quat, axis: Vec): number {
  return 2 * seriesAtan2(q[3] < 0 ? -dot(q, axis) : dot(q, axis), Math.abs(q[3]));
}

/** 0 at `from` and 1 at `to`, with no corner at either. */
export function smoothStep(value: number, from: number, to: number): number {
  const t = Math.max(0, Math.min(1, (value - from) / (to - from)));
  return t * t * (3 - 2 * t);
}

/** The item of least cost. Of equals, the first. */
export function least<Item>(items: Iterable<Item>, costOf: (item: Item) => number): Item | undefined {
  let best: Item | undefined;
  let lowest = Number.POSITIVE_INFINITY;
  for (const item of items) {
    const cost = costOf(item);
    if (cost < lowest) [best, lowest] = [item, cost];
  }
  return best;
}

/** The least and then the greatest x, y and z. */
export type Bounds = [number, number, number, number, number, number];

/** The box round points that are given as three numbers each. */
export function boundsOf(corners: Float64Array): Bounds {
  const bounds: Bounds = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  for (const [at, value] of corners.entries()) {
    bounds[at % 3] = Math.min(bounds[at % 3], value);
    bounds[3 + (at % 3)] = Math.max(bounds[3 + (at % 3)], value);
  }
  return bounds;
}
