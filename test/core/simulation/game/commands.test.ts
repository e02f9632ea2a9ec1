import {
  createLocalMatch,
  createReplayPlayer,
  createSimulation,
  defineGame,
  recordReplay,
  verifyReplay,
} from 'tickback';
import { checkDeterminism } from 'tickback/testing';
import { expect, test } from 'vitest';
import { shopGame, tagGame } from '../../../support/tag-game.ts';

const start = (game = shopGame) => createSimulation({ game, players: 3, seed: 's' });

test('commands land on the next step, by slot and then in order, and not from an empty slot', () => {
  const sim = start();
  sim.step();
  for (const [id, player] of [
    ['a', 1],
    ['b', undefined],
    ['c', 1],
    ['d', 2],
  ])
    sim.command({ id }, player);
  sim.step([], [2]);
  sim.step();
  expect(sim.state.landed).toEqual(['1 0 b', '1 1 a', '1 1 c']);

  const local = createLocalMatch({ game: shopGame, players: 2, seed: 's' });
  local.command({ id: 'x' }, 1);
  for (const now of [0, 100]) local.update(now, () => ({}));
  expect(local.state.landed).toEqual(['0 1 x']);
});

test('a bad command is refused when it is given', () => {
  const sim = start();
  expect(() => sim.command({ id: 3 })).toThrow('isCommand of game "shop@1" refuses {"id":3}');
  expect(() => sim.command()).toThrow('command is undefined');
  expect(() => sim.command({ id: 'x'.repeat(1024) })).toThrow('command may take 1024 bytes');
  expect(() => sim.command({ id: 'x' }, 3)).toThrow('from 0 to 2');
});

test('a step may keep and change a command, and a rollback finds it as it was', () => {
  const game = defineGame({
    id: 'keep@1',
    input: { buttons: ['b'] },
    init: () => ({ kept: [] }),
    step(state, _, { commands }) {
      for (const { data } of commands) {
        data.uses++;
        state.kept.push(data);
      }
    },
  });
  const command = (player, frame) => (frame % 20 === player ? { uses: 0 } : undefined);
  const { state, rollbacks } = checkDeterminism(game, { frames: 60, command });
  expect(state.kept).toEqual(Array(6).fill({ uses: 1 }));
  expect(rollbacks).toBeGreaterThan(0);
});

test('checkDeterminism finds a fault that only a command reaches', () => {
  let purchases = 0;
  const step = (state, _, { commands }) => {
    if (commands.length > 0) state.trace = ++purchases;
  };
  const game = defineGame({ ...tagGame, step });
  checkDeterminism(game, { frames: 20 });
  expect(() =>
    checkDeterminism(game, { frames: 20, command: (_, frame) => (frame === 9 ? 'buy' : undefined) }),
  ).toThrow('state.trace');
});

test('a replay holds them through seeks, and forgets those that a restore took back', () => {
  const sim = start();
  const recorder = recordReplay(sim);
  const expected = [];
  while (sim.frame < 2000) {
    const { frame } = sim;
    if (frame === 1000) {
      const saved = sim.snapshot();
      sim.step();
      sim.command({ id: 'undone' });
      sim.step();
      sim.restore(saved);
    }
    for (let i = 0; i < (frame % 17 === 0 ? 2 : 0); i++) {
      sim.command({ id: `c${i}`, pad: 'x'.repeat(frame / 4) }, frame % 3);
      expected.push(`${frame} ${frame % 3} c${i}`);
    }
    sim.step([{ item: frame % 50, aim: frame * 70 }]);
  }
  const replay = recorder.save();
  expect(verifyReplay({ game: shopGame, replay }).mismatch).toBeNull();
  const player = createReplayPlayer({ game: shopGame, replay });
  for (const frame of [2000, 3, 1500, 121, 2000]) {
    player.seek(frame);
    expect(player.state.landed).toEqual(expected.filter((line) => Number.parseInt(line, 10) < frame));
  }
  expect(player.mismatch).toBeNull();
});

test('a replay is format 2 only if it needs to be', () => {
  const versionOf = (game, settings, command) => {
    const sim = createSimulation({ game, players: 1, seed: '', settings });
    const recorder = recordReplay(sim);
    if (command) sim.command(command);
    sim.step();
    return recorder.save()[4];
  };
  expect([versionOf(tagGame), versionOf(tagGame, 1), versionOf(tagGame, undefined, 'x'), versionOf(shopGame)]).toEqual([
    1, 2, 2, 2,
  ]);
});
