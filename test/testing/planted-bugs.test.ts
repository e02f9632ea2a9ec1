import { createSimulation, defineGame, defineSkeleton, fx, recordReplay, vec3, verifyReplay } from 'tickback';
import { checkDeterminism, createSyncTestSession, DeterminismError, guardGame } from 'tickback/testing';
import { describe, expect, test, vi } from 'vitest';
import { tagGame } from '../support/tag-game.ts';

/** A sound game, with `bug` run at the end of each step from frame 20 on. */
const withBug = (bug: (state, ctx) => unknown, extra = {}) =>
  defineGame({
    id: 'bug@1',
    input: { axes: ['x'] },
    init: () => ({ fighters: [{ x: 0, reach: 0 }] }),
    step(state, inputs, ctx) {
      state.fighters[0].x += inputs[0].x;
      if (ctx.frame >= 20) bug(state, ctx);
    },
    ...extra,
  });
const sets = (value: (state, ctx) => unknown, extra?) =>
  withBug((state, ctx) => Object.assign(state.fighters[0], { reach: value(state, ctx) }), extra);

function faultOf(run: () => unknown): DeterminismError {
  try {
    run();
  } catch (error) {
    expect(error).toBeInstanceOf(DeterminismError);
    return error;
  }
  return expect.unreachable('the bug was not found');
}
const check = (game, options = {}) => faultOf(() => checkDeterminism(game, { frames: 200, ...options }));

describe('checkDeterminism', () => {
  test('passes a sound game, which it has really rolled back', () => {
    const { rollbacks, checksum, replay } = checkDeterminism(tagGame, { players: 3, frames: 200 });
    expect(rollbacks).toBeGreaterThan(50);
    expect(checkDeterminism(tagGame, { players: 3, frames: 200, network: false }).checksum).toBe(checksum);
    expect(verifyReplay({ game: tagGame, replay })).toMatchObject({ mismatch: null, info: { lastFrame: 200 } });
  });

  test('finds a counter outside the state, and gives the frame, the field and both values', () => {
    let counter = 0;
    const fault = check(sets(() => ++counter));
    expect([fault.frame, fault.differences]).toEqual([20, [{ path: 'state.fighters[0].reach', local: 1, remote: 2 }]]);
    expect(fault.message).toContain('frame 20: state.fighters[0].reach was 1, then 2 after a rollback');
  });

  test('finds a counter that reaches only an event', () => {
    let counter = 0;
    expect(check(withBug((_, ctx) => ctx.emit('hit', { id: ++counter }))).message).toContain('events[0].data.id');
  });

  test.each([
    ['Math.random', () => Math.floor(Math.random() * 6)],
    ['Date.now', () => Date.now()],
    ['new Date', () => new Date().getDay()],
    ['performance.now', () => Math.floor(performance.now())],
    ['Math.sin', (state) => Math.round(Math.sin(state.fighters[0].x))],
    ['Math.hypot', () => Math.hypot(3, 4)],
    ['localeCompare', () => 'a'.localeCompare('b')],
  ])('finds %s, with the stack of the call', (call, value) => {
    const fault = check(sets(value));
    expect(fault.message).toContain(`frame 20: ${call} was called`);
    expect(fault.stack).toContain('planted-bugs.test.ts');
  });

  test.each([
    ['the float 0.5', () => 0.5],
    ['NaN', () => Number.NaN],
    ['undefined', () => undefined],
    ['an instance of Map', () => new Map()],
    ['an instance of Spring', () => new (class Spring {})()],
    ['an instance of Int32Array', () => new Int32Array(2)],
    ['a function', () => () => 1],
  ])('finds %s in the state', (what, value) => {
    expect(check(sets(value)).message).toContain(`frame 20: state.fighters[0].reach is ${what}`);
  });

  test('finds a shared reference, made in a step or in init', () => {
    const twins = 'state.fighters[1] and state.fighters[0] are a shared reference';
    expect(check(withBug((state) => state.fighters.push(state.fighters[0]))).message).toContain(`frame 20: ${twins}`);
    expect(check(withBug(() => {}, { init: () => ({ fighters: Array(2).fill({ x: 0 }) }) })).message).toContain(
      `in init: ${twins}`,
    );
  });

  test('finds overflow, unless it is allowed', () => {
    const game = sets(() => vec3.scale(vec3.from(200, 0, 0), fx.from(200)).x);
    expect(check(game).message).toContain('frame 20: fixed-point overflow: fx.mul gave 40000');
    expect(check(sets(() => fx.div(fx.ONE, fx.ZERO))).message).toContain('fx.div divided by zero');
    expect(checkDeterminism(game, { frames: 30, allowOverflow: true }).state.fighters[0].reach).toBe(fx.MAX);
  });

  describe('a mutated definition', () => {
    test('is named if it is listed', () => {
      const moves = { jab: { damage: 5 } };
      const game = withBug(() => Object.assign(moves.jab, { damage: 6 }));
      expect(check(game, { definitions: { moves } }).message).toContain('frame 20: moves.jab.damage was 5, then 6');
    });

    test("is named if it is one of the game's definitions", () => {
      const skeleton = defineSkeleton([{ name: 'root' }]);
      expect(check(withBug(() => skeleton.rest.fill(7, 1, 2), { definitions: [skeleton] })).message).toContain(
        'definitions[0].rest[1] was 0, then 7',
      );
    });

    test('otherwise shows in the field that reads it', () => {
      const jab = { damage: 5 };
      expect(check(sets(() => jab.damage++)).message).toContain('state.fighters[0].reach was 5, then 6');
    });

    test('is caught when it is changed through the state', () => {
      const fresh = { x: 0, reach: 0 };
      const respawn = (state) => {
        state.fighters[0] = fresh;
        state.fighters[0].reach++;
      };
      expect(check(withBug(respawn)).message).toMatch(/'reach'.*copy it before you change it/);
    });
  });

  describe('a cache that survives a rollback', () => {
    test('is found if it keeps the last frame', () => {
      let cache = { frame: -1, reach: 0 };
      const game = sets((state, { frame }) => {
        if (cache.frame !== frame) cache = { frame, reach: state.fighters[0].x };
        return cache.reach;
      });
      expect(check(game).message).toMatch(
        /state.fighters\[0\].reach was .* after a wrong prediction was rolled back.*cache/,
      );
    });

    test('is found if it keeps every frame, given a game for each peer', () => {
      const makeGame = () => {
        const cache = [];
        return sets((state, { frame }) => {
          cache[frame] ??= state.fighters[0].x;
          return cache[frame];
        });
      };
      expect(check(makeGame).message).toMatch(/state.fighters\[0\].reach was .* over a bad network.*cache/);
    });
  });
});

describe('the sync test session', () => {
  function play(game) {
    const session = createSyncTestSession({ game, players: ['a', 'b'], seed: 'abc', inputDelay: 0 });
    for (let tick = 0; session.confirmedFrame < 60 && tick < 100; tick++)
      session.update((tick * 1000) / 60, () => ({ x: fx.ONE }));
    return session;
  }

  test('plays as an offline run does', () => {
    const session = play(tagGame);
    const sim = createSimulation({ game: tagGame, players: 2, seed: 'abc' });
    while (sim.frame < 60) sim.step([{ x: fx.ONE }, { x: fx.ONE }]);
    expect(session.confirmedState).toEqual(sim.state);
  });

  test('finds Math.random and a Map with no guard', () => {
    expect(faultOf(() => play(sets(() => Math.floor(Math.random() * 1e9)))).differences[0].path).toBe(
      'state.fighters[0].reach',
    );
    expect(faultOf(() => play(sets(() => new Map()))).message).toContain(
      'state.fighters[0].reach is an instance of Map',
    );
  });

  test('finds what only a serialised snapshot loses', () => {
    const game = sets((state) => Object.getOwnPropertySymbols(state.mode).length, {
      init: () => ({ fighters: [{ x: 0, reach: 0 }], mode: { [Symbol.for('hidden')]: 1 } }),
    });
    expect(faultOf(() => play(game)).message).toContain('reach was 1, then 0 from a serialised snapshot');
  });
});

describe('the guard', () => {
  test('changes no result, and leaves no global patched', () => {
    const globals = () => [Math.random, Math.sin, Date, Date.now, performance.now, Object.keys(performance)];
    const before = globals();
    const checksums = [tagGame, guardGame(tagGame)].map((game) => {
      const sim = createSimulation({ game, players: 2, seed: 'abc' });
      while (sim.frame < 50) sim.step([{ jump: true, x: fx.ONE }]);
      return sim.checksum();
    });
    check(sets(() => Math.random()));
    expect([checksums[1], globals()]).toEqual([checksums[0], before]);
  });

  test('lets a step log, though the console reads the clock', () => {
    const stamps = [];
    const log = vi.spyOn(console, 'log').mockImplementation(() => stamps.push(Date.now(), new Date()));
    checkDeterminism(
      withBug(() => console.log('here')),
      { frames: 21, network: false },
    );
    log.mockRestore();
    expect(stamps.slice(0, 2)).toEqual([expect.any(Number), expect.any(Date)]);
  });

  test('is not fooled by a catch', () => {
    const swallow = () => {
      try {
        Math.random();
      } catch {}
    };
    expect(check(withBug(swallow)).message).toContain('Math.random');
  });

  test('when step throws, the last good state and the replay so far survive', () => {
    const game = withBug((state) => state.nobody.x);
    const sim = createSimulation({ game: guardGame(game), players: 1, seed: 'abc' });
    const recorder = recordReplay(sim);
    const fault = faultOf(() => Array.from({ length: 30 }, () => sim.step([{ x: fx.ONE }])));
    expect([fault.frame, fault.cause.name, sim.frame, sim.state.fighters[0].x]).toEqual([
      20,
      'TypeError',
      20,
      fx.from(20),
    ]);
    for (const replay of [recorder.save(), check(game).replay]) {
      expect(verifyReplay({ game, replay })).toMatchObject({ mismatch: null, info: { lastFrame: 20 } });
    }
  });
});
