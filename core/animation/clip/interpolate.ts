// Key interpolation in doubles, for compiling and editing. It uses only operations that every engine agrees on.
import { seriesAtan2, seriesExp, seriesLog, seriesSin } from '../../base/math/series.ts';
import { lastAtOrBefore } from './curves.ts';
import type { BezierKey, Interpolation } from './definition.ts';

export type Numbers = readonly number[];

/** The keys of one property, in order, none after the clip's end. */
export interface KeySeries {
  readonly times: Numbers;
  readonly values: readonly Numbers[];
  readonly eases: Numbers;
  readonly interpolation: Interpolation;
  readonly rotation: boolean;
  /**
   * Outside the keys: `open` has no value before the first and holds the last, `hold` holds both, and `wrap`
   * interpolates from the last round to the first.
   */
  readonly ends: 'open' | 'hold' | 'wrap';
  readonly length: number;
}

function power(base: number, exponent: number): number {
  return base <= 0 ? 0 : seriesExp(exponent * seriesLog(base));
}

/** Godot's `ease`, for a fraction from 0 to 1. */
export function ease(fraction: number, curve: number): number {
  if (curve === 1) return fraction;
  if (curve === 0) return 0;
  if (curve > 1) return power(fraction, curve);
  if (curve > 0) return 1 - power(1 - fraction, 1 / curve);
  return fraction < 0.5 ? power(2 * fraction, -curve) / 2 : 1 - power(2 - 2 * fraction, -curve) / 2;
}

function dot(a: Numbers, b: Numbers): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
}

/** A quaternion at length 1. All zeros give the identity. */
export function unitRotation(q: Numbers): Numbers {
  const size = Math.sqrt(dot(q, q));
  return size === 0 ? [0, 0, 0, 1] : [q[0] / size, q[1] / size, q[2] / size, q[3] / size];
}

function sameHemisphere(q: Numbers, reference: Numbers): Numbers {
  return dot(q, reference) < 0 ? [-q[0], -q[1], -q[2], -q[3]] : q;
}

/** Below this sine of the angle between two quaternions, a straight blend is as good and a division is unsafe. */
const NEARLY_PARALLEL = 1e-4;

/** Slerp from `a` to `b` without choosing a hemisphere, so it may go the long way. */
function slerpUnaligned(a: Numbers, b: Numbers, t: number): Numbers {
  const cosine = dot(a, b);
  const sine = Math.sqrt(Math.max(0, 1 - cosine * cosine));
  let weightA = 1 - t;
  let weightB = cosine < 0 ? -t : t;
  if (sine > NEARLY_PARALLEL) {
    const angle = seriesAtan2(sine, cosine);
    weightA = seriesSin((1 - t) * angle);
    weightB = seriesSin(t * angle);
  }
  return unitRotation([
    a[0] * weightA + b[0] * weightB,
    a[1] * weightA + b[1] * weightB,
    a[2] * weightA + b[2] * weightB,
    a[3] * weightA + b[3] * weightB,
  ]);
}

/** A straight blend of vectors, or the shortest turn between unit quaternions. */
export function blendLinear(a: Numbers, b: Numbers, t: number, rotation: boolean): Numbers {
  return rotation ? slerpUnaligned(a, sameHemisphere(b, a), t) : a.map((part, i) => part + (b[i] - part) * t);
}

function blendCubic(before: Numbers, a: Numbers, b: Numbers, after: Numbers, t: number, rotation: boolean): Numbers {
  if (rotation) {
    const near = sameHemisphere(b, a);
    return slerpUnaligned(
      slerpUnaligned(a, near, t),
      slerpUnaligned(sameHemisphere(before, a), sameHemisphere(after, near), t),
      2 * t * (1 - t),
    );
  }
  return a.map((p1, i) => {
    const [p0, p2, p3] = [before[i], b[i], after[i]];
    return p1 + (t / 2) * (p2 - p0 + t * (2 * p0 - 5 * p1 + 4 * p2 - p3 + t * (3 * (p1 - p2) + p3 - p0)));
  });
}

/** The value at a time from 0 to the clip's length, or undefined where the series has none. */
export function sampleSeries(series: KeySeries, time: number): Numbers | undefined {
  const { times, values, ends, length, rotation } = series;
  const last = times.length - 1;
  const found = lastAtOrBefore(times, 0, times.length, time);
  if (last < 0 || (found < 0 && ends === 'open')) return undefined;
  const outside = found < 0 || found === last;
  if (outside && ends !== 'wrap') return values[Math.max(found, 0)];
  const from = outside ? last : found;
  const to = outside ? 0 : found + 1;
  const elapsed = time - times[from] + (found < 0 ? length : 0);
  if (elapsed === 0 || series.interpolation === 'nearest') return values[from];
  const t = ease(elapsed / (times[to] - times[from] + (outside ? length : 0)), series.eases[from]);
  if (series.interpolation === 'linear') return blendLinear(values[from], values[to], t, rotation);
  return blendCubic(
    values[Math.max(from - 1, 0)],
    values[from],
    values[to],
    values[Math.min(to + 1, last)],
    t,
    rotation,
  );
}

function bezier(a: number, b: number, c: number, d: number, t: number): number {
  const s = 1 - t;
  return s * s * (s * a + 3 * t * b) + t * t * (3 * s * c + t * d);
}

/** This many bisections find a time far more finely than fixed point can hold it. */
const BISECTIONS = 44;

/** The value of a Bezier curve, which holds its first and last keys outside them. `times` are those of `keys`. */
export function sampleBezier(keys: readonly BezierKey[], times: Numbers, time: number): number {
  const index = lastAtOrBefore(times, 0, times.length, time);
  const from = keys[Math.max(index, 0)];
  const to = keys[index + 1];
  if (index < 0 || !to || time === from.time) return from.value;
  const [outTime, outValue] = from.outHandle ?? [0, 0];
  const [inTime, inValue] = to.inHandle ?? [0, 0];
  // Handles stay inside the segment, so that the curve can't double back in time.
  const inside = (handle: number): number => Math.min(to.time, Math.max(from.time, handle));
  const [leave, arrive] = [inside(from.time + outTime), inside(to.time + inTime)];
  let t = 0.5;
  for (let i = 0, stride = 0.25; i < BISECTIONS; i++, stride /= 2) {
    t += bezier(from.time, leave, arrive, to.time, t) < time ? stride : -stride;
  }
  return bezier(from.value, from.value + outValue, to.value + inValue, to.value, t);
}
