import { readFileSync } from 'node:fs';
import { verifyReplay } from 'tickback';
import { checkDeterminism } from 'tickback/testing';
import { expect, test } from 'vitest';
import { tagGame } from '../support/tag-game.ts';
import { goldenPoses, goldenReplay, scenes, summarisePoses } from './files.ts';
import { traceScene } from './scenes.ts';

test.each(Object.keys(scenes))('the golden replay "%s" gives the recorded states and poses', (name) => {
  const { mismatch, poses } = traceScene(scenes[name], readFileSync(goldenReplay(name)));
  expect(mismatch).toBeNull();
  expect(summarisePoses(poses)).toBe(JSON.parse(readFileSync(goldenPoses, 'utf8'))[name]);
});

test("the sample's golden replay holds a whole match", () => {
  const phases = new Set();
  verifyReplay({
    game: scenes.sample.game,
    replay: readFileSync(goldenReplay('sample')),
    onStep: (_, state) => phases.add(state.phase),
  });
  expect([...phases]).toEqual(['choose', 'intro', 'fight', 'roundOver', 'matchOver']);
});

// Users have such files: this one is never recorded again.
test('a replay of format version 1 opens whole', () => {
  const replay = readFileSync(new URL('../fixtures/formats/replay-v1.tbr', import.meta.url));
  expect(verifyReplay({ game: tagGame, replay })).toMatchObject({
    mismatch: null,
    info: { gameId: 'tag@1', players: 3, firstFrame: 0, lastFrame: 500, complete: true },
  });
});

test('the scene of motion options rolls back', () => {
  expect(() =>
    checkDeterminism(scenes.motion.game, { players: 1, frames: 200, seed: 'motion', network: false }),
  ).not.toThrow();
});
