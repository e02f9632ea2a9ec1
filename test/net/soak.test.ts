import { test } from 'vitest';
import { soakMatch } from './support/soak.ts';

test.each(Array.from({ length: 5 }, (_, seed) => seed))(
  'match %d with random faults has no desync and no hang',
  (seed) => {
    soakMatch(seed);
  },
);
