// Plays seeded matches with random faults on the simulated network: `npm run soak -- [--matches N] [--first SEED]`.
import { parseArgs } from 'node:util';

// The path is computed so that tsc does not follow it: the tests' helpers have no type annotations.
const { soakMatch }: { soakMatch(seed: number, log: (line: string) => void): void } = await import(
  new URL('../test/net/support/soak.ts', import.meta.url).href
);

const { values } = parseArgs({
  options: { matches: { type: 'string', default: '1000' }, first: { type: 'string', default: '0' } },
});
const [matches, first] = [Number(values.matches), Number(values.first)];
if (!Number.isInteger(matches) || matches < 1 || !Number.isInteger(first)) {
  console.error('--matches and --first take whole numbers, such as --matches 100 --first 0');
  process.exit(2);
}

let failures = 0;
for (let seed = first; seed < first + matches; seed++) {
  const story: string[] = [];
  try {
    soakMatch(seed, (line) => story.push(line));
  } catch (error) {
    failures++;
    console.error(`seed ${seed} failed: ${error}\n  ${story.join('\n  ')}`);
  }
  if ((seed - first + 1) % 100 === 0) console.log(`${seed - first + 1} of ${matches} played`);
}
console.log(`${matches} matches, ${failures} with a desync or a hang`);
process.exitCode = failures > 0 ? 1 : 0;
