import { BONE_PARTS, rowCount, rowTime } from '../../core/animation/clip/curves.ts';
import { POSE_STRIDE } from '../../core/animation/skeleton/pose.ts';
import { MATRIX_STRIDE, ORIGIN, toMatrices } from './affine.ts';
import type { Animation } from './animations.ts';
import type { Hierarchy } from './hierarchy.ts';
import { LIMITS, requireWithin } from './limits.ts';
import { isConstant, sampleAt } from './sampler.ts';

/** An animation's curves in doubles and in the file's units: a value for each row, or just one if it never changes. */
export type Frames = ReadonlyMap<number, Float64Array>;

export function sampleFrames({ curves, length }: Animation, rate: number): Frames {
  const frames = new Map<number, Float64Array>();
  for (const [curve, sampler] of curves) {
    const rows = isConstant(sampler) ? 1 : rowCount(length);
    const values = new Float64Array(rows * sampler.width);
    for (let row = 0; row < rows; row++) {
      const value = sampleAt(sampler, rowTime(row, length) / 65536 / rate);
      for (let i = 0; i < value.length; i++) values[row * sampler.width + i] = value[i];
    }
    frames.set(curve, values);
  }
  return frames;
}

/** Plays an animation exactly as the file has it. `visit` gets the local pose and scene-space matrices of each row. */
export function playFrames(
  { parents, rest }: Hierarchy,
  frames: Frames,
  length: number,
  visit: (row: number, local: Float64Array, matrices: Float64Array) => void,
): void {
  const local = rest.slice();
  const matrices = new Float64Array(parents.length * MATRIX_STRIDE);
  let changing = [...frames].map(([curve, values]) => {
    const { offset, width } = BONE_PARTS[curve % 3];
    return { at: Math.floor(curve / 3) * POSE_STRIDE + offset, width, values };
  });
  for (let row = 0; row < rowCount(length); row++) {
    for (const { at, width, values } of changing)
      for (let i = 0; i < width; i++) local[at + i] = values[row * width + i];
    if (row === 0) changing = changing.filter(({ width, values }) => values.length > width);
    toMatrices(parents, local, matrices);
    visit(row, local, matrices);
  }
}

/** The longest side of the box round the bones, leaving out those that only carry others. */
export function sizeOfPose({ roles }: Hierarchy, matrices: Float64Array): number {
  let size = 0;
  for (let axis = ORIGIN; axis < MATRIX_STRIDE; axis++) {
    let low = Number.POSITIVE_INFINITY;
    let high = Number.NEGATIVE_INFINITY;
    for (let bone = 0; bone < roles.length; bone++) {
      if (roles[bone] === 'ancestor') continue;
      low = Math.min(low, matrices[bone * MATRIX_STRIDE + axis]);
      high = Math.max(high, matrices[bone * MATRIX_STRIDE + axis]);
    }
    size = Math.max(size, high - low);
  }
  return size;
}

/** Refuses clips that would take too long to bake on so many bones. */
export function requireSamples(animations: readonly Animation[], bones: number): void {
  const samples = animations.reduce((sum, { length, weights }) => {
    const morphs = [...weights.values()].reduce((count, { width }) => count + width, 0);
    return sum + rowCount(length) * (bones + morphs);
  }, 0);
  requireWithin(samples, LIMITS.samples, 'samples (frames times bones and morphs)', 'import fewer clips');
}
