import { Line3, Vector3 } from 'three';
import { defineIkStack, fx, type JiggleOptions, jiggleBones, quat, transform, vec3 } from 'tickback';
import { describe, expect, it } from 'vitest';
import { slopeAndStep } from '../../../support/every-solver.ts';
import { chainOf, puppet, seeded, v } from './support.ts';

const rope = chainOf([[0, 0, 0], ...Array.from({ length: 3 }, () => [0, 0, -0.2])]);
const jiggling = (options: Partial<JiggleOptions> = {}) =>
  puppet(defineIkStack(rope, { rope: jiggleBones({ root: 'b1', ...options }) }));
const standing = (x: number, y = 0, z = 0, yaw = 0) => ({
  placement: transform.of(vec3.from(x, y, z), quat.fromYaw(fx.from(yaw))),
});
const EARTH = [0, -0.0027, 0] as const;

function settled(options: Partial<JiggleOptions>, scene = {}) {
  const p = jiggling(options);
  for (let i = 0; i < 400; i++) p.step(scene);
  return p;
}

describe('jiggleBones', () => {
  it('trails a move, swings past, and comes to a dead stop on the animation', () => {
    const p = jiggling();
    p.step(standing(0));
    const xs = Array.from({ length: 300 }, (_, i) => {
      p.step(standing(Math.min(i + 1, 4) * 0.05));
      if (i === 2) expect(p.rope.reached(p.state)).toBe(false);
      return p.at('b4').x;
    });
    expect(xs[3]).toBeLessThan(-0.1);
    expect(Math.max(...xs)).toBeGreaterThan(0.01);
    expect(p.at('b4').distanceTo(v(0, 0, -0.6))).toBeLessThan(0.001);
    expect(p.stretch()).toBeLessThan(1e-9);
    expect(p.rope.reached(p.state)).toBe(true);
    const before = p.state.slice();
    p.step(standing(0.2));
    expect(p.state).toEqual(before);
  });

  it('sags until the spring carries the weight, joint by joint', () => {
    const p = settled({ gravity: EARTH, stiffness: 0.05, joints: [{ bone: 'b3', mass: 3 }] });
    const slope = (from: string, to: string) => (p.at(to).y - p.at(from).y) / (p.at(to).z - p.at(from).z);
    expect(slope('b1', 'b2')).toBeCloseTo(0.0027 / (0.05 * 0.2), 2);
    expect(slope('b3', 'b4')).toBeCloseTo((3 * 0.0027) / (0.05 * 0.2), 1);
  });

  it('rings for less time with more damping', () => {
    const ringing = (damping: number) => {
      const p = jiggling({ damping });
      p.step(standing(0));
      let frames = 0;
      do p.step(standing(0.1));
      while (!p.rope.reached(p.state) && ++frames < 1000);
      return frames;
    };
    expect(ringing(0.3)).toBeLessThan(ringing(0.02) / 2);
  });

  it('settles after violent shaking with any spring, and keeps within its angle', () => {
    const random = seeded('springs');
    for (let i = 0; i < 30; i++) {
      const stiffness = [0.01, 0.2, 1, 500][i % 4];
      const p = jiggling({
        stiffness,
        mass: random.between(0.1, 3),
        damping: random.between(0.05, 1),
        gravity: EARTH,
        maxAngle: 1,
      });
      for (let frame = 0; frame < 30; frame++) {
        p.step(standing(...random.direction().multiplyScalar(0.4).toArray(), random.between(-3, 3)));
        expect(p.facing('b3', v(0, 0, 1)).angleTo(v(0, 0, 1))).toBeLessThan(1.001);
      }
      for (let frame = 0; frame < 600; frame++) p.stack.advance(p.state, rope.rest.slice(), p.model);
      expect(p.rope.reached(p.state)).toBe(true);
    }
  });

  it('starts again at rest after a teleport, a reset or a stop', () => {
    for (const how of ['teleport', 'reset', 'stop']) {
      const p = jiggling();
      for (const x of [0, 0.2, 0.4]) p.step(standing(x));
      if (how === 'reset') p.rope.reset(p.state);
      if (how === 'stop') {
        p.rope.stop(p.state);
        p.step(standing(0.5));
        p.rope.start(p.state);
      }
      for (let i = 0; i < 3; i++) {
        p.step(standing(how === 'teleport' ? 20000 : 0.6, 0, 0, 2));
        expect(p.at('b4').distanceTo(v(0, 0, -0.6))).toBeLessThan(0.001);
      }
    }
  });

  it.each([
    ['a sphere on a bone', { bone: 'b0', position: [0, -0.25, -0.2], radius: 0.15 }],
    ['a sphere in the world', { position: [0.01, -0.25, -0.2], radius: 0.15 }],
    ['a capsule', { bone: 'b0', position: [-1, -0.25, -0.2], to: [1, -0.25, -0.2], radius: 0.15 }],
  ] as const)('keeps whole bones out of %s', (_, collider) => {
    const p = jiggling({ gravity: EARTH, stiffness: 0.003, radius: 0.02, colliders: [collider] });
    const core = new Line3(
      new Vector3(...collider.position),
      new Vector3(...('to' in collider ? collider.to : collider.position)),
    );
    core.end.x += 1e-9;
    let nearest = 1;
    for (let i = 0; i < 150; i++) {
      p.step();
      for (const bone of ['b1', 'b2', 'b3']) {
        for (let along = 0; along <= 0.2; along += 0.02) {
          const point = p.at(bone, v(0, 0, -along));
          nearest = Math.min(nearest, core.closestPointToPoint(point, true, new Vector3()).distanceTo(point));
        }
      }
    }
    expect(nearest).toBeCloseTo(0.17, 3);
  });

  it('comes to rest against colliders without a tremor', () => {
    const random = seeded('tremor');
    for (let i = 0; i < 40; i++) {
      const position = [random.between(-0.03, 0.03), random.between(-0.3, -0.1), random.between(-0.4, 0)] as const;
      const to = i % 2 ? ([0, -1, position[2]] as const) : undefined;
      const colliders = [{ bone: 'b0', position, to, radius: random.between(0.05, 0.25) }];
      const p = jiggling({ gravity: EARTH, stiffness: random.between(0.005, 0.1), colliders });
      for (let frame = 0; frame < 1500; frame++) p.stack.advance(p.state, rope.rest.slice(), p.model);
      p.step();
      expect(p.step(), `collider ${i}`).toBeLessThan(0.03);
    }
  });

  it('lies on the ground', () => {
    const p = settled(
      { gravity: EARTH, stiffness: 0.002, ground: true, radius: 0.02 },
      { ...standing(0, 0.25, -1), ground: slopeAndStep },
    );
    expect(p.at('b4').y).toBeCloseTo(-0.23, 3);
    expect(p.rope.reached(p.state)).toBe(true);
  });

  it('swings a last bone by its tip offset, and refuses one with no length', () => {
    const p = settled({ root: 'b4', tipOffset: [0.1, 0, 0], gravity: EARTH, stiffness: 0 });
    expect(p.facing('b4', v(1, 0, 0)).y).toBeCloseTo(-1, 3);
    expect(() => jiggling({ root: 'b4' })).toThrow('give a tipOffset');
    expect(() => jiggling({ joints: [{ bone: 'b0' }] })).toThrow('not one of the bones that swing');
  });
});

describe('ignoreTravel', () => {
  /** The most that the rope leans from straight back, in degrees, on a run to the side at 6 m/s from a standstill. */
  function lean(options: Partial<JiggleOptions>, turn = 0, speed = 0.1) {
    const p = jiggling(options);
    const leans = Array.from({ length: 200 }, (_, frame) => {
      p.step(standing(speed * frame, 0, 0, turn * frame));
      return (p.at('b2').angleTo(v(0, 0, -1)) * 180) / Math.PI;
    });
    return Math.max(...leans);
  }

  it('keeps a chain from trailing behind a run', () => {
    expect(lean({})).toBeGreaterThan(40);
    expect(lean({ ignoreTravel: true })).toBeLessThan(0.05);
  });

  it('at a share, feels the rest of the travel', () => {
    expect(lean({ ignoreTravel: 0.75 })).toBeCloseTo(lean({}, 0, 0.025), 0);
  });

  it('still swings with a turn, as it does on the spot', () => {
    expect(lean({}, 0.1, 0)).toBeGreaterThan(5);
    expect(lean({ ignoreTravel: true }, 0.1)).toBeCloseTo(lean({}, 0.1, 0), 1);
  });
});
