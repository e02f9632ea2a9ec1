import { Quaternion, Vector3 } from 'three';
import { type CcdIkOptions, type CcdJoint, ccdIk, createPose, defineIkStack, defineSkeleton, fx, vec3 } from 'tickback';
import { describe, expect, it } from 'vitest';
import { floatRotation } from '../../../support/float-pose.ts';
import { chainOf, DEGREE, fixed, puppet, seeded, v } from './support.ts';

const wrap = (angle: number) => Math.atan2(Math.sin(angle), Math.cos(angle));
const twist = (q: Quaternion, axis: Vector3) => wrap(2 * Math.atan2(new Vector3(q.x, q.y, q.z).dot(axis), q.w));

/** The angle, in degrees, that one joint about z takes for a target at `toward` degrees. */
function angleFor(toward: number, joint: Partial<CcdJoint>, rest = 0) {
  const rotation = new Quaternion().setFromAxisAngle(v(0, 0, 1), rest * DEGREE).toArray();
  const p = puppet(
    defineIkStack(chainOf([[1, 0, 0]], { rotation }), { ik: ccdIk({ joints: [{ bone: 0, axis: 'z', ...joint }] }) }),
  );
  p.ik.setTarget(p.state, vec3.from(Math.cos(toward * DEGREE), Math.sin(toward * DEGREE), 0.3));
  p.step();
  return Math.round(twist(p.turn('b0'), v(0, 0, 1)) / DEGREE) + 0;
}
const degrees = (min: number, max: number) => [min * DEGREE, max * DEGREE] as const;

describe('ccdIk', () => {
  it('takes -30° to 30° to mean just that, in either order', () => {
    for (const limit of [degrees(-30, 30), degrees(30, -30)]) {
      expect([0, 20, -20, 100, -100, 170].map((to) => angleFor(to, { limit }))).toEqual([0, 20, -20, 30, -30, 30]);
    }
  });

  it('keeps outside an inverted limit, at the nearer bound', () => {
    const joint = { limit: degrees(-30, 30), invert: true };
    expect([10, -10, 100, -170].map((to) => angleFor(to, joint))).toEqual([30, -30, 100, -170]);
  });

  it('handles a range across half a turn, a negative axis and no limit', () => {
    expect([-170, 20, -60].map((to) => angleFor(to, { limit: degrees(150, 210) }))).toEqual([-170, 150, -150]);
    expect([-25, 25].map((to) => angleFor(to, { axis: '-z', limit: degrees(10, 60) }))).toEqual([-25, -10]);
    expect([-140, 179].map((to) => angleFor(to, {}))).toEqual([-140, 179]);
    expect(Math.abs(angleFor(180, {}))).toBe(180);
  });

  it('measures limits from rest, or from the parent', () => {
    expect(angleFor(170, { limit: degrees(-30, 30) }, 90)).toBe(120);
    expect(angleFor(170, { limit: degrees(-30, 30), limitFrom: 'parent' }, 90)).toBe(30);
  });

  it('never breaks a limit or leaves an axis: any rig, animation, strength and order, over 10,000 targets', () => {
    const random = seeded('limits');
    let worst = -1;
    let offAxis = 0;
    for (let rig = 0; rig < 100; rig++) {
      const skeleton = defineSkeleton(
        [0, 1, 2, 3].map((i) => ({
          name: `b${i}`,
          parent: i ? i - 1 : undefined,
          position: random.direction().multiplyScalar(0.3).toArray(),
          rotation: random.rotation().toArray(),
          scale: [rig % 4 === i ? -1 : 1, 1, 1],
        })),
      );
      const animated = createPose(skeleton);
      const joints = (rig % 2 ? [2, 1, 0] : [1, 0, 2]).map((bone) => {
        const [axis, min] = [random.direction(), random.between(-3, 2)];
        const turn = floatRotation(animated, bone).multiply(
          new Quaternion().setFromAxisAngle(axis, random.between(-3, 3)),
        );
        animated.set(turn.toArray().map(fx.from), bone * 10 + 3);
        return {
          bone,
          axis: axis.toArray(),
          limit: [min, min + random.between(0.01, 4)] as const,
          invert: rig % 3 === bone,
        };
      });
      const p = puppet(defineIkStack(skeleton, { ik: ccdIk({ joints, highQuality: rig % 5 > 1 }) }), animated);
      const target = v(0, 0, 0);
      for (let i = 0; i < 100; i++) {
        p.ik.setTarget(
          p.state,
          fixed(target.addScaledVector(random.direction(), i % 10 ? 0.02 : 0.5).clampLength(0, 1)),
        );
        if (i % 10 === 0) p.ik.setStrength(p.state, fx.from(Math.min(1, random.between(0.001, 2))));
        p.step();
        for (const { bone, axis, limit, invert } of joints) {
          const turn = floatRotation(skeleton.rest, bone)
            .invert()
            .multiply(p.turn(`b${bone}`));
          const outside =
            Math.abs(wrap(twist(turn, v(...axis)) - (limit[0] + limit[1]) / 2)) - (limit[1] - limit[0]) / 2;
          worst = Math.max(worst, invert ? -outside : outside);
          offAxis = Math.max(
            offAxis,
            v(turn.x, turn.y, turn.z)
              .cross(v(...axis))
              .length(),
          );
        }
      }
    }
    expect(worst).toBeLessThanOrEqual(0);
    expect(worst).toBeGreaterThan(-0.001);
    expect(offAxis).toBeLessThan(1e-4);
  });

  const snake = chainOf(Array.from({ length: 4 }, () => [0.25, 0, 0]));
  const planar = (options: Partial<CcdIkOptions>) =>
    puppet(
      defineIkStack(snake, { ik: ccdIk({ joints: [0, 1, 2, 3].map((bone) => ({ bone, axis: 'z' })), ...options }) }),
    );

  it.each([
    [false, [0, 1, 2, 3]],
    [true, [0, 1, 2, 3, 1, 2, 3, 2, 3, 3]],
  ])('visits joints in the order of the list (high quality: %s)', (highQuality, order) => {
    const angles = [0, 0, 0, 0];
    const point = (joint: number) =>
      angles
        .slice(0, joint)
        .reduceRight((rest, angle) => rest.add(v(0.25, 0, 0)).applyAxisAngle(v(0, 0, 1), angle), v(0, 0, 0));
    const bearing = (to: Vector3, from: Vector3) => Math.atan2(to.y - from.y, to.x - from.x);
    for (const joint of order)
      if (point(4).distanceTo(point(joint)) > 1e-6)
        angles[joint] += bearing(v(0.4, 0.5, 0), point(joint)) - bearing(point(4), point(joint));
    const lean = planar({ highQuality, iterations: 1, joints: [3, 2, 1, 0].map((bone) => ({ bone, axis: 'z' })) });
    const p = planar({ highQuality, iterations: 1 });
    for (const each of [p, lean]) {
      each.ik.setTarget(each.state, vec3.from(0.4, 0.5, 0));
      each.step();
    }
    for (const joint of [1, 2, 3, 4]) expect(p.at(`b${joint}`).distanceTo(point(joint))).toBeLessThan(0.001);
    expect(lean.at('b2').distanceTo(p.at('b2'))).toBeGreaterThan(0.05);
  });

  it('brings a tip offset to the target', () => {
    const p = planar({ tipOffset: [0.4, 0.1, 0], iterations: 40 });
    p.ik.setTarget(p.state, vec3.from(0.3, 0.6, 0));
    p.step();
    expect(p.at('b3', v(0.4, 0.1, 0)).distanceTo(v(0.3, 0.6, 0))).toBeLessThan(0.001);
  });

  it('crosses from one limit to the other through its range, over several steps', () => {
    const p = planar({ joints: [{ bone: 0, axis: 'z', limit: degrees(-120, 120) }] });
    for (let angle = 100; angle < 260; angle++) {
      p.ik.setTarget(p.state, vec3.from(0.25 * Math.cos(angle * DEGREE), 0.25 * Math.sin(angle * DEGREE), 0));
      const turned = p.step();
      if (angle > 100) expect(turned).toBeLessThan(20);
    }
    expect(p.ik.reached(p.state)).toBe(true);
  });

  it('names what is wrong with a definition', () => {
    expect(() => planar({ joints: [] })).toThrow('no joints');
    expect(() => planar({ joints: [1, 1] })).toThrow('"b1" is listed twice');
    expect(() => planar({ joints: [{ bone: 0, limit: [0, 1] }] })).toThrow('has a limit but no axis');
    expect(() => planar({ joints: [{ bone: 0, axis: 'z', limit: [-30, 30] }] })).toThrow('in radians');
    expect(() => planar({ joints: [{ bone: 0, axis: [0, 0, 0] }] })).toThrow('no direction');
    expect(() => planar({ iterations: 1e9 })).toThrow('iterations of IK modifier "ik"');
  });
});

it.each([undefined, 'z'] as const)('bends a straight chain whose root is listed first (axis %s)', (axis) => {
  const skeleton = defineSkeleton([
    { name: 'a' },
    { name: 'b', parent: 'a', position: [0, 0.5, 0] },
    { name: 'c', parent: 'b', position: [0, 0.5, 0] },
  ]);
  const ik = defineIkStack(skeleton, { arm: ccdIk({ joints: ['a', 'b'].map((bone) => ({ bone, axis })) }) });
  for (let degrees = 10; degrees < 360; degrees += 35) {
    const state = ik.createState();
    ik.modifiers.arm.setTarget(state, vec3.from(0.6 * Math.cos(degrees * DEGREE), 0.6 * Math.sin(degrees * DEGREE), 0));
    ik.advance(state, createPose(skeleton), createPose(skeleton));
    expect(ik.modifiers.arm.reached(state)).toBe(true);
  }
});

it('a misspelt option is refused, and not ignored', () => {
  const skeleton = defineSkeleton([{ name: 'a' }, { name: 'b', parent: 'a', position: [0, 1, 0] }]);
  const define = (options) => () => defineIkStack(skeleton, { crane: ccdIk(options) });
  expect(define({ joints: ['a'], iteration: 3 })).toThrow(
    '"crane" has no field "iteration"; did you mean "iterations"?',
  );
  expect(define({ joints: [{ bone: 'a', axis: 'x', limits: [0, 1] }] })).toThrow('did you mean "limit"?');
});
