import fc from 'fast-check';
import { Quaternion, type Vector3 } from 'three';
import {
  createPose,
  defineIkStack,
  defineSkeleton,
  type FootLockOptions,
  fx,
  plantedFeet,
  quat,
  transform,
  vec3,
} from 'tickback';
import { expect, it } from 'vitest';
import { leg } from '../../../support/every-solver.ts';
import { puppet, v } from './support.ts';

const UP = v(0, 1, 0);
const [ANKLE, TOE] = [0.1, 0.02];
const skeleton = defineSkeleton([
  { name: 'hips', position: [0, 0.9, 0] },
  ...['l', 'r'].flatMap((side, i) => [
    { name: `thigh.${side}`, parent: 'hips', position: [i ? -0.12 : 0.12, 0, 0] },
    { name: `shin.${side}`, parent: `thigh.${side}`, position: [0, -0.4, 0.08] },
    { name: `foot.${side}`, parent: `shin.${side}`, position: [0, -0.4, -0.08] },
    { name: `toe.${side}`, parent: `foot.${side}`, position: [0, TOE - ANKLE, 0.15] },
  ]),
] as never);

function walker(lock: boolean | FootLockOptions = true, scale = 1) {
  const animated = createPose(skeleton);
  const p = puppet(defineIkStack(skeleton, { feet: plantedFeet({ legs: [leg('l'), leg('r')], lock }) }), animated);
  /** Takes a step at a place, and gives each ankle and toe in the world, in the skeleton's metres. */
  function standAt(x: number, z: number, yaw = 0, grounded = true): Vector3[] {
    const placement = transform.of(
      vec3.from(x * scale, 0, z * scale),
      quat.fromYaw(fx.from(yaw)),
      vec3.from(scale, scale, scale),
    );
    p.step({ placement, grounded });
    return ['foot.l', 'foot.r', 'toe.l', 'toe.r'].map((bone) =>
      p
        .at(bone)
        .applyAxisAngle(UP, yaw)
        .add(v(x, 0, z)),
    );
  }
  return { ...p, animated, standAt };
}
const furthest = (a: Vector3[], b: Vector3[]) => Math.max(...a.map((point, i) => point.distanceTo(b[i])));

it('leaves the animation alone while the body stands still', () => {
  const p = walker();
  for (let frame = 0; frame < 30; frame++) p.standAt(3, -2, 1);
  expect(Math.max(...p.local.map((part, i) => Math.abs(part - skeleton.rest[i])))).toBeLessThan(20);
});

it.each([1, 2])(
  'holds both feet through a lunge and a turn, at scale %d, and sinks the pelvis to reach them',
  (scale) => {
    const p = walker(true, scale);
    const start = p.standAt(0, 0);
    for (let i = 1; i <= 10; i++) expect(furthest(p.standAt(0, 0.017 * i, 0.02 * i), start)).toBeLessThan(0.001);
    expect(p.at('hips').y).toBeLessThan(0.895);
  },
);

it('steps back into the stance once the body has stopped, one foot at a time', () => {
  const p = walker();
  p.standAt(0, 0);
  const frames = Array.from({ length: 40 }, () => p.standAt(0, 0.1));
  const up = frames.map((feet) => [0, 1].filter((foot) => feet[foot].y > ANKLE + 0.01).join('') || '.').join('');
  expect(up).toMatch(/^\.{12,}0{7}\.?1{7}\.+$/);
  expect(furthest(frames[39], walker(false).standAt(0, 0.1))).toBeLessThan(0.001);
});

it('moves a foot only while it is up, however the body wanders', () => {
  const speed = fc.integer({ min: -40, max: 40 });
  const legs = fc.array(fc.tuple(speed, speed, speed, fc.integer({ min: 1, max: 20 })), { minLength: 4, maxLength: 6 });
  fc.assert(
    fc.property(legs, (path) => {
      const p = walker();
      let [x, z, yaw] = [0, 0, 0];
      const anchors = p.standAt(0, 0);
      let before = anchors.slice();
      for (const [dx, dz, turn, frames] of path) {
        for (let frame = 0; frame < frames; frame++) {
          [x, z, yaw] = [x + dx / 1000, z + dz / 1000, yaw + turn / 160];
          const now = p.standAt(x, z, yaw);
          now.forEach((point, i) => {
            const rest = i < 2 ? ANKLE : TOE;
            if (Math.max(point.y, before[i].y) > rest + 0.005) anchors[i] = point;
            expect(point.distanceTo(anchors[i])).toBeLessThan(0.002);
            expect(point.y).toBeGreaterThan(rest - 0.002);
          });
          before = now;
        }
      }
    }),
    { numRuns: 20 },
  );
});

it('lets a foot on its toe pivot as it is animated', () => {
  const p = walker();
  const toe = p.standAt(0, 0)[2];
  const foot = skeleton.names.indexOf('foot.l') * 10;
  for (let i = 1; i <= 8; i++) {
    // The heel rises first, and then swings.
    const turn = new Quaternion().setFromAxisAngle(UP, 0.1 * Math.max(0, i - 4));
    turn.multiply(new Quaternion().setFromAxisAngle(v(1, 0, 0), 0.1 * Math.min(i, 4)));
    p.animated.set(turn.toArray().map(fx.from), foot + 3);
    p.animated[foot + 1] = fx.from(-0.4 + TOE - ANKLE - v(0, TOE - ANKLE, 0.15).applyQuaternion(turn).y);
    expect(p.standAt(0, 0.005 * i)[2].distanceTo(toe)).toBeLessThan(0.001);
  }
  expect(p.facing('foot.l', v(1, 0, 0)).angleTo(v(1, 0, 0))).toBeCloseTo(0.4, 2);
});

it.each(['in the air', 'when switched off', 'after a teleport', 'after a reset'])('lets go %s', (reason) => {
  const p = walker();
  p.standAt(0, 0);
  p.standAt(0, 0.03);
  if (reason === 'when switched off') p.feet.setLocking(p.state, false);
  if (reason === 'after a reset') p.feet.reset(p.state);
  for (let frame = 0; frame < 30; frame++)
    p.standAt(0, reason === 'after a teleport' ? 5 : 0.03, 0, reason !== 'in the air');
  expect(p.at('foot.l').distanceTo(v(0.12, ANKLE, 0))).toBeLessThan(0.0005);
});

it('refuses mistakes by name', () => {
  expect(() => walker({ maxTurn: 30 })).toThrow('maxTurn, in radians, must be');
  expect(() => walker({ stepHieght: 0.1 } as never)).toThrow('did you mean "stepHeight"?');
  const p = walker(false);
  expect(() => p.feet.setLocking(p.state, true)).toThrow('give it the option lock: true');
});
