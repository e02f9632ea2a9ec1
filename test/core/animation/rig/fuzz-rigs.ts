// Run by baked-limits.test.ts in a process with a small heap. It prints how many files opened and were refused.
import seedrandom from 'seedrandom';
import { encodeRig } from 'tickback';
import { HOSTILE_RIGS, mutate, tryToOpen, withOddNumber } from '../../../support/hostile-rigs.ts';
import { sampleRig } from './sample-rig.ts';

export function fuzzRigs() {
  const runs = Number(process.argv[2]);
  const next = seedrandom(process.env.FC_SEED ?? 'rigs');
  const files = [encodeRig(sampleRig), ...Object.values(HOSTILE_RIGS).map((make) => make(3))];
  const outcomes = Array.from({ length: runs }, (_, run) =>
    tryToOpen(
      run % 8 === 0 ? withOddNumber(sampleRig, next) : mutate(files[run % 2 ? 0 : (run >> 3) % files.length], next),
    ),
  );
  const opened = outcomes.filter((outcome) => outcome === 'opened').length;
  console.log(JSON.stringify({ opened, refused: runs - opened, megabytes: process.resourceUsage().maxRSS / 1024 }));
}
