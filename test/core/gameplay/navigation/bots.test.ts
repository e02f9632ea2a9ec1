import {
  airMovement,
  botSocket,
  createSimulation,
  defineActor,
  defineGame,
  defineWorld,
  groundMovement,
  vec3,
} from 'tickback';
import { bakeNavigation } from 'tickback/gltf';
import { checkDeterminism } from 'tickback/testing';
import { describe, expect, test } from 'vitest';
import { groundGraph as graph } from '../../../support/actor-rig.ts';
import { FLOOR, STOREYS } from './support.ts';

const walker = defineActor({ movement: [groundMovement({ graph }), airMovement({ graph })] });
const storeys = await bakeNavigation({ solids: STOREYS });

/** Bots chase a target that stands still. `attacks` has the place of each at its first action. */
function chase(stage, target: number[], starts: number[][], options = {}) {
  const attacks = new Map();
  const bot = botSocket({ actions: ['taunt'], pause: [5, 10] });
  const watched = (actor, scene) => {
    bot(actor, scene);
    if (scene.actions(actor).check('taunt', true) && !attacks.has(actor.id))
      attacks.set(actor.id, vec3.toNumbers(actor.position));
  };
  const post = defineActor({ movement: [groundMovement({ graph })], mass: 0 });
  const world = defineWorld({ stage, actors: { walker, post }, sockets: { bot: watched }, ...options });
  const game = defineGame({
    id: 'chase@1',
    input: {},
    init() {
      const state = world.create();
      world.spawn(state, 'post', { position: vec3.from(...target), team: 0 });
      for (const start of starts)
        world.spawn(state, 'walker', { position: vec3.from(...start), team: 1, socket: 'bot' });
      return state;
    },
    step: (state, inputs, context) => world.step(state, inputs, context),
  });
  const run = (frames: number) => {
    const sim = createSimulation({ game, players: 1, seed: 'chase' });
    for (let frame = 0; frame < frames; frame++) sim.step([{}]);
    return sim.state.actors.slice(1).map(({ position }) => vec3.toNumbers(position));
  };
  return { game, run, attacks };
}

const crowd = Array.from({ length: 20 }, (_, i) => [2 + (i % 5), 0, 5 + Math.floor(i / 5)]);

describe('a bot', () => {
  test('under its enemy takes the stairs and the bridge, and attacks only up there', () => {
    const { run, attacks } = chase(storeys, [5, 3, 0], [[5, 0, 0]]);
    run(700);
    const [x, y] = attacks.get(2);
    expect(y).toBeCloseTo(3, 1);
    expect(x).toBeCloseTo(4, 0);
  });

  test('goes round a thin wall, and does not attack through it', async () => {
    const stage = await bakeNavigation({ solids: [FLOOR, { type: 'wall', from: [-3, 0], to: [3, 0] }] });
    const { run, attacks } = chase(stage, [0, 0, -0.4], [[0, 0, 0.4]]);
    run(300);
    expect(attacks.get(2)[2]).toBeLessThan(0);
  });

  test('waits at the foot of a deck that it has no way up', () => {
    const { run, attacks } = chase(storeys, [0, 1.5, -8.5], [[5, 0, 5]]);
    const [[x, y, z]] = run(400);
    expect([Math.hypot(x, z + 7.5) < 0.5, Math.round(y), attacks.size]).toEqual([true, 0, 0]);
  });
});

test.each([undefined, 40])('a crowd gets up the stairs with a pathBudget of %s', (pathBudget) => {
  const places = chase(storeys, [8, 3, 0], crowd, { pathBudget }).run(1200);
  // The bridge has no rails, so some are jostled off it and start again.
  expect(places.filter(([x, y]) => x > 0 && y > 2.9).length).toBeGreaterThanOrEqual(15);
});

test('a crowd that finds its way rolls back', () => {
  const { game } = chase(storeys, [8, 3, 0], crowd.slice(0, 6), { pathBudget: 40 });
  expect(() => checkDeterminism(game, { players: 1, frames: 120 })).not.toThrow();
});

describe("a step's budget", () => {
  function searches(pathBudget: number | undefined, stage = storeys) {
    const found = [];
    const ask = (_, scene) => {
      found.push(Array.from({ length: 50 }, () => scene.findPath(vec3.from(9, 0, 9), vec3.from(8, 3, 0))));
    };
    chase(stage, [0, 0, 0], [[5, 0, 5]], { pathBudget, sockets: { bot: ask } }).run(2);
    return found;
  }

  test('serves searches until it is spent, and is whole again in the next', () => {
    const [first, second] = searches(200);
    const served = first.filter(Boolean);
    expect(served.length).toBeGreaterThan(1);
    expect(first).toEqual([...served.map(() => ({ ...served[0], reached: true })), ...Array(50 - served.length)]);
    expect(first.at(-1)).toBeUndefined();
    expect(second).toEqual(first);
  });

  test('that is too small for one search gives the first a part of the way', () => {
    const [[first, second]] = searches(3);
    expect([first.reached, first.points.length > 0, second]).toEqual([false, true, undefined]);
  });

  test('needs a mesh', () => {
    expect(() => searches(10, { solids: [FLOOR] })).toThrow('pathBudget needs a stage with a navigation mesh');
    expect(() => searches(undefined, { solids: [FLOOR] })).toThrow('findPath needs a stage with a navigation mesh');
  });
});
