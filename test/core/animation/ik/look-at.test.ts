import { Vector3 } from 'three';
import { defineIkStack, defineSkeleton, fx, type LookAtIkOptions, lookAtIk } from 'tickback';
import { describe, expect, it } from 'vitest';
import { chainOf, circleThrough, DEGREE, fixed, puppet, seeded, v } from './support.ts';

const AHEAD = v(0, 0, 1);
const head = (options: Partial<LookAtIkOptions> = {}, skeleton = chainOf([[0, 0, 0]])) =>
  puppet(defineIkStack(skeleton, { look: lookAtIk({ bone: 1, ...options }) }));
const toward = (yaw: number, pitch: number) =>
  new Vector3().setFromSphericalCoords(1, (90 - pitch) * DEGREE, yaw * DEGREE);

function lookingAt(target: Vector3, options: Partial<LookAtIkOptions>) {
  const p = head(options);
  p.look.setTarget(p.state, fixed(target));
  p.step();
  return p;
}

describe('lookAtIk', () => {
  it('turns the given axis, or what faced forward at rest, to the target on any rig', () => {
    const random = seeded('look');
    for (let i = 0; i < 200; i++) {
      const skeleton = defineSkeleton([
        { name: 'neck', rotation: random.rotation().toArray(), scale: [i % 3 ? 2 : -2, 2, 2] },
        { name: 'b1', parent: 0, rotation: random.rotation().toArray() },
      ]);
      const p = head({ axis: i % 2 ? '-y' : undefined }, skeleton);
      const forward = v(p.facing('b1', v(1, 0, 0)).z, p.facing('b1', v(0, 1, 0)).z, p.facing('b1', AHEAD).z);
      const target = random.direction();
      p.look.setTarget(p.state, fixed(target));
      p.step();
      expect(p.facing('b1', i % 2 ? v(0, -1, 0) : forward).angleTo(target)).toBeLessThan(0.001);
      expect(p.look.reached(p.state)).toBe(true);
    }
  });

  it.each([
    [20, 10, 20, 10, true],
    [100, 0, 60, 0, false],
    [-100, 0, -40, 0, false],
    [0, 80, 0, 45, false],
    [0, -80, 0, -20, false],
    [180, 0, 0, 0, false],
  ])('within an oval, for a target at %d°, %d° looks to %d°, %d°', (yaw, pitch, toYaw, toPitch, reached) => {
    const p = lookingAt(toward(yaw, pitch), {
      limit: { yaw: [-40 * DEGREE, 60 * DEGREE], pitch: [-20 * DEGREE, 45 * DEGREE] },
    });
    expect(p.facing('b1', AHEAD).angleTo(toward(toYaw, toPitch))).toBeLessThan(0.001);
    expect(p.look.reached(p.state)).toBe(reached);
  });

  it('turns about one axis only if the other limit is 0', () => {
    const p = lookingAt(toward(40, 20), { limit: { yaw: 2, pitch: 0 } });
    expect(p.facing('b1', v(0, 1, 0)).y).toBeCloseTo(1, 6);
    expect(p.facing('b1', AHEAD).angleTo(toward(40, 0))).toBeLessThan(2 * DEGREE);
  });

  it('never flips or leaves its cone as the target passes overhead or behind, at any strength', () => {
    const random = seeded('behind');
    for (const limit of [undefined, 1, { yaw: 1, pitch: 0.3 }]) {
      for (const [through, miss, strength] of [
        [v(0, 1, 0), 0, 1],
        [v(0, 0, -1), 0, 1],
        [v(0, 0, -1), 0.02, 1],
        [v(0, 0, -1), 0.1, 0.8],
        [v(0, 0, -1), 0, 0.3],
      ] as const) {
        const p = head({ limit });
        p.look.setStrength(p.state, fx.from(strength));
        circleThrough(through, miss, random).forEach((direction, i) => {
          p.look.setTarget(p.state, fixed(direction));
          const turned = p.step();
          if (i > 0) expect(turned).toBeLessThan(limit ? 4 : 12);
          if (limit) expect(p.facing('b1', AHEAD).angleTo(AHEAD)).toBeLessThan(1.0001);
        });
      }
    }
  });

  it('turns half way at half strength, rolls, and ignores a target on the bone', () => {
    expect(lookingAt(toward(80, 0), { strength: 0.5 }).facing('b1', AHEAD).angleTo(toward(40, 0))).toBeLessThan(0.001);
    expect(lookingAt(AHEAD, { roll: Math.PI / 2 }).facing('b1', v(1, 0, 0)).y).toBeCloseTo(1, 4);
    expect(lookingAt(v(0, 0, 0), {}).facing('b1', AHEAD).z).toBeCloseTo(1, 6);
    expect(() => head({ limit: 60 })).toThrow('in radians');
  });
});
