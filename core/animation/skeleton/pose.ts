import type { Fx } from '../../base/math/scalar.ts';
import type { Transform } from '../../base/math/types.ts';
import { show } from '../../base/support/errors.ts';

/**
 * A transform for each bone, in Q16.16, ten integers a bone: position x y z, rotation x y z w, scale x y z.
 * A local pose is relative to each bone's parent, and a model pose to the skeleton's origin.
 */
export type Pose = Int32Array;

export const POSE_STRIDE = 10;
export const POSITION = 0;
export const ROTATION = 3;
export const SCALE = 7;

/** One bone of a pose, as a new object. */
export function readBone(pose: Pose, bone: number): Transform {
  const part = (offset: number): Fx => pose[bone * POSE_STRIDE + offset] as Fx;
  return {
    position: { x: part(0), y: part(1), z: part(2) },
    rotation: { x: part(3), y: part(4), z: part(5), w: part(6) },
    scale: { x: part(7), y: part(8), z: part(9) },
  };
}

/**
 * Whether a bone differs between two poses. Between local poses that means its own transform, and between model poses
 * it takes in what its ancestors did to it.
 */
export function boneChanged(before: Pose, after: Pose, bone: number): boolean {
  const at = bone * POSE_STRIDE;
  if (!Number.isInteger(bone) || bone < 0 || at >= Math.min(before.length, after.length)) {
    throw new RangeError(`boneChanged needs the index of a bone of both poses, not ${show(bone)}; use boneIndex`);
  }
  let same = true;
  // A quaternion and its negative are one rotation.
  let opposite = true;
  for (let i = 0; i < POSE_STRIDE; i++) {
    same &&= before[at + i] === after[at + i];
    opposite &&= before[at + i] === (i >= ROTATION && i < SCALE ? -after[at + i] : after[at + i]);
  }
  return !same && !opposite;
}

/** Sets one bone of a pose. */
export function writeBone(pose: Pose, bone: number, { position: p, rotation: r, scale: s }: Transform): void {
  pose.set([p.x, p.y, p.z, r.x, r.y, r.z, r.w, s.x, s.y, s.z], bone * POSE_STRIDE);
}

/**
 * 1.5 × 2^52. Doubles of this size are whole numbers, so `x + ROUNDING_BIAS - ROUNDING_BIAS` rounds to the nearest,
 * with halves to even: symmetric about zero, and never -0. Hot loops write that out, since V8 would box `x` in a call
 * to `roundEven` that it did not inline. The hottest copy it to a local first: bundlers turn a module's constants into
 * variables, which V8 reads again after every store.
 */
export const ROUNDING_BIAS = 6755399441055744;

export function roundEven(value: number): number {
  return value + ROUNDING_BIAS - ROUNDING_BIAS;
}

/** The copy is unrolled, since a loop this short costs more than its body. */
export function copyBone(from: Pose, to: Pose, bone: number): void {
  const at = bone * POSE_STRIDE;
  to[at] = from[at];
  to[at + 1] = from[at + 1];
  to[at + 2] = from[at + 2];
  to[at + 3] = from[at + 3];
  to[at + 4] = from[at + 4];
  to[at + 5] = from[at + 5];
  to[at + 6] = from[at + 6];
  to[at + 7] = from[at + 7];
  to[at + 8] = from[at + 8];
  to[at + 9] = from[at + 9];
}
