import type { Fx, Real } from '../../base/math/scalar.ts';
import { seriesCos } from '../../base/math/series.ts';
import { requireFields, requireReal } from '../../base/support/checks.ts';

/** The smallest radius or side of any shape: a millimetre. */
export const MIN_SIZE = 0.001;

/** The upright capsule with which an actor meets the stage and other actors. Its lowest point is the position. */
export interface CapsuleDefinition {
  /** Default 0.35. */
  readonly radius?: Real;
  /** From end to end. Default 1.8. */
  readonly height?: Real;
  /** The height while it crouches. Default: the same. */
  readonly crouchHeight?: Real;
  /** The highest step that it walks up. Default 0.3. */
  readonly stepHeight?: Real;
  /** The longest drop that it follows without leaving the ground. Default: the step height. */
  readonly snap?: Real;
  /** The steepest ground that it stands on, in radians. Default 0.8, just over 45°. */
  readonly maxSlope?: Real;
}

/** A compiled capsule. An actor's hash covers the names of these fields, so they can't change. */
export interface Capsule {
  readonly radius: Fx;
  readonly height: Fx;
  readonly crouchHeight: Fx;
  readonly stepHeight: Fx;
  readonly snap: Fx;
  /** The cosine of the steepest walkable slope: the smallest y of a normal that counts as ground. */
  readonly leastFlatness: number;
  /** The tangent of that slope. */
  readonly steepest: number;
}

/** About 86°. On steeper ground, a short horizontal move would be a huge vertical one. */
const MAX_SLOPE = 1.5;

export function compileCapsule(owner: string, definition: CapsuleDefinition): Capsule {
  requireFields(owner, definition, ['radius', 'height', 'crouchHeight', 'stepHeight', 'snap', 'maxSlope']);
  const { radius = 0.35, stepHeight = 0.3, snap = stepHeight, maxSlope = 0.8 } = definition;
  const { height = Math.max(1.8, radius * 2), crouchHeight = height } = definition;
  requireReal(`the steepest slope of ${owner}`, maxSlope, 0, MAX_SLOPE);
  const leastFlatness = seriesCos(maxSlope);
  return {
    radius: requireReal(`the radius of ${owner}`, radius, MIN_SIZE),
    height: requireReal(`the height of ${owner}`, height, radius * 2),
    crouchHeight: requireReal(`the crouching height of ${owner}`, crouchHeight, radius * 2, height),
    stepHeight: requireReal(`the step height of ${owner}`, stepHeight, 0),
    snap: requireReal(`the snap of ${owner}`, snap, 0),
    // The slack keeps a slope of exactly the limit on the walkable side of rounding.
    leastFlatness: leastFlatness - 1e-5,
    steepest: Math.sqrt(1 - leastFlatness * leastFlatness) / leastFlatness,
  };
}
