import fc from 'fast-check';
import { type CapsuleDefinition, defineStage, fx, type StageSolid, vec3 } from 'tickback';
import { describe, expect, test } from 'vitest';
import { asMesh, startOn, type Triple } from './support.ts';

const RADIUS = 0.35;

const starter = (form: string) => (others: StageSolid[], from: Triple, capsule?: CapsuleDefinition) => {
  const solids: StageSolid[] = [{ type: 'floor' }, ...others];
  return startOn(defineStage(form === 'solids' ? { solids } : { meshes: [asMesh(solids)] }), from, capsule);
};

const near = (point: Triple, digits = 3) => point.map((value) => expect.closeTo(value, digits));
const box = (position: Triple, size: Triple, yaw = 0): StageSolid => ({ type: 'box', position, size, yaw });
const slope = (degrees: number): StageSolid => ({
  type: 'slope',
  position: [0, 0, 6],
  size: [6, 10 * Math.tan((degrees * Math.PI) / 180), 10],
});

const real = (min: number, max: number) => fc.integer({ min: min * 100, max: max * 100 }).map((value) => value / 100);
const obstacle = fc.record({
  type: fc.constantFrom('box' as const, 'slope' as const),
  position: fc.tuple(real(-4, 4), fc.oneof(fc.constant(0), real(0, 3)), real(-4, 4)),
  size: fc.tuple(real(0.05, 3), real(0.05, 2), real(0.05, 3)),
  yaw: fc.oneof(fc.constant(0), real(-3, 3)),
});
const stride = fc.oneof(fc.constant(0), real(-0.2, 0.2), real(-40, 40));
const moves = fc.array(fc.tuple(stride, stride, fc.boolean()), { minLength: 30, maxLength: 30 });
const pen = [-5, 5].flatMap((side): StageSolid[] => [
  { type: 'wall', from: [side, -5], to: [side, 5] },
  { type: 'wall', from: [-5, side], to: [5, side] },
]);

describe.each(['solids', 'triangles'])('among %s', (form) => {
  const start = starter(form);

  test('it lands exactly on the floor, and stays', () => {
    const { go, body } = start([], [0, 3, 0]);
    expect(go(0, 0, 10)[1]).toBeCloseTo(3 - 0.007 * 55, 3);
    expect(go(0, 0, 60)).toEqual([0, 0, 0]);
    expect(body).toMatchObject({ grounded: true, velocity: vec3.zero() });
  });

  test('it slides along a wall, and loses only the velocity into it', () => {
    const { go, body } = start([{ type: 'wall', from: [-50, 1], to: [50, 1] }], [0, 0, 0]);
    expect(go(0.0625, 0.125, 32)).toEqual(near([2, 0, 1 - RADIUS]));
    expect(body.velocity).toEqual(vec3.from(0.0625, 0, 0));
  });

  test('it comes to rest in a sharp corner, and rounds the corner of a box', () => {
    const corner = start(
      [-1, 1].map((x) => ({ type: 'wall', from: [x, 0], to: [0, 4] })),
      [0.2, 0, 0],
    );
    const rest = corner.go(0.01, 0.1, 100);
    expect(rest).toEqual(near([0, 0, 4 - RADIUS * Math.sqrt(17)]));
    expect(corner.go(0.01, 0.1, 1)).toEqual(rest);
    expect(start([box([0, 0, 0], [2, 3, 2])], [3, 0, 3]).go(-0.1, -0.1, 40)).toEqual(
      near([1 + RADIUS / Math.SQRT2, 0, 1 + RADIUS / Math.SQRT2]),
    );
  });

  describe('slopes', () => {
    test.each([10, 30, 45])('it walks up and down %i° without leaving it, slowing or sliding', (degrees) => {
      const angle = (degrees * Math.PI) / 180;
      const { go, airborneFrames } = start([slope(degrees)], [0, 0, 0]);
      const top = go(0, 0.125, 64);
      expect(top).toEqual(near([0, 7 * Math.tan(angle) + RADIUS * (1 / Math.cos(angle) - 1), 8]));
      expect(go(0, 0, 100)).toEqual(near(top, 4));
      expect(go(0, -2, 4)).toEqual(near([0, 0, 0]));
      expect(airborneFrames()).toBe(0);
    });

    test('it neither walks nor jumps its way up 60°, and slides down it', () => {
      const walker = start([slope(60)], [0, 0, 0]);
      expect(walker.go(0, 0.1, 200)[1]).toBe(0);
      expect(walker.airborneFrames()).toBe(0);
      walker.body.velocity.y = fx.from(0.13);
      expect(walker.go(0, 0.1, 200)[1]).toBe(0);
      expect(start([slope(60)], [0, 8, 4]).go(0, 0, 400)[1]).toBe(0);
    });

    test('it can stand in a trench between two steep slopes', () => {
      const sides = [1, -1].map(
        (side): StageSolid => ({
          type: 'slope',
          position: [0, 0, side],
          size: [20, 5, 2],
          yaw: side > 0 ? 0 : Math.PI,
        }),
      );
      const { go, body } = start(sides, [0, 6, 0.3]);
      go(0, 0, 100);
      expect(body.grounded).toBe(true);
      expect(go(0.0625, 0, 16)[0]).toBeCloseTo(1, 3);
      expect(body.grounded).toBe(true);
    });
  });

  describe('steps', () => {
    const stairs = Array.from({ length: 10 }, (_, i) =>
      box([0, 0, 11 + i * 0.125], [4, 0.18 * (i + 1), 20 - i * 0.25]),
    );

    test.each([0.002, 0.05, 0.5])(
      'it climbs and descends stairs at %f m a frame, on the ground throughout',
      (speed) => {
        const { go, airborneFrames } = start(stairs, [0, 0, 0]);
        expect(go(0, speed, Math.round(5 / speed))).toEqual([0, expect.closeTo(1.8, 3), expect.closeTo(5, 1)]);
        expect(go(0, -Math.min(speed, 0.1), Math.round(5 / Math.min(speed, 0.1)))[1]).toBe(0);
        expect(airborneFrames()).toBe(0);
      },
    );

    test.each([0.1, 0.35, 0.6])('with radius %f it takes a step of its step height, and none higher', (radius) => {
      for (const speed of [0.01, 0.1, 1]) {
        const heightAfter = (step: number) =>
          start([box([0, 0, 101], [4, step, 200])], [0, 0, 0], { radius }).go(0, speed, 160)[1];
        expect(heightAfter(0.3)).toBeCloseTo(0.3, 3);
        expect(heightAfter(0.32)).toBe(0);
      }
    });

    test('it does not step up where its head would not fit', () => {
      const { go, depth } = start([box([0, 0, 3], [4, 0.25, 4]), box([0, 1.9, 0], [4, 1, 12])], [0, 0, 0]);
      expect(go(0, 0.1, 50)[2]).toBeLessThan(1);
      expect(depth()).toBe(0);
    });

    test('it snaps down a small drop, and falls from a ledge', () => {
      const framesInAir = (height: number, speed: number) => {
        const { go, airborneFrames } = start([box([0, 0, 0], [2, height, 2])], [0, height, 0]);
        expect(go(0, speed, 80)[1]).toBe(0);
        return airborneFrames();
      };
      expect([framesInAir(0.25, 0.05), framesInAir(0.25, 1)]).toEqual([0, 0]);
      expect(Math.min(framesInAir(1, 0.05), framesInAir(1, 2))).toBeGreaterThan(10);
    });
  });

  test('a ceiling ends a jump', () => {
    const { go, body } = start([box([0, 2, 0], [4, 1, 4])], [0, 0, 0]);
    body.velocity.y = fx.ONE;
    expect(go(0, 0, 1)).toEqual(near([0, 0.2, 0]));
    expect(body.velocity.y).toBe(0);
  });

  test('at any speed, among any solids, it stays inside walls with no thickness and out of everything', () => {
    fc.assert(
      fc.property(fc.array(obstacle, { maxLength: 14, size: 'max' }), moves, (solids, strides) => {
        const { go, body, depth } = start([...pen, ...solids], [0, 6, 0]);
        go(0, 0, 50);
        for (const [x, z, jumps] of strides) {
          if (jumps && body.grounded) body.velocity.y = fx.from(0.13);
          for (let frame = 0; frame < 5; frame++) {
            const now = go(x, z, 1);
            if (Math.max(Math.abs(now[0]), Math.abs(now[2])) > 5 - RADIUS + 0.001 || depth() > 0.001)
              throw new Error(`at ${now}, ${depth()} deep`);
          }
        }
      }),
      { numRuns: 300 },
    );
  });

  test('wherever it is dropped, it comes to rest on the ground and stays still', () => {
    fc.assert(
      fc.property(fc.array(obstacle, { maxLength: 25, size: 'max' }), real(-4, 4), real(-4, 4), (solids, x, z) => {
        const { go, body } = start([...pen, ...solids], [x, 6, z]);
        const rest = go(0, 0, 900);
        expect([body.grounded, go(0, 0, 20), body.grounded]).toEqual([true, near(rest, 4), true]);
      }),
      { numRuns: 200 },
    );
  });

  test('it slides along a wall of many pieces, at any angle and up a slope, without catching', () => {
    fc.assert(
      fc.property(real(-3, 3), real(0, 0.8), real(0.02, 0.5), (yaw, rise, speed) => {
        const turn = (x: number, z: number) =>
          [x * Math.cos(yaw) + z * Math.sin(yaw), z * Math.cos(yaw) - x * Math.sin(yaw)] as const;
        const on = (x: number, z: number): Triple => [turn(x, z)[0], 0, turn(x, z)[1]];
        const pieces = Array.from({ length: 30 }, (_, i) => box(on(1, i), [1, 40, 1], yaw));
        const { go, airborneFrames } = start(
          [...pieces, { type: 'slope', position: on(0, 17), size: [4, 30 * rise + 0.01, 30], yaw }],
          [0, 0, 0],
        );
        const [x, , z] = go(...turn(speed, speed), 50);
        expect([x, 0, z]).toEqual(near(on(0.5 - RADIUS, speed * 50), 1));
        expect(airborneFrames()).toBe(0);
      }),
      { numRuns: 100 },
    );
  });

  test('it climbs open stairs, and a step with a gap before it', () => {
    const treads = Array.from({ length: 8 }, (_, i) => box([0, 0.2 * i + 0.15, 1 + 0.35 * i], [2, 0.05, 0.3]));
    const stairs = start(treads, [0, 0, 0]);
    expect(stairs.go(0, 0.07, 49)).toEqual(near([0, 1.6, 3.43]));
    expect(stairs.airborneFrames()).toBe(0);
    const gap = start([box([0, 0, 0], [4, 1, 2]), box([0, 0, 3.05], [4, 1.2, 4])], [0, 1, 0]);
    expect(gap.go(0, 0.07, 40)).toEqual(near([0, 1.2, 2.8]));
  });
});

describe('among solids alone', () => {
  const start = starter('solids');

  test('a capsule placed inside a solid comes out by the nearest face', () => {
    expect(start([box([0, 0, 0], [2, 5, 2])], [0.9, 0, 0]).go(0, 0, 1)).toEqual(near([1 + RADIUS, 0, 0]));
    expect(start([], [0, -50, 0]).go(0, 0, 1)).toEqual([0, 0, 0]);
  });

  test('on a symmetric stage, mirrored moves end exactly mirrored', () => {
    fc.assert(
      fc.property(fc.array(obstacle, { maxLength: 6, size: 'max' }), moves, (half, strides) => {
        const others = half.map(({ position: [x, y, z], yaw, ...solid }) => ({
          ...solid,
          position: [-x, y, z] as const,
          yaw: -yaw,
        }));
        const [left, right] = [0, 1].map(() => start([...pen, ...half, ...others], [0, 6, 0]));
        expect(left.go(0, 0, 50)[0]).toBe(0);
        right.go(0, 0, 50);
        for (const [x, z, jumps] of strides) {
          for (const { body } of [left, right]) if (jumps && body.grounded) body.velocity.y = fx.from(0.13);
          const [a, b] = [left.go(x, z, 5), right.go(-x, z, 5)];
          if (a[0] !== -b[0] || a[1] !== b[1] || a[2] !== b[2]) throw new Error(`${a} does not mirror ${b}`);
        }
      }),
      { numRuns: 300 },
    );
  });
});
