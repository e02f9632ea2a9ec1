import { clone, isPlainObject } from '../../base/state/plain.ts';
import type { Fields } from '../../base/support/checks.ts';
import {
  requireChoice,
  requireFields,
  requireFlag,
  requireList,
  requireNumber,
  requireNumbers,
  requireText,
} from '../../base/support/checks.ts';
import { show } from '../../base/support/errors.ts';
import type { ClipDefinition, TrackDefinition, TrackValue } from './definition.ts';
import { unitRotation } from './interpolate.ts';

/** A clip with its defaults filled in, its times on the fixed-point grid, and only the tracks and keys that play. */
export type CheckedClip = Required<ClipDefinition>;

type Check = (what: string, value: unknown) => unknown;

/** A time as the nearest one that fixed point can hold. */
export function snapTime(time: number): number {
  return Math.floor(time * 65536 + 0.5) / 65536;
}

export function checkTime(what: string, value: unknown): number {
  return snapTime(requireNumber(what, value, 0));
}

/** Beyond this many times faster or slower, a clip has no frames left or too many. */
const MAX_SPEED = 1024;

export function checkSpeed(what: string, value: unknown): number {
  return requireNumber(what, value, 1 / MAX_SPEED, MAX_SPEED);
}

export function checkValue(what: string, value: unknown): TrackValue {
  if (typeof value === 'boolean' || typeof value === 'string') return value;
  return Array.isArray(value) ? requireNumbers(what, value) : requireNumber(what, value);
}

/** What kind of value this is, in words. Values of one property must agree on it. */
export function describeKind(value: TrackValue): string {
  return typeof value === 'object' ? `a list of ${value.length} numbers` : `a ${typeof value}`;
}

function checkArgument(what: string, value: unknown): void {
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isSafeInteger(value)) return;
  if (typeof value !== 'object' || !(Array.isArray(value) || isPlainObject(value))) {
    throw new TypeError(
      `${what} must be plain data with whole numbers, not ${show(value)}; use fx.from for a fraction`,
    );
  }
  for (const item of Object.values(value)) checkArgument(what, item);
}

function checkArguments(what: string, value: unknown): unknown {
  checkArgument(what, requireList(what, value));
  return clone(value);
}

function checkRotation(what: string, value: unknown): unknown {
  const parts = requireNumbers(what, value, 4);
  if (parts.every((part) => part === 0)) throw new RangeError(`${what} is all zeros; no rotation is [0, 0, 0, 1]`);
  return unitRotation(parts);
}

const checkVector: Check = (what, value) => requireNumbers(what, value, 3);
const checkHandle: Check = (what, value) => requireNumbers(what, value, 2);

const KEY_FIELDS: Readonly<Record<TrackDefinition['type'], Readonly<Record<string, Check>>>> = {
  transform: {
    time: checkTime,
    position: checkVector,
    rotation: checkRotation,
    scale: checkVector,
    ease: requireNumber,
  },
  value: { time: checkTime, value: checkValue, ease: requireNumber },
  bezier: { time: checkTime, value: requireNumber, inHandle: checkHandle, outHandle: checkHandle },
  method: { time: checkTime, method: requireText, args: checkArguments },
  audio: { time: checkTime, stream: requireText, startOffset: checkTime, endOffset: checkTime },
  animation: {
    time: checkTime,
    clip: (what, value) => (value === null ? null : requireText(what, value)),
    startOffset: checkTime,
    speed: checkSpeed,
  },
};
const REQUIRED_KEY_FIELDS = ['time', 'value', 'method', 'stream', 'clip'];
const TRACK_FIELDS = ['type', 'path', 'keys', 'enabled', 'imported', 'interpolation', 'loopWrap', 'update', 'fallback'];

function checkKeys(what: string, keys: unknown, type: TrackDefinition['type']): Fields[] {
  const checks = KEY_FIELDS[type];
  const names = Object.keys(checks);
  const checked = [...requireList(`the keys of ${what}`, keys)].map((key, index) => {
    const where = `key ${index} of ${what}`;
    const given = requireFields(where, key, names);
    const result: Record<string, unknown> = {};
    for (const name of names) {
      if (given[name] === undefined && !REQUIRED_KEY_FIELDS.includes(name)) continue;
      result[name] = checks[name](`the ${name} of ${where}`, given[name]);
    }
    return result;
  });
  return checked.sort((a, b) => (a.time as number) - (b.time as number));
}

function checkUpdate(what: string, update: unknown, keys: readonly Fields[]): string {
  const values = keys.map((key) => key.value as TrackValue);
  const isDiscrete = typeof values[0] === 'boolean' || typeof values[0] === 'string';
  const modes = ['continuous', 'discrete', 'trigger', 'capture'];
  const mode = requireChoice(`the update of ${what}`, update ?? (isDiscrete ? 'discrete' : 'continuous'), modes);
  if (mode === 'trigger') return mode;
  const mismatched = values.find((value) => describeKind(value) !== describeKind(values[0]));
  if (mismatched !== undefined) {
    throw new TypeError(
      `${what} has both ${describeKind(values[0])} and ${describeKind(mismatched)}; keep to one kind`,
    );
  }
  if (isDiscrete && mode !== 'discrete') {
    throw new TypeError(`${what} can't interpolate ${describeKind(values[0])}; make its update "discrete"`);
  }
  return mode;
}

/** A checked copy of a track, with its defaults filled in and its keys in order. `clip` names its clip in errors. */
export function checkTrack(clip: string, track: TrackDefinition): TrackDefinition {
  const what = `track ${show(track?.path)} of ${clip}`;
  const given = requireFields(what, track, TRACK_FIELDS);
  const type = requireChoice(`the type of ${what}`, given.type, Object.keys(KEY_FIELDS)) as TrackDefinition['type'];
  const keys = checkKeys(what, given.keys, type);
  const byIndex = type === 'transform' && typeof given.path === 'number';
  const checked: Record<string, unknown> = {
    type,
    path: byIndex ? given.path : requireText(`the path of a ${type} track of ${clip}`, given.path),
    keys,
    enabled: requireFlag(`the enabled flag of ${what}`, given.enabled ?? true),
    imported: requireFlag(`the imported flag of ${what}`, given.imported ?? false),
  };
  if (type === 'transform' || type === 'value') {
    const choices = ['nearest', 'linear', 'cubic'];
    checked.interpolation = requireChoice(`the interpolation of ${what}`, given.interpolation ?? 'linear', choices);
    checked.loopWrap = requireFlag(`the loopWrap of ${what}`, given.loopWrap ?? true);
  }
  if (type === 'transform' && requireFlag(`the fallback flag of ${what}`, given.fallback ?? false))
    checked.fallback = true;
  if (type === 'value') checked.update = checkUpdate(what, given.update, keys);
  return checked as unknown as TrackDefinition;
}

/** A clip's length in frames: the one it states, or else the time of its last key. */
export function clipLength({ length, tracks }: ClipDefinition): number {
  return length ?? tracks.reduce((end, { keys }) => [...keys].reduce((last, key) => Math.max(last, key.time), end), 0);
}

export function withKeys<Track extends TrackDefinition>(track: Track, keys: readonly { time: number }[]): Track {
  return { ...track, keys };
}

/** A checked copy of a clip. `what` names the clip in errors. */
export function checkClip(what: string, clip: ClipDefinition): CheckedClip {
  requireFields(what, clip, ['length', 'loop', 'step', 'tracks']);
  requireList(`the tracks of ${what}`, clip.tracks);
  const all = Array.from(clip.tracks, (track) => checkTrack(what, track));
  const length = checkTime(`the length of ${what}`, clipLength({ length: clip.length, tracks: all }));
  const withoutLateKeys = (track: TrackDefinition): TrackDefinition =>
    withKeys(
      track,
      track.keys.filter((key) => key.time <= length),
    );
  return {
    length,
    loop: requireFlag(`the loop flag of ${what}`, clip.loop ?? false),
    step: requireNumber(`the step of ${what}`, clip.step ?? 0, 0),
    tracks: all.map(withoutLateKeys).filter((track) => track.enabled && track.keys.length > 0),
  };
}
