import type { Clip } from '../clip/clip.ts';
import { lastAtOrBefore, rowAt } from '../clip/curves.ts';
import { advanceTime, nestedTime } from '../clip/playhead.ts';
import type { OffsetLayer, OffsetLayout } from './pose-offset.ts';

/** One clip at one time, with its share of the result. Times and weights are Q16.16. */
export class Layer {
  clip: Clip;
  /** A copy of `clip.motion`, which saves the blending loop a load. */
  motion: Int32Array;
  time = 0;
  /** `time`, as a row of the clip's sampled curves. */
  row = 0;
  weight = 0;
  /** A factor of the weight for each of the rig's tracks. */
  mask: Int32Array | null = null;
  /** Whether it adds its difference from the rest pose, where otherwise it would be averaged with the others. */
  additive = false;
  /** The values when the clip started, for its capture tracks. */
  captured: ArrayLike<number> | null = null;

  constructor(clip: Clip) {
    this.clip = clip;
    this.motion = clip.motion;
  }
}

/** A layer's weight on one of the rig's tracks. */
export function trackWeight({ weight, mask }: Layer, track: number): number {
  return mask === null ? weight : ((weight * mask[track]) / 65536) | 0;
}

/** What a pose is blended from. Reuse one: it allocates only to grow. */
export class Layers {
  /** Only the first `count` are in use. */
  readonly items: Layer[] = [];
  count = 0;
  anyScales = false;
  /** What inertial transitions add to the result. Only the first `offsetCount` are in use. */
  readonly offsets: OffsetLayer[] = [];
  offsetCount = 0;

  clear(): void {
    this.count = 0;
    this.anyScales = false;
    this.offsetCount = 0;
  }

  /** `state` is kept, not copied. */
  addOffsets(layout: OffsetLayout, state: readonly number[], at: number, weight: number, frames: number): void {
    if (this.offsetCount === this.offsets.length) this.offsets.push({ layout, state, at, weight, frames });
    const layer = this.offsets[this.offsetCount++];
    layer.layout = layout;
    layer.state = state;
    layer.at = at;
    layer.weight = weight;
    layer.frames = frames;
  }

  /** Adds a clip, and the clips that it is playing at `time`. `mask` and `captured` are kept, not copied. */
  add(
    clip: Clip,
    time: number,
    weight: number,
    mask: Int32Array | null = null,
    additive = false,
    captured: ArrayLike<number> | null = null,
  ): void {
    if (weight === 0) return;
    if (this.count === this.items.length) this.items.push(new Layer(clip));
    const layer = this.items[this.count++];
    layer.clip = clip;
    layer.motion = clip.motion;
    layer.time = advanceTime(clip.length, false, time, 0);
    layer.row = rowAt(layer.time, clip.length);
    layer.weight = weight | 0;
    layer.mask = mask;
    layer.additive = additive;
    layer.captured = captured;
    this.anyScales ||= clip.scales;
    for (let i = 0; i < clip.nested.length; i++) {
      const { times, clips } = clip.nested[i];
      const key = lastAtOrBefore(times, 0, times.length, layer.time);
      const inner = key < 0 ? null : clips[key];
      if (!inner) continue;
      const played = nestedTime(clip.nested[i], key, layer.time);
      this.add(inner, advanceTime(inner.length, inner.loop, 0, played), weight, mask, additive, captured);
    }
  }
}
