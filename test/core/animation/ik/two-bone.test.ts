import { Quaternion } from 'three';
import { defineIkStack, fabrikIk, quat, type TwoBoneIkOptions, twoBoneIk, vec3 } from 'tickback';
import { describe, expect, it } from 'vitest';
import { chainOf, circleThrough, DEGREE, fixed, floatQuat, puppet, seeded, v } from './support.ts';

const leg = chainOf([
  [0, -0.3, 0],
  [0, -0.4, 0],
]);
const limb = (options: Partial<TwoBoneIkOptions> = {}, skeleton = leg) =>
  puppet(defineIkStack(skeleton, { ik: twoBoneIk({ root: 'b0', middle: 1, ...options }) }));

describe('twoBoneIk', () => {
  it('puts the knee of a 3-4-5 triangle toward the pole', () => {
    const p = limb({ pole: [1, 0, 0] });
    p.ik.setTarget(p.state, vec3.from(0, -0.5, 0));
    p.step();
    expect(p.at('b1').distanceTo(v(0.24, -0.18, 0))).toBeLessThan(1e-4);
    p.ik.setPole(p.state, vec3.from(0, 0, -5));
    p.step();
    expect(p.at('b1').distanceTo(v(0, -0.18, -0.24))).toBeLessThan(1e-4);
    p.ik.clearPole(p.state);
    p.step();
    expect(p.at('b1').x).toBeCloseTo(0.24, 3);
  });

  it('keeps the knee a hinge, and back in the plane of the pole once clear of it', () => {
    const p = limb({ pole: [0, 0, 1] });
    for (const direction of circleThrough(v(0, 0, 1), 0.01, seeded('plane'))) {
      p.ik.setTarget(p.state, fixed(direction.clone().multiplyScalar(0.5)));
      p.step();
      expect(Math.hypot(p.turn('b1').y, p.turn('b1').z)).toBeLessThan(1e-3);
      if (Math.abs(direction.z) > Math.cos(35 * DEGREE)) continue;
      expect(
        p
          .at('b1')
          .projectOnPlane(direction)
          .angleTo(v(0, 0, 1).projectOnPlane(direction)),
      ).toBeLessThan(0.002);
    }
  });

  it('bends a straight limb forward, or as told', () => {
    for (const [bend, knee] of [
      [undefined, v(0, -0.18, 0.24)],
      [[-1, 0, 0], v(-0.24, -0.18, 0)],
    ] as const) {
      const p = limb({ bend });
      p.ik.setTarget(p.state, vec3.from(0, -0.5, 0));
      p.step();
      expect(p.at('b1').distanceTo(knee)).toBeLessThan(1e-4);
    }
  });

  it('brings a tip offset to the target, with or without a rotation', () => {
    for (const rotation of [undefined, quat.from(1, 2, 3, 4)]) {
      const p = limb({ tip: 'b2', tipOffset: [0.02, 0, 0.1] });
      p.ik.setTarget(p.state, vec3.from(0.2, -0.3, 0.2), 'skeleton', rotation);
      p.step();
      expect(p.at('b2', v(0.02, 0, 0.1)).distanceTo(v(0.2, -0.3, 0.2))).toBeLessThan(1e-4);
      if (rotation) expect(p.modelTurn('b2').angleTo(floatQuat(rotation))).toBeLessThan(1e-3);
      else expect(p.turn('b2').angleTo(new Quaternion())).toBe(0);
    }
  });

  it('solves with given lengths, also where there is no tip bone', () => {
    for (const skeleton of [leg, chainOf([[0, -0.3, 0]])]) {
      const p = limb({ lengths: [0.3, 0.5] }, skeleton);
      p.ik.setTarget(p.state, vec3.from(0.5, -0.5, 0.2));
      p.step();
      expect(p.at('b1', v(0, -0.5, 0)).distanceTo(v(0.5, -0.5, 0.2))).toBeLessThan(1e-4);
      expect(p.ik.reached(p.state)).toBe(true);
    }
  });

  it('rolls each bone about its length and moves no joint', () => {
    const [plain, rolled] = [limb(), limb({ roll: [0.5, -1] })];
    for (const p of [plain, rolled]) {
      p.ik.setTarget(p.state, vec3.from(0.2, -0.4, 0.1));
      p.step();
    }
    for (const [bone, roll] of [
      ['b0', 0.5],
      ['b1', -1],
    ] as const) {
      const expected = plain.modelTurn(bone).multiply(new Quaternion().setFromAxisAngle(v(0, -1, 0), roll));
      expect(rolled.modelTurn(bone).angleTo(expected)).toBeLessThan(1e-3);
    }
    expect(rolled.at('b2').distanceTo(plain.at('b2'))).toBeLessThan(1e-4);
  });

  it('eases into full stretch when softened', () => {
    const worst = (soften: number) => {
      const p = limb({ soften });
      const turns = Array.from({ length: 60 }, (_, i) => {
        p.ik.setTarget(p.state, vec3.from(0, -0.5 - i * 0.005, 0));
        return p.step();
      });
      return Math.max(...turns.slice(1));
    };
    expect(worst(0)).toBeGreaterThan(10);
    expect(worst(0.1)).toBeLessThan(2.5);
  });

  it('names what is wrong with a definition', () => {
    expect(() => limb({ middle: 'B1' })).toThrow('no bone "B1" for the middle of IK modifier "ik"; did you mean "b1"?');
    expect(() => limb({ root: 'b2' })).toThrow('"b1" does not hang from "b2"');
    expect(() => limb({ root: 'b1' })).toThrow('the same bone');
    expect(() => limb({ middle: 'b2' })).toThrow('give a tipOffset');
    expect(() => limb({ roll: [90, 0] })).toThrow('in radians');
    expect(() => limb({ strength: 65536 })).toThrow('strength must be an ordinary number from 0 to 1');
    expect(() => limb({ pole: [0, Number.NaN, 0] })).toThrow('each part of pole');
  });
});

describe('fabrikIk', () => {
  it('reaches every point that a chain of any shape can, in one iteration too', () => {
    const random = seeded('shapes');
    for (let i = 0; i < 400; i++) {
      const lengths = Array.from({ length: 2 + (i % 7) }, () => random.between(0.02, 0.5));
      const skeleton = chainOf(
        lengths.map((length) => (i % 3 ? random.direction() : v(0, 1, 0)).multiplyScalar(length).toArray()),
      );
      const tip = `b${lengths.length}`;
      const p = puppet(
        defineIkStack(skeleton, { ik: fabrikIk({ root: 0, tip, iterations: i % 2 ? 1 : 10, minDistance: 0.001 }) }),
      );
      const total = lengths.reduce((a, b) => a + b);
      const least = Math.max(0, 2 * Math.max(...lengths) - total);
      for (const reach of [least, total, random.between(least, total)]) {
        const target = random.direction().multiplyScalar(reach);
        p.ik.setTarget(p.state, fixed(target));
        p.step();
        expect(p.at(tip).distanceTo(target)).toBeLessThan(0.001);
      }
    }
  });

  const tail = chainOf(Array.from({ length: 6 }, () => [0, 0.2, 0]));

  it('spreads an even bow toward the magnet', () => {
    const p = puppet(defineIkStack(tail, { ik: fabrikIk({ root: 'b0', tip: 'b6', magnet: [-3, 0, 0] }) }));
    p.ik.setTarget(p.state, vec3.from(0, 0, 0.9));
    p.step();
    for (const bone of ['b1', 'b2', 'b3', 'b4', 'b5']) {
      expect(p.at(bone).x).toBeLessThan(-0.1);
      expect(p.at(bone).y).toBeCloseTo(0, 3);
      expect(p.turn(bone).angleTo(new Quaternion())).toBeLessThan(50 * DEGREE);
    }
  });

  it('does not jitter as a long chain is drawn in', () => {
    const p = puppet(defineIkStack(tail, { ik: fabrikIk({ root: 'b0', tip: 'b6' }) }));
    for (let i = 0; i < 1000; i++) {
      p.ik.setTarget(p.state, vec3.from(0, 0, 1.15 - i * 0.001));
      const turned = p.step();
      if (i > 0) expect(turned).toBeLessThan(1.5);
    }
  });

  it('opens a crooked chain evenly as it is drawn out', () => {
    const random = seeded('crooked');
    for (let chain = 0; chain < 10; chain++) {
      const skeleton = chainOf(
        Array.from({ length: 5 }, () =>
          random
            .direction()
            .add(v(0, 1, 0))
            .setLength(0.2)
            .toArray(),
        ),
      );
      const p = puppet(defineIkStack(skeleton, { ik: fabrikIk({ root: 'b0', tip: 'b5' }) }));
      for (let i = 0; i < 140; i++) {
        p.ik.setTarget(p.state, vec3.from(0, 0, 0.7 + i * 0.002));
        const turned = p.step();
        if (i > 0) expect(turned).toBeLessThan(2);
      }
    }
  });

  it("gives the tip the target's rotation unless told not to", () => {
    for (const overrideTipRotation of [undefined, false]) {
      const p = puppet(defineIkStack(tail, { ik: fabrikIk({ root: 'b0', tip: 'b6', overrideTipRotation }) }));
      const rotation = quat.from(3, 1, -2, 1);
      p.ik.setTarget(p.state, vec3.from(0.5, 0.5, 0), 'world', rotation);
      p.step();
      const off =
        overrideTipRotation === false
          ? p.turn('b6').angleTo(new Quaternion())
          : p.modelTurn('b6').angleTo(floatQuat(rotation));
      expect(off).toBeLessThan(1e-3);
    }
  });
});
