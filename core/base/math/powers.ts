import { type Fx, nearest, ONE, ZERO } from './scalar.ts';
import { seriesExp, seriesLog } from './series.ts';

/** e to the power `a`. */
export function exp(a: Fx): Fx {
  return nearest(seriesExp(a / 65536) * 65536, 'fx.exp');
}

/** The natural logarithm. `MIN` for zero or less. */
export function log(a: Fx): Fx {
  return nearest(a > 0 ? seriesLog(a / 65536) * 65536 : -Infinity, 'fx.log');
}

/** `base` to the power `exponent`. Anything to the power 0 is 1; a negative base with a fractional exponent gives 0. */
export function pow(base: Fx, exponent: Fx): Fx {
  if (exponent === 0) return ONE;
  if (base === 0) return nearest(exponent > 0 ? 0 : Infinity, 'fx.pow');
  if (base < 0 && (exponent & 0xffff) !== 0) return ZERO;
  const size = seriesExp((seriesLog(Math.abs(base) / 65536) * exponent) / 65536) * 65536;
  return nearest(base < 0 && exponent & 0x10000 ? -size : size, 'fx.pow');
}
