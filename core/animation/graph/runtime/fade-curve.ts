import { ONE } from '../../../base/math/scalar.ts';
import { ease } from '../../clip/interpolate.ts';
import type { NodeScope } from '../builder.ts';
import type { Fading } from '../definition/nodes.ts';

/** Maps a fade's progress to the weight of what fades in, both from 0 to 1 in fixed point. */
export type FadeCurve = (fraction: number) => number;

export const linear: FadeCurve = (fraction) => fraction;

/** An easing is tabulated, so that a pose computes no powers. The usual easings stay within 0.001 of their formula. */
const EASING_STEPS = 64;

export function compileFadeCurve(scope: NodeScope, curve: Fading['curve']): FadeCurve {
  if (curve === undefined || curve === 1) return linear;
  if (Array.isArray(curve)) {
    if (curve.length < 2) scope.fail('has a curve with fewer than two weights; give at least the first and the last');
    return tabulated(curve.map((weight) => scope.number('curve', weight, 0, 1)));
  }
  const exponent = scope.number('curve', curve) / ONE;
  return tabulated(Array.from({ length: EASING_STEPS + 1 }, (_, i) => (ease(i / EASING_STEPS, exponent) * ONE) | 0));
}

function tabulated(weights: readonly number[]): FadeCurve {
  const steps = weights.length - 1;
  return (fraction) => {
    if (fraction >= ONE) return weights[steps];
    const step = (fraction * steps) >> 16;
    return (weights[step] + ((weights[step + 1] - weights[step]) * ((fraction * steps) & 0xffff)) / ONE) | 0;
  };
}
