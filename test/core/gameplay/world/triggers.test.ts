import { defineStage, defineWorld, fx, type StageDefinition, vec3 } from 'tickback';
import { describe, expect, test } from 'vitest';
import { at, startWorld } from '../../../support/actor-world.ts';

const floor = { type: 'floor' } as const;

function start(spawns, stage: Partial<StageDefinition>) {
  const heard: string[] = [];
  const match = startWorld(spawns, {
    stage,
    onEnter: (volume, { id }) => heard.push(`${id} enters ${volume}`),
    onLeave: (volume, { id }) => heard.push(`${id} leaves ${volume}`),
    onFall: ({ id }) => heard.push(`${id} falls`),
  });
  return { ...match, news: () => heard.splice(0) };
}

describe('volumes', () => {
  const volumes = {
    b: { position: [0, 0, 5], size: [2, 2, 2] },
    a: { position: [0, 0, 5.7], size: [2, 2, 0.01] },
  } as const;

  test('an actor is in one for as long as its capsule is', () => {
    const { want, step, position, sim, news } = start([at(0, 0, 0)], { solids: [floor], volumes });
    want(0, 0, 1);
    for (let frame = 0; frame < 120; frame++) {
      step();
      expect(sim.state.arena.volumes.b).toEqual(Math.abs(position()[2] - 5) < 1.3 ? [1] : []);
    }
    expect(news()).toEqual(['1 enters b', '1 enters a', '1 leaves a', '1 leaves b']);
  });

  test('one that dashes through enters and leaves in the same frame, and one that teleports past does neither', () => {
    const { step, world, news } = start([at(0, 0, 0), at(5, 0, 0)], { solids: [floor], volumes });
    step((arena) => {
      for (const actor of arena.actors) actor.velocity = vec3.from(0, 0, 20);
    });
    expect(news()).toEqual(['1 enters a', '1 leaves a', '1 enters b', '1 leaves b']);
    step((arena) => world.teleport(arena.actors[0], vec3.zero()));
    expect(news()).toEqual([]);
  });

  test('spawns and teleports count, and a removed actor drops out of the list', () => {
    const { step, world, sim, news } = start([at(0.5, 0, 5), at(-0.5, 0, 5)], { solids: [floor], volumes });
    step();
    expect(news()).toEqual(['1 enters b', '2 enters b']);
    step((arena) => {
      world.teleport(arena.actors[0], vec3.zero());
      world.remove(arena, 2);
    });
    expect([news(), sim.state.arena.volumes]).toEqual([['1 leaves b'], { a: [], b: [] }]);
  });
});

test('an actor falls once, as it passes the height, and again after a respawn', () => {
  const { step, run, world, position, sim, news } = start([at(0, 0, 0)], { solids: [], fallHeight: -3 });
  while (position()[1] >= -3) {
    expect(news()).toEqual([]);
    step();
  }
  expect([news(), sim.state.arena.fallen]).toEqual([['1 falls'], [1]]);
  run(20);
  step((arena) => world.respawn(arena.actors[0], at(0, 0, 0)));
  expect([news(), sim.state.arena.fallen]).toEqual([[], []]);
  run(60);
  expect(news()).toEqual(['1 falls']);
});

describe('one-way solids', () => {
  const shelf = (y: number) => ({ type: 'box', position: [0, y - 0.2, 0], size: [4, 0.2, 4], oneWay: true }) as const;
  const stage = { solids: [floor, shelf(1), shelf(2)] };

  test('an actor jumps up through each, stands on it, and drops through when it is nudged down', () => {
    const { want, run, step, position } = start([at(0, 0, 0)], stage);
    for (const height of [1, 2]) {
      want(0, 1, 0);
      want(0, 0, 0);
      run(50);
      expect(position()).toEqual([0, height, 0]);
    }
    step(({ actors: [{ position }] }) => {
      position.y = fx.sub(position.y, fx.from(0.01));
    });
    run(50);
    expect(position()).toEqual([0, 1, 0]);
  });

  test('it walks through their sides, and off their edges', () => {
    const { want, run, position } = start([at(0, 0, -4), at(1, 2, 0)], stage);
    want(0, 0, 1);
    want(0, 0, 1, 1);
    run(120);
    expect([position(0)[1], position(1)[1], position(0)[2] > 4]).toEqual([0, 0, true]);
  });

  test('only rays from above meet them', () => {
    const cast = (y: number, dy: number) =>
      defineStage(stage).cast(vec3.from(0, y, 0), fx.ZERO, vec3.from(0, dy, 0))?.point;
    expect([cast(1.5, -9), cast(0.5, 9)]).toEqual([vec3.from(0, 1, 0), undefined]);
  });
});

test('a stage adds state only for what it has', () => {
  const keys = (stage) => Object.keys(defineWorld({ actors: {}, stage }).create()).slice(3);
  expect(
    keys({
      meshes: [{ positions: [0, 0, 0, 0, 0, 1, 1, 0, 0] }],
      points: { a: { position: [0, 0, 0] } },
      platforms: {},
    }),
  ).toEqual([]);
  expect(keys({ solids: [floor], fallHeight: 0 })).toEqual(['fallen']);
});

test('a look-alike of a stage, and a promise of one, are refused in words', () => {
  const base = defineStage({ solids: [floor] });
  const { definition, groundAt, sweep, waterDepth } = base;
  const define = (stage) => () => defineWorld({ actors: {}, stage });
  expect(define({ definition, hash: 'mine', groundAt, sweep, waterDepth })).toThrow('must come from defineStage');
  expect(define(Promise.resolve(base))).toThrow('await loadStage');
  expect(define('level.glb')).toThrow('the stage must be an object, not "level.glb"');
  expect(define({ ...base, waterDepth: () => fx.ONE })().stage.waterDepth(vec3.zero())).toBe(fx.ONE);
});
