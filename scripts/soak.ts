// Plays seeded matches with random faults on the simulated network.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { Command, InvalidArgumentError } from 'commander';

interface Outcome {
  readonly togetherAfterMs: number;
  readonly failure?: { readonly error: unknown; readonly scenario: unknown };
}

interface Soak {
  soakMatch(seed: number, options: { shrink: boolean }): Outcome;
  playScenario(scenario: unknown, log: (line: string) => void): Outcome;
}

const FOLDER = 'test-output/soak';

// Loaded by address, since the tests' helpers carry no type annotations.
const soak: Soak = await import(new URL('../test/net/soak/play.ts', import.meta.url).href);

function wholeNumber(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number.');
}

function playSeeds(first: number, matches: number, shrink: boolean): void {
  const times: number[] = [];
  for (let seed = first; seed < first + matches; seed++) {
    const { failure, togetherAfterMs } = soak.soakMatch(seed, { shrink });
    if (failure) {
      mkdirSync(FOLDER, { recursive: true });
      writeFileSync(`${FOLDER}/${seed}.json`, JSON.stringify(failure.scenario));
      console.error(`seed ${seed} failed: ${failure.error}\n  npm run soak -- --replay ${FOLDER}/${seed}.json`);
    } else {
      times.push(togetherAfterMs / 1000);
    }
    if ((seed - first + 1) % 100 === 0) console.log(`${seed - first + 1} of ${matches} played`);
  }
  times.sort((a, b) => a - b);
  const seconds = (share: number): string => `${times[Math.ceil(times.length * share) - 1]?.toFixed(1)} s`;
  console.log(`${matches} matches, ${matches - times.length} failed`);
  if (times.length > 0)
    console.log(`Together again after: median ${seconds(0.5)}, 99% ${seconds(0.99)}, worst ${seconds(1)}`);
  process.exitCode = times.length < matches ? 1 : 0;
}

const { matches, first, shrink, replay } = new Command('npm run soak --')
  .option('--matches <count>', 'how many to play', wholeNumber, 1000)
  .option('--first <seed>', 'the seed of the first', wholeNumber, 0)
  .option('--no-shrink', 'keep a scenario that fails as it is, which is quicker')
  .option('--replay <file>', 'play a saved scenario, and print what happens in it')
  .parse()
  .opts<{ matches: number; first: number; shrink: boolean; replay?: string }>();

if (replay) soak.playScenario(JSON.parse(readFileSync(replay, 'utf8')), console.log);
else playSeeds(first, matches, shrink);
