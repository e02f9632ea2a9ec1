import { from } from '../../base/math/scalar.ts';
import { requireNumber } from '../../base/support/checks.ts';
import { type Curve, rowCount, rowTime } from './curves.ts';
import type { BezierTrack, TrackValue, TransformKey, TransformTrack, ValueTrack } from './definition.ts';
import { type KeySeries, type Numbers, sampleBezier, sampleSeries } from './interpolate.ts';

/** One property over time, in ordinary numbers and frames. */
export interface Signal<Value = Numbers> {
  /** Undefined before the property has a value. */
  at(time: number): Value | undefined;
  /** When it first has a value. */
  readonly start: number;
  /** The only times at which it changes, or null if it moves between keys. */
  readonly steps: Numbers | null;
}

export interface ClipTiming {
  readonly length: number;
  readonly loop: boolean;
}

function seriesSignal(series: KeySeries): Signal {
  return {
    at: (time) => sampleSeries(series, time),
    start: series.ends === 'open' ? series.times[0] : 0,
    steps: series.interpolation === 'nearest' ? series.times : null,
  };
}

function keyTiming(track: TransformTrack | ValueTrack, keys: readonly TransformKey[], { length, loop }: ClipTiming) {
  return {
    times: keys.map((key) => key.time),
    eases: keys.map((key) => key.ease ?? 1),
    interpolation: track.interpolation ?? 'linear',
    ends: !loop ? 'open' : track.loopWrap ? 'wrap' : 'hold',
    length,
  } satisfies Partial<KeySeries>;
}

/** One part of a checked transform track, or null if no key has it. */
export function transformSignal(
  track: TransformTrack,
  part: 'position' | 'rotation' | 'scale',
  timing: ClipTiming,
): Signal | null {
  const keys = track.keys.filter((key) => key[part]);
  if (keys.length === 0) return null;
  const values = keys.map((key) => key[part] as Numbers);
  return seriesSignal({ ...keyTiming(track, keys, timing), values, rotation: part === 'rotation' });
}

/** A checked value or Bezier track that has keys. A boolean counts as 0 or 1, and a string as `numberOf` says. */
export function valueSignal(
  track: ValueTrack | BezierTrack,
  timing: ClipTiming,
  numberOf: (label: string) => number,
): Signal {
  if (track.type === 'bezier') {
    const times = track.keys.map((key) => key.time);
    return { at: (time) => [sampleBezier(track.keys, times, time)], start: 0, steps: null };
  }
  const values = track.keys.map(({ value }) =>
    typeof value === 'object' ? value : [typeof value === 'string' ? numberOf(value) : Number(value)],
  );
  const series: KeySeries = { ...keyTiming(track, track.keys, timing), values, rotation: false };
  if (track.update === 'capture') return seriesSignal({ ...series, ends: 'hold' });
  return seriesSignal(track.update === 'continuous' ? series : { ...series, interpolation: 'nearest' });
}

/** Whether a checked track has one value throughout, so that one sample of it will do. */
export function isConstantTrack({ keys }: ValueTrack | BezierTrack): boolean {
  return keys.length === 1;
}

/** As `valueSignal`, but its values are of the kind that the keys have. */
export function readableSignal(track: ValueTrack | BezierTrack, timing: ClipTiming): Signal<TrackValue> {
  const values = track.keys.map((key) => key.value);
  const blends = track.type === 'bezier' || track.update === 'continuous' || track.update === 'capture';
  // A track that switches is sampled for the index of its key.
  const sampled = blends ? track : { ...track, keys: track.keys.map(({ time }, value) => ({ time, value })) };
  const signal = valueSignal(sampled, timing, Number);
  const at = (time: number): TrackValue | undefined => {
    const value = signal.at(time);
    return value && (!blends ? values[value[0]] : typeof values[0] === 'number' ? value[0] : value);
  };
  return { ...signal, at };
}

/** Samples a signal for each frame or step. It takes `fallback` where it has no value. */
export function bakeSignal(what: string, signal: Signal, length: number, fallback: Numbers): Curve {
  const width = fallback.length;
  const end = length * 65536;
  const times = signal.steps
    ? Int32Array.from(new Set([0, ...signal.steps]), (time) => time * 65536).sort()
    : Int32Array.from({ length: rowCount(end) }, (_, row) => rowTime(row, end));
  const values = new Int32Array(times.length * width);
  times.forEach((time, row) => {
    const value = signal.at(time / 65536) ?? fallback;
    for (let i = 0; i < width; i++) values[row * width + i] = from(requireNumber(what, value[i]));
  });
  return signal.steps ? { width, values, times } : { width, values };
}
