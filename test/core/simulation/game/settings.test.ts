import {
  createLocalMatch,
  createReplayPlayer,
  createSimulation,
  defineGame,
  readReplayInfo,
  recordReplay,
  verifyReplay,
} from 'tickback';
import { createSession, createSimulatedNetwork, createSpectator } from 'tickback/net';
import { checkDeterminism, createSyncTestSession } from 'tickback/testing';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { shopGame, tagGame } from '../../../support/tag-game.ts';

const settings = { level: 'dojo', rounds: 3, picks: [{ name: 'Ann' }, null] };
const common = { game: shopGame, seed: 's', settings };
const transport = () => createSimulatedNetwork().connect('a');
const start = (given, game = shopGame) => createSimulation({ game, players: 1, seed: 's', settings: given });

test('every kind of match hands them to init', () => {
  const matches = [
    createSimulation({ ...common, players: 2 }),
    createLocalMatch({ ...common, players: 2 }),
    createSession({ ...common, players: ['a', 'b'], transport: transport() }),
    createSpectator({ ...common, players: ['b', 'c'], transport: transport() }),
    createSyncTestSession({ ...common, players: ['a', 'b'] }),
  ];
  const players = matches.map((match) => createReplayPlayer({ game: shopGame, replay: recordReplay(match).save() }));
  for (const match of [...matches, ...players]) {
    expect([match.state.settings, match.settings]).toEqual([settings, settings]);
    expect(match.mismatch ?? null).toBeNull();
  }
  const { state, replay } = checkDeterminism(shopGame, { settings, frames: 40 });
  expect(state.settings).toEqual(settings);
  expect(verifyReplay({ game: shopGame, replay })).toMatchObject({ mismatch: null, info: { settings } });
});

test('the order of keys, an undefined field and -0 make no difference', () => {
  const [first, second] = [start({ b: { y: 0, x: 1 }, a: 2 }), start({ a: 2, c: undefined, b: { x: 1, y: -0 } })];
  for (const { state } of [first, second]) expect(JSON.stringify(state.settings)).toBe('{"a":2,"b":{"x":1,"y":0}}');
  expect(second.state.settings.b.y).toBe(0);
});

test('neither the caller nor init can change what a replay is given', () => {
  const game = defineGame({ ...tagGame, init: (ctx) => ({ ...tagGame.init(ctx), first: ctx.settings.order.shift() }) });
  const given = { order: [3, 4, 5] };
  const sim = start(given, game);
  given.order.reverse();
  const replay = recordReplay(sim).save();
  expect(readReplayInfo(replay).settings).toEqual({ order: [3, 4, 5] });
  expect(createReplayPlayer({ game, replay }).state.first).toBe(3);
});

test.each([null, 0, 9.8, false, '', []])('%j is kept apart from none', (value) => {
  expect(readReplayInfo(recordReplay(start(value)).save()).settings).toEqual(value);
});

test('what is not plain data is refused by its path', () => {
  const loop = { list: [] };
  loop.list.push(loop);
  expect(() => start({ picks: [{ ok: 1 }, { at: new Date() }] })).toThrow(
    'settings.picks[1].at is an instance of Date',
  );
  expect(() => start({ speed: Number.NaN })).toThrow('settings.speed is NaN');
  expect(() => start({ 'on hit': () => {} })).toThrow('settings["on hit"] is a function');
  expect(() => start({ picks: new Array(2) })).toThrow('settings.picks[0] is undefined');
  expect(() => start(loop)).toThrow('nested too deep');
  expect(() => start({ map: 'x'.repeat(9000) })).toThrow(/settings may take 8192 bytes, not 90\d\d/);
  expect(Object.keys(start(JSON.parse('{"__proto__":{"a":1}}')).state.settings)).toEqual(['__proto__']);
});

describe('an unknown option', () => {
  afterEach(() => void vi.restoreAllMocks());
  const online = () => ({ game: tagGame, seed: 's', players: ['a'], transport: transport() });
  test.each([
    [
      () => createSimulation({ game: tagGame, players: 1, seed: '', setings: {} }),
      '"setings"; did you mean "settings"?',
    ],
    [() => createLocalMatch({ game: tagGame, players: 1, seed: '', picks: [] }), '"picks"'],
    [() => createSession({ ...online(), inputdelay: 3 }), '"inputdelay"; did you mean "inputDelay"?'],
    [() => createSpectator({ ...online(), inputDelay: 3 }), 'createSpectator ignores the unknown option "inputDelay"'],
    [() => createSyncTestSession({ ...online(), rollbackFrames: 2, level: 1 }), '"level"'],
    [() => checkDeterminism(tagGame, { frames: 1, network: false, player: 1 }), 'did you mean "players"?'],
  ])('is warned of once, and the match goes on: %#', (create, warning) => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    create();
    expect(warn.mock.calls).toEqual([[expect.stringContaining(warning)]]);
  });
});
