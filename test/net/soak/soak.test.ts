import { expect, test } from 'vitest';
import { soakMatch } from './play.ts';

/** In this one, a slow player and one who waits for it are both held up, and must not leap after each other's clocks. */
const HELD_UP = 3228;

test.each([...Array.from({ length: 10 }, (_, seed) => seed), HELD_UP])(
  'match %d with random faults ends as one match',
  (seed) => {
    expect(soakMatch(seed, { shrink: false }).failure).toBeUndefined();
  },
);
