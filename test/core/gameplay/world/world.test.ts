import fc from 'fast-check';
import {
  actorSound,
  botSocket,
  defineIkStack,
  defineWorld,
  exampleCharacter,
  fx,
  groundMovement,
  type StageSolid,
  twoBoneIk,
  vec3,
} from 'tickback';
import { describe, expect, test } from 'vitest';
import { airGraph, groundGraph, skeleton } from '../../../support/actor-rig.ts';
import { at, defineBoxer, duel, startWorld } from '../../../support/actor-world.ts';

const wall: StageSolid = { type: 'wall', from: [-9, 3], to: [9, 3] };

describe('ids', () => {
  test('are never reused, and come out the same after a rollback', () => {
    const match = startWorld(duel(2), {
      projectiles: { ball: { radius: 0.1, offset: [0, 5, 0] } },
      sockets: {
        summoner(actor, scene) {
          scene.spawn('boxer', at(5, 0, 0));
          scene.launch('ball', { owner: actor });
          scene.remove(actor.id);
        },
      },
    });
    const start = match.sim.snapshot();
    const play = () => {
      match.step((arena) => {
        arena.actors[1].socket = 'summoner';
      });
      match.step(undefined, (arena) => match.world.spawn(arena, 'boxer', at(9, 0, 0)));
      const { actors, projectiles } = match.sim.state.arena;
      return [actors, projectiles].map((list) => list.map(({ id }) => id));
    };
    expect(play()).toEqual([[1, 3, 5], [4]]);
    match.sim.restore(start);
    expect(play()).toEqual([[1, 3, 5], [4]]);
    expect([2, 3].map((id) => match.world.find(match.sim.state.arena, id)?.id)).toEqual([undefined, 3]);
    match.step((arena) => expect([4, 4, 1].map((id) => match.world.remove(arena, id))).toEqual([true, false, true]));
  });

  test('survive a respawn, which is a teleport and keeps the clothes', () => {
    const boxer = defineBoxer({ wardrobe: { hat: { slot: 'head', bone: 'head' } } });
    const match = startWorld([at(0, 0, 0), at(0, 0, 0.9, { wear: ['hat'], team: 3 })], { actors: { boxer } });
    match.act('uppercut');
    match.run(5);
    expect(match.health(1)).toBe(91);
    match.step(undefined, (arena) => match.world.respawn(arena.actors[1], at(4, 0, 0)));
    expect(match.actor(1)).toMatchObject({
      id: 2,
      team: 3,
      worn: { head: 'hat' },
      teleports: 1,
      hitStop: 0,
      stun: 0,
      grounded: true,
    });
    expect([match.health(1), match.position(1)]).toEqual([100, [4, 0, 0]]);
  });
});

describe('pushing', () => {
  test('parts two actors in inverse proportion to their masses', () => {
    const actors = { boxer: defineBoxer(), heavy: defineBoxer({ mass: 3 }), ghost: defineBoxer({ mass: 0 }) };
    const match = startWorld([at(0, 0, 0), { ...at(0, 0, 0.2), kind: 'heavy' }, { ...at(0, 0, 0.1), kind: 'ghost' }], {
      actors,
    });
    match.run(1);
    expect([0, 1, 2].map((index) => match.position(index)[2])).toEqual(
      [-0.3, 0.3, 0.1].map((z) => expect.closeTo(z, 3)),
    );
  });

  test.each([0.1, 1, 7])('at %f m a frame, neither passes through another nor crushes it into a wall', (speed) => {
    const boxer = defineBoxer({ movement: [groundMovement({ graph: groundGraph, speed, acceleration: speed })] });
    const match = startWorld(duel(1.5), { actors: { boxer }, solids: [wall] });
    match.want(0, 0, 1);
    for (let frame = 0; frame < 60; frame++) {
      expect(match.position(1)[2] - match.position(0)[2]).toBeGreaterThan(0.599);
      match.run(1);
    }
    expect(match.position(1)[2]).toBeCloseTo(2.7, 3);
  });

  test('lets one jump over another, and parts two on the same spot', () => {
    const over = startWorld([at(0, 2.5, -0.2), at(0, 0, 0)]);
    over.step((arena) => {
      arena.actors[0].velocity.z = fx.HALF;
    });
    expect([over.position(0)[2], over.position(1)[2]]).toEqual([expect.closeTo(0.3, 2), 0]);
    const same = startWorld(duel(0));
    same.run(1);
    expect([same.position(0)[2], same.position(1)[2]]).toEqual([expect.closeTo(-0.3, 3), expect.closeTo(0.3, 3)]);
  });
});

test('the nearest enemy is the one that a search of every actor finds', () => {
  const place = fc.tuple(fc.integer({ min: -60, max: 60 }), fc.integer({ min: -60, max: 60 }), fc.nat(2));
  fc.assert(
    fc.property(
      fc.array(place, { minLength: 1, maxLength: 40, size: 'max' }),
      fc.integer({ min: 1, max: 200 }),
      (places, range) => {
        const found: (number | undefined)[] = [];
        const spawns = places.map(([x, z, team]) => at(x, 0, z, { team, socket: 'look' }));
        startWorld(spawns, {
          sockets: { look: (actor, scene) => void found.push(scene.nearestEnemy(actor, fx.from(range))?.id) },
        }).run(1);
        const expected = places.map(([x, z, team]) => {
          const enemies = places.map((other, index) => ({
            id: index + 1,
            far: other[2] === team ? Infinity : (other[0] - x) ** 2 + (other[1] - z) ** 2,
          }));
          return enemies.filter(({ far }) => far <= range ** 2).sort((a, b) => a.far - b.far)[0]?.id;
        });
        expect(found).toEqual(expected);
      },
    ),
    { numRuns: 40 },
  );
});

test('audio keys are emitted, and hooks can ask where a bone is', () => {
  const fists: number[][] = [];
  const match = startWorld([at(1, 0, 0, { yaw: fx.HALF_PI })], {
    onCue(cue, actor, scene) {
      if (cue.type === 'method') fists.push(vec3.toNumbers(scene.bonePosition(actor, 'fist')));
    },
  });
  match.act('cast');
  match.run(20);
  expect(fists).toEqual([[1.8, 1.4, 0].map((value) => expect.closeTo(value, 3))]);
  match.want(1, 0, 0);
  const sounds = Array.from({ length: 64 }, () => match.step())
    .flat()
    .filter(actorSound.is);
  expect(sounds.map(({ data }) => [data.actor, data.stream])).toEqual([
    [1, 'step'],
    [1, 'step'],
  ]);
});

test('the hash covers the data of every part, and no code', () => {
  const hashOf = (actor: Parameters<typeof defineBoxer>[0] = {}, world = {}) =>
    defineWorld({ actors: { boxer: defineBoxer(actor) }, ...world }).hash;
  const ik = (fade: number) =>
    defineIkStack(skeleton, { arm: twoBoneIk({ root: 'shoulder', middle: 'elbow', tip: 'fist', fade }) });
  const attacks = (damage: number) => ({ jab: { hitboxes: ['hand'], damage }, uppercut: { hitboxes: ['hand'] } });
  const hashes = [
    hashOf(),
    ...[0.1, 0.2].flatMap((value) => [
      hashOf({ capsule: { radius: value } }),
      hashOf({ movement: [groundMovement({ graph: groundGraph, jumpSpeed: value })] }),
      hashOf({ character: exampleCharacter({ poise: value }) }),
      hashOf({ hitboxes: { hand: { bone: 'fist', radius: value + 1 } } }),
      hashOf({ attacks: attacks(value) }),
      hashOf({ ik: ik(value * 10) }),
      hashOf({
        wardrobe: { pin: { slot: 'hand', bone: 'fist', position: [value, 0, 0], hitboxes: { hand: { radius: 1 } } } },
      }),
      hashOf({}, { stage: { solids: [{ type: 'floor', y: value }] } }),
      hashOf({}, { projectiles: { ball: { radius: value } } }),
      hashOf({}, { sockets: { bot: botSocket({ actions: [], range: value }) } }),
    ]),
    ...[groundGraph, airGraph].map((graph) => hashOf({ movement: [groundMovement({ graph })] })),
  ];
  expect(new Set(hashes).size).toBe(hashes.length);
  expect(hashOf({}, { onHit() {} })).toBe(hashes[0]);
});

test('an unknown kind, socket, item or bone is refused by name, and leaves the state alone', () => {
  const { world } = startWorld([]);
  const arena = world.create();
  expect(() => world.spawn(arena, 'boxr')).toThrow(/kind of actor "boxr"; did you mean "boxer"/);
  expect(() => world.spawn(arena, 'constructor')).toThrow(/kind of actor "constructor"/);
  expect(() => world.spawn(arena, 'boxer', { socket: 'bot' })).toThrow(/no socket "bot"/);
  expect(() => world.spawn(arena, 'boxer', { wear: ['hat'] })).toThrow(/no item "hat"/);
  expect(() => world.spawn(arena, 'boxer', { position: { x: 0.5, y: 0, z: 0 } as never })).toThrow(/vec3.from/);
  expect(() => world.launch(arena, 'ball')).toThrow(/kind of projectile "ball"/);
  expect(() => world.step(arena, {} as never, undefined as never)).toThrow(/inputs and the context/);
  expect(arena).toEqual(world.create());
  expect(() => defineWorld({ actors: { boxer: {} as never } })).toThrow(/"boxer" must come from defineActor/);
  expect(() => defineBoxer({ hurtboxes: { top: { bone: 'haed', radius: 1 } } })).toThrow(
    /"haed" for hurtbox "top".*"head"/,
  );
  expect(() => defineBoxer({ attacks: { jab: { hitboxes: ['hnad'] } } })).toThrow(/"jab".*did you mean "hand"/);
  expect(() => defineBoxer({ attacks: { jab: { hitboxes: ['hand'] } } })).toThrow(
    /clip switches on the attack "uppercut"/,
  );
  expect(() => defineBoxer({ attacks: { jab: { hitboxes: ['hand'], hitstop: 3 } as never } })).toThrow(
    /did you mean "hitStop"/,
  );
  expect(() => defineBoxer({ movement: [] })).toThrow(/movement packages/);
  expect(() => defineBoxer({ capsule: { radius: 1, height: 1 } })).toThrow(/height of the actor's capsule/);
});
