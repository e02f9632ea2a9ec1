import { produce } from 'immer';
import { createLocalMatch, createSimulation, defineGame, fx, readReplayInfo, recordReplay } from 'tickback';
import { describe, expect, test } from 'vitest';
import { tagGame } from '../../../support/tag-game.ts';

const simulate = (game = tagGame, seed = 'abc') => createSimulation({ game, players: 2, seed });

test('steps with neutral values for what is left out, and leaves past states alone', () => {
  const sim = simulate();
  const first = sim.state;
  expect(sim.step([{ jump: true, x: fx.ONE }, {}])).toEqual([{ name: 'jumped', data: { player: 0 }, frame: 0 }]);
  expect([sim.frame, sim.state.x, first.x]).toEqual([1, [65536, 0], [0, 0]]);
});

test('a restored snapshot repeats the same random draws', () => {
  const sim = simulate();
  const saved = sim.snapshot();
  const play = () => Array.from({ length: 20 }, () => sim.step([{ jump: true }]) && sim.state.trace);
  const first = play();
  sim.restore(saved);
  expect(play()).toEqual(first);
});

test('the checksum covers the generator', () => {
  const game = defineGame({ id: 'draws', input: {}, init: () => ({}), step: (_, __, ctx) => ctx.random.int(0, 9) });
  const sim = simulate(game);
  const before = sim.checksum();
  sim.step();
  expect(new Set([before, sim.checksum(), simulate(game, 'other').checksum()]).size).toBe(3);
  expect(simulate(game).checksum()).toBe(before);
});

test('an event keeps the value that a draft had when it was emitted', () => {
  const step = (state, _, ctx) => {
    ctx.emit('at', state.point);
    state.point.x++;
  };
  expect(simulate(defineGame({ id: 'e', input: {}, init: () => ({ point: { x: 1 } }), step })).step()[0].data).toEqual({
    x: 1,
  });
});

test('if step throws, the last good state survives', () => {
  const step = (state, inputs, ctx) => {
    tagGame.step(state, inputs, ctx);
    if (inputs[0].b) throw new Error('boom');
  };
  const sim = simulate(defineGame({ ...tagGame, step }));
  const before = sim.checksum();
  expect(() => sim.step([{ b: true, jump: true }])).toThrow('boom');
  expect([sim.frame, sim.checksum()]).toEqual([0, before]);
});

test("immer's own settings are untouched", () => {
  simulate().step([{ x: fx.ONE }]);
  expect(Object.isFrozen(produce({ a: 1 }, (draft) => void draft.a++))).toBe(true);
});

test('bad set-ups are named', () => {
  expect(() => defineGame({ ...tagGame, id: '' })).toThrow('needs an id');
  expect(() => defineGame({ ...tagGame, rigs: [{}] })).toThrow('rigs[0]');
  expect(() => createSimulation({ game: tagGame, players: 0, seed: '' })).toThrow('the number of players');
  expect(() => createSimulation({ game: tagGame, players: 2 })).toThrow('the seed must be a string');
  expect(() => simulate().step([{}, {}, {}])).toThrow('3 inputs for 2 players');
});

test.each([30, 60, 144, 240])('a local match updated at %i Hz takes 60 steps a second', (hertz) => {
  const match = createLocalMatch({ game: tagGame, players: 1, seed: 'abc' });
  for (let tick = 0; tick <= hertz * 10; tick++)
    match.update(5000 + (tick * 1000) / hertz, () => ({ x: fx.from(1 / 8) }));
  expect([match.frame, match.state.x[0], match.previousState.x[0]]).toEqual([600, fx.from(600 / 8), fx.from(599 / 8)]);
});

describe("a game's definitions", () => {
  const [rig, world] = [{ hash: 'rig' }, { hash: 'world' }];
  const rules = { id: 'listed@1', input: {}, init: () => ({}), step() {} };
  const listed = defineGame({ ...rules, definitions: [rig] });
  const recorded = (game) =>
    readReplayInfo(recordReplay(createSimulation({ game, players: 1, seed: '' })).save()).rigHashes;

  test.each(['definitions', 'rigs'])('can be given, read and replaced as %s', (name) => {
    const game = defineGame({ ...rules, [name]: [rig, world] });
    expect([game.definitions, game.rigs]).toEqual([
      [rig, world],
      [rig, world],
    ]);
    expect(recorded(game)).toEqual(['rig', 'world']);
    expect(recorded(defineGame({ ...listed, [name]: [world] }))).toEqual(['world']);
    expect(recorded({ ...listed, [name]: [world] })).toEqual(['world']);
    expect(() => defineGame({ ...rules, [name]: [rig, {}] })).toThrow(`${name}[1] of game "listed@1" has no hash`);
    expect(() => defineGame({ ...rules, [name]: world })).toThrow(`the ${name} of game "listed@1" must be an array`);
  });

  test("can't be two different lists", () => {
    expect(() => defineGame({ ...rules, definitions: [rig], rigs: [world] })).toThrow('keep only definitions');
  });
});
