import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formGroups } from '../../server/matchmaking/groups.ts';

const NOW = 100_000;
const waiting = (id: string, seconds: number, rating?: number, slots = 1) => ({
  id,
  slots,
  rating,
  since: NOW - seconds * 1000,
});
const idsOf = (queue, size = 2) => formGroups(queue, size, NOW).map((group) => group.map(({ id }) => id).join(''));

test('with no ratings, those who came first are served first', () => {
  expect(idsOf([waiting('c', 1), waiting('a', 3), waiting('b', 2)])).toEqual(['ab']);
});

test('a near rating comes before a longer wait, and before no rating', () => {
  expect(idsOf([waiting('a', 60, 1000), waiting('b', 50, 2000), waiting('c', 40), waiting('d', 0, 1100)])).toEqual([
    'ad',
    'bc',
  ]);
});

test('a party is fitted in, though single pages would fill most of the room', () => {
  expect(idsOf([waiting('a', 4), waiting('b', 3), waiting('c', 2), waiting('P', 1, undefined, 2)], 4)).toEqual(['Pab']);
});

test('a page with two tickets is not matched with itself', () => {
  expect(idsOf([waiting('a', 2), waiting('a', 1)])).toEqual([]);
});

test('every group is full, shares no page, and has ratings within 100 doubled every 5 seconds', () => {
  const page = fc.tuple(fc.nat(20), fc.option(fc.nat(3000), { nil: undefined }), fc.integer({ min: 1, max: 2 }));
  const property = fc.property(
    fc.array(page, { maxLength: 40, size: 'max' }),
    fc.integer({ min: 2, max: 8 }),
    (pages, size) => {
      const groups = formGroups(
        pages.map((fields, n) => waiting(`${n}`, ...fields)),
        size,
        NOW,
      );
      expect(new Set(groups.flat()).size).toBe(groups.flat().length);
      for (const group of groups) {
        const ratings = group.flatMap(({ rating }) => rating ?? []);
        const longest = NOW - Math.min(...group.map(({ since }) => since));
        expect(group.reduce((sum, { slots }) => sum + slots, 0)).toBe(size);
        expect(Math.max(...ratings) - Math.min(...ratings)).toBeLessThanOrEqual(100 * 2 ** (longest / 5000));
      }
    },
  );
  fc.assert(property);
});
