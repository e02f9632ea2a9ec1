import { fx, type PlatformDefinition, type StageDefinition, type StageSolid, vec3 } from 'tickback';
import { describe, expect, test } from 'vitest';
import { at, metres, startWorld } from '../../../support/actor-world.ts';
import { asMesh, type Triple } from '../collision/support.ts';

const RADIUS = 0.3;
const near = (point: number[], digits = 3) => point.map((value) => expect.closeTo(value, digits));
const box = (position: Triple, size: Triple, oneWay = false): StageSolid => ({ type: 'box', position, size, oneWay });
/** Its top is at the platform's own origin. */
const deck = (side = 4, oneWay = false) => box([0, -0.25, 0], [side, 0.25, side], oneWay);
const wall = (x: number): StageSolid => ({ type: 'wall', from: [x, -20], to: [x, 20], top: 10 });

describe.each(['solids', 'triangles'])('platforms of %s', (form) => {
  const shapes = (solids: StageSolid[]) =>
    form === 'solids' || solids.some((solid) => 'oneWay' in solid && solid.oneWay)
      ? { solids }
      : { meshes: [asMesh(solids)] };

  function start(spawns, { solids, ...platform }: PlatformDefinition, fixed: StageSolid[] = [], rules = {}) {
    const crushes: [string, number][] = [];
    const stage: Partial<StageDefinition> = {
      ...shapes([{ type: 'floor' }, ...fixed]),
      platforms: { it: { ...platform, ...shapes([...solids]) } },
    };
    const match = startWorld(spawns, { stage, onCrush: (name, { id }) => crushes.push([name, id]), ...rules });
    const state = () => match.sim.state.arena.platforms.it;
    return { ...match, crushes, state, place: () => vec3.toNumbers(state().position) };
  }

  test('a path goes leg by leg, waits, and loops', () => {
    const path = [{ frames: 10, offset: [5, 0, 0] }, { frames: 5 }, { frames: 20, offset: [0, 0, 0] }] as const;
    const { run, place, state } = start([], { solids: [deck()], position: [1, 2, 3], path, loop: true });
    const seen = [4, 8, 13, 14].map((frames) => {
      run(frames);
      return [place()[0], metres(state().velocity.x)];
    });
    expect(seen).toEqual([
      [3, 0.5],
      [6, 0],
      [3.5, -0.25],
      [3, 0.5],
    ]);
  });

  test.each([0.01, 0.2, 3])('it carries a rider at %f m a frame up, along and down, never off the ground', (speed) => {
    const [far, frames] = [speed * 20, 20];
    const path = [
      [0, far, 0],
      [far, far, far],
      [far, 0, 0],
    ].map((offset) => ({ frames, offset: offset as Triple }));
    const { step, actor, position, place } = start([at(1, 1, 0.5)], { solids: [deck()], position: [0, 1, 0], path });
    for (let frame = 0; frame < 70; frame++) {
      step();
      const [x, y, z] = place();
      expect([position(), actor().grounded]).toEqual([near([x + 1, y, z + 0.5], 4), true]);
    }
    expect(place()).toEqual(near([far, 1, 0]));
  });

  test('a turntable takes its rider round, and turns it', () => {
    const { run, actor, position } = start([at(0, 1, 3)], { solids: [deck(8)], position: [0, 1, 0], spin: 1 / 32 });
    run(40);
    expect(position()).toEqual(near([3 * Math.sin(1.25), 1, 3 * Math.cos(1.25)]));
    expect(metres(actor().yaw)).toBe(1.25);
    run(1000);
    expect(Math.hypot(position()[0], position()[2])).toBeCloseTo(3, 2);
  });

  test('it carries an actor in hit-stop', () => {
    const { step, run, position } = start([at(0, 1, 0)], {
      solids: [deck()],
      position: [0, 1, 0],
      path: [{ frames: 8, offset: [2, 1, 0] }],
    });
    step((arena) => {
      arena.actors[0].hitStop = 20;
    });
    run(7);
    expect(position()).toEqual([2, 2, 0]);
  });

  test.each([0, 0.05, -0.05])('a jump takes its speed, and lands on the same spot, while it rises by %f', (rise) => {
    const path = [{ frames: 200, offset: [25, rise * 200, 0] }] as const;
    const { want, run, actor, position, place } = start([at(0, 20, 0)], {
      solids: [deck()],
      position: [0, 20, 0],
      path,
    });
    run(3);
    want(0, 1, 0);
    expect(vec3.toNumbers(actor().velocity)).toEqual(near([0.125, 0.13 + rise, 0]));
    want(0, 0, 0);
    run(15);
    expect(position()[1] - place()[1]).toBeGreaterThan(1.1);
    run(40);
    expect([position(), actor().velocity]).toEqual([near(place()), vec3.zero()]);
  });

  test('an actor walks on and off one that is level with the floor, and is left there as it sinks', () => {
    const { want, run, step, actor, position } = start(
      [at(0, 2, -3)],
      { solids: [deck()], position: [0, 2, 0], path: [{ frames: 40, offset: [0, -2, 0] }], speed: 0 },
      [box([0, 0, -4], [4, 2, 4]), box([0, 0, 4], [4, 2, 4])],
    );
    want(0, 0, 1);
    for (let frame = 0; frame < 90; frame++) {
      step();
      expect([position()[1], actor().grounded]).toEqual([2, true]);
    }
    want(0, 0, 0);
    step((arena) => {
      arena.platforms.it.speed = fx.ONE;
    });
    run(40);
    expect(position()).toEqual([0, 2, expect.closeTo(3.5, 0)]);
  });

  test.each([1, 7, 200])('a thin wall that crosses in %i frames pushes an actor ahead of it', (frames) => {
    const { run, position, crushes } = start([at(2, 0, 0)], {
      solids: [box([0, 0, 0], [0.02, 3, 4])],
      path: [{ frames, offset: [10, 0, 0] }],
    });
    run(frames);
    expect([position(), crushes]).toEqual([near([10.01 + RADIUS, 0, 0]), []]);
  });

  test('it pushes an actor up a step and a slope, and along a slanting wall', () => {
    const pusher = { solids: [box([0, 0, 0], [0.2, 8, 30])], path: [{ frames: 100, offset: [5, 0, 0] }] } as const;
    const endOf = (fixed: StageSolid) => {
      const { run, position, crushes } = start([at(1, 0, 0)], pusher, [fixed]);
      run(100);
      expect(crushes).toEqual([]);
      return position();
    };
    expect(endOf(box([7, 0, 0], [10, 0.25, 4]))).toEqual(near([5.4, 0.25, 0]));
    expect(endOf({ type: 'slope', position: [7, 0, 0], size: [4, 5, 10], yaw: Math.PI / 2 })).toEqual(
      near([5.4, 1.7 + RADIUS * (Math.hypot(1, 0.5) - 1), 0], 2),
    );
    expect(endOf({ type: 'wall', from: [0, -2], to: [10, 8], top: 5 })).toEqual(
      near([5.4, 0, 3.4 + RADIUS * Math.SQRT2], 2),
    );
  });

  test('a swinging door sweeps an actor aside, and is solid when shut', () => {
    const door = { solids: [box([1.5, 0, 0], [3, 3, 0.1])], path: [{ frames: 30, turn: -Math.PI / 2 }], speed: 0 };
    const { want, run, step, position, crushes } = start([at(1, 0, 2)], door);
    want(0, 0, -1);
    run(60);
    expect(position()).toEqual(near([1, 0, 0.05 + RADIUS]));
    want(0, 0, 0);
    step((arena) => {
      arena.platforms.it.speed = fx.ONE;
    });
    run(30);
    expect([position()[0], crushes]).toEqual([expect.closeTo(-0.05 - RADIUS, 3), []]);
  });

  test('a wall scrapes a rider off, and crushes nothing', () => {
    const { run, position, crushes } = start(
      [at(0, 1, 0)],
      { solids: [deck()], position: [0, 1, 0], path: [{ frames: 100, offset: [10, 0, 0] }] },
      [wall(3)],
    );
    run(130);
    expect([position(), crushes]).toEqual([near([3 - RADIUS, 0, 0]), []]);
  });

  const presses: Record<string, (frames: number) => [Triple, PlatformDefinition, StageSolid[]]> = {
    floor: (frames) => [
      [0, 0, 0],
      { solids: [deck()], position: [0, 3, 0], path: [{ frames, offset: [0, -4, 0] }] },
      [],
    ],
    ceiling: (frames) => [
      [0, 1, 0],
      { solids: [deck()], position: [0, 1, 0], path: [{ frames, offset: [0, 4, 0] }] },
      [box([0, 4, 0], [9, 0.01, 9])],
    ],
    wall: (frames) => [
      [1, 0, 0],
      { solids: [box([0, 0, 0], [0.2, 3, 4])], path: [{ frames, offset: [4, 0, 0] }] },
      [wall(2)],
    ],
  };

  describe.each(Object.keys(presses))('against a %s', (name) => {
    const isInRoom = ([x, y]: number[]) => x <= 2 - RADIUS + 0.002 && y >= -0.002 && y <= 4 - 1.8 + 0.002;

    test.each([1, 20, 400])(
      'a press of %i frames stops, reports a crush, and goes on once the actor is gone',
      (frames) => {
        const [from, press, fixed] = presses[name](frames);
        const { run, step, world, position, crushes, state } = start([at(...from)], press, fixed);
        run(frames + 5);
        expect([isInRoom(position()), crushes.at(-1), state().velocity]).toEqual([true, ['it', 1], vec3.zero()]);
        expect(crushes.length).toBe(frames + 5 - metres(state().time));
        step((arena) => world.remove(arena, 1));
        run(frames);
        expect(metres(state().time)).toBe(frames);
      },
    );

    test('it goes through a defeated actor, which stays in the room', () => {
      const [from, press, fixed] = presses[name](60);
      const onCrush = (_, actor) => {
        actor.character.health = 0;
      };
      const { step, position, state } = start([at(...from)], press, fixed, { onCrush });
      for (let frame = 0; frame < 70; frame++) {
        step();
        expect(isInRoom(position())).toBe(true);
      }
      expect(metres(state().time)).toBe(60);
    });
  });

  test.each([false, true])('a fast lift catches an actor that falls toward it (one-way: %s)', (oneWay) => {
    const { run, position } = start([at(0, 9, 0)], {
      solids: [deck(4, oneWay)],
      position: [0, 1, 0],
      path: [{ frames: 10, offset: [0, 15, 0] }],
    });
    run(60);
    expect(position()).toEqual([0, 16, 0]);
  });

  test('a one-way platform comes down past an actor', () => {
    const { run, position, crushes } = start([at(0, 0, 0)], {
      solids: [deck(4, true)],
      position: [0, 3, 0],
      path: [{ frames: 30, offset: [0, -4, 0] }],
    });
    run(30);
    expect([position(), crushes]).toEqual([[0, 0, 0], []]);
  });

  test('an actor that is spawned partly in one is put outside it', () => {
    const { run, position } = start([at(1.1, 0, 0)], { solids: [box([0, -1, 0], [2, 5, 2])] });
    run(2);
    expect(position()).toEqual(near([1 + RADIUS, 0, 0]));
  });

  test('a game steers one with no path, and queries and projectiles meet it where it stands', () => {
    const projectiles = { bolt: { radius: 0.1, velocity: [0, 0, 0], life: 50, damage: 1 } };
    const { step, run, world, sim } = start([], { solids: [box([0, 0, 0], [2, 2, 2])], position: [0, 0, 5] }, [], {
      projectiles,
    });
    step((arena) => {
      arena.platforms.it.velocity = vec3.from(1, 0, 0);
    });
    run(8);
    step((arena) => {
      arena.platforms.it.velocity = vec3.zero();
      for (const x of [0, 9])
        world.launch(arena, 'bolt', { position: vec3.from(x, 1, 0), velocity: vec3.from(0, 0, 9) });
    });
    expect(sim.state.arena.projectiles.map(({ position }) => position.x)).toEqual([0]);
    const stage = world.stageAt(sim.state.arena);
    const cast = (x: number, on = stage) => on.cast(vec3.from(x, 1, 0), fx.ZERO, vec3.from(0, 0, 8));
    expect([cast(0), cast(9, world.stage)]).toEqual([null, null]);
    expect(cast(9)).toMatchObject({
      point: vec3.from(9, 1, 4),
      normal: vec3.from(0, 0, -1),
      distance: fx.from(4),
      platform: 'it',
    });
    expect(stage.overlap(vec3.from(9, 2.5, 5), fx.ONE)).toMatchObject({ distance: fx.HALF, platform: 'it' });
    const ground = { height: fx.ZERO, normal: vec3.zero() };
    expect([stage.groundAt(fx.from(9), fx.from(5), fx.from(3), fx.ZERO, ground), ground.height]).toEqual([
      true,
      fx.from(2),
    ]);
  });
});

test('a platform that game code holds across a step is kept up to date', () => {
  const { step, sim } = startWorld([], { stage: { platforms: { it: { solids: [deck()], spin: 0.5 } } } });
  let held = sim.state.arena.platforms.it;
  step(
    (arena) => {
      held = arena.platforms.it;
    },
    () => {
      held.spin = held.yaw + held.spin;
    },
  );
  expect(sim.state.arena.platforms.it).toMatchObject({ yaw: fx.HALF, spin: fx.ONE });
});

test('mistakes are named', () => {
  const define = (it) => () => startWorld([], { stage: { platforms: { it } } });
  expect(define({ position: [0, 1, 0] })).toThrow('platforms.it needs solids or meshes');
  expect(define({ solids: [deck()], path: [{ frames: 9, offset: [1, 0, 0] }], loop: true })).toThrow(
    'must end where it starts',
  );
  expect(define({ solids: [deck()], path: [{ offset: [1, 0, 0] }] })).toThrow('the frames of platforms.it.path[0]');
  expect(define({ solids: [deck()], path: [{ frames: 9 }], spin: 1 })).toThrow('give its legs a turn');
  expect(define({ solids: [{ type: 'bx' }] })).toThrow(
    'platforms.it.solids[0] has the unknown type "bx"; did you mean "box"?',
  );
  const { step } = define({ solids: [deck()] })();
  expect(() =>
    step((arena) => {
      arena.platforms.it.velocity.y = 0.1;
    }),
  ).toThrow('the platform "it" must hold fixed point only');
});
