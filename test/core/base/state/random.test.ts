import fc from 'fast-check';
import seedrandom from 'seedrandom';
import { fx } from 'tickback';
import { expect, test } from 'vitest';
import { SeededRandom, seedState } from '../../../../core/base/state/random.ts';

function tally(draws: number, draw: (random: SeededRandom) => unknown) {
  const random = new SeededRandom(seedState('tally'));
  const counts = {};
  for (let i = 0; i < draws; i++) {
    const key = String(draw(random));
    counts[key] = (counts[key] ?? 0) + 1 / draws;
  }
  return counts;
}
const evenly = (...keys) => Object.fromEntries(keys.map((key) => [key, expect.closeTo(1 / keys.length, 1.7)]));

test("saved and resumed after every draw, it is seedrandom's unbroken stream", () => {
  const reference = seedrandom.tychei('abc');
  let state = seedState('abc');
  for (let i = 0; i < 100; i++) {
    const random = new SeededRandom(state);
    expect(random.int(0, 255)).toBe(reference.int32() & 255);
    state = random.state;
  }
});

test("any seed gives seedrandom's words", () => {
  const same = (seed) => {
    const reference = seedrandom.tychei(seed, { state: true });
    const random = new SeededRandom(seedState(seed));
    for (let i = 0; i < 5; i++) expect(random.int(-(2 ** 31), 2 ** 31 - 1)).toBe(reference.int32() ^ (1 << 31));
    const { a, b, c, d } = reference.state();
    expect(random.state).toEqual([a, b, c, d]);
  };
  fc.assert(fc.property(fc.string({ unit: 'binary' }), same), { examples: [[''], ['12']] });
});

test('every outcome is equally likely', () => {
  expect(tally(30000, (random) => random.int(-1, 1))).toEqual(evenly(-1, 0, 1));
  expect(tally(30000, (random) => random.range(5, 8))).toEqual(evenly(5, 6, 7));
  expect(tally(30000, (random) => random.pick(['a', 'b']))).toEqual(evenly('a', 'b'));
  expect(tally(30000, (random) => random.shuffle([1, 2, 3]).join(''))).toEqual(evenly(123, 132, 213, 231, 312, 321));
  expect(tally(30000, (random) => random.chance(fx.from(0.25))).true).toBeCloseTo(0.25, 1.7);
  expect(Object.keys(tally(1000, (random) => [random.chance(fx.ZERO), random.chance(fx.ONE)]))).toEqual(['false,true']);
});

test('a reversed range, a float chance and an empty list are refused by name', () => {
  const random = new SeededRandom(seedState(''));
  expect(() => random.int(3, 1)).toThrow('random.int: max');
  expect(() => random.chance(0.5)).toThrow('use fx.from(0.5)');
  expect(() => random.pick([])).toThrow('at least one item');
});
