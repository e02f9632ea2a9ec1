// Folding moves a node's scale into the positions of the nodes under it. An armature at scale 100 or 0.01 then has
// bones of scale 1 with offsets of their true length, which is where fixed point is precise.
import { POSE_STRIDE, SCALE } from '../core/animation/skeleton/pose.ts';
import { MATRIX_STRIDE, ORIGIN } from './file/affine.ts';
import type { Animation } from './file/animations.ts';
import { playFrames, sampleFrames, sizeOfPose } from './file/frames.ts';
import type { Hierarchy } from './file/hierarchy.ts';
import { keyValue } from './file/sampler.ts';

/** For each bone, what its node's position and scale are divided by. */
export interface Folds {
  readonly positions: readonly number[];
  readonly scales: readonly number[];
}

/**
 * If animation makes a node over this many times its rest size, as for one hidden at rest, its largest scale is folded.
 */
export const MAX_GROWTH = 16;

function largestPart(values: ArrayLike<number>, at: number): number {
  return Math.max(Math.abs(values[at]), Math.abs(values[at + 1]), Math.abs(values[at + 2]));
}

function foldedScale({ rest }: Hierarchy, animations: readonly Animation[], bone: number): number {
  const atRest = largestPart(rest, bone * POSE_STRIDE + SCALE);
  let largest = atRest;
  for (const { curves } of animations) {
    const sampler = curves.get(bone * 3 + 2);
    for (let key = 0; sampler && key < sampler.times.length; key++) {
      largest = Math.max(largest, largestPart(keyValue(sampler, key), 0));
    }
  }
  return (largest > atRest * MAX_GROWTH ? largest : atRest) || 1;
}

/** `scale` is the rig's units for each of the file's. */
export function foldScales(hierarchy: Hierarchy, animations: readonly Animation[], scale: number): Folds {
  const scales = hierarchy.nodes.map((_, bone) => foldedScale(hierarchy, animations, bone));
  const positions: number[] = [];
  for (const parent of hierarchy.parents) positions.push(parent < 0 ? 1 / scale : positions[parent] / scales[parent]);
  return { positions, scales };
}

/** A quarter of the fixed-point range, which leaves room for the difference of two positions. */
const FARTHEST_FITTED = 8192;

/** The power of two, 1 or more, that makes a small model at least one unit in size, if its movement leaves room. */
export function fitScale(hierarchy: Hierarchy, animations: readonly Animation[], rate: number): number {
  const { positions } = foldScales(hierarchy, animations, 1);
  let smallest = Number.POSITIVE_INFINITY;
  let reach = 0;
  for (const animation of animations) {
    let size = 0;
    playFrames(hierarchy, sampleFrames(animation, rate), animation.length, (_, local, matrices) => {
      size = Math.max(size, sizeOfPose(hierarchy, matrices));
      positions.forEach((fold, bone) => {
        const offset = largestPart(local, bone * POSE_STRIDE) / fold;
        reach = Math.max(reach, offset, largestPart(matrices, bone * MATRIX_STRIDE + ORIGIN));
      });
    });
    smallest = Math.min(smallest, size);
  }
  let scale = 1;
  while (reach > 0 && smallest * scale < 1 && reach * scale * 2 <= FARTHEST_FITTED) scale *= 2;
  return scale;
}
