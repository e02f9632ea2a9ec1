import fc from 'fast-check';
import {
  createReplayPlayer,
  createSimulation,
  defineGame,
  fx,
  readReplayInfo,
  recordReplay,
  verifyReplay,
} from 'tickback';
import { describe, expect, test } from 'vitest';
import { SeededRandom, seedState } from '../../../../core/base/state/random.ts';
import { randomInputs } from '../../../../testing/random-inputs.ts';
import { tagGame as game } from '../../../support/tag-game.ts';

function record(frames: number, options = {}) {
  const sim = createSimulation({ game, players: 2, seed: 'é✓' });
  const recorder = recordReplay(sim, options);
  const players = ['a', 'b'].map((seed) => randomInputs(game.input, seed));
  const states = [sim.state];
  const play = (count: number) => {
    for (let i = 0; i < count; i++) {
      sim.step(
        players.map((next) => next()),
        sim.frame % 200 > 150 ? [1] : [],
      );
      states[sim.frame] = sim.state;
    }
  };
  play(frames);
  return { sim, recorder, states, play, replay: recorder.save() };
}
const { replay, states } = record(700);

test('plays back every state', () => {
  const seen = [states[0]];
  const { info, mismatch } = verifyReplay({ game, replay, onStep: (_, state) => seen.push(state) });
  expect(seen).toEqual(states);
  expect(mismatch).toBeNull();
  expect(info).toMatchObject({
    gameId: 'tag@1',
    seed: 'é✓',
    players: 2,
    firstFrame: 0,
    lastFrame: 700,
    complete: true,
  });
});

test('five minutes of two players, each changing a digital input 12 times a second, is under 20 kB', () => {
  const sim = createSimulation({ game, players: 2, seed: 'abc' });
  const recorder = recordReplay(sim);
  const random = new SeededRandom(seedState('mash'));
  const held = [{}, {}];
  while (sim.frame < 18000) {
    for (const input of held) {
      if (random.int(1, 5) > 1) continue;
      const button = random.pick(game.input.buttons);
      const axis = random.pick(game.input.axes);
      if (random.chance(fx.HALF)) input[button] = !input[button];
      else input[axis] = input[axis] ? 0 : random.pick([-fx.ONE, fx.ONE]);
    }
    sim.step(held);
  }
  expect(recorder.save().length).toBeLessThan(20_000);
});

describe('the player', () => {
  test('seeks both ways, silently', () => {
    const player = createReplayPlayer({ game, replay });
    player.on('event', () => expect.unreachable());
    fc.assert(
      fc.property(fc.integer({ min: -50, max: 750 }), (frame) => {
        player.seek(frame);
        expect(player.state).toEqual(states[Math.max(0, Math.min(700, frame))]);
      }),
    );
  });

  test('pauses, steps and changes speed', () => {
    const player = createReplayPlayer({ game, replay });
    const frames = [];
    let now = 0;
    player.update(now);
    for (const change of [{}, { speed: 2 }, { paused: true }, { paused: false, speed: -0.5 }, { speed: 64 }]) {
      Object.assign(player, change);
      for (let i = 0; i < 10; i++) {
        now += 100;
        player.update(now);
      }
      frames.push(player.frame);
    }
    expect([frames, player.ended]).toEqual([[60, 180, 180, 150, 700], true]);
    player.step(-2);
    player.step();
    expect([player.previousState, player.state]).toEqual([states[698], states[699]]);
  });
});

describe('a match that goes on from a snapshot', () => {
  test('is recorded from the middle, and across a gap', () => {
    const { sim, play, states } = record(100);
    const other = createSimulation({ game, players: 2, seed: 'é✓' });
    other.restore(sim.snapshot());
    const recorder = recordReplay(other);
    other.step();
    play(200);
    other.restore(sim.snapshot());
    other.step();
    const player = createReplayPlayer({ game, replay: recorder.save() });
    expect([player.frame, player.info.lastFrame, player.state]).toEqual([100, 301, states[100]]);
    player.step(10);
    expect([player.state, player.mismatch]).toEqual([other.state, null]);
  });

  test('forgets the steps that it went back over', () => {
    const { sim, play, recorder, states } = record(100);
    const saved = sim.snapshot();
    play(95);
    sim.restore(saved);
    play(50);
    const seen = [states[0]];
    expect(verifyReplay({ game, replay: recorder.save(), onStep: (_, state) => seen.push(state) }).mismatch).toBeNull();
    expect(seen).toEqual(states.slice(0, 151));
  });
});

describe('a changed game', () => {
  const changedAt = (frame: number) =>
    defineGame({
      ...game,
      step(state, inputs, ctx) {
        game.step(state, inputs, ctx);
        if (ctx.frame === frame) state.absences++;
      },
    });

  test('differs at the next checksum, or at the very frame', () => {
    expect(verifyReplay({ game: changedAt(100), replay }).mismatch).toMatchObject({ frame: 120, lastAgreedFrame: 90 });
    expect(verifyReplay({ game: changedAt(699), replay }).mismatch).toMatchObject({ frame: 700, lastAgreedFrame: 690 });
    expect(
      verifyReplay({ game: changedAt(100), replay: record(200, { checksumInterval: 1 }).replay }).mismatch.frame,
    ).toBe(101);
  });

  test('is refused by name', () => {
    const open = (change) => () => createReplayPlayer({ game: defineGame({ ...game, ...change }), replay });
    expect(open({ id: 'tag@2' })).toThrow('the replay is of game "tag@1", not "tag@2"');
    expect(open({ rigs: [{ hash: 'abcd' }] })).toThrow('recorded with definitions [], but this build has ["abcd"]');
    expect(open({ input: { axes: ['x'] } })).toThrow('recorded with buttons');
    expect(open({ rate: 30 })).toThrow('rate 60');
  });
});

describe('a bad file', () => {
  const headerBytes = record(0).replay.length - 6;

  test('cut anywhere, or with any byte changed, plays as far as it is whole and says so', () =>
    fc.assert(
      fc.property(fc.integer({ min: headerBytes, max: replay.length - 1 }), fc.boolean(), (at, cut) => {
        const player = createReplayPlayer({
          game,
          replay: cut ? replay.subarray(0, at) : replay.with(at, replay[at] ^ 4),
        });
        player.seek(Infinity);
        expect([player.info.complete, player.state]).toEqual([false, states[player.frame]]);
        expect(player.frame).toBeGreaterThan((700 * at) / replay.length - 200);
      }),
    ));

  test('is named for what it is', () => {
    expect(() => readReplayInfo(new Uint8Array())).toThrow('empty');
    expect(() => readReplayInfo(Buffer.from('glTF....'))).toThrow('not a Tickback replay');
    expect(() => readReplayInfo(replay.subarray(0, 20))).toThrow('before its first frame');
    expect(() => readReplayInfo(replay.with(4, 9))).toThrow('format version 9');
    expect(() => readReplayInfo('match.tbr')).toThrow('a replay is a Uint8Array');
  });
});
