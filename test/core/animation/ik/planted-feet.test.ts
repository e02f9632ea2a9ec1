import { createPose, defineIkStack, type Fx, fx, type IkGround, plantedFeet, quat, transform, vec3 } from 'tickback';
import { describe, expect, it } from 'vitest';
import { figure, leg } from '../../../support/every-solver.ts';
import { puppet, v } from './support.ts';

const ANKLE = 0.08;
const stack = defineIkStack(figure, { feet: plantedFeet({ legs: [leg('l'), leg('r')] }) });

function terrain(height: (x: number) => number, slope = 0): IkGround {
  return {
    groundAt(x: Fx, _z, top, bottom, hit) {
      hit.height = fx.from(height(fx.toNumber(x)));
      hit.normal = vec3.normalize(vec3.from(-slope, 1, 0));
      return hit.height <= top && hit.height >= bottom;
    },
  };
}
const standing = (ground: IkGround, x = 0, y = 0) => ({ ground, placement: transform.of(vec3.from(x, y, 0)) });

describe('plantedFeet', () => {
  it('leaves the animation alone on a level floor', () => {
    const p = puppet(stack);
    p.step(
      standing(
        terrain(() => 2),
        5,
        2,
      ),
    );
    expect(p.local).toEqual(figure.rest);
    expect(p.feet.reached(p.state)).toBe(true);
  });

  it.each([
    [0, 1],
    [1, 1],
    [Math.PI, 2],
  ])('lays both soles on a slope, at yaw %d and scale %d', (yaw, scale) => {
    const p = puppet(stack);
    const placement = transform.of(vec3.from(4, 2, 0), quat.fromYaw(fx.from(yaw)), vec3.from(scale, scale, scale));
    p.step({ ground: terrain((x) => x / 2, 0.5), placement });
    for (const foot of ['foot.l', 'foot.r']) {
      const sole = p
        .at(foot, v(0, -ANKLE, 0.1))
        .multiplyScalar(scale)
        .applyAxisAngle(v(0, 1, 0), yaw);
      expect(sole.y).toBeCloseTo(sole.x / 2, 3);
      expect(
        p
          .facing(foot, v(0, 1, 0))
          .applyAxisAngle(v(0, 1, 0), yaw)
          .angleTo(v(-0.5, 1, 0)),
      ).toBeLessThan(0.002);
    }
  });

  it('sinks the pelvis for a foot on a lower step, and bends the other knee forward', () => {
    const p = puppet(stack);
    p.step(standing(terrain((x) => (x > 0 ? 0 : -0.25))));
    expect(p.at('hips').y).toBeCloseTo(0.97 - 0.25, 3);
    expect(p.at('foot.l').distanceTo(v(0.1, ANKLE, 0))).toBeLessThan(0.001);
    expect(p.at('foot.r').distanceTo(v(-0.1, ANKLE - 0.25, 0))).toBeLessThan(0.001);
    expect(p.at('shin.l').z).toBeGreaterThan(0.25);
  });

  it('keeps the height of a lifted foot, and does not tilt it', () => {
    const animated = createPose(figure);
    animated[figure.names.indexOf('foot.l') * 10 + 1] += fx.from(0.3);
    const p = puppet(stack, animated);
    p.step(standing(terrain((x) => x / 2, 0.5)));
    expect(p.at('foot.l').y).toBeCloseTo(0.3 + 0.05 + ANKLE * Math.hypot(1, 0.5), 3);
    expect(p.facing('foot.l', v(0, 1, 0)).y).toBeCloseTo(1, 5);
  });

  it('does not push a foot that is lifted high into the hip', () => {
    const animated = createPose(figure);
    animated[figure.names.indexOf('foot.l') * 10 + 1] += fx.from(0.6);
    const p = puppet(stack, animated);
    p.step(standing(terrain((x) => (x > 0 ? 0.3 : 0))));
    expect(p.at('foot.l').y).toBeCloseTo(0.6 + ANKLE, 3);
  });

  it('takes a step without a jump, though the body pops up it', () => {
    const stair = (x: number) => (x > 0 ? 0.2 : 0);
    const p = puppet(stack);
    let before = [ANKLE, ANKLE, 0.97];
    for (let x = -0.5; x < 0.5; x += 0.02) {
      p.step(standing(terrain(stair), x, stair(x)));
      const heights = ['foot.l', 'foot.r', 'hips'].map((bone) => p.at(bone).y + stair(x));
      for (const i of [0, 1, 2]) expect(Math.abs(heights[i] - before[i])).toBeLessThan(0.051);
      before = heights;
    }
    expect(p.local).toEqual(figure.rest);
  });

  it('lets go in the air and over a drop', () => {
    const p = puppet(stack);
    const slope = standing(terrain((x) => x, 1));
    p.step(slope);
    for (let i = 0; i < 10; i++) p.step({ ...slope, grounded: false });
    expect(p.local).toEqual(figure.rest);
    expect(p.feet.reached(p.state)).toBe(false);
    p.step(standing(terrain((x) => (x > 0 ? 0 : -3))));
    expect(p.local).toEqual(figure.rest);
    expect(p.feet.reached(p.state)).toBe(false);
  });
});
