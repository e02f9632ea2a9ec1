import fc from 'fast-check';
import {
  compileGraph,
  createPose,
  defineActor,
  defineRig,
  defineSkeleton,
  defineWorld,
  exampleCharacter,
  fx,
  type GrabDefinition,
  groundMovement,
  vec3,
} from 'tickback';
import { describe, expect, test } from 'vitest';
import { skeleton } from '../../../support/actor-rig.ts';
import { at, duel, metres, startWorld } from '../../../support/actor-world.ts';
import { defineWrestler, GRAB, wrestlerGraph } from '../../../support/wrestler.ts';

const wrestler = defineWrestler();
const withGrab = (changes: Partial<GrabDefinition>) => defineWrestler({ grab: { grab: { ...GRAB, ...changes } } });

function start(spawns = duel(1), { kind = wrestler, ...rules } = {}) {
  const heard: string[] = [];
  const ring = startWorld(spawns, {
    actors: { boxer: kind },
    hits: { dart: { damage: 1, hitStop: 3, stun: 4 }, doom: { damage: 100 } },
    onGrab: ({ type, thrower, victim }) => void heard.push(`${type} ${thrower?.id} ${victim?.id}`),
    ...rules,
  });
  return {
    ...ring,
    heard,
    state: (index: number) => wrestlerGraph.current(ring.actor(index).graph),
    /** Steps to the frame on which the hand comes out. */
    attack(...names: (string | null)[]) {
      ring.act(...names);
      ring.run(4);
    },
    /** Where a bone is drawn, worked out in floats from the public pose. */
    bone(index: number, name: string) {
      const actor = ring.actor(index);
      const model = createPose(skeleton);
      ring.world.kindOf(actor).pose(actor, createPose(skeleton), model);
      const [x, y, z] = [...model.subarray(skeleton.names.indexOf(name) * 10)].map(metres);
      const [px, py, pz] = ring.position(index);
      const yaw = metres(actor.yaw);
      return [px + x * Math.cos(yaw) + z * Math.sin(yaw), py + y, pz + z * Math.cos(yaw) - x * Math.sin(yaw)];
    },
  };
}

const apart = (a: number[], b: number[]) => Math.hypot(...a.map((part, i) => part - b[i]));

test.each([0, 0.7, -2.5])('at yaw %d the victim follows the bone through the paired clips, and is thrown', (yaw) => {
  const ahead = [Math.sin(yaw), Math.cos(yaw)];
  const ring = start([at(0, 0, 0, { yaw: fx.from(yaw) }), at(ahead[0], 0, ahead[1], { yaw: fx.from(1) })]);
  ring.attack('grab');
  expect(ring.actor(0).hold).toMatchObject({ role: 'thrower', other: 2, attack: 'grab', frame: 0, left: 20 });
  expect(ring.actor(1).hold).toMatchObject({ role: 'victim', other: 1 });
  for (let frame = 1; frame <= 20; frame++) {
    expect(ring.health(1)).toBe(100);
    ring.step();
    expect([ring.state(0), ring.state(1)]).toEqual(['throwing', 'thrown']);
    expect([0, 1].map((i) => metres(wrestlerGraph.position(ring.actor(i).graph)))).toEqual([frame, frame]);
    if (frame < 4) continue;
    expect(apart(ring.bone(0, 'fist'), ring.bone(1, 'chest'))).toBeLessThan(0.001);
    expect(Math.cos(metres(ring.actor(1).yaw) - yaw)).toBeCloseTo(-1, 5);
  }
  expect(ring.health(1)).toBe(80);
  expect(apart(vec3.toNumbers(ring.actor(1).velocity), [-0.1 * ahead[0], 0.05, -0.1 * ahead[1]])).toBeLessThan(1e-4);
  expect(ring.heard).toEqual(['catch 1 2', 'throw 1 2']);
  expect(ring.position(0)).toEqual([0, 0, 0]);
  for (const index of [0, 1]) expect(ring.actor(index)).not.toHaveProperty('hold');
});

test('the victim is pulled into place over the fade, with no jump', () => {
  const ring = start(duel(1.1), { kind: withGrab({ bone: 'root', offset: [0, 0, 0.7], victimBone: undefined }) });
  ring.attack('grab');
  const path = [1, 2, 3, 4, 5].map(() => ring.step() && Number(ring.position(1)[2].toFixed(3)));
  expect(path).toEqual([1, 0.9, 0.8, 0.7, 0.7]);
});

describe('whom it catches', () => {
  const prepare = {
    blocking: (victim) => wrestlerGraph.set(victim.graph, 'block', true),
    crouching: (victim) => Object.assign(victim, { desiredMove: vec3.from(0, -1, 0) }),
    airborne: (victim) => Object.assign(victim, { velocity: vec3.from(0, 0.06, 0) }),
    stunned: (victim) => Object.assign(victim, { stun: 30 }),
    invulnerable: (victim) => Object.assign(victim, { invulnerable: 30 }),
  };
  test.each([
    ['blocking', undefined, true],
    ['crouching', undefined, true],
    ['crouching', ['standing'], false],
    ['airborne', undefined, false],
    ['airborne', ['airborne'], true],
    ['stunned', undefined, false],
    ['stunned', ['stunned'], true],
    ['invulnerable', undefined, false],
  ] as const)('%s, with catches %j: %s', (posture, catches, caught) => {
    const ring = start(duel(1), { kind: withGrab({ catches }) });
    ring.step((arena) => void prepare[posture](arena.actors[1]));
    ring.attack('grab');
    ring.run(3);
    expect(ring.heard).toEqual(caught ? ['catch 1 2'] : []);
  });

  test('nobody behind a thin wall', () => {
    const ring = start(duel(1), { solids: [{ type: 'wall', from: [-2, 0.5], to: [2, 0.5], thickness: 0.05 }] });
    ring.attack('grab');
    expect(ring.heard).toEqual([]);
  });

  test('nobody whom canGrab refuses, whose own grab then wins', () => {
    const ring = start(duel(1), { canGrab: (_, victim) => victim.id !== 2 });
    ring.attack('grab', 'grab');
    expect(ring.heard).toEqual(['catch 2 1']);
  });

  test('an actor of another skeleton, by its middle', () => {
    const rig = defineRig({ skeleton: defineSkeleton([{ name: 'lid' }]), clips: { still: { length: 1, tracks: [] } } });
    const barrel = defineActor({
      movement: [groundMovement({ graph: compileGraph(rig, { root: 'still' }) })],
      character: exampleCharacter(),
    });
    const ring = start([at(0, 0, 0), { ...at(0, 0, 1), kind: 'barrel' } as never], {
      actors: { boxer: wrestler, barrel },
    });
    ring.attack('grab');
    ring.run(12);
    const [x, y, z] = ring.position(1);
    expect(apart(ring.bone(0, 'fist'), [x, y + 0.9, z])).toBeLessThan(0.001);
    ring.run(120);
    expect([ring.health(1), ring.actor(1).grounded]).toEqual([80, true]);
  });
});

test('a victim that is lifted keeps its movement package, and so its graph', () => {
  const ring = start();
  ring.attack('grab');
  ring.run(15);
  expect(ring.position(1)[1]).toBeGreaterThan(0.5);
  expect(ring.actor(1).movement).toBe('ground');
});

test.each([
  [1, true],
  [8, true],
  [9, false],
])('the escape action on frame %d of a window of 8 frees the victim: %s', (frame, frees) => {
  const ring = start();
  ring.attack('grab');
  ring.run(frame - 1);
  ring.step((arena, context) => arena.actors[1].actions.push({ name: 'grab', expires: context.frame + 1 }));
  expect([ring.state(0), ring.state(1)]).toEqual(frees ? ['reel', 'reel'] : ['throwing', 'thrown']);
  ring.run(60);
  expect(ring.heard).toEqual(['catch 1 2', frees ? 'escape 1 2' : 'throw 1 2']);
  expect(ring.health(1)).toBe(frees ? 100 : 80);
  if (frees) expect(ring.position(0)[2]).toBeLessThan(-0.2);
});

describe.each([0, 1])('a hold ends with no throw when its actor %d is', (index) => {
  const ways = {
    hit: (world, arena) => world.dealHit(arena, 'dart', arena.actors[index]),
    defeated: (_, arena) => Object.assign(arena.actors[index].character, { health: 0 }),
    removed: (world, arena) => world.remove(arena, index + 1),
    teleported: (world, arena) => world.teleport(arena.actors[index], vec3.from(9, 0, 0)),
    respawned: (world, arena) => world.respawn(arena.actors[index], at(9, 0, 0)),
  };
  test.each(Object.keys(ways))('%s', (way) => {
    const ring = start();
    ring.attack('grab');
    ring.run(12);
    ring.step((arena) => void ways[way](ring.world, arena));
    const { actors } = ring.sim.state.arena;
    expect(actors.filter((actor) => 'hold' in actor)).toEqual([]);
    ring.step();
    const other = () => ring.world.find(ring.sim.state.arena, 2 - index);
    expect(wrestlerGraph.current(other().graph)).toBe('reel');
    ring.run(60);
    expect(ring.heard.map((line) => line.split(' ')[0])).toEqual(['catch', 'drop']);
    expect(other()).toMatchObject({ grounded: true, stun: 0, character: { health: fx.from(100) } });
    if (way === 'teleported' || way === 'respawned') expect(ring.position(index)[0]).toBeGreaterThan(8.9);
  });

  test('removed by a hook, within that step', () => {
    const ring = start(duel(1), { aim: (actor, scene) => actor.hold?.frame === 6 && scene.remove(index + 1) });
    ring.attack('grab');
    ring.run(6);
    expect(ring.sim.state.arena.actors).toHaveLength(1);
    expect(ring.actor(0)).not.toHaveProperty('hold');
  });
});

test("the thrower's own blows hurt and freeze both, and keep the hold unless they defeat", () => {
  const ring = start();
  const strike = (name) =>
    ring.step((arena) => ring.world.dealHit(arena, name, arena.actors[1], { attacker: arena.actors[0] }));
  ring.attack('grab');
  strike('dart');
  ring.run(5);
  expect([ring.health(1), ring.state(1)]).toEqual([99, 'thrown']);
  expect([0, 1].map((i) => metres(wrestlerGraph.position(ring.actor(i).graph)))).toEqual([3, 3]);
  strike('doom');
  expect(ring.heard).toEqual(['catch 1 2', 'drop 1 2']);
});

test('a game can throw early', () => {
  const ring = start(duel(1), { kind: withGrab({ frames: 600 }) });
  ring.attack('grab');
  ring.run(5);
  ring.step((arena) => Object.assign(arena.actors[0].hold, { left: 0 }));
  expect(ring.health(1)).toBe(80);
});

test('beside a wall the thrower gives way, and the victim stays on the bone', () => {
  const kind = withGrab({ bone: 'root', offset: [0, 0.2, 1.5], victimBone: undefined });
  const ring = start(duel(1), { kind, solids: [{ type: 'box', position: [0, 0, 1.9], size: [4, 4, 1] }] });
  ring.attack('grab');
  ring.run(10);
  expect(apart(ring.position(1), [0, 0.2, 1.1])).toBeLessThan(0.001);
  expect(apart(ring.position(0), [0, 0, -0.4])).toBeLessThan(0.001);
});

test('in a low, narrow room of thin walls, nobody is ever in a wall, however the hold ends', () => {
  const [half, ceiling] = [0.85, 2.1];
  const solids = [
    ...[-1, 1].flatMap((side) => [
      { type: 'box', position: [side * (half + 0.01), 0, 0], size: [0.02, 4, 4] },
      { type: 'box', position: [0, 0, side * (half + 0.01)], size: [4, 4, 0.02] },
    ]),
    { type: 'box', position: [0, ceiling, 0], size: [4, 0.02, 4] },
  ];
  const kind = withGrab({ offset: [0.5, -1.2, 0] });
  const angle = fc.double({ min: -3.1, max: 3.1, noNaN: true });
  const throws = fc.property(angle, fc.integer({ min: 1, max: 25 }), (yaw, dropAt) => {
    const [x, z] = [Math.sin(yaw) / 2, Math.cos(yaw) / 2];
    const ring = start([at(-x, 0, -z, { yaw: fx.from(yaw) }), at(x, 0, z)], { kind, solids });
    ring.attack('grab');
    expect(ring.heard).toEqual(['catch 1 2']);
    for (let frame = 1; frame < 45; frame++) {
      ring.step((arena) => frame === dropAt && ring.world.dealHit(arena, 'dart', arena.actors[0]));
      for (const [px, py, pz] of [ring.position(0), ring.position(1)]) {
        const depth = Math.max(Math.abs(px) + 0.3 - half, Math.abs(pz) + 0.3 - half, py + 1.8 - ceiling, -py);
        expect(depth).toBeLessThan(0.001);
      }
    }
  });
  fc.assert(throws, { numRuns: 15 });
});

describe('several attacks on one frame come out alike from any slots', () => {
  const ORDERS = { 2: ['01', '10'], 3: ['012', '021', '102', '120', '201', '210'] };
  const north = { yaw: fx.ZERO };
  const south = { yaw: fx.PI };
  test.each([
    ['two grabs that meet both break', duel(1), ['grab', 'grab'], ['reel', 'reel']],
    ['a strike beats a grab', duel(1), ['grab', 'jab'], ['hit', 'jab']],
    [
      'of two on one victim, the nearer wins',
      [at(0, 0, -0.9, north), at(0, 0, 0), at(0, 0, 1.1, south)],
      ['grab', null, 'grab'],
      ['throwing', 'thrown', 'grab'],
    ],
    [
      'of two that are level, neither',
      [at(-1, 0, 0, { yaw: fx.HALF_PI }), at(0, 0, 0), at(1, 0, 0, { yaw: fx.neg(fx.HALF_PI) })],
      ['grab', null, 'grab'],
      ['grab', 'idle', 'grab'],
    ],
    [
      'one that is grabbed catches nobody',
      [at(0, 0, -1), at(0, 0, 0), at(0, 0, 1)],
      ['grab', 'grab', null],
      ['throwing', 'thrown', 'idle'],
    ],
  ])('%s', (_, spawns, actions, states) => {
    const outcomes = ORDERS[spawns.length].map((text) => {
      const order = [...text].map(Number);
      const ring = start(order.map((i) => spawns[i]));
      const slots = order.map((_, i) => order.indexOf(i));
      ring.attack(...order.map((i) => actions[i]));
      ring.step();
      expect(slots.map(ring.state)).toEqual(states);
      ring.run(40);
      return slots.map((slot) => [ring.position(slot), ring.health(slot)]);
    });
    for (const outcome of outcomes) expect(outcome).toEqual(outcomes[0]);
  });
});

test.each([
  [() => withGrab({ bone: 'fisst' }), /no bone "fisst" for the grab of attack "grab"; did you mean "fist"/],
  [() => withGrab({ frames: undefined }), /the frames of the grab of attack "grab" must be a whole number/],
  [() => withGrab({ yaw: 180 }), /in radians/],
  [() => withGrab({ catches: ['airbourne' as never] }), /did you mean "airborne"/],
  [() => withGrab({ escape: 10 as never }), /the escape from the grab of attack "grab" must be an object/],
  [() => defineWrestler({ grab: { guard: 'any' } }), /is a grab, so it has no use for "guard"/],
  [() => defineWorld({ actors: { a: withGrab({ victimBone: 'chets' }) } }), /has that bone; did you mean "chest"/],
])('a mistake is named: %#', (define, message) => expect(define).toThrow(message));
