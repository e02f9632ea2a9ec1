import { checkNumber } from '../../animation/clip/check.ts';
import { type Fx, from, type Real } from '../../base/math/scalar.ts';
import type { Vec3 } from '../../base/math/types.ts';
import { show } from '../../base/support/errors.ts';

/** x, y and z, in ordinary numbers. */
export type Triple = readonly [x: Real, y: Real, z: Real];

/** Half the fixed-point range, so that the sum of two such values still fits. */
const LARGEST_REAL = 16384;
/** The least size of anything that must have one: a millimetre. */
export const MIN_SIZE = 0.001;

/** A number of a definition in fixed point. Throws unless it is from `min` to `max`. */
export function requireReal(what: string, value: unknown, min = -LARGEST_REAL, max = LARGEST_REAL): Fx {
  return from(checkNumber(what, value, min, max));
}

export function requireTriple(what: string, value: Triple, min?: number): Vec3 {
  if (!Array.isArray(value) || value.length !== 3) throw new TypeError(`${what} must be [x, y, z], not ${show(value)}`);
  const [x, y, z] = value.map((part) => requireReal(what, part, min));
  return { x, y, z };
}
