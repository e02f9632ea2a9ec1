// Checks of what users pass in. Each returns the value or throws, and `what` names the value in the error.
import { type Fx, from } from '../math/scalar.ts';
import type { Triple, Vec3 } from '../math/types.ts';
import { show, suggest } from './errors.ts';

/** The largest whole number that fixed point holds. */
export const MAX_REAL = 32767;
/** Half the fixed-point range, so that the sum of two such values still fits. */
const MAX_SUMMAND = 16384;
/** The most steps a second. A clock in whole milliseconds can't time shorter steps. */
const MAX_RATE = 1000;

export type Fields = Readonly<Record<string, unknown>>;

export function requireInteger(what: string, value: unknown, min: number, max: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) return value;
  throw new RangeError(`${what} must be a whole number from ${min} to ${max}, not ${show(value)}`);
}

/** The steps in a second of a game, or the frames in a second of a rig. */
export function requireRate(what: string, value: unknown): number {
  return requireInteger(what, value, 1, MAX_RATE);
}

/** An ordinary number that fixed point can hold. It never returns -0. */
export function requireNumber(what: string, value: unknown, min = -MAX_REAL, max = MAX_REAL): number {
  if (typeof value === 'number' && value >= min && value <= max) return value + 0;
  throw new RangeError(`${what} must be an ordinary number from ${min} to ${max}, not ${show(value)}`);
}

/** A list of `size` ordinary numbers or, without `size`, of one or more. */
export function requireNumbers(what: string, value: unknown, size?: number): number[] {
  const list = requireList(what, value);
  if (size ? list.length !== size : list.length === 0) {
    throw new RangeError(`${what} must have ${size ?? 'some'} numbers, not ${list.length}`);
  }
  return [...list].map((part) => requireNumber(what, part));
}

/** An ordinary number, converted to fixed point. The default range leaves room to add two of them. */
export function requireReal(what: string, value: unknown, min = -MAX_SUMMAND, max = MAX_SUMMAND): Fx {
  return from(requireNumber(what, value, min, max));
}

export function requireTriple(what: string, value: unknown): Triple {
  if (Array.isArray(value) && value.length === 3) return value as unknown as Triple;
  throw new TypeError(`${what} must be [x, y, z], not ${show(value)}`);
}

/** Three ordinary numbers, converted to a fixed-point vector as `requireReal` converts each. */
export function requireVec3(what: string, value: unknown, min?: number): Vec3 {
  const [x, y, z] = requireTriple(what, value).map((part) => requireReal(what, part, min));
  return { x, y, z };
}

export function requireList(what: string, value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  throw new TypeError(`${what} must be an array, not ${show(value)}`);
}

export function requireText(what: string, value: unknown): string {
  if (typeof value === 'string') return value;
  throw new TypeError(`${what} must be a string, not ${show(value)}`);
}

export function requireFlag(what: string, value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  throw new TypeError(`${what} must be true or false, not ${show(value)}`);
}

export function requireChoice<Choice extends string>(what: string, value: unknown, choices: readonly Choice[]): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw new RangeError(`${what} can't be ${show(value)}${suggest(String(value), choices)}`);
}

/** An object that has no fields but `known`. Without `known`, any object. */
export function requireFields(what: string, value: unknown, known?: readonly string[]): Fields {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new TypeError(`${what} must be an object, not ${show(value)}`);
  }
  const unknown = known && Object.keys(value).find((field) => !known.includes(field));
  if (unknown !== undefined) throw new Error(`${what} has no field ${show(unknown)}${suggest(unknown, known ?? [])}`);
  return value as Fields;
}

export const isFixed = (value: unknown): boolean => typeof value === 'number' && (value | 0) === value;

/** A copy of a fixed-point vector. Throws for the usual mistake, a vector of ordinary numbers. */
export function requirePoint(what: string, point: Vec3): Vec3 {
  if (isFixed(point?.x) && isFixed(point.y) && isFixed(point.z)) return { x: point.x, y: point.y, z: point.z };
  throw new TypeError(`${what} must be a fixed-point vector such as vec3.from(1, 0, 2), not ${show(point)}`);
}
