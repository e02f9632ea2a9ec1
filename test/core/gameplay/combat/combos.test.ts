import { type AttackDefinition, actorBounce, exampleCharacter, fx, type Hit, vec3 } from 'tickback';
import { describe, expect, test } from 'vitest';
import { at, duel, metres, startWorld } from '../../../support/actor-world.ts';
import { defineWrestler, wrestlerGraph } from '../../../support/wrestler.ts';

function start(jab: Partial<AttackDefinition>, { spawns = duel(1), kind = {}, ...rules } = {}) {
  const hits: Hit[] = [];
  const ring = startWorld(spawns, {
    actors: { boxer: defineWrestler({ jab }, kind) },
    onHit: (hit) => void hits.push(hit),
    ...rules,
  });
  return {
    ...ring,
    hits,
    /** Steps to the frame on which the jab lands. */
    jab() {
      ring.act('jab');
      ring.run(4);
    },
    deal: (name: string) =>
      ring.step((arena) => ring.world.dealHit(arena, name, arena.actors[1], { attacker: arena.actors[0] })),
    /** Each bounce of these frames, with the velocity before it and after. */
    bounces(frames: number) {
      const found = [];
      for (let frame = 0; frame < frames; frame++) {
        const before = vec3.toNumbers(ring.actor(1).velocity);
        for (const { data } of ring.step().filter(actorBounce.is))
          found.push({ ...data, before, after: vec3.toNumbers(ring.actor(1).velocity) });
      }
      return found;
    },
  };
}

test('a world with none of the options has no combo in its state or its hits', () => {
  const ring = start({});
  ring.jab();
  expect(ring.health(1)).toBe(90);
  expect(ring.actor(1)).not.toHaveProperty('combo');
  expect(Object.keys(ring.hits[0])).toEqual(expect.not.arrayContaining(['combo']));
});

describe('scaling', () => {
  const hits = { tap: { damage: 16, stun: 5, scaling: 0.5 }, finisher: { damage: 16, stun: 5, minScaling: 0.75 } };

  test('each hit scales those after it, down to their own floor', () => {
    const ring = start({}, { hits });
    for (const name of ['tap', 'tap', 'tap', 'finisher']) ring.deal(name);
    ring.jab();
    expect(ring.hits.map(({ combo, damage }) => [combo, metres(damage)])).toEqual([
      [1, 16],
      [2, 8],
      [3, 4],
      [4, 12],
      [5, 1.25],
    ]);
    expect(ring.actor(1).combo).toMatchObject({ hits: 5, damage: fx.from(41.25) });
  });

  test.each([
    [5, 2],
    [6, 1],
  ])('with a stun of 5, a hit %d frames later is number %d', (gap, number) => {
    const ring = start({}, { hits });
    ring.deal('tap');
    ring.run(gap - 1);
    ring.deal('tap');
    expect(ring.hits[1].combo).toBe(number);
    ring.run(6);
    expect(ring.actor(1)).not.toHaveProperty('combo');
  });

  test('blocked and cancelled hits do not count, and a respawn ends a combo', () => {
    const ring = start(
      {},
      {
        hits,
        blocks: (_, { frame }) => frame === 0,
        onHit: (hit, { frame }) => Object.assign(hit, { cancelled: frame === 1 }),
      },
    );
    for (let frame = 0; frame < 3; frame++) ring.deal('tap');
    expect(ring.actor(1).combo.hits).toBe(1);
    ring.step(undefined, (arena) => ring.world.respawn(arena.actors[1]));
    expect(ring.actor(1)).not.toHaveProperty('combo');
  });
});

describe('counter-hits', () => {
  const hits = { poke: { damage: 4, stun: 5, counter: { damage: 7, reaction: 'reel' } } };
  test.each([
    ['jab', 1, true],
    ['jab', 7, true],
    ['jab', 8, false],
    ['taunt', 19, true],
    ['taunt', 20, false],
    [null, 1, false],
  ])('on a target in %s at its frame %d: %s', (action, frame, counter) => {
    const ring = start({}, { hits, spawns: duel(3) });
    ring.act(null, action);
    ring.run(frame - 1);
    ring.deal('poke');
    expect(ring.hits[0]).toMatchObject({ counter, stun: 5, reaction: counter ? 'reel' : 'hit' });
    expect(ring.health(1)).toBe(counter ? 93 : 96);
  });

  test('both sides of a trade are counters', () => {
    const ring = start({ counter: { damage: 15 } });
    ring.act('jab', 'jab');
    ring.run(4);
    expect([ring.health(0), ring.health(1)]).toEqual([85, 85]);
  });

  test('a second hit within the freeze of the first is not', () => {
    const ring = start({}, { hits: { poke: { ...hits.poke, hitStop: 6 } }, spawns: duel(3) });
    ring.act(null, 'jab');
    ring.deal('poke');
    ring.deal('poke');
    expect(ring.hits.map(({ counter }) => counter)).toEqual([true, false]);
  });
});

describe('juggles', () => {
  const launch = { stun: 3, knockback: [0, 0.14, 0], airStun: 200 };

  test.each([
    // It rises and falls for 2 × 0.14 / 0.007 frames.
    [200, 39],
    [20, 20],
  ])('an air stun of %d lasts %d frames', (airStun, frames) => {
    const ring = start({}, { hits: { launch: { ...launch, airStun } } });
    ring.deal('launch');
    let count = 0;
    for (; ring.actor(1).stun > 0; count++) ring.step();
    expect(count).toBeGreaterThanOrEqual(frames);
    expect(count).toBeLessThanOrEqual(frames + Number(airStun > frames));
    expect(ring.actor(1).grounded).toBe(airStun > frames);
  });

  test('a hit in the air has its juggle effect, up to its limit', () => {
    const pop = { damage: 1, stun: 3, juggle: { knockback: [0, 0.05, 0], limit: 2 } };
    const ring = start({}, { hits: { launch, pop } });
    ring.deal('pop');
    expect(ring.actor(1).velocity.y).toBe(0);
    ring.deal('launch');
    for (const lands of [true, true, false]) {
      ring.run(3);
      ring.deal('pop');
      expect(ring.actor(1).velocity.y === fx.from(0.05)).toBe(lands);
    }
    expect(ring.actor(1).combo).toMatchObject({ hits: 4, juggles: 2 });
  });

  test.each([
    [0, 100],
    [1, 90],
  ])('a hitbox with a limit of %d leaves a jumping target %d health', (limit, health) => {
    const ring = start({ juggle: { limit } });
    ring.step((arena) => Object.assign(arena.actors[1], { velocity: vec3.from(0, 0.08, 0) }));
    ring.jab();
    expect(ring.health(1)).toBe(health);
  });
});

describe('bounces', () => {
  const wall = (z: number, slant = 0) => ({ type: 'wall', from: [-9, z - slant], to: [9, z + slant] });
  const blast = { stun: 90, knockback: [0, 0.12, 0.3], wallBounce: 0.5 };

  test.each([0, 4])('off a wall that slants by %d, as a ball would', (slant) => {
    const ring = start(blast, { solids: [wall(3, slant)] });
    ring.jab();
    const [{ surface, normal, before, after }] = ring.bounces(10);
    const [nx, nz] = [slant / Math.hypot(slant, 9), -9 / Math.hypot(slant, 9)];
    const into = before[0] * nx + before[2] * nz;
    expect(surface).toBe('wall');
    expect(metres(normal.x)).toBeCloseTo(nx, 3);
    expect(after[0]).toBeCloseTo(before[0] - 1.5 * into * nx, 3);
    expect(after[2]).toBeCloseTo(before[2] - 1.5 * into * nz, 3);
    expect(wrestlerGraph.current(ring.actor(1).graph)).toBe('wallBounce');
  });

  test('off the ground, from the air or from standing', () => {
    for (const knockback of [
      [0, 0.14, 0],
      [0, -0.2, 0],
    ] as const) {
      const ring = start({ stun: 2, airStun: 200, knockback, groundBounce: 0.6 });
      ring.jab();
      const found = ring.bounces(100);
      expect(found.map(({ surface }) => surface)).toEqual(['ground']);
      expect(found[0].after[1]).toBeCloseTo(0.6 * Math.abs(knockback[1]), 1.9);
      expect(ring.actor(1)).toMatchObject({ grounded: true, stun: 0 });
    }
  });

  test('once in a combo, and again in the next', () => {
    const ring = start({}, { hits: { blast }, solids: [wall(2)] });
    const counts = [10, 120, 30].map((frames) => ring.deal('blast') && ring.bounces(frames).length);
    expect(counts).toEqual([1, 0, 1]);
  });

  test('not for a target whose poise takes the hit, nor once the stun is over', () => {
    const steady = start(
      { ...blast, airStun: 90 },
      { solids: [wall(1.5)], kind: { character: exampleCharacter({ poise: 50 }) } },
    );
    steady.jab();
    steady.want(0, 1, 1, 1);
    expect(steady.bounces(30)).toEqual([]);
    const brief = start({ ...blast, stun: 2 }, { solids: [wall(3)] });
    brief.jab();
    expect(brief.bounces(30)).toEqual([]);
  });

  test('not by landing on a slope or sliding up a step', () => {
    const solids = [{ type: 'slope', position: [0, 0, 12], size: [4, 6, 20], startHeight: 0.1 }];
    const ring = start(blast, { solids, spawns: [at(0, 0, 0), at(0, 0, 1)] });
    ring.jab();
    expect(ring.bounces(60)).toEqual([]);
    expect(ring.position(1)[1]).toBeGreaterThan(1);
  });
});

test.each([
  [{ stun: 0, wallBounce: 0.5 }, /the wallBounce of attack "jab" acts only on a stunned target/],
  [{ groundBounce: true }, /groundBounce of attack "jab" must be an ordinary number from 0 to 1/],
  [{ scaling: 90 }, /the scaling of attack "jab" must be an ordinary number from 0 to 1, not 90/],
  [{ counter: { damge: 2 } }, /the counter of attack "jab" has no field "damge"; did you mean "damage"/],
  [{ juggle: true }, /the juggle of attack "jab" must be an object/],
  [{ blocked: { wallBounce: 1 } }, /when blocked has no field "wallBounce"/],
])('a mistake is named: %j', (jab, message) => expect(() => defineWrestler({ jab } as never)).toThrow(message));
