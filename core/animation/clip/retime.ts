import type { Real } from '../../base/math/scalar.ts';
import { requireNumber } from '../../base/support/checks.ts';
import { checkClip, checkTime, clipLength, withKeys } from './check.ts';
import { BONE_PARTS } from './curves.ts';
import type {
  AnimationTrack,
  BezierKey,
  ClipDefinition,
  TrackDefinition,
  TransformTrack,
  ValueTrack,
} from './definition.ts';
import { type ClipTiming, readableSignal, type Signal, transformSignal } from './signal.ts';

interface Window extends ClipTiming {
  readonly start: number;
  readonly end: number;
}

/** Samples a signal at the window's ends, at its keys and, unless it is stepped, at each frame. Times start at 0. */
function resample<Value>(signal: Signal<Value>, { keys }: TrackDefinition, { start, end }: Window): [number, Value][] {
  const frames = signal.steps ? [] : Array.from({ length: Math.ceil(end - start) }, (_, frame) => start + frame);
  const times = [...new Set([start, end, ...frames, ...keys.map((key) => key.time)])].sort((a, b) => a - b);
  return times.flatMap((time): [number, Value][] => {
    const value = time >= start && time <= end ? signal.at(time) : undefined;
    return value === undefined ? [] : [[time - start, value]];
  });
}

function trimTransform(track: TransformTrack, window: Window): TrackDefinition[] {
  return BONE_PARTS.flatMap(({ name }) => {
    const signal = transformSignal(track, name, window);
    if (!signal) return [];
    const keys = resample(signal, track, window).map(([time, value]) => ({ time, [name]: value }));
    return [{ ...track, keys, interpolation: signal.steps ? 'nearest' : 'linear' }];
  });
}

function trimValues(track: Extract<TrackDefinition, { type: 'value' | 'bezier' }>, window: Window): ValueTrack {
  const signal = readableSignal(track, window);
  const update = track.type === 'value' ? track.update : 'continuous';
  // A capture runs into its first key, so that key must stay the first.
  const earliest = update === 'capture' ? Math.min(track.keys[0].time, window.end) - window.start : 0;
  const samples = resample(signal, track, window).filter(([time]) => time >= earliest);
  const keys = samples.map(([time, value]) => ({ time, value }));
  return { ...track, type: 'value', update, keys, interpolation: signal.steps ? 'nearest' : 'linear' };
}

/** A key at `start` for the clip that is already playing then, if there is one. */
function playingAt({ keys }: AnimationTrack, start: number): AnimationTrack['keys'] {
  const key = keys.filter(({ time }) => time <= start).at(-1);
  if (!key || key.time === start || key.clip === null) return [];
  return [{ ...key, time: start, startOffset: (key.startOffset ?? 0) + (start - key.time) * (key.speed ?? 1) }];
}

function trimTrack(track: TrackDefinition, window: Window): TrackDefinition[] {
  if (track.type === 'transform') return trimTransform(track, window);
  if (track.type === 'bezier' || (track.type === 'value' && track.update !== 'trigger'))
    return [trimValues(track, window)];
  const all = track.type === 'animation' ? [...playingAt(track, window.start), ...track.keys] : track.keys;
  const inside = all.filter(({ time }) => time >= window.start && time <= window.end);
  const keys = inside.map((key) => ({ ...key, time: key.time - window.start }));
  return [withKeys(track, keys)];
}

export function trimClip(what: string, clip: ClipDefinition, start: Real = 0, end?: Real): ClipDefinition {
  const checked = checkClip(what, clip);
  const last = checkTime(what, requireNumber(`the end of ${what}`, end ?? checked.length, 0, checked.length));
  const first = checkTime(what, requireNumber(`the start of ${what}`, start, 0, last));
  const window = { ...checked, start: first, end: last };
  return { ...checked, length: last - first, tracks: checked.tracks.flatMap((track) => trimTrack(track, window)) };
}

export function stretchClip(what: string, clip: ClipDefinition, length: Real): ClipDefinition {
  const before = clipLength(clip);
  const after = checkTime(`the length of ${what}`, length);
  const scaled = (time: number): number => (before === 0 ? time : (time * after) / before);
  const stretchKey = (key: Pick<BezierKey, 'time' | 'inHandle' | 'outHandle'>): typeof key => ({
    ...key,
    time: scaled(key.time),
    ...(key.inHandle && { inHandle: [scaled(key.inHandle[0]), key.inHandle[1]] }),
    ...(key.outHandle && { outHandle: [scaled(key.outHandle[0]), key.outHandle[1]] }),
  });
  const faster = before === 0 || after === 0 ? 1 : before / after;
  const stretchTrack = (track: TrackDefinition): TrackDefinition => {
    const keys =
      track.type === 'animation' ? track.keys.map((key) => ({ ...key, speed: (key.speed ?? 1) * faster })) : track.keys;
    return withKeys(track, keys.map(stretchKey));
  };
  return { ...clip, length: after, tracks: clip.tracks.map(stretchTrack) };
}
