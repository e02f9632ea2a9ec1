import { lastAtOrBefore } from '../../core/animation/clip/curves.ts';
import { blendLinear, type Numbers, unitRotation } from '../../core/animation/clip/interpolate.ts';
import { show } from '../../core/base/support/errors.ts';
import { invalid } from './container.ts';

/** The keys of one glTF channel, with time in seconds. */
export interface Sampler {
  readonly times: ArrayLike<number>;
  /** For a cubic spline, each key is its in tangent, its value and its out tangent. */
  readonly values: ArrayLike<number>;
  readonly width: number;
  readonly interpolation: string;
  readonly rotation: boolean;
}

/** Checks a sampler. With no `width`, as for morph weights, the number of values decides it. */
export function makeSampler(
  what: () => string,
  { times, values, interpolation, rotation }: Omit<Sampler, 'width'>,
  width?: number,
): Sampler {
  if (!['STEP', 'LINEAR', 'CUBICSPLINE'].includes(interpolation)) {
    throw invalid(`${what()} has the unknown interpolation ${show(interpolation)}`);
  }
  const found = values.length / times.length / (interpolation === 'CUBICSPLINE' ? 3 : 1);
  if (!Number.isInteger(found) || found !== (width ?? found)) {
    throw invalid(`${what()} has ${values.length} numbers, which does not fit its ${times.length} keys`);
  }
  for (let key = 0; key < times.length; key++) {
    if (!Number.isFinite(times[key])) throw invalid(`${what()} has a key at time ${times[key]}`);
    if (key > 0 && times[key] < times[key - 1]) throw invalid(`${what()} has keys out of order`);
  }
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) throw invalid(`${what()} has the value ${values[i]}`);
  }
  return { times, values, width: found, interpolation, rotation };
}

/** True if the value is certain never to change. A cubic spline of several keys is taken to change. */
export function isConstant({ times, values, width, interpolation }: Sampler): boolean {
  if (interpolation === 'CUBICSPLINE') return times.length === 1;
  for (let i = width; i < values.length; i++) if (values[i] !== values[i - width]) return false;
  return true;
}

function element({ values, width }: Sampler, index: number): Numbers {
  const parts = new Array<number>(width);
  for (let i = 0; i < width; i++) parts[i] = values[index * width + i];
  return parts;
}

export function keyValue(sampler: Sampler, key: number): Numbers {
  const value = element(sampler, sampler.interpolation === 'CUBICSPLINE' ? key * 3 + 1 : key);
  return sampler.rotation ? unitRotation(value) : value;
}

function hermite(sampler: Sampler, key: number, t: number, span: number): Numbers {
  const [from, leave, arrive, to] = [1, 2, 3, 4].map((offset) => element(sampler, key * 3 + offset));
  const s = 1 - t;
  const ofTo = t * t * (3 - 2 * t);
  const value = from.map((part, i) => part * (1 - ofTo) + to[i] * ofTo + span * t * s * (leave[i] * s - arrive[i] * t));
  return sampler.rotation ? unitRotation(value) : value;
}

/** The value at a time, as the glTF specification defines it. The first and last keys hold outside them. */
export function sampleAt(sampler: Sampler, seconds: number): Numbers {
  const { times, interpolation } = sampler;
  const key = lastAtOrBefore(times, 0, times.length, seconds);
  if (key < 0 || key === times.length - 1 || interpolation === 'STEP') return keyValue(sampler, Math.max(key, 0));
  const span = times[key + 1] - times[key];
  const t = (seconds - times[key]) / span;
  if (interpolation === 'CUBICSPLINE') return hermite(sampler, key, t, span);
  return blendLinear(keyValue(sampler, key), keyValue(sampler, key + 1), t, sampler.rotation);
}
