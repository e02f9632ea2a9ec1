import type { Real } from '../../base/math/scalar.ts';
import type { Triple } from '../../base/math/types.ts';
import type { Plain } from '../../base/state/plain.ts';
import type { BoneRef } from '../skeleton/skeleton.ts';

/** How a track gets from one key to the next. `nearest` holds the earlier key; `cubic` is Catmull-Rom. */
export type Interpolation = 'nearest' | 'linear' | 'cubic';

/** What a value track holds. Numbers and lists of numbers can be interpolated; booleans and strings switch. */
export type TrackValue = Real | boolean | string | readonly Real[];

/** The fields that every key of a track has. */
export interface Key {
  /** Frames from the start of the clip. It may have a fraction. */
  readonly time: Real;
}

/** A key that can ease toward the next one. */
export interface EasedKey extends Key {
  /** The curve to the next key: 1 (the default) is even, above 1 eases in, 0 to 1 eases out, below -1 does both, 0 holds. */
  readonly ease?: Real;
}

/** A bone's transform relative to its parent. Position, rotation and scale each run through the keys that have them. */
export interface TransformKey extends EasedKey {
  readonly position?: Triple;
  /** A quaternion: x, y, z, w. */
  readonly rotation?: readonly [Real, Real, Real, Real];
  readonly scale?: Triple;
}

/** A property's value at one time. */
export interface ValueKey extends EasedKey {
  readonly value: TrackValue;
}

/** A point of a Bezier curve. Handles are `[frames, value]` relative to the key, and default to `[0, 0]`. */
export interface BezierKey extends Key {
  readonly value: Real;
  readonly inHandle?: readonly [Real, Real];
  readonly outHandle?: readonly [Real, Real];
}

/** A call to report when the playhead crosses it. */
export interface MethodKey extends Key {
  readonly method: string;
  /** Handed on as they are, so numbers must be integers or `Fx`. */
  readonly args?: readonly Plain[];
}

/** A sound to report when the playhead crosses it. */
export interface AudioKey extends Key {
  /** Your name for the sound. */
  readonly stream: string;
  /** Frames to skip at the start of the sound. Default 0. */
  readonly startOffset?: Real;
  /** Frames to cut from its end. Default 0. */
  readonly endOffset?: Real;
}

/** Starts another clip of the rig, which plays until the next key. */
export interface AnimationKey extends Key {
  /** `null` stops the one that is playing. */
  readonly clip: string | null;
  /** The frame of that clip to start at. Default 0. */
  readonly startOffset?: Real;
  /** How many times faster it plays, above 0. Default 1. */
  readonly speed?: Real;
}

/** The fields that every track has. */
export interface Track<Type extends string, TrackKey> {
  readonly type: Type;
  /** What the track acts on: `node` or `node:property`. Filters name tracks by it. */
  readonly path: string;
  /** In any order. Keys after the clip's end are ignored. */
  readonly keys: readonly TrackKey[];
  /** Default true. A disabled track is left out when compiling. */
  readonly enabled?: boolean;
  /** Marks a track that came from a file. It has no effect on playback. */
  readonly imported?: boolean;
}

/** How a track gets from one key to the next. */
export interface Interpolated {
  /** Default `linear`. */
  readonly interpolation?: Interpolation;
  /** In a looping clip, whether the last key runs on into the first. Default true. */
  readonly loopWrap?: boolean;
}

/** Moves one bone. */
export interface TransformTrack extends Omit<Track<'transform', TransformKey>, 'path'>, Interpolated {
  /** The bone. */
  readonly path: BoneRef;
  /**
   * Set by `clipDefinition` on a track that equals its rig's rest pose. It counts only if the skeleton has the bone and
   * no other track sets the same part of it, and the rig's hash leaves it out.
   */
  readonly fallback?: boolean;
}

/** Sets a property. */
export interface ValueTrack extends Track<'value', ValueKey>, Interpolated {
  /**
   * `continuous` interpolates and blends, `discrete` switches, `trigger` reports each key as a cue, and `capture` runs
   * from the value the property had into the first key. Default `continuous` for numbers and `discrete` otherwise.
   */
  readonly update?: 'continuous' | 'discrete' | 'trigger' | 'capture';
}

/** Sets a number along a Bezier curve. */
export type BezierTrack = Track<'bezier', BezierKey>;
/** Reports calls. */
export type MethodTrack = Track<'method', MethodKey>;
/** Reports sounds. */
export type AudioTrack = Track<'audio', AudioKey>;
/** Plays other clips. */
export type AnimationTrack = Track<'animation', AnimationKey>;

/** Any track of a clip. */
export type TrackDefinition = TransformTrack | ValueTrack | BezierTrack | MethodTrack | AudioTrack | AnimationTrack;

/** An animation as plain data, in ordinary numbers, with time in frames. */
export interface ClipDefinition {
  /** Default: the time of the last key. */
  readonly length?: Real;
  /** Default false. */
  readonly loop?: boolean;
  /** The grid, in frames, that the editing functions snap key times to. Default 0, for none. */
  readonly step?: Real;
  readonly tracks: readonly TrackDefinition[];
}
