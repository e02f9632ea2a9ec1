import { verifyReplay } from 'tickback';
import { expect, test } from 'vitest';
import game, { version1 } from '../../sample-game/game.ts';
import { replayOf } from '../frozen/files.ts';
import { fight } from './fights.ts';

test("a replay of the released sample plays whole on today's sample, under the rules of its id", () => {
  const replay = replayOf('fight');
  expect(() => verifyReplay({ game, replay })).toThrow('"tickback-fight@1", not "tickback-fight@2"');
  expect(verifyReplay({ game: version1 ?? game, replay })).toMatchObject({ mismatch: null, info: { lastFrame: 3500 } });
});

test('other ids have no rules', () => {
  expect(fight.withId(game.id)).toBe(fight);
  expect(fight.withId('tickback-fight@3')).toBeUndefined();
});
