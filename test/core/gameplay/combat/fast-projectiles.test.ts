import fc from 'fast-check';
import { vec3 } from 'tickback';
import { expect, test } from 'vitest';
import { SWEPT_STRIDE, timeOfImpact, writeSphere } from '../../../../core/gameplay/collision/swept-capsules.ts';
import { at, defineBoxer, startWorld } from '../../../support/actor-world.ts';

const between = (min: number, max: number) => fc.integer({ min: min * 1000, max: max * 1000 }).map((n) => n / 1000);

test('at any speed, a sphere meets another that it passes through, and none that it passes by', () => {
  const pair = new Float64Array(2 * SWEPT_STRIDE);
  const passes = fc.property(
    between(1, 8000),
    between(0.1, 0.9),
    between(0.02, 0.5),
    between(0, 1.5),
    (speed, part, radius, side) => {
      fc.pre(Math.abs(side - 1) > 0.05);
      const head = vec3.from(side * (radius + 0.001), 0, speed * part);
      writeSphere(pair, 0, vec3.zero(), vec3.from(0, 0, speed), 0.001 * 65536);
      writeSphere(pair, SWEPT_STRIDE, head, head, radius * 65536);
      expect(timeOfImpact(pair, 0, pair, SWEPT_STRIDE) >= 0).toBe(side < 1);
    },
  );
  fc.assert(passes, { numRuns: 2000 });
});

test.each([200, 1000])('a bullet that crosses %d m in a frame hits the nearer of two heads', (speed) => {
  const boxer = defineBoxer({ hurtboxes: { head: { bone: 'head', radius: 0.12 } } });
  for (let distance = 3; distance < 9; distance += 0.713) {
    const ring = startWorld([at(0, 0, distance + 1), at(0, 0, distance)], {
      actors: { boxer },
      projectiles: { bullet: { radius: 0.001, damage: 10 } },
    });
    const shot = { position: vec3.from(0.09, 1.6, 0), velocity: vec3.from(0, 0, speed) };
    ring.step((arena) => ring.world.launch(arena, 'bullet', shot));
    expect([ring.health(0), ring.health(1)]).toEqual([100, 90]);
  }
});
