import type { Fx } from '../../base/math/scalar.ts';
import type { NestedTrack } from './clip.ts';

/** The largest delta loops a one-frame clip this many times. The limit bounds the work on a corrupt state. */
const MAX_PASSES = 32769;

/** A playhead moved by `delta`: wrapped to before `length` in a loop, and otherwise held from 0 to `length`. */
export function advanceTime(length: number, loop: boolean, time: number, delta: number): Fx {
  const to = time + delta;
  if (to >= 0 && to < length) return (to | 0) as Fx;
  if (loop && length > 0) return ((((to % length) + length) % length) | 0) as Fx;
  return (to >= length ? length : 0) as Fx;
}

/**
 * The time in the clip that an animation key started, at `time` in the outer clip. It is not yet wrapped or clamped.
 */
export function nestedTime({ times, offsets, speeds }: NestedTrack, key: number, time: number): number {
  return offsets[key] + Math.floor((time - times[key]) * speeds[key] + 0.5);
}

/**
 * Visits the cues that a playhead crosses as it moves from `from` by `delta`, in the order that it crosses them.
 * A cue is crossed as the playhead leaves it, or as it arrives at the end of the clip that it is moving toward.
 * A clip of no length can't tell its start from its end, so it needs `first`: whether this is its first step.
 */
export function crossCues<Cue extends { readonly time: number }, Context>(
  clip: { readonly cues: readonly Cue[]; readonly length: number; readonly loop: boolean },
  from: number,
  delta: number,
  visit: (cue: Cue, context: Context) => void,
  context: Context,
  first = false,
  loop = clip.loop,
): void {
  const { cues, length } = clip;
  if (cues.length === 0 || delta === 0) return;
  if (length === 0) {
    if (first) for (let i = 0; i < cues.length; i++) visit(cues[i], context);
    return;
  }
  // Reverse play is forward play of the mirrored clip.
  const reverse = delta < 0;
  let start = advanceTime(length, loop, reverse ? length - from : from, 0) as number;
  let left = Math.abs(delta);
  for (let pass = 0; left > 0 && start < length && pass < MAX_PASSES; pass++) {
    const arrives = start + left >= length;
    for (let i = 0; i < cues.length; i++) {
      const cue = cues[reverse ? cues.length - 1 - i : i];
      const time = reverse ? length - cue.time : cue.time;
      if (!arrives && time >= start + left) break;
      if (time >= start) visit(cue, context);
    }
    left -= length - start;
    start = loop ? 0 : length;
  }
}
