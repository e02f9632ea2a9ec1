import { BONE_PARTS, type Curve, packCurves, rowCount, simplifyCurve } from '../core/animation/clip/curves.ts';
import { restOfCurve } from '../core/animation/clip/motion.ts';
import { POSE_STRIDE, roundEven } from '../core/animation/skeleton/pose.ts';
import { type Skeleton, skeletonFromArrays } from '../core/animation/skeleton/skeleton.ts';
import { ZERO } from '../core/base/math/scalar.ts';
import { MAX_REAL } from '../core/base/support/checks.ts';
import { show } from '../core/base/support/errors.ts';
import { type Animation, stepsOf } from './file/animations.ts';
import { sampleFrames } from './file/frames.ts';
import { describeNode, type Hierarchy } from './file/hierarchy.ts';
import { keyValue } from './file/sampler.ts';
import type { Folds } from './fold.ts';
import { outOfRange, refine } from './refine.ts';

/** What every clip of one import is baked with. */
export interface BakeContext {
  readonly hierarchy: Hierarchy;
  readonly folds: Folds;
  readonly scale: number;
  readonly rate: number;
  /** Hears what was approximated. */
  readonly note: (text: string) => void;
}

/** A curve's values, from the file's units to folded fixed point. */
function quantize(
  { hierarchy, folds }: BakeContext,
  curve: number,
  values: ArrayLike<number>,
  what: string,
): Int32Array {
  const bone = Math.floor(curve / 3);
  const fold = [folds.positions[bone], 1, folds.scales[bone]][curve % 3];
  const fixed = new Int32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const value = values[i] / fold;
    if (Math.abs(value) <= MAX_REAL) fixed[i] = roundEven(value * 65536);
    else throw outOfRange(`the ${BONE_PARTS[curve % 3].name} of ${describeNode(hierarchy, bone)} in ${what}`, value);
  }
  return fixed;
}

export function bakeSkeleton(context: BakeContext): Skeleton {
  const { hierarchy } = context;
  const { names, parents } = hierarchy;
  const what = 'the rest pose';
  const rest = new Int32Array(hierarchy.rest.length);
  for (let curve = 0; curve < names.length * 3; curve++) {
    const { offset, width } = BONE_PARTS[curve % 3];
    const at = Math.floor(curve / 3) * POSE_STRIDE + offset;
    rest.set(quantize(context, curve, hierarchy.rest.subarray(at, at + width), what), at);
  }
  const skeleton = skeletonFromArrays(names, parents, rest.slice());
  const motion = new Int32Array(names.length * 3);
  for (const [bone, rows] of refine({ ...context, what, skeleton, frames: new Map(), motion, length: ZERO })) {
    for (const position of rows.values()) rest.set(position, bone * POSE_STRIDE);
  }
  return skeletonFromArrays(names, parents, rest);
}

function everyRow(values: Int32Array, rows: number): Int32Array {
  return Int32Array.from({ length: rows * 3 }, (_, i) => values[i % values.length]);
}

/** An animation's bones as a curve table. */
export function bakeMotion(context: BakeContext, skeleton: Skeleton, animation: Animation): Int32Array {
  const { hierarchy, rate } = context;
  const { length } = animation;
  const what = `clip ${show(animation.name)}`;
  const frames = sampleFrames(animation, rate);
  const curves = new Array<Curve | null>(hierarchy.nodes.length * 3).fill(null);
  for (const [curve, sampler] of animation.curves) {
    const steps = sampler.interpolation === 'STEP' ? stepsOf(sampler, length, rate) : undefined;
    const exact = steps ? [...steps.values()].flatMap((key) => keyValue(sampler, key)) : (frames.get(curve) ?? []);
    const times = steps && Int32Array.from(steps.keys());
    const baked = { width: sampler.width, values: quantize(context, curve, exact, what), times };
    curves[curve] = simplifyCurve(baked, restOfCurve(skeleton, curve));
  }
  const motion = packCurves(curves);
  const moves = refine({ ...context, what, skeleton, frames, motion, length });
  for (const [bone, rows] of moves) {
    const [exact, rest] = [frames.get(bone * 3), restOfCurve(skeleton, bone * 3)];
    const values = everyRow(exact ? quantize(context, bone * 3, exact, what) : rest, rowCount(length));
    for (const [row, position] of rows) values.set(position, row * 3);
    curves[bone * 3] = simplifyCurve({ width: 3, values }, rest);
  }
  return moves.size > 0 ? packCurves(curves) : motion;
}
