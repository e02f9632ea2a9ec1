import fc from 'fast-check';
import { Line3, Plane, Triangle, Vector3 } from 'three';
import { defineStage, fx, type StageSolid, vec3 } from 'tickback';
import { expect, test } from 'vitest';
import { Contact } from '../../../../core/gameplay/collision/contact.ts';
import { Grid } from '../../../../core/gameplay/collision/grid.ts';
import { measureContact } from '../../../../core/gameplay/collision/prism.ts';
import { solidPrism } from '../../../../core/gameplay/collision/solids.ts';
import { SWEPT_STRIDE, timeOfImpact } from '../../../../core/gameplay/collision/swept-capsules.ts';

const real = (min: number, max: number) => fc.integer({ min: min * 100, max: max * 100 }).map((value) => value / 100);
const triple = (min: number, max: number) => fc.tuple(real(min, max), real(min, max), real(min, max));
const UP = new Vector3(0, 1, 0);

test("a capsule's distance from a slope is that from the slope's triangles", () => {
  fc.assert(
    fc.property(
      triple(0.5, 3),
      real(0.1, 0.5),
      real(-3, 3),
      triple(-4, 4),
      real(0, 2),
      (size, startHeight, yaw, centre, spine) => {
        const corner = (bits: number) =>
          new Vector3(
            bits & 1 ? size[0] / 2 : -size[0] / 2,
            bits & 2 ? (bits & 4 ? size[1] : startHeight) : 0,
            bits & 4 ? size[2] / 2 : -size[2] / 2,
          ).applyAxisAngle(UP, yaw);
        const quads = ['0132', '4675', '0451', '2376', '0264', '1573'].map((face) =>
          [...face].map((bits) => corner(Number(bits))),
        );
        const triangles = quads.flatMap(([a, b, c, d]) => [new Triangle(a, b, c), new Triangle(a, c, d)]);
        const planes = quads.map(([a, b, c]) => new Plane().setFromCoplanarPoints(a, b, c));
        let nearest = Infinity;
        for (let part = 0; part <= 100; part++) {
          const point = new Vector3(...centre).addScaledVector(UP, (spine * part) / 100);
          if (new Set(planes.map((plane) => plane.distanceToPoint(point) > 0)).size === 1) nearest = 0;
          for (const triangle of triangles)
            nearest = Math.min(nearest, triangle.closestPointToPoint(point, new Vector3()).distanceTo(point));
        }
        const contact = new Contact();
        const [x, y, z] = centre.map((part) => part * 65536);
        measureContact(
          solidPrism('the slope', { type: 'slope', position: [0, 0, 0], size, startHeight, yaw }),
          { x, y, z, radius: 0, spine: spine * 65536 },
          contact,
        );
        expect(Math.abs(Math.max(0, contact.gap / 65536) - nearest)).toBeLessThan(0.011);
        expect(Math.hypot(contact.nx, contact.ny, contact.nz)).toBeCloseTo(1, 6);
      },
    ),
  );
});

test('moving capsules first touch when a fine sampling of three.js segments says so', () => {
  const capsule = fc.tuple(triple(-1, 1), triple(-1, 1), triple(-1, 1), triple(-1, 1), real(0.05, 0.3), fc.boolean());
  fc.assert(
    fc.property(capsule, capsule, (...pair) => {
      const ends = pair.map(([a, b, c, d, , isSphere]) => (isSphere ? [a, a, c, c] : [a, b, c, d]));
      const buffer = Float64Array.from(
        pair.flatMap((shape, i) => [...ends[i].flat(), shape[4]]),
        (value) => value * 65536,
      );
      const gapAt = (t: number) => {
        const [first, second] = ends.map(
          ([a, b, c, d]) =>
            new Line3(new Vector3(...a).lerp(new Vector3(...c), t), new Vector3(...b).lerp(new Vector3(...d), t)),
        );
        const [p, q] = [new Vector3(), new Vector3()];
        first.distanceSqToLine3(second, p, q);
        return p.distanceTo(q) - pair[0][4] - pair[1][4];
      };
      const time = timeOfImpact(buffer, 0, buffer, SWEPT_STRIDE);
      if (time >= 0) expect(gapAt(time)).toBeLessThan(1e-6);
      const earlier = Array.from({ length: 200 }, (_, i) => gapAt((i / 200) * (time < 0 ? 1 : time)));
      if (time !== 0) expect(Math.min(...earlier)).toBeGreaterThan(-0.01);
    }),
    { numRuns: 300 },
  );
});

test('the grid finds what a test of every box finds', () => {
  const box = fc.tuple(
    real(-30, 30),
    real(-30, 30),
    fc.oneof({ arbitrary: real(0, 3), weight: 9 }, real(0, 90)),
    real(0, 3),
  );
  const grid = new Grid();
  fc.assert(
    fc.property(fc.array(box, { maxLength: 200, size: 'max' }), fc.array(box, { minLength: 5 }), (boxes, queries) => {
      grid.clear();
      for (const [x, z, width, depth] of boxes) grid.add(x, z, x + width, z + depth);
      grid.build(2);
      for (const [x, z, width, depth] of queries) {
        const expected = boxes.flatMap((b, i) =>
          b[0] <= x + width && b[0] + b[2] >= x && b[1] <= z + depth && b[1] + b[3] >= z ? [i] : [],
        );
        expect([...grid.found.slice(0, grid.query(x, z, x + width, z + depth)).sort()]).toEqual(expected);
      }
    }),
  );
});

const stage = defineStage({
  solids: [
    { type: 'floor' },
    { type: 'slope', position: [10, 0, 0], size: [2, 3, 4], yaw: Math.PI / 2 },
    { type: 'wall', from: [-5, 3], to: [5, 3], top: 2 },
  ],
  water: [{ position: [-10, 0, 0], size: [2, 1.5, 2] }],
});

test('the ground is the highest surface between two heights', () => {
  const hit = { height: fx.ZERO, normal: vec3.zero() };
  const groundAt = (top: number, bottom: number) =>
    stage.groundAt(fx.from(11), fx.ZERO, fx.from(top), fx.from(bottom), hit);
  expect(groundAt(5, -1)).toBe(true);
  expect(hit).toEqual({ height: fx.from(2.25), normal: vec3.from(-0.6, 0.8, 0) });
  expect(groundAt(1, -1)).toBe(true);
  expect(hit).toEqual({ height: 0, normal: vec3.from(0, 1, 0) });
  expect(groundAt(2, 1)).toBe(false);
});

test('spheres and rays stop at solids, and water has a depth', () => {
  expect(stage.sweep(vec3.from(0, 1, 0), fx.HALF, vec3.from(0, 0, 10))).toBe(fx.from(0.25));
  expect(stage.sweep(vec3.from(0, 1, 0), fx.ZERO, vec3.from(0, 0, 12))).toBe(fx.from(0.25));
  expect(stage.sweep(vec3.from(0, 2.6, 0), fx.HALF, vec3.from(0, 0, 10))).toBeNull();
  expect([0.5, 2, -1].map((y) => stage.waterDepth(vec3.from(-10, y, 0)))).toEqual([fx.ONE, 0, 0]);
});

test('mistakes in a stage are named', () => {
  const define = (solid: unknown) => () => defineStage({ solids: [{ type: 'floor' }, solid as StageSolid] });
  expect(define({ type: 'slop' })).toThrow(/solids\[1\].*did you mean "slope"/);
  expect(define({ type: 'box', position: [0, 0, 0], size: [1, 0, 1] })).toThrow(/size of solids\[1\]/);
  expect(define({ type: 'box', position: [0, Number.NaN, 0], size: [1, 1, 1] })).toThrow(
    /position of solids\[1\].*NaN/,
  );
  expect(define({ type: 'wall', from: [1, 1], to: [1, 1] })).toThrow(/no length/);
  expect(define({ type: 'floor', height: 1 })).toThrow(/no field "height"/);
});
