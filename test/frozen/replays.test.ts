import { createReplayPlayer, readReplayInfo } from 'tickback';
import { expect, test } from 'vitest';
import { bakedRigOf, expectedOf, replayOf } from './files.ts';
import { frozenScenes } from './scenes.ts';
import { traceReplay } from './trace.ts';

const open = (name: string) => frozenScenes[name](bakedRigOf(name));

// Users have such files. If one fails, mend the engine: nothing in these folders is edited or recorded again.
test.each(Object.keys(frozenScenes))('the frozen replay "%s" gives the released states, poses and events', (name) => {
  expect(readReplayInfo(replayOf(name)).complete).toBe(true);
  expect(traceReplay(open(name), replayOf(name))).toEqual(expectedOf(name));
});

test('a frozen replay opens at its snapshot, and seeks into a later segment', () => {
  expect(createReplayPlayer({ game: open('fight').game, replay: replayOf('fight') }).frame).toBe(500);
  const player = createReplayPlayer({ game: open('combat').game, replay: replayOf('combat') });
  player.seek(1650);
  expect([player.frame, player.mismatch]).toEqual([1650, null]);
});
