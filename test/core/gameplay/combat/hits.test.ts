import {
  compileGraph,
  createPose,
  exampleCharacter,
  fx,
  type GraphDefinition,
  groundMovement,
  type Hit,
  readBone,
  transform,
  type Vitals,
  vec3,
} from 'tickback';
import { describe, expect, test } from 'vitest';
import { groundGraph, rig, skeleton } from '../../../support/actor-rig.ts';
import { at, defineBoxer, duel, metres, startWorld } from '../../../support/actor-world.ts';

/** The arm, the fist's radius and the body's. */
const JAB_RANGE = 0.8 + 0.1 + 0.25;

function healthAfter(match: ReturnType<typeof startWorld>, ...actions: (string | null)[]) {
  match.act(...actions);
  match.run(30);
  return match.sim.state.arena.actors.map((_, index) => match.health(index));
}

test('a hit is decided by where the animated fist is', () => {
  expect(healthAfter(startWorld(duel(JAB_RANGE - 0.002)), 'jab')).toEqual([100, 95]);
  expect(healthAfter(startWorld(duel(JAB_RANGE + 0.002)), 'jab')).toEqual([100, 100]);
  expect(healthAfter(startWorld([at(0, 0, 0), at(0, 0, -0.9)]), 'jab')).toEqual([100, 100]);
  expect(healthAfter(startWorld([at(0, 0, 0, { yaw: fx.HALF_PI }), at(0.9, 0, 0)]), 'jab')).toEqual([100, 95]);
});

test('keys switch the hitbox, on the frames that they name', () => {
  const match = startWorld(duel(3));
  match.act('jab');
  const frames = Array.from({ length: 12 }, () => {
    match.run(1);
    return match.actor().attack === 'jab' ? [metres(groundGraph.position(match.actor().graph))] : [];
  });
  expect(frames.flat()).toEqual([4, 5, 6, 7]);
});

test('an attack hits each target once, and spares its team', () => {
  const crowd = [at(0, 0, 0, { team: 1 }), at(-0.31, 0, 0.8), at(0.31, 0, 0.8, { team: 2 })];
  const match = startWorld(crowd);
  expect(healthAfter(match, 'jab')).toEqual([100, 95, 95]);
  expect(healthAfter(match, 'flurry')).toEqual([100, 85, 85]);
  expect(healthAfter(startWorld([...crowd.slice(0, 2), at(0.31, 0, 0.8, { team: 1 })]), 'jab')).toEqual([100, 95, 100]);
});

describe('sweeps', () => {
  const boxer = defineBoxer({ hurtboxes: { dot: { bone: 'head', radius: 0.02 } } });

  test('a fist that passes through between two frames hits', () => {
    expect(healthAfter(startWorld(duel(0.8), { actors: { boxer } }), 'swipe')).toEqual([100, 95]);
    expect(healthAfter(startWorld(duel(0.95), { actors: { boxer } }), 'swipe')).toEqual([100, 100]);
  });

  test.each([
    ['dashes', 95],
    ['teleports', 100],
  ])('a target that %s past a fist ends with %i health', (how, health) => {
    const match = startWorld([at(0, 0, 0), at(-3, 0, 0.9)], {
      sockets: {
        pass(actor) {
          if (how === 'dashes') actor.velocity.x = fx.from(6);
          else match.world.teleport(actor, vec3.from(3, 0, 0.9));
        },
      },
    });
    match.act('jab');
    match.run(5);
    match.step((arena) => {
      arena.actors[1].socket = 'pass';
    });
    expect([match.position(1)[0], match.health(1)]).toEqual([expect.closeTo(3, 1), health]);
  });
});

test('hit-stop freezes both, then the target is stunned and knocked back', () => {
  const match = startWorld(duel(1));
  match.act('uppercut');
  match.run(4);
  const frozen = match.sim.state.arena.actors.map(({ position, graph }) => ({ position, graph }));
  expect(match.actor(1)).toMatchObject({ hitStop: 4, stun: 10, velocity: vec3.from(0, 0, 0.08) });
  match.want(1, 0, 0, 1);
  match.run(3);
  expect(match.sim.state.arena.actors).toMatchObject(frozen);
  match.act(null, 'jab');
  expect(groundGraph.current(match.actor(1).graph)).toBe('hit');
  match.run(9);
  // 0.072 + 0.064 + ... + 0, as friction takes 0.008 a frame.
  expect(match.position(1)).toEqual([0, 0, expect.closeTo(1.36, 3)]);
  match.run(1);
  expect(match.position(1)[0]).toBeGreaterThan(0);
});

test('an action pressed in hit-stop keeps, and cancels an attack that connected', () => {
  const attacks = { jab: { hitboxes: ['hand'], hitStop: 20 }, uppercut: { hitboxes: ['hand'] } };
  const stateAfterCancel = (distance: number, wait: number) => {
    const match = startWorld(duel(distance), { actors: { boxer: defineBoxer({ attacks }) } });
    match.act('jab');
    match.run(4);
    match.act('uppercut');
    match.run(wait);
    return [groundGraph.current(match.actor().graph), match.actor().attack];
  };
  expect(stateAfterCancel(1, 19)).toEqual(['jab', 'jab']);
  expect(stateAfterCancel(1, 20)).toEqual(['uppercut', '']);
  expect(stateAfterCancel(3, 2)).toEqual(['jab', 'jab']);
});

test.each<[string, GraphDefinition]>([
  [
    'a trigger',
    {
      parameters: { hit: 'trigger' },
      root: {
        type: 'blendTree',
        nodes: { hit: { type: 'oneShot', base: 'idle', shot: { type: 'clip', clip: 'hit' }, start: 'hit' } },
        output: 'hit',
      },
    },
  ],
  [
    'an action',
    {
      root: {
        type: 'stateMachine',
        states: { idle: 'idle', ouch: 'hit' },
        transitions: [{ from: 'idle', to: 'ouch', action: 'hit' }],
      },
    },
  ],
])('a graph with no state for a reaction gets it as %s', (_, definition) => {
  const graph = compileGraph(rig, definition);
  const [first, second] = duel(1);
  const actors = { boxer: defineBoxer(), doll: defineBoxer({ movement: [groundMovement({ graph })] }) };
  const match = startWorld([first, { ...second, kind: 'doll' }], { actors });
  const chestTurnAfter = (frames: number) => {
    match.run(frames);
    const local = createPose(skeleton);
    actors.doll.pose(match.actor(1), local);
    return readBone(local, skeleton.names.indexOf('chest')).rotation.x;
  };
  match.act('uppercut');
  expect([chestTurnAfter(8), chestTurnAfter(4) < 0, chestTurnAfter(12)]).toEqual([0, true, 0]);
});

test('both hit in a trade, but the quicker of two stops the slower', () => {
  expect(healthAfter(startWorld(duel(1)), 'uppercut', 'uppercut')).toEqual([91, 91]);
  const match = startWorld(duel(1));
  match.act('uppercut');
  expect(healthAfter(match, null, 'uppercut')).toEqual([100, 91]);
});

describe('defence', () => {
  function blockedHit(spawns: ReturnType<typeof duel>, guard: 'any' | 'crouching' | 'none' = 'any', rules = {}) {
    const uppercut = {
      hitboxes: ['hand'],
      damage: 9,
      stun: 10,
      knockback: [0, 0.1, 0.08] as const,
      guard,
      blocked: { damage: 1 },
    };
    const hits: Partial<Hit<Vitals>>[] = [];
    const match = startWorld(spawns, {
      actors: { boxer: defineBoxer({ attacks: { jab: uppercut, uppercut } }) },
      onHit: ({ blocked, damage, stun, knockback, reaction }) =>
        void hits.push({ blocked, damage, stun, knockback, reaction }),
      ...rules,
    });
    match.step((arena) => groundGraph.set(arena.actors[1].graph, 'block', true));
    healthAfter(match, 'uppercut');
    return hits[0];
  }

  test('a block softens a hit from the front', () => {
    expect(blockedHit(duel(1))).toEqual({
      blocked: true,
      damage: fx.ONE,
      stun: 5,
      knockback: vec3.from(0, 0, 0.04),
      reaction: 'blocked',
    });
    expect(blockedHit([at(0, 0, 0), at(0, 0, 1)])).toMatchObject({ blocked: false, damage: fx.from(9) });
  });

  test("the attack's guard and the game's hook have their say", () => {
    expect([blockedHit(duel(1), 'crouching').blocked, blockedHit(duel(1), 'none').blocked]).toEqual([false, false]);
    expect(blockedHit(duel(1), 'none', { blocks: () => true })).toMatchObject({ blocked: true, damage: fx.ONE });
  });

  test('keys, and a count of frames, make an actor invulnerable', () => {
    expect(healthAfter(startWorld(duel(0.7)), 'jab', 'dodge')).toEqual([100, 100]);
    expect(healthAfter(startWorld(duel(0.7)), 'jab', 'duck')).toEqual([100, 100]);
    const healthIfSafeFor = (frames: number) => {
      const match = startWorld(duel(1));
      match.step(undefined, (arena) => {
        arena.actors[1].invulnerable = frames;
      });
      return healthAfter(match, 'jab')[1];
    };
    expect([healthIfSafeFor(7), healthIfSafeFor(8)]).toEqual([95, 100]);
  });

  test('a hook can cancel a hit or change it', () => {
    const onHit = (hit: Hit<Vitals>) => {
      hit.cancelled = hit.attack === 'uppercut';
      hit.damage = fx.from(50);
    };
    expect(healthAfter(startWorld(duel(1), { onHit }), 'uppercut', 'jab')).toEqual([50, 100]);
  });

  test('a defeated actor neither acts nor is hit', () => {
    const match = startWorld(duel(1), {
      actors: { boxer: defineBoxer({ character: exampleCharacter({ health: 5 }) }) },
      onHit: (_, scene) => scene.emit('hit'),
    });
    healthAfter(match, 'jab');
    match.act('jab', 'jab');
    expect(Array.from({ length: 20 }, () => match.step()).flat()).toEqual([]);
  });
});

test('without hurtboxes the capsule is hit, and it can crouch under a punch', () => {
  const actors = { boxer: defineBoxer({ hurtboxes: {}, capsule: { radius: 0.3, crouchHeight: 0.9 } }) };
  expect(healthAfter(startWorld(duel(1.19), { actors }), 'jab')).toEqual([100, 95]);
  const match = startWorld(duel(1.19), { actors });
  match.want(0, -1, 0, 1);
  expect(healthAfter(match, 'jab')).toEqual([100, 100]);
});

test('a weapon brings its hitbox, and takes it away again', () => {
  const sword = {
    slot: 'hand',
    bone: 'fist',
    rotation: [1, 0, 0, 0],
    hitboxes: { hand: { radius: 0.05, endOffset: [0, 1, 0] } },
  } as const;
  const boxer = defineBoxer({ wardrobe: { sword, glove: { slot: 'hand' } } });
  const match = startWorld(duel(2.05), { actors: { boxer } });
  const bare = match.sim.snapshot();
  expect(healthAfter(match, 'jab')).toEqual([100, 100]);
  match.step((arena) => boxer.wear(arena.actors[0], 'sword'));
  expect(healthAfter(match, 'jab')).toEqual([100, 95]);
  match.step((arena) => boxer.wear(arena.actors[0], 'glove'));
  expect([match.actor().worn, healthAfter(match, 'jab')]).toEqual([{ hand: 'glove' }, [100, 95]]);
  expect(bare.state.arena.actors[0].worn).toEqual({ hand: null });
});

test('the pose and shapes for drawing are those that the hit was decided on', () => {
  const hits: Hit[] = [];
  const match = startWorld([at(1, 0, 0, { yaw: fx.HALF_PI }), at(1 + JAB_RANGE - 0.001, 0, 0)], {
    onHit: (hit) => void hits.push(hit),
  });
  match.act('jab');
  match.run(4);
  const kind = match.world.kindOf(match.actor());
  const [local, model] = [createPose(skeleton), createPose(skeleton)];
  kind.pose(match.actor(), local, model);
  const near = (point: number[], digits = 3) => point.map((value) => expect.closeTo(value, digits));
  const fist = transform.apply(kind.placement(match.actor()), readBone(model, skeleton.names.indexOf('fist')).position);
  expect(vec3.toNumbers(fist)).toEqual(near([1.8, 1.4, 0]));
  expect([hits[0].hurtbox, vec3.toNumbers(hits[0].point)]).toEqual(['body', near([1.9, 1.37, 0], 1)]);
  expect(
    kind
      .shapes(match.actor())
      .map(({ type, name, a, b, active }) => [type, name, vec3.toNumbers(a), vec3.toNumbers(b), active]),
  ).toEqual([
    ['capsule', 'capsule', near([1, 0.3, 0]), near([1, 1.5, 0]), true],
    ['hurtbox', 'body', near([1, 0.9, 0]), near([1, 1.6, 0]), true],
    ['hitbox', 'hand', near([1.8, 1.4, 0]), near([1.8, 1.4, 0]), true],
  ]);
});

test('in a crowd, each duel goes as it does alone', () => {
  const distances = Array.from({ length: 60 }, (_, i) => 0.7 + i * 0.0131);
  const spawns = distances.flatMap((distance, i) => {
    const [x, z] = [(i % 8) * 1.3 - 5, Math.floor(i / 8) * 3.1 - 9];
    return [at(x, 0, z), at(x, 0, z + distance, { yaw: fx.PI })];
  });
  const expected = distances.flatMap((distance) => (distance < JAB_RANGE ? [95, 95] : [100, 100]));
  expect(healthAfter(startWorld(spawns), ...spawns.map(() => 'jab'))).toEqual(expected);
});
