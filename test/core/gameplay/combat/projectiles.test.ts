import { fx, type ProjectileDefinition, type StageSolid, vec3 } from 'tickback';
import { expect, test } from 'vitest';
import { at, duel, startWorld } from '../../../support/actor-world.ts';

function shoot(
  spawns: ReturnType<typeof duel>,
  changes: Partial<ProjectileDefinition>,
  shooters = [0],
  solids: StageSolid[] = [],
) {
  const ball = { radius: 0.1, offset: [0, 1.25, 0], velocity: [0, 0, 0.25], damage: 7, life: 40, ...changes } as const;
  const match = startWorld(spawns, { projectiles: { ball }, solids });
  match.step(undefined, (arena) => {
    for (const index of shooters) match.world.launch(arena, 'ball', { owner: arena.actors[index] });
  });
  const flying = () => match.sim.state.arena.projectiles;
  function finish() {
    let frames = 0;
    for (; flying().length > 0; frames++) match.run(1);
    return { frames, health: spawns.map((_, index) => match.health(index)) };
  }
  return { match, flying, finish };
}

const row = [at(0, 0, 0), at(0, 0, 6), at(0, 0, 3)];

test("it flies in its owner's frame, falls, and ends with its life", () => {
  const { match, flying, finish } = shoot([at(1, 0, 0, { yaw: fx.HALF_PI })], { gravity: 1 / 1024 });
  match.run(4);
  expect(flying()[0].position).toEqual(vec3.from(2, 1.25 - 10 / 1024, 0));
  expect(finish()).toEqual({ frames: 36, health: [100] });
});

test.each([0.25, 50])('at %f m a frame it hits only the first in its way, unless it pierces', (speed) => {
  expect(shoot(row, { velocity: [0, 0, speed] }).finish().health).toEqual([100, 100, 93]);
  expect(shoot(row, { velocity: [0, 0, speed], pierces: true }).finish().health).toEqual([100, 93, 93]);
});

test.each([0.25, 50])('at %f m a frame a wall stops it', (speed) => {
  const wall: StageSolid = { type: 'wall', from: [-1, 2], to: [1, 2] };
  expect(shoot(row, { velocity: [0, 0, speed] }, [0], [wall]).finish()).toEqual({
    frames: Math.ceil(1.9 / speed),
    health: [100, 100, 100],
  });
});

test('it does not start on the far side of a wall', () => {
  const wall: StageSolid = { type: 'wall', from: [-1, 0.4], to: [1, 0.4] };
  expect(shoot(row, { offset: [0, 1.25, 0.9] }, [0], [wall]).finish()).toEqual({ frames: 1, health: [100, 100, 100] });
});

test('two end each other only if they clash', () => {
  expect(shoot(duel(6), { clashes: true, velocity: [0, 0, 20] }, [0, 1]).finish()).toEqual({
    frames: 1,
    health: [100, 100],
  });
  expect(shoot(duel(6), {}, [0, 1]).finish().health).toEqual([93, 93]);
  expect(shoot(duel(6), { clashes: true }, [0, 0]).finish().health).toEqual([100, 86]);
});

test('it knocks back the way that it flies, freezes only its target, and outlives its owner', () => {
  const { match, finish } = shoot([at(0, 0, 0, { yaw: fx.HALF_PI }), at(3, 0, 0), at(0, 0, 9)], {
    hitStop: 5,
    knockback: [0, 0, 0.5],
  });
  finish();
  expect([match.actor(0).hitStop, match.actor(1).hitStop, match.actor(1).velocity]).toEqual([
    0,
    5,
    vec3.from(0.5, 0, 0),
  ]);
  const orphan = shoot(duel(3), {});
  orphan.match.step((arena) => orphan.match.world.remove(arena, 1));
  orphan.match.run(20);
  expect(orphan.match.health(0)).toBe(93);
});
