import { defineWorld, fx, type Hit, vec3 } from 'tickback';
import { expect, test } from 'vitest';
import { at, duel, startWorld } from '../../../support/actor-world.ts';
import { defineWrestler, wrestlerGraph } from '../../../support/wrestler.ts';

const actors = { boxer: defineWrestler() };
const hits = {
  shot: { damage: 10, hitStop: 3, stun: 8, knockback: [0, 0, 0.1], blocked: { damage: 1 } },
  kill: { damage: 100 },
} as const;
const start = (spawns, rules = {}) => startWorld(spawns, { actors, hits, ...rules });

test('a hit from a hook goes through the hooks and the character, and freezes only its target', () => {
  const heard: Hit[] = [];
  const ring = start([at(0, 0, 0, { socket: 'gun' }), at(3, 0, 4)], {
    sockets: { gun: (attacker, scene) => scene.dealHit('shot', scene.actors[1], { attacker, hurtbox: 'head' }) },
    onHit(hit) {
      heard.push(hit);
      hit.damage *= 2;
    },
  });
  ring.step();
  expect(heard).toMatchObject([{ attack: 'shot', attacker: { id: 1 }, hurtbox: 'head', projectile: null }]);
  expect(vec3.toNumbers(heard[0].point)[1]).toBeCloseTo(0.9, 3);
  expect(ring.health(1)).toBe(80);
  expect(ring.actor(1)).toMatchObject({ hitStop: 3, stun: 8, reaction: 'hit', velocity: vec3.from(0.06, 0, 0.08) });
  expect(ring.actor(0)).toMatchObject({ hitStop: 0, struck: [], connected: false });
});

test.each([
  ['the attacker in front', {}, 99],
  ['a point behind', { from: vec3.from(0, 0, 9) }, 90],
])('a guard is judged by where it comes from: %s', (_, options, health) => {
  const ring = start(duel(3));
  ring.step((arena) => wrestlerGraph.set(arena.actors[1].graph, 'block', true));
  ring.step((arena) => ring.world.dealHit(arena, 'shot', arena.actors[1], { attacker: arena.actors[0], ...options }));
  expect(ring.health(1)).toBe(health);
});

test('a hit from step waits in the state for the next step of the world, and then leaves no trace', () => {
  const ring = start(duel(3));
  ring.step(undefined, (arena) => ring.world.dealHit(arena, 'shot', arena.actors[1]));
  expect(ring.health(1)).toBe(100);
  ring.step();
  expect(ring.health(1)).toBe(90);
  expect(vec3.toNumbers(ring.actor(1).velocity)[2]).toBeCloseTo(0.1, 4);
  expect(Object.keys(ring.sim.state.arena)).toEqual(['actors', 'projectiles', 'nextId']);
});

test('two who shoot each other on one frame both fall', () => {
  const gun = (attacker, scene) => scene.dealHit('kill', scene.nearestEnemy(attacker), { attacker });
  const ring = start([at(0, 0, 0, { socket: 'gun' }), at(0, 0, 5, { socket: 'gun' })], { sockets: { gun } });
  ring.step();
  expect([ring.health(0), ring.health(1)]).toEqual([0, 0]);
});

test('it spares a target that is invulnerable or gone, and outlives its attacker', () => {
  const ring = start([at(0, 0, 0), at(2, 0, 0), at(4, 0, 0), at(6, 0, 0)]);
  ring.step((arena) => {
    for (const target of arena.actors.slice(1))
      ring.world.dealHit(arena, 'shot', target, { attacker: arena.actors[0] });
    arena.actors[1].invulnerable = 1;
    for (const id of [1, 4]) ring.world.remove(arena, id);
  });
  expect([ring.health(0), ring.health(1)]).toEqual([100, 90]);
});

test('a hit may lead to more in the same frame, but not for ever', () => {
  const onHit = ({ target }, scene) => scene.dealHit('kill', scene.find(target.id + 1) ?? target);
  const row = start(
    [0, 1, 2, 3].map((x) => at(x, 0, 0)),
    { onHit },
  );
  row.step((arena) => row.world.dealHit(arena, 'kill', arena.actors[0]));
  expect([0, 1, 2, 3].map(row.health)).toEqual([0, 0, 0, 0]);

  const echo = start(duel(3), { hits: { thorns: {} }, onHit: ({ target }, scene) => scene.dealHit('thorns', target) });
  const strike = () => echo.step((arena) => echo.world.dealHit(arena, 'thorns', arena.actors[0]));
  expect(strike).toThrow(/256 times in one frame, last to "thorns"/);
});

test("the world's hash covers its hits and its plane, if it has any", () => {
  const hashOf = (rules) => defineWorld({ actors, ...rules }).hash;
  expect(hashOf({ hits: {} })).toBe(hashOf({}));
  const variants = [{}, { hits }, { hits: { shot: {} } }, { plane: { z: 0 } }, { plane: { x: 0 } }];
  expect(new Set(variants.map(hashOf)).size).toBe(variants.length);
});

test('mistakes are named', () => {
  const world = defineWorld({ actors, hits });
  const arena = world.create();
  const target = world.spawn(arena, 'boxer', { yaw: fx.PI });
  expect(() => world.dealHit(arena, 'shoot', target)).toThrow(/none named "shoot"; did you mean "shot"/);
  expect(() => world.dealHit(arena, 'shot', null)).toThrow(/the target of hit "shot" must be an actor, not null/);
  expect(() => world.dealHit(arena, 'shot', target, { hurtbox: 'haed' })).toThrow(/did you mean "head"/);
  expect(() => world.dealHit(arena, 'shot', target, { point: { x: 0.5, y: 0, z: 0 } })).toThrow(/fixed-point/);
  expect(arena).not.toHaveProperty('dealtHits');
});
