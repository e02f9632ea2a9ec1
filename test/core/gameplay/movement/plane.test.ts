import { defineWorld, fx, vec3 } from 'tickback';
import { expect, test } from 'vitest';
import { at, defineBoxer, startWorld } from '../../../support/actor-world.ts';

const plane = { z: 2 };

test('an actor starts on the plane and walks along it', () => {
  const ring = startWorld([at(0, 0, 5)], { plane });
  ring.want(1, 0, 1);
  ring.run(20);
  expect(ring.position()[2]).toBe(2);
  expect(ring.actor().velocity).toEqual(vec3.from(0.07, 0, 0));
});

test.each([0.1, 0.8, 1.4])(
  'a thin wall at %d radians to the plane stops it, and it can jump there and leave',
  (angle) => {
    const [dx, dz] = [9 * Math.cos(angle), 9 * Math.sin(angle)];
    const solids = [{ type: 'wall', from: [6 - dx, 2 - dz], to: [6 + dx, 2 + dz], thickness: 0.02 }] as const;
    const ring = startWorld([at(0, 0, 2)], { plane, solids: [...solids] });
    ring.want(1, 0, 0);
    ring.run(150);
    const [stop] = ring.position();
    expect((6 - stop) * Math.sin(angle)).toBeGreaterThan(0.299);
    expect((6 - stop) * Math.sin(angle)).toBeLessThan(0.321);
    ring.want(1, 1, 0);
    ring.want(1, 0, 0);
    ring.run(16);
    expect(ring.position()[1]).toBeGreaterThan(1.2);
    ring.run(100);
    expect(ring.position()[0]).toBeCloseTo(stop, 2);
    expect(ring.actor()).toMatchObject({ grounded: true, position: { z: fx.from(2) } });
    ring.want(-1, 0, 0);
    ring.run(20);
    expect(ring.position()[0]).toBeLessThan(stop - 1);
  },
);

test('two on one spot part along the plane', () => {
  const ring = startWorld([at(0, 0, 2), at(0, 0, 2)], { plane });
  ring.run(2);
  expect(Math.abs(ring.position(0)[0] - ring.position(1)[0])).toBeCloseTo(0.6, 3);
});

test.each([
  [{ z: 0 }, -0.4, [-1, 0]],
  [{ x: 0 }, 2, [0, -1]],
])('in %j, what is thrown or knocked in mid-turn goes along it at full speed', (lock, yaw, [x, z]) => {
  const ring = startWorld([at(0, 0, 0, { yaw: fx.from(yaw) }), at(x * 3, 0, z * 3)], {
    plane: lock,
    projectiles: {
      ball: { radius: 0.1, offset: [0.5, 1.2, 0], velocity: [0.2, 0, 0.25], knockback: [0, 0, 0.125], hitStop: 30 },
    },
  });
  ring.step((arena) => ring.world.launch(arena, 'ball', { owner: arena.actors[0] }));
  expect(vec3.distance(ring.sim.state.arena.projectiles[0].position, vec3.from(x / 4, 1.2, z / 4))).toBeLessThan(3);
  ring.run(12);
  expect(ring.actor(1).velocity).toEqual(vec3.from(x / 8, 0, z / 8));
});

test.each([{}, { x: 0, z: 0 }, { y: 0 }, 'xy'])('the plane %j is refused', (wrong) => {
  expect(() => defineWorld({ actors: { boxer: defineBoxer() }, plane: wrong as never })).toThrow(/the world's plane/);
});
