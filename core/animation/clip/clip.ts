import type { Fx } from '../../base/math/scalar.ts';
import type { Plain } from '../../base/state/plain.ts';
import type { TrackDefinition, TransformTrack } from './definition.ts';

/** A property's value in the simulation. */
export type ChannelValue = Fx | boolean | string | readonly Fx[];

/** The fields that every cue has. */
export interface CueBase {
  /** Frames from the start of the clip. */
  readonly time: Fx;
  readonly path: string;
  /** The track's place in `rig.tracks`. */
  readonly track: number;
}

/** A key that fires as an event when the playhead crosses it. Cues are shared and frozen. */
export type Cue = CueBase &
  (
    | { readonly type: 'method'; readonly method: string; readonly args: readonly Plain[] }
    | { readonly type: 'audio'; readonly stream: string; readonly startOffset: Fx; readonly endOffset: Fx }
    | { readonly type: 'trigger'; readonly value: ChannelValue }
    | { readonly type: 'animation'; readonly clip: string | null }
  );

export type PropertyTrack = Exclude<TrackDefinition, TransformTrack>;

/** What a clip is made from, and what a baked rig stores. It depends on the skeleton, but not on other clips. */
export interface ClipSource {
  readonly name: string;
  readonly length: Fx;
  readonly loop: boolean;
  readonly step: number;
  readonly imported: boolean;
  /** A curve table (see curves.ts) with position, rotation and scale for each bone. */
  readonly motion: Int32Array;
  /** Every other track, checked and sorted. */
  readonly tracks: readonly PropertyTrack[];
  /**
   * The curves that `clipDefinition` gives as fallback tracks: those that are absent from `motion` because they equal
   * the rest pose, and those that such a track set. No hash covers them, so that replays of 0.1.0 still open.
   */
  readonly fallbacks?: readonly number[];
}

/** One animation track: the clip that each key starts, from which of its frames, and how fast. */
export interface NestedTrack {
  readonly times: readonly Fx[];
  readonly clips: readonly (Clip | null)[];
  readonly offsets: readonly Fx[];
  readonly speeds: readonly number[];
}

/** A compiled animation. It belongs to one rig. */
export interface Clip {
  readonly name: string;
  /** Its place in `rig.clips`. */
  readonly index: number;
  /** In frames. It may be 0, and may have a fraction. */
  readonly length: Fx;
  readonly loop: boolean;
  /** Its method, audio, trigger and animation keys in order of time, with those of the clips that it plays. */
  readonly cues: readonly Cue[];
  /** @internal */
  readonly source: ClipSource;
  /** @internal `source.motion`, less any root motion. */
  readonly motion: Int32Array;
  /** @internal Whether any bone's scale leaves its rest value. */
  readonly scales: boolean;
  /** @internal A curve table with one curve for each value slot of the rig. */
  readonly values: Int32Array;
  /** @internal For each value slot, the time of its first key, before which it has no value. Negated for a capture. */
  readonly valueStarts: Int32Array;
  /** @internal Whether it, or a clip that it plays, has a capture track. */
  readonly captures: boolean;
  /** @internal */
  readonly nested: readonly NestedTrack[];
  /** @internal Travel x, y, z and yaw since frame 0, for each sample. Null if the root stays put. */
  readonly rootPath: Int32Array | null;
}
