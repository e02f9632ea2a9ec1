// Elementary functions on doubles, from + - * / and sqrt alone. IEEE 754 fixes every bit of those, and ECMAScript
// forbids fusing them, so every engine agrees. Engines do not agree on Math.sin and the like.
// Each function is good to about 1e-9, far below a fixed-point step.

const QUARTER_TURN = Math.PI / 2;

function sinNearZero(x: number): number {
  const s = x * x;
  return x * (1 + s * (-1 / 6 + s * (1 / 120 + s * (-1 / 5040 + s * (1 / 362880 - s / 39916800)))));
}

function cosNearZero(x: number): number {
  const s = x * x;
  return 1 + s * (-1 / 2 + s * (1 / 24 + s * (-1 / 720 + s * (1 / 40320 - s / 3628800))));
}

/** sin(x + quarters × 90°), for x ≥ 0. */
function shiftedSin(x: number, quarters: number): number {
  const turns = Math.floor(x / QUARTER_TURN + 0.5);
  const rest = x - turns * QUARTER_TURN;
  const quadrant = (turns + quarters) & 3;
  const value = quadrant & 1 ? cosNearZero(rest) : sinNearZero(rest);
  return quadrant & 2 ? -value : value;
}

export function seriesSin(x: number): number {
  return x < 0 ? -shiftedSin(-x, 0) : shiftedSin(x, 0);
}

export function seriesCos(x: number): number {
  return shiftedSin(Math.abs(x), 1);
}

const TAN_EIGHTH_TURN = Math.SQRT2 - 1;

/** atan(small / large), for 0 ≤ small ≤ large. */
function atanOfRatio(small: number, large: number): number {
  const shifted = small > large * TAN_EIGHTH_TURN;
  const x = shifted ? (small - large) / (small + large) : small / large;
  const s = x * x;
  const tail = 1 / 9 + s * (-1 / 11 + s * (1 / 13 + s * (-1 / 15 + s * (1 / 17 - s / 19))));
  const angle = x * (1 + s * (-1 / 3 + s * (1 / 5 + s * (-1 / 7 + s * tail))));
  return shifted ? Math.PI / 4 + angle : angle;
}

/** As `Math.atan2`. It gives 0 at the origin. */
export function seriesAtan2(y: number, x: number): number {
  const absX = Math.abs(x);
  const absY = Math.abs(y);
  if (absY === 0) return x < 0 ? Math.PI : 0;
  const acute = absY > absX ? QUARTER_TURN - atanOfRatio(absX, absY) : atanOfRatio(absY, absX);
  const angle = x < 0 ? Math.PI - acute : acute;
  return y < 0 ? -angle : angle;
}

/** The natural logarithm, for finite x > 0. */
export function seriesLog(x: number): number {
  let mantissa = x;
  let exponent = 0;
  for (; mantissa > Math.SQRT2; exponent++) mantissa /= 2;
  for (; mantissa < Math.SQRT1_2; exponent--) mantissa *= 2;
  const z = (mantissa - 1) / (mantissa + 1);
  let sum = 0;
  for (let odd = 19; odd >= 1; odd -= 2) sum = sum * z * z + 1 / odd;
  return exponent * Math.LN2 + 2 * z * sum;
}

/** e^64 and e^-64 are far outside fixed point. The limit bounds the loops of `seriesExp`. */
const MAX_EXPONENT = 64;

export function seriesExp(x: number): number {
  const bounded = Math.max(-MAX_EXPONENT, Math.min(MAX_EXPONENT, x));
  let doublings = Math.floor(bounded / Math.LN2 + 0.5);
  const rest = bounded - doublings * Math.LN2;
  let result = 1;
  for (let term = 12; term >= 1; term--) result = 1 + (result * rest) / term;
  for (; doublings > 0; doublings--) result *= 2;
  for (; doublings < 0; doublings++) result /= 2;
  return result;
}
