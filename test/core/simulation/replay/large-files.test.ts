import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { bundle, repositoryRoot } from '../../../support/bundle.ts';

test('megabytes of empty chunks, of changes or of segments are read or refused in a small heap', {
  timeout: 60_000,
}, () => {
  const script = 'test/core/simulation/replay/read-large.ts';
  const printed = execFileSync(process.execPath, ['--max-old-space-size=96', '--import', 'tsx', script], {
    cwd: repositoryRoot,
    encoding: 'utf8',
  });
  expect(printed.trim().split('\n')).toEqual([
    'frames 0',
    'frames 0',
    'frames 600000',
    'the replay has over 65536 segments',
  ]);
});

test('damage under a true hash gives an error or a replay that plays, in a small heap', async () => {
  const entry = "import { fuzzReplays } from '~/test/core/simulation/replay/fuzz-replays.ts'; fuzzReplays();";
  const script = await bundle('fuzz-replays', entry, { target: 'node' });
  const printed = execFileSync(process.execPath, ['--max-old-space-size=64', script, process.env.FUZZ_RUNS ?? '1000']);
  const { played, refused, megabytes } = JSON.parse(String(printed));
  expect(Math.min(played, refused)).toBeGreaterThan(0);
  // Typed arrays lie outside the heap.
  expect(megabytes).toBeLessThan(256);
});
