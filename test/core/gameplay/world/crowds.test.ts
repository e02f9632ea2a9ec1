import { fx, vec3 } from 'tickback';
import { expect, test } from 'vitest';
import { at, metres, startWorld } from '../../../support/actor-world.ts';

type Match = ReturnType<typeof startWorld>;

/** The furthest that any actor goes in the next step. */
function longestMove(match: Match) {
  const before = match.sim.state.arena.actors;
  match.run(1);
  return Math.max(...before.map(({ position }, index) => metres(vec3.distance(position, match.actor(index).position))));
}

test('a mob that presses inward comes to rest without shaking', () => {
  const spiral = Array.from({ length: 40 }, (_, i) => {
    const radius = Math.sqrt(i + 1) / 2;
    return at(Math.cos(i * 2.4) * radius, 0, Math.sin(i * 2.4) * radius, { socket: 'inward' });
  });
  const match = startWorld(spiral, {
    sockets: {
      inward(actor) {
        actor.desiredMove = vec3.scale(vec3.normalize(actor.position), fx.neg(fx.ONE));
      },
    },
  });
  match.run(150);
  for (let frame = 0; frame < 20; frame++) expect(longestMove(match)).toBeLessThan(0.04);
});

test('actors spawned on one spot spread out, and none is flung', () => {
  const match = startWorld(Array.from({ length: 20 }, () => at(0, 0, 0)));
  for (let frame = 0; frame < 100; frame++) expect(longestMove(match)).toBeLessThan(1.2);
  for (let i = 1; i < 20; i++) expect(match.position(i - 1)[2] - match.position(i)[2]).toBeCloseTo(0.6, 1);
});

test('a queue that walks into a wall keeps its spacing', () => {
  const match = startWorld(
    [0, 1, 2, 3, 4].map((i) => at(0, 0, -i)),
    { solids: [{ type: 'wall', from: [-5, 1], to: [5, 1] }] },
  );
  for (let i = 0; i < 5; i++) match.want(0, 0, 1, i);
  match.run(150);
  for (let i = 1; i < 5; i++) expect(match.position(i - 1)[2] - match.position(i)[2]).toBeGreaterThan(0.55);
});
