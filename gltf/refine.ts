// Compares a baked clip with the file's own, frame by frame. It moves back the joints that rounding or shear has
// displaced, and refuses what fixed point can't follow, so that no import is silently wrong.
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
import { MATRIX_STRIDE, ORIGIN, shearDegrees } from './file/affine.ts';
import { type Frames, playFrames, sizeOfPose } from './file/frames.ts';
import { describeNode, type Hierarchy } from './file/hierarchy.ts';
import { MAX_GROWTH } from './fold.ts';

/** A bone that is off by this fraction of the model's size is moved back. */
const CORRECTED_ERROR = 1 / 10_000;
/** The import fails if a bone is off by this fraction even after it is moved back. */
const REFUSED_ERROR = 1 / 2000;
/** Shear of fewer degrees than this is not worth a note. */
const NOTED_SHEAR = 1;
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
  /** Hears what was approximated. */
  readonly note: (text: string) => void;
}

/** The shear of `bone`, from the scale of `cause`. */
interface Shear {
  readonly degrees: number;
  readonly cause: number;
  readonly bone: number;
}

export function outOfRange(what: string, value: number): RangeError {
  const size = Number(value.toPrecision(6));
  return new RangeError(`${what} reaches ${size}, out of the range of ±${MAX_REAL}; import at a smaller scale`);
}

/** Of the bones above `bone`, the one whose scale is the least uniform. */
function mostStretched({ parents }: Hierarchy, exactLocal: Float64Array, bone: number): number {
  const stretchOf = (of: number): number => {
    const sizes = exactLocal.subarray(of * POSE_STRIDE + SCALE, (of + 1) * POSE_STRIDE).map(Math.abs);
    return Math.max(...sizes) / Math.min(...sizes);
  };
  let cause = parents[bone];
  for (let ancestor = cause; ancestor >= 0; ancestor = parents[ancestor])
    if (stretchOf(ancestor) > stretchOf(cause)) cause = ancestor;
  return cause;
}

function describeShear({ what, hierarchy }: RefineInput, { degrees, cause, bone }: Shear): string {
  const [stretched, sheared] = [describeNode(hierarchy, cause), describeNode(hierarchy, bone)];
  return (
    `in ${what}, the stretch of ${stretched} shears ${sheared} by up to ${Math.round(degrees)}°; ` +
    'the joints are where the file has them, and the shear is left out'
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
  let shear: Shear | undefined;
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
      const degrees = shearDegrees(matrices, parent * MATRIX_STRIDE);
      if (degrees > (shear?.degrees ?? NOTED_SHEAR))
        shear = { degrees, cause: mostStretched(hierarchy, exactLocal, parent), bone: parent };
      moveTo(goal, local, model, bone, parent);
      const moved = local.slice(bone * POSE_STRIDE, bone * POSE_STRIDE + 3);
      moves.set(bone, (moves.get(bone) ?? new Map()).set(row, moved));
      if (errorOf(model, bone, goal) > worst.error) worst = { error: errorOf(model, bone, goal), bone };
    }
  });
  if (shear) input.note(describeShear(input, shear));
  if (worst.error <= Math.max(ROUNDING_STEPS * MAX_GROWTH, largest * REFUSED_ERROR)) return moves;
  const node = describeNode(hierarchy, worst.bone);
  throw new RangeError(`the scale above ${node} in ${what} is too far from its rest scale for fixed point; apply it`);
}
