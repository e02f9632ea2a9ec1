import fc from 'fast-check';
import { Matrix4, Quaternion, Vector3 } from 'three';
import { fx, quat, transform, vec3 } from 'tickback';
import { expect, test } from 'vitest';

const part = fc.integer({ min: -10 * 65536, max: 10 * 65536 });
const vectors = fc.record({ x: part, y: part, z: part });
const rotations = fc.tuple(part, part, part, part).map((parts) => quat.from(...parts));
const v3 = (v) => new Vector3(...vec3.toNumbers(v));
const q4 = (q) => new Quaternion(...quat.toNumbers(q)).normalize();
const m4 = (t) => new Matrix4().compose(v3(t.position), q4(t.rotation), v3(t.scale));
const near = (ours, theirs: Vector3, within = 4e-5) => expect(v3(ours).distanceTo(theirs)).toBeLessThan(within);
const turnsAs = (ours, theirs: Quaternion) => expect(q4(ours).angleTo(theirs.normalize())).toBeLessThan(1e-4);

test('vectors agree with three.js', () =>
  fc.assert(
    fc.property(vectors, vectors, (a, b) => {
      near(vec3.cross(a, b), v3(a).cross(v3(b)));
      near(vec3.normalize(a), v3(a).normalize());
      near(vec3.lerp(a, b, fx.from(0.25)), v3(a).lerp(v3(b), 0.25));
      near(vec3.clampLength(a, fx.ONE), v3(a).clampLength(0, 1));
      expect(fx.toNumber(vec3.dot(a, b))).toBeCloseTo(v3(a).dot(v3(b)), 4);
      expect(fx.toNumber(vec3.distance(a, b))).toBeCloseTo(v3(a).distanceTo(v3(b)), 4);
    }),
  ));

test('a long vector has a length, and a tiny one a direction', () => {
  expect(vec3.length(vec3.from(3000, 0, -4000))).toBe(fx.from(5000));
  expect(vec3.normalize(vec3.of(0, 3, 4))).toEqual(vec3.from(0, 0.6, 0.8));
});

test('zero lengths have their documented results', () => {
  expect(vec3.normalize(vec3.zero())).toEqual({ x: 0, y: 0, z: 0 });
  expect(quat.normalize({ x: 0, y: 0, z: 0, w: 0 })).toEqual({ x: 0, y: 0, z: 0, w: 65536 });
  expect(quat.fromAxisAngle(vec3.zero(), fx.ONE)).toEqual(quat.identity());
});

test('rotations agree with three.js', () =>
  fc.assert(
    fc.property(rotations, rotations, vectors, part, (a, b, v, angle) => {
      fc.pre(Math.abs(q4(a).dot(q4(b))) > 1e-3 && vec3.length(v) > 0);
      turnsAs(quat.mul(a, b), q4(a).multiply(q4(b)));
      turnsAs(quat.slerp(a, b, fx.from(0.25)), q4(a).slerp(q4(b), 0.25));
      turnsAs(quat.fromAxisAngle(v, angle), new Quaternion().setFromAxisAngle(v3(v).normalize(), angle / 65536));
      near(quat.rotate(a, v), v3(v).applyQuaternion(q4(a)));
      expect(fx.toNumber(quat.angleBetween(a, b))).toBeCloseTo(q4(a).angleTo(q4(b)), 4);
    }),
  ));

test('fromTo turns one direction onto another, the opposite one too', () =>
  fc.assert(
    fc.property(vectors, vectors, (a, b) => {
      fc.pre(vec3.length(a) > 0 && vec3.length(b) > 0);
      for (const to of [b, vec3.neg(a)])
        near(quat.rotate(quat.fromTo(a, to), vec3.normalize(a)), v3(to).normalize(), 1e-4);
    }),
  ));

test('transforms compose as matrices do, mirrored ones too', () => {
  const sign = fc.constantFrom(2, -2);
  const transforms = fc
    .tuple(vectors, rotations, fc.tuple(sign, sign, sign))
    .map(([p, r, s]) => transform.of(p, r, vec3.from(...s)));
  fc.assert(
    fc.property(transforms, transforms, vectors, (a, b, point) => {
      near(transform.apply(transform.compose(a, b), point), v3(point).applyMatrix4(m4(a).multiply(m4(b))), 3e-3);
      near(transform.apply(transform.inverse(a), point), v3(point).applyMatrix4(m4(a).invert()), 1e-3);
    }),
  );
});
