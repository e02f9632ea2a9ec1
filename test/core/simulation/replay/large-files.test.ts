import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { createSimulation, readReplayInfo, recordReplay, verifyReplay } from 'tickback';
import { expect, test } from 'vitest';
import { CHUNK, ChunkWriter, wholeChunks } from '../../../../core/simulation/replay/chunks.ts';
import { repositoryRoot } from '../../../support/bundle.ts';
import { shopGame } from '../../../support/tag-game.ts';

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

test('damage under a true hash gives an error or a replay that plays', () => {
  const sim = createSimulation({ game: shopGame, players: 2, seed: '', settings: { level: [1, 'a'] } });
  const recorder = recordReplay(sim);
  while (sim.frame < 130) {
    if (sim.frame % 40 === 0) sim.command({ id: 'a' });
    sim.step([{ aim: sim.frame * 999, jump: sim.frame % 9 === 0 }]);
  }
  const chunks = [...wholeChunks(recorder.save())];
  let played = 0;
  const holds = (index, at, value) => {
    const file = new ChunkWriter(2);
    for (const [i, { kind, body }] of chunks.entries())
      file.add(kind, (out) =>
        body.forEach((byte, j) => void out.bits(i === index && j === at % body.length ? value : byte, 8)),
      );
    const replay = file.finish();
    try {
      readReplayInfo(replay);
    } catch (error) {
      expect(error.message).not.toMatch(/undefined \(reading|is not a function|not iterable/);
      return;
    }
    if (chunks[index].kind === CHUNK.steps) played += verifyReplay({ game: shopGame, replay }).info.lastFrame;
  };
  fc.assert(fc.property(fc.nat(3), fc.nat(), fc.nat(255), holds), { numRuns: 400 });
  expect(played).toBeGreaterThan(0);
});
