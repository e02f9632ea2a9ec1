// A curve table is one Int32Array. It starts with a code for each curve: 0 if the curve is absent, and otherwise
// (offset << 2) | kind. At the offset:
//   CONSTANT  one value
//   SAMPLED   a value for each whole frame, and one more for the clip's end if that is between frames
//   STEPPED   the number of keys, their times (the first is 0), and then their values
// A value is `width` integers. Neighbouring quaternions share a hemisphere, so a linear blend takes the short way.

import { roundEven } from '../skeleton/pose.ts';

export const CONSTANT = 1;
export const SAMPLED = 2;
export const STEPPED = 3;

/** A bone has three curves in a row, in this order. */
export const BONE_PARTS = [
  { name: 'position', offset: 0, width: 3 },
  { name: 'rotation', offset: 3, width: 4 },
  { name: 'scale', offset: 7, width: 3 },
] as const;

/** A curve outside a table, in Q16.16. It is stepped if it has `times`, and otherwise constant or sampled. */
export interface Curve {
  readonly width: number;
  readonly values: Int32Array;
  readonly times?: Int32Array;
}

/** How many values, or rows, a sampled curve has. `length` is in Q16.16 frames, as all times here are. */
export function rowCount(length: number): number {
  return Math.ceil(length / 65536) + 1;
}

export function rowTime(row: number, length: number): number {
  return Math.min(row * 65536, length);
}

/** A time from 0 to `length` as a fractional row index, in Q16.16. The two differ only in a short last frame. */
export function rowAt(time: number, length: number): number {
  const tail = length & 0xffff;
  const whole = length - tail;
  return time <= whole ? time : whole + ((((time - whole) * 65536) / tail) | 0);
}

/** The last of `count` rising times, from `first` on, that is at or before `time`. -1 if none is. */
export function lastAtOrBefore(times: ArrayLike<number>, first: number, count: number, time: number): number {
  let low = 0;
  let high = count;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[first + middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** Where a curve's value at or before a time starts. For a sampled curve, the next value follows it. */
export function locateSample(table: Int32Array, code: number, width: number, time: number, row: number): number {
  const at = code >> 2;
  const kind = code & 3;
  if (kind === SAMPLED) return at + (row >> 16) * width;
  if (kind !== STEPPED) return at;
  return at + 1 + table[at] + lastAtOrBefore(table, at + 1, table[at], time) * width;
}

/** Normalises a rotation until that changes nothing, so that copying it and blending it alone give the same bits. */
function normalizeUntilStable(values: Int32Array, at: number): void {
  // Each change brings it strictly nearer to length 1, so this ends.
  for (let changed = true; changed; ) {
    let squares = 0;
    for (let i = at; i < at + 4; i++) squares += values[i] * values[i];
    const scale = 65536 / Math.sqrt(squares);
    changed = false;
    for (let i = at; i < at + 4 && squares > 0; i++) {
      const part = roundEven(values[i] * scale);
      changed ||= part !== values[i];
      values[i] = part;
    }
  }
}

function alignRotations(values: Int32Array): void {
  for (let at = 0; at < values.length; at += 4) {
    normalizeUntilStable(values, at);
    let dot = 0;
    for (let i = at; i < at + 4 && at > 0; i++) dot += values[i] * values[i - 4];
    if (dot < 0) for (let i = at; i < at + 4; i++) values[i] = -values[i];
  }
}

/** The smallest form of a curve: constant if it never changes, and absent if it also equals `rest`. Reuses `values`. */
export function simplifyCurve(curve: Curve, rest?: ArrayLike<number>): Curve | null {
  const { width, values } = curve;
  if (rest && values.every((value, i) => value === rest[i % width])) return null;
  if (width === 4) alignRotations(values);
  for (let i = width; i < values.length; i++) if (values[i] !== values[i - width]) return curve;
  return { width, values: values.slice(0, width) };
}

export function curveKind({ width, values, times }: Curve): number {
  return times ? STEPPED : values.length === width ? CONSTANT : SAMPLED;
}

export function packCurves(curves: readonly (Curve | null)[]): Int32Array {
  const sizeOf = (curve: Curve | null): number =>
    curve ? curve.values.length + (curve.times ? curve.times.length + 1 : 0) : 0;
  const table = new Int32Array(curves.reduce((sum, curve) => sum + sizeOf(curve), curves.length));
  let at = curves.length;
  curves.forEach((curve, index) => {
    if (!curve) return;
    table[index] = (at << 2) | curveKind(curve);
    if (curve.times) {
      table[at] = curve.times.length;
      table.set(curve.times, at + 1);
    }
    at += sizeOf(curve);
    table.set(curve.values, at - curve.values.length);
  });
  return table;
}

/** The curves of a clip's motion, three for each bone, as views of its table. */
export function unpackMotion(table: Int32Array, bones: number, length: number): (Curve | null)[] {
  return Array.from({ length: bones * 3 }, (_, index): Curve | null => {
    const { width } = BONE_PARTS[index % 3];
    const kind = table[index] & 3;
    const at = table[index] >> 2;
    if (kind === 0) return null;
    if (kind !== STEPPED) {
      return { width, values: table.subarray(at, at + width * (kind === SAMPLED ? rowCount(length) : 1)) };
    }
    const first = at + 1 + table[at];
    return { width, times: table.subarray(at + 1, first), values: table.subarray(first, first + table[at] * width) };
  });
}
