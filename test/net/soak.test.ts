import { test } from 'vitest';
import { soakMatch } from './support/soak.ts';

test.each(Array.from({ length: 8 }, (_, seed) => seed))(
  'match %d with random faults has no desync and no hang',
  (seed) => {
    soakMatch(seed);
  },
);
