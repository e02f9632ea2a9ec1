// Compares a baked clip with the file's own, frame by frame. It corrects rounding that has built up along a chain of
// bones, and refuses what fixed point can't follow, so that no import is silently wrong.
import type { Clip } from '../core/animation/clip/clip.ts';
import { rowTime } from '../core/animation/clip/curves.ts';
import { blendPose } from '../core/animation/rig/blend-pose.ts';
import { Layers } from '../core/animation/rig/layers.ts';
import { composeBone } from '../core/animation/skeleton/model-space.ts';
import { POSE_STRIDE, type Pose, readBone, roundEven, SCALE } from '../core/animation/skeleton/pose.ts';
import { createPose, type Skeleton } from '../core/animation/skeleton/skeleton.ts';
import type { Fx } from '../core/base/math/scalar.ts';
import * as transform from '../core/base/math/transform.ts';
import { MAX_REAL } from '../core/base/support/checks.ts';
import { MATRIX_STRIDE, ORIGIN, shears } from './file/affine.ts';
import { type Frames, playFrames, sizeOfPose } from './file/frames.ts';
import { describeNode, type Hierarchy } from './file/hierarchy.ts';
import { MAX_GROWTH } from './fold.ts';

/** A bone that is off by this fraction of the model's size is moved back. */
const CORRECTED_ERROR = 1 / 10_000;
/** The import fails if a bone is off by this fraction because of shear, or even after it is moved back. */
const REFUSED_ERROR = 1 / 2000;
/**
 * Shear under this cosine, 3° from perpendicular, is corrected like rounding. A little squash and stretch causes it.
 */
const CORRECTED_SHEAR = 0.05;
/** An error of this many fixed-point steps is unavoidable, however small the model. */
const ROUNDING_STEPS = 4;

export interface RefineInput {
  /** Such as `clip "Walk"`. */
  readonly what: string;
  readonly hierarchy: Hierarchy;
  readonly skeleton: Skeleton;
  /** The rig's units for each of the file's. */
  readonly scale: number;
  readonly frames: Frames;
  readonly motion: Int32Array;
  readonly length: Fx;
}

export function outOfRange(what: string, value: number): RangeError {
  const size = Number(value.toPrecision(6));
  return new RangeError(`${what} reaches ${size}, out of the range of ±${MAX_REAL}; import at a smaller scale`);
}

function shearError({ what, hierarchy }: RefineInput, exactLocal: Float64Array, bone: number): Error {
  const { parents } = hierarchy;
  const stretchOf = (of: number): number => {
    const sizes = exactLocal.subarray(of * POSE_STRIDE + SCALE, (of + 1) * POSE_STRIDE).map(Math.abs);
    return Math.max(...sizes) / Math.min(...sizes);
  };
  let cause = parents[bone];
  for (let ancestor = cause; ancestor >= 0; ancestor = parents[ancestor])
    if (stretchOf(ancestor) > stretchOf(cause)) cause = ancestor;
  const [uneven, sheared] = [describeNode(hierarchy, cause), describeNode(hierarchy, bone)];
  return new Error(
    `the non-uniform scale of ${uneven} shears ${sheared} in ${what}; make that scale uniform, or apply it`,
  );
}

function errorOf(model: Pose, bone: number, goal: Float64Array): number {
  let error = 0;
  for (let i = 0; i < 3; i++) error = Math.max(error, Math.abs(model[bone * POSE_STRIDE + i] - goal[i]));
  return error;
}

/** Moves a bone by its remaining error. Solving its position afresh would miss by a fraction of its whole offset. */
function moveTo(goal: Float64Array, local: Pose, model: Pose, bone: number, parent: number): void {
  const [x, y, z] = Array.from(goal, (part) => roundEven(part) as Fx);
  const carrier = { ...readBone(model, parent), position: readBone(model, bone).position };
  const shift = transform.applyInverse(carrier, { x, y, z });
  (['x', 'y', 'z'] as const).forEach((axis, i) => {
    if (carrier.scale[axis] !== 0) local[bone * POSE_STRIDE + i] += shift[axis];
  });
  composeBone(local, model, bone, parent);
}

/** Returns, for each bone that had to be moved, the rows that it was moved on and its local position there. */
export function refine(input: RefineInput): Map<number, Map<number, Int32Array>> {
  const { what, hierarchy, skeleton, motion, length } = input;
  const steps = input.scale * 65536;
  const [local, model] = [createPose(skeleton), createPose(skeleton)];
  const layers = new Layers();
  const clip = { motion, length, scales: true, nested: [] } as Partial<Clip> as Clip;
  const goal = new Float64Array(3);
  const moves = new Map<number, Map<number, Int32Array>>();
  let largest = 0;
  let worst = { error: 0, bone: 0 };
  playFrames(hierarchy, input.frames, length, (row, exactLocal, matrices) => {
    layers.clear();
    layers.add(clip, rowTime(row, length), 65536);
    blendPose(input, layers, local);
    const size = sizeOfPose(hierarchy, matrices) * steps;
    largest = Math.max(largest, size);
    for (let bone = 0; bone < skeleton.parents.length; bone++) {
      const parent = skeleton.parents[bone];
      for (let i = 0; i < 3; i++) {
        goal[i] = matrices[bone * MATRIX_STRIDE + ORIGIN + i] * steps;
        if (Math.abs(goal[i]) <= MAX_REAL * 65536) continue;
        throw outOfRange(`the position of ${describeNode(hierarchy, bone)} in ${what}`, goal[i] / 65536);
      }
      composeBone(local, model, bone, parent);
      const error = errorOf(model, bone, goal);
      if (parent < 0 || error <= Math.max(ROUNDING_STEPS, size * CORRECTED_ERROR)) continue;
      if (error > size * REFUSED_ERROR && shears(matrices, parent * MATRIX_STRIDE, CORRECTED_SHEAR))
        throw shearError(input, exactLocal, parent);
      moveTo(goal, local, model, bone, parent);
      const moved = local.slice(bone * POSE_STRIDE, bone * POSE_STRIDE + 3);
      moves.set(bone, (moves.get(bone) ?? new Map()).set(row, moved));
      if (errorOf(model, bone, goal) > worst.error) worst = { error: errorOf(model, bone, goal), bone };
    }
  });
  if (worst.error <= Math.max(ROUNDING_STEPS * MAX_GROWTH, largest * REFUSED_ERROR)) return moves;
  const node = describeNode(hierarchy, worst.bone);
  throw new RangeError(`the scale above ${node} in ${what} is too far from its rest scale for fixed point; apply it`);
}
