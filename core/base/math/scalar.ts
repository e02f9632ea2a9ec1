declare const fixedPoint: unique symbol;

/** A Q16.16 fixed-point number: a 32-bit integer that counts 65,536ths. */
export type Fx = number & { readonly [fixedPoint]: true };

/** An ordinary number, as definitions take them. It refuses an `Fx`, which would be 65,536 times too large. */
export type Real = number & { readonly [fixedPoint]?: never };

/** The number 0. */
export const ZERO = 0 as Fx;
/** The number 1, which is 65,536 steps. */
export const ONE = 65536 as Fx;
/** 0.5 */
export const HALF = 32768 as Fx;
/** The smallest step, 1/65,536. */
export const EPSILON = 1 as Fx;
/** The largest value, just under 32,768. A result above it saturates to it. */
export const MAX = 0x7fffffff as Fx;
/** The smallest value, -32,768. A result below it saturates to it. */
export const MIN = -0x80000000 as Fx;

type OverflowWatcher = (operation: string, result: number) => void;
let overflowWatcher: OverflowWatcher | undefined;

/** Sets the overflow callback, and returns the previous one. Only `saturate` reads it, so it costs nothing in range. */
export function watchOverflow(watcher: OverflowWatcher | undefined): OverflowWatcher | undefined {
  const previous = overflowWatcher;
  overflowWatcher = watcher;
  return previous;
}

function saturate(raw: number, operation: string): Fx {
  overflowWatcher?.(operation, raw / 65536);
  return raw > 0 ? MAX : raw < 0 ? MIN : ZERO;
}

/** A count of 65,536ths, rounded toward zero and saturated. Never -0. */
export function narrow(raw: number, operation: string): Fx {
  return raw < 2147483648 && raw > -2147483649 ? ((raw | 0) as Fx) : saturate(raw, operation);
}

/** As `narrow`, but to the nearest, with halves away from zero so that mirrored values stay mirrored. */
export function nearest(raw: number, operation: string): Fx {
  return narrow(raw < 0 ? raw - 0.5 : raw + 0.5, operation);
}

/** The fixed-point number nearest to an ordinary one. Out of range saturates; NaN throws. */
export function from(value: number): Fx {
  if (typeof value !== 'number' || Number.isNaN(value)) throw new TypeError(`fx.from needs a number, not ${value}`);
  return nearest(value * 65536, 'fx.from');
}

/** The exact value as an ordinary number, for display. */
export function toNumber(a: Fx): number {
  return a / 65536;
}

/** The whole part as an ordinary integer, rounded toward zero. */
export function toInt(a: Fx): number {
  return (a / 65536) | 0;
}

/** a + b */
export function add(a: Fx, b: Fx): Fx {
  return narrow(a + b, 'fx.add');
}

/** a - b */
export function sub(a: Fx, b: Fx): Fx {
  return narrow(a - b, 'fx.sub');
}

/** -a */
export function neg(a: Fx): Fx {
  return narrow(-a, 'fx.neg');
}

/** a × b, rounded toward zero. */
export function mul(a: Fx, b: Fx): Fx {
  // Exact whenever the result is in range, since the product then stays under 2^53.
  return narrow((a * b) / 65536, 'fx.mul');
}

/** a ÷ b, rounded toward zero. Dividing by zero gives `MAX` or `MIN` by the sign of `a`, and 0 ÷ 0 gives 0. */
export function div(a: Fx, b: Fx): Fx {
  return narrow((a * 65536) / (b + 0), 'fx.div');
}

/** The remainder of a ÷ b, with the sign of `b`, so that it wraps a value into a range. 0 when `b` is 0. */
export function mod(a: Fx, b: Fx): Fx {
  return ((((a % b) + b) % b) | 0) as Fx;
}

/** The square root, rounded down. 0 for a negative number. */
export function sqrt(a: Fx): Fx {
  // IEEE 754 fixes every bit of a square root, unlike those of sin or pow.
  return a > 0 ? ((Math.sqrt(a * 65536) | 0) as Fx) : ZERO;
}

/** |a| */
export function abs(a: Fx): Fx {
  return narrow(a < 0 ? -a : a, 'fx.abs');
}

/** -1, 0 or 1, in fixed point. */
export function sign(a: Fx): Fx {
  return (a > 0 ? 65536 : a < 0 ? -65536 : 0) as Fx;
}

// V8 may hold an integer as a double, which then turns every field and array that it is stored in into slower doubles.
// `| 0` stops that from spreading.

/** The smaller of the two. */
export function min(a: Fx, b: Fx): Fx {
  return ((a < b ? a : b) | 0) as Fx;
}

/** The larger of the two. */
export function max(a: Fx, b: Fx): Fx {
  return ((a > b ? a : b) | 0) as Fx;
}

/** `a`, held between `low` and `high`. */
export function clamp(a: Fx, low: Fx, high: Fx): Fx {
  return ((a < low ? low : a > high ? high : a) | 0) as Fx;
}

/** The whole number at or below. */
export function floor(a: Fx): Fx {
  return (a & ~0xffff) as Fx;
}

/** The whole number at or above. */
export function ceil(a: Fx): Fx {
  return narrow(Math.ceil(a / 65536) * 65536, 'fx.ceil');
}

/** The whole number toward zero. */
export function trunc(a: Fx): Fx {
  return (((a / 65536) | 0) << 16) as Fx;
}

/** The nearest whole number, with halves away from zero. */
export function round(a: Fx): Fx {
  return narrow(nearest(a / 65536, 'fx.round') * 65536, 'fx.round');
}

/** `a` at t = 0 and `b` at t = 1, both exactly. `t` is not clamped. */
export function lerp(a: Fx, b: Fx, t: Fx): Fx {
  return narrow(a + Math.trunc(((b - a) * t) / 65536), 'fx.lerp');
}

/** `a` moved toward `target` by at most `step`. */
export function moveToward(a: Fx, target: Fx, step: Fx): Fx {
  return narrow(a < target ? Math.min(a + step, target) : Math.max(a - step, target), 'fx.moveToward');
}
