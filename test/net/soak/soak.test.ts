import { expect, test } from 'vitest';
import { soakMatch } from './play.ts';

test.each(Array.from({ length: 10 }, (_, seed) => seed))('match %d with random faults ends as one match', (seed) => {
  expect(soakMatch(seed, { shrink: false }).failure).toBeUndefined();
});
