// Each function returns a new definition, which shares with the old one whatever did not change.
import type { Fx, Real } from '../../base/math/scalar.ts';
import { requireInteger, requireNumber } from '../../base/support/checks.ts';
import { show, suggest } from '../../base/support/errors.ts';
import type { BoneRef } from '../skeleton/skeleton.ts';
import { checkClip, checkTime, checkTrack, clipLength, snapTime, withKeys } from './check.ts';
import { BONE_PARTS } from './curves.ts';
import type { ClipDefinition, TrackDefinition, TrackValue, TransformKey } from './definition.ts';
import { advanceTime, crossCues } from './playhead.ts';
import { stretchClip, trimClip } from './retime.ts';
import { readableSignal, transformSignal } from './signal.ts';

/** A track, by index or by path. A path that repeats means its first track. */
export type TrackRef = number | string;

/** A key of any kind of track. */
export type AnyKey = TrackDefinition['keys'][number];

const WHAT = 'the clip';

function trackIndex({ tracks }: ClipDefinition, track: TrackRef): number {
  const index = typeof track === 'number' ? track : tracks.findIndex(({ path }) => path === track);
  if (tracks[index]) return index;
  const paths = tracks.map(({ path }) => String(path));
  const hint = typeof track === 'number' ? `; it has ${tracks.length}` : suggest(track, paths);
  throw new Error(`${WHAT} has no track ${show(track)}${hint}`);
}

function trackOf(clip: ClipDefinition, track: TrackRef): TrackDefinition {
  return clip.tracks[trackIndex(clip, track)];
}

function keyOf(clip: ClipDefinition, track: TrackRef, index: number): AnyKey {
  const { keys, path } = trackOf(clip, track);
  if (keys[index]) return keys[index];
  throw new RangeError(`track ${show(path)} has no key ${show(index)}; it has ${keys.length}`);
}

function snap({ step = 0 }: ClipDefinition, time: number): number {
  checkTime('the time of a key', time);
  return step > 0 ? Math.floor(time / step + 0.5) * step : time;
}

/** A clip with no tracks, and with its length, loop flag and step reset. */
export function clear(): ClipDefinition {
  return { tracks: [] };
}

/** The index of the first track with this path and, if given, this type. -1 if there is none. */
export function findTrack(clip: ClipDefinition, path: BoneRef, type?: TrackDefinition['type']): number {
  return clip.tracks.findIndex((track) => track.path === path && track.type === (type ?? track.type));
}

/** Adds a track at an index, or else last. */
export function addTrack(clip: ClipDefinition, track: TrackDefinition, at = clip.tracks.length): ClipDefinition {
  checkTrack(WHAT, track);
  requireInteger('the place of a track', at, 0, clip.tracks.length);
  return { ...clip, tracks: [...clip.tracks.slice(0, at), track, ...clip.tracks.slice(at)] };
}

/** Removes a track. */
export function removeTrack(clip: ClipDefinition, track: TrackRef): ClipDefinition {
  const index = trackIndex(clip, track);
  return { ...clip, tracks: clip.tracks.filter((_, other) => other !== index) };
}

/** Moves a track, so that `to` becomes its index. */
export function moveTrack(clip: ClipDefinition, track: TrackRef, to: number): ClipDefinition {
  return addTrack(removeTrack(clip, track), trackOf(clip, track), to);
}

/** Exchanges the places of two tracks. */
export function swapTracks(clip: ClipDefinition, a: TrackRef, b: TrackRef): ClipDefinition {
  const tracks = [...clip.tracks];
  tracks[trackIndex(clip, a)] = trackOf(clip, b);
  tracks[trackIndex(clip, b)] = trackOf(clip, a);
  return { ...clip, tracks };
}

/** Returns `to`, with a track of `from` added last. */
export function copyTrack(from: ClipDefinition, track: TrackRef, to: ClipDefinition): ClipDefinition {
  return addTrack(to, trackOf(from, track));
}

/** Changes fields of a track, such as `path`, `enabled`, `interpolation` or `update`. */
export function updateTrack(clip: ClipDefinition, track: TrackRef, changes: Partial<TrackDefinition>): ClipDefinition {
  const index = trackIndex(clip, track);
  return addTrack(removeTrack(clip, index), { ...clip.tracks[index], ...changes } as TrackDefinition, index);
}

function setKeys(clip: ClipDefinition, track: TrackRef, keys: readonly AnyKey[]): ClipDefinition {
  const index = trackIndex(clip, track);
  return { ...clip, tracks: clip.tracks.map((each, i) => (i === index ? withKeys(each, keys) : each)) };
}

/** The index of the last key at or before a time, or with `exact` the one at it. -1 if there is none. */
export function findKey(clip: ClipDefinition, track: TrackRef, time: Real, exact = false): number {
  const times = trackOf(clip, track).keys.map((key) => snapTime(key.time));
  const wanted = snapTime(time);
  return times.lastIndexOf(exact ? wanted : times.reduce((best, at) => (at <= wanted ? Math.max(best, at) : best), -1));
}

/** Puts a key in order of time, on the clip's `step`. It replaces any key at that time. */
export function insertKey(clip: ClipDefinition, track: TrackRef, key: AnyKey): ClipDefinition {
  const target = trackOf(clip, track);
  checkTrack(WHAT, withKeys(target, [key]));
  const time = snap(clip, key.time);
  const keys = [...target.keys.filter((other) => snapTime(other.time) !== snapTime(time)), { ...key, time }];
  keys.sort((a, b) => a.time - b.time);
  return setKeys(clip, track, keys);
}

/** Removes a key by its index. */
export function removeKey(clip: ClipDefinition, track: TrackRef, index: number): ClipDefinition {
  keyOf(clip, track, index);
  const keys = trackOf(clip, track).keys.filter((_, other) => other !== index);
  return setKeys(clip, track, keys);
}

/** Removes the key at exactly this time. */
export function removeKeyAt(clip: ClipDefinition, track: TrackRef, time: Real): ClipDefinition {
  const index = findKey(clip, track, time, true);
  if (index < 0) throw new Error(`track ${show(trackOf(clip, track).path)} has no key at frame ${time}`);
  return removeKey(clip, track, index);
}

/** Changes fields of a key, such as `value`, `ease` or a handle. */
export function updateKey(
  clip: ClipDefinition,
  track: TrackRef,
  index: number,
  changes: Partial<AnyKey>,
): ClipDefinition {
  const key = { ...keyOf(clip, track, index), ...changes } as AnyKey;
  if (changes.time !== undefined) return insertKey(removeKey(clip, track, index), track, key);
  const target = trackOf(clip, track);
  checkTrack(WHAT, withKeys(target, [key]));
  const keys = target.keys.map((each, i) => (i === index ? key : each));
  return setKeys(clip, track, keys);
}

/** Moves a key to another time, as `insertKey` would place it. */
export function retimeKey(clip: ClipDefinition, track: TrackRef, index: number, time: Real): ClipDefinition {
  return updateKey(clip, track, index, { time });
}

/** The indices of the keys that a playhead crosses as it moves from `from` by `delta` frames, as cues are crossed. */
export function keysCrossed(clip: ClipDefinition, track: TrackRef, from: Real, delta: Real): number[] {
  const fixed = (frames: number): Fx => (snapTime(requireNumber('a time in a clip', frames)) * 65536) as Fx;
  const length = fixed(clipLength(clip));
  const all = trackOf(clip, track).keys.map((key, index) => ({ time: fixed(key.time), index }));
  const cues = all.filter(({ time }) => time <= length).sort((a, b) => a.time - b.time);
  const crossed: number[] = [];
  const playing = { cues, length, loop: clip.loop ?? false };
  crossCues(playing, fixed(from), fixed(delta), (cue, list) => void list.push(cue.index), crossed, true);
  return crossed;
}

/**
 * Checks one track for sampling, and wraps or clamps `time` into the clip. `playing` is undefined if it has no effect.
 */
function prepare(clip: ClipDefinition, track: TrackRef, time: number) {
  const checked = checkClip(WHAT, { ...clip, length: clipLength(clip), tracks: [trackOf(clip, track)] });
  const fixed = advanceTime(checked.length * 65536, checked.loop, snapTime(requireNumber('the time', time)) * 65536, 0);
  return { timing: checked, playing: checked.tracks.at(0), at: fixed / 65536 };
}

/** A transform track at a time, in ordinary numbers. A part that has no value then is left out. */
export function transformAt(clip: ClipDefinition, track: TrackRef, time: Real): Omit<TransformKey, 'time' | 'ease'> {
  const { timing, playing, at } = prepare(clip, track, time);
  if (!playing) return {};
  if (playing.type !== 'transform') throw new TypeError(`track ${show(playing.path)} is not a transform track`);
  const parts = BONE_PARTS.map(({ name }) => [name, transformSignal(playing, name, timing)?.at(at)]);
  return Object.fromEntries(parts.filter(([, value]) => value));
}

/** A value or Bezier track at a time, in ordinary numbers. Undefined if it has no value then. */
export function valueAt(clip: ClipDefinition, track: TrackRef, time: Real): TrackValue | undefined {
  const { timing, playing, at } = prepare(clip, track, time);
  if (!playing) return undefined;
  if (playing.type !== 'value' && playing.type !== 'bezier') {
    throw new TypeError(`track ${show(playing.path)} is not a value or Bezier track`);
  }
  return readableSignal(playing, timing).at(at);
}

/** The part of a clip from frame `start` to frame `end`. Curves are resampled, and disabled tracks are dropped. */
export function trim(clip: ClipDefinition, start: Real, end?: Real): ClipDefinition {
  return trimClip(WHAT, clip, start, end);
}

/** The same clip, played evenly over `length` frames. */
export function stretch(clip: ClipDefinition, length: Real): ClipDefinition {
  return stretchClip(WHAT, clip, length);
}
