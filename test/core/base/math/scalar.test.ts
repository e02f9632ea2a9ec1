import fc from 'fast-check';
import { fx } from 'tickback';
import { describe, expect, test } from 'vitest';

const anyFx = fc.oneof(
  fc.integer(),
  fc.integer({ min: -(1 << 23), max: 1 << 23 }),
  fc.integer({ min: -300, max: 300 }),
);
const saturated = (exact: bigint) => Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, Number(exact)));
const forAll = (check: (a, b) => void) => fc.assert(fc.property(anyFx, anyFx, check), { numRuns: 5000 });

describe('against BigInt', () => {
  test('add and sub saturate', () =>
    forAll((a, b) => {
      expect([fx.add(a, b), fx.sub(a, b)]).toEqual([
        saturated(BigInt(a) + BigInt(b)),
        saturated(BigInt(a) - BigInt(b)),
      ]);
    }));

  test('mul is exact, toward zero, and never -0', () =>
    forAll((a, b) => {
      expect(fx.mul(a, b)).toBe(saturated((BigInt(a) * BigInt(b)) / 65536n));
    }));

  test('div is exact', () =>
    forAll((a, b) => {
      fc.pre(b !== 0);
      expect(fx.div(a, b)).toBe(saturated((BigInt(a) * 65536n) / BigInt(b)));
    }));

  test('sqrt is the exact floor', () =>
    forAll((a) => {
      fc.pre(a >= 0);
      const root = BigInt(fx.sqrt(a));
      expect(root ** 2n <= BigInt(a) * 65536n && (root + 1n) ** 2n > BigInt(a) * 65536n).toBe(true);
    }));

  test('lerp is exact even between the ends of the range', () =>
    forAll((a, b) => {
      for (const t of [0, 1, 21845, 65536])
        expect(fx.lerp(a, b, t)).toBe(Number(BigInt(a) + (BigInt(b - a) * BigInt(t)) / 65536n));
    }));
});

test('rounding agrees with floats', () =>
  forAll((a) => {
    const x = a / 65536;
    const expected = [Math.floor(x), Math.ceil(x), Math.trunc(x), Math.sign(x) * Math.round(Math.abs(x))];
    expect([fx.floor(a), fx.ceil(a), fx.trunc(a), fx.round(a)]).toEqual(
      expected.map((whole) => saturated(BigInt(whole) * 65536n)),
    );
    expect(fx.from(fx.toNumber(a))).toBe(a);
  }));

test('each edge has its documented result', () => {
  expect([fx.div(fx.ONE, 0), fx.div(-1, 0), fx.div(0, 0), fx.div(1, -0)]).toEqual([fx.MAX, fx.MIN, 0, fx.MAX]);
  expect([fx.sqrt(-1), fx.neg(fx.MIN), fx.abs(fx.MIN), fx.neg(0)]).toEqual([0, fx.MAX, fx.MAX, 0]);
  expect([fx.from(1e9), fx.from(-Infinity), fx.from(-1e-9)]).toEqual([fx.MAX, fx.MIN, 0]);
  expect([fx.mod(-1, 10), fx.mod(5, 0), fx.mod(-10, 10)]).toEqual([9, 0, 0]);
  expect([fx.moveToward(0, 10, 4), fx.moveToward(0, -3, 4), fx.clamp(9, 1, 5)]).toEqual([4, -3, 5]);
  expect([fx.log(0), fx.pow(0, -fx.ONE), fx.pow(0, 0), fx.pow(-fx.ONE, fx.HALF)]).toEqual([fx.MIN, fx.MAX, fx.ONE, 0]);
  expect([fx.atan2(0, 0), fx.acos(2 * fx.ONE), fx.acos(-2 * fx.ONE)]).toEqual([0, 0, fx.PI]);
  expect(() => fx.from(Number.NaN)).toThrow('fx.from needs a number');
});

describe('against Math, in units of the last place', () => {
  /** Correct rounding is 0.5. */
  const NEARLY_EXACT = 0.51;
  function worst(from: number, to: number, stride: number, ours: (a) => number, theirs: (x: number) => number) {
    let error = 0;
    for (let a = from; a <= to; a += stride) error = Math.max(error, Math.abs(ours(a) - theirs(a / 65536) * 65536));
    return error;
  }

  test.each(['sin', 'cos'])('%s is nearly exact for every angle of a turn and across the whole range', (name) => {
    expect(worst(-fx.PI, fx.PI, 1, fx[name], Math[name])).toBeLessThan(NEARLY_EXACT);
    expect(worst(fx.MIN, fx.MAX, 20011, fx[name], Math[name])).toBeLessThan(NEARLY_EXACT);
  });

  test.each(['acos', 'asin'])('%s is nearly exact for every argument', (name) => {
    expect(worst(-65536, 65536, 1, fx[name], Math[name])).toBeLessThan(NEARLY_EXACT);
  });

  test('atan2 is nearly exact', () =>
    forAll((y, x) => {
      expect(Math.abs(fx.atan2(y, x) - Math.atan2(y, x) * 65536)).toBeLessThan(NEARLY_EXACT);
    }));

  test('tan, exp, log and pow are nearly exact', () => {
    expect(worst(-100000, 100000, 7, fx.tan, Math.tan)).toBeLessThan(NEARLY_EXACT);
    expect(worst(-20 * 65536, 10 * 65536, 37, fx.exp, Math.exp)).toBeLessThan(NEARLY_EXACT);
    expect(worst(1, fx.MAX, 40009, fx.log, Math.log)).toBeLessThan(NEARLY_EXACT);
    expect(
      worst(
        1,
        60 * 65536,
        101,
        (a) => fx.pow(a, fx.from(2.5)),
        (x) => x ** 2.5,
      ),
    ).toBeLessThan(NEARLY_EXACT);
    expect(
      worst(
        -30 * 65536,
        0,
        101,
        (a) => fx.pow(a, fx.from(3)),
        (x) => x ** 3,
      ),
    ).toBeLessThan(NEARLY_EXACT);
  });

  test('a mirrored angle gives a mirrored result', () =>
    forAll((a) => {
      fc.pre(a !== fx.MIN);
      expect([fx.sin(-a) + fx.sin(a), fx.cos(-a), fx.wrapAngle(-a) + fx.wrapAngle(a)]).toEqual([0, fx.cos(a), 0]);
    }));
});
