import fc from 'fast-check';
import { Matrix4, Vector3 } from 'three';
import {
  boneChanged,
  boneForward,
  boneSet,
  createPose,
  defineSkeleton,
  quat,
  readBone,
  toModelSpace,
  vec3,
  writeBone,
} from 'tickback';
import { expect, test } from 'vitest';
import { toThree, turned } from '../rig/support.ts';

const toMatrix = ({ position, rotation, scale }) =>
  new Matrix4().compose(
    new Vector3(...vec3.toNumbers(position)),
    toThree(rotation),
    new Vector3(...vec3.toNumbers(scale)),
  );
const chainOf = (bones) =>
  defineSkeleton(bones.map((bone, i) => ({ name: `b${i}`, parent: i > 0 ? i - 1 : undefined, ...bone })));

function modelPose(skeleton) {
  const model = createPose(skeleton);
  toModelSpace(skeleton, skeleton.rest, model);
  return model;
}

function expectMatrixProducts(bones) {
  const skeleton = chainOf(bones);
  const [model, expected] = [modelPose(skeleton), new Matrix4()];
  for (const bone of skeleton.allBones) {
    expected.multiply(toMatrix(readBone(skeleton.rest, bone)));
    expect(toMatrix(readBone(model, bone)).elements).toEqual(expected.elements.map((part) => expect.closeTo(part, 2)));
  }
}

const part = fc.integer({ min: -100, max: 100 }).map((value) => value / 100);
const sign = fc.constantFrom(1, -1);
const bone = fc.record({
  position: fc.tuple(part, part, part),
  rotation: fc.tuple(part, part, part, part),
  scale: fc
    .tuple(fc.constantFrom(1, 0.5, 1.25), sign, sign, sign)
    .map(([size, ...signs]) => signs.map((each) => each * size)),
});

test('model space is the product of matrices, mirrors included', () => {
  fc.assert(fc.property(fc.array(bone, { maxLength: 6 }), expectMatrixProducts));
});

test('uneven scale follows a quarter turn onto the axes that it then stretches', () => {
  expectMatrixProducts([
    { scale: [3, -1, 0.5] },
    { rotation: turned([0, 0, 1], 90) },
    { position: [1, 2, 3], rotation: turned([1, 1, 1], 120) },
  ]);
});

test('a mirrored pose gives exactly the mirrored result', () => {
  const mirror = ({ position: [x, y, z], rotation: [a, b, c, d], scale }) => ({
    position: [-x, y, z],
    rotation: [a, -b, -c, d],
    scale,
  });
  const check = (bones) => {
    const flipped = modelPose(chainOf(bones)).map((value, i) => ([0, 4, 5].includes(i % 10) ? -value : value));
    expect(modelPose(chainOf(bones.map(mirror)))).toEqual(flipped);
  };
  fc.assert(fc.property(fc.array(bone), check));
});

test('rotations keep their length down a chain of 1,000 bones', () => {
  const model = modelPose(chainOf(new Array(1000).fill({ rotation: turned([1, 2, 3], 7) })));
  expect(Math.hypot(...quat.toNumbers(readBone(model, 999).rotation))).toBeCloseTo(1, 4);
});

test('a bone set holds its ancestors, and a pose skips the other bones', () => {
  const skeleton = defineSkeleton([
    { name: 'root' },
    { name: 'leg', parent: 0 },
    { name: 'arm', parent: 0 },
    { name: 'hand', parent: 'arm' },
  ]);
  const [bones, model] = [boneSet(skeleton, ['hand']), createPose(skeleton).fill(7)];
  toModelSpace(skeleton, skeleton.rest, model, bones);
  expect([...bones]).toEqual([0, 2, 3]);
  expect([model[10], model[30]]).toEqual([7, 0]);
  expect(() => defineSkeleton([{ name: 'a', position: [0, 65536, 0] }])).toThrow('the position of bone "a"');
  expect(() => boneSet(skeleton, ['hnd'])).toThrow('did you mean "hand"?');
  expect(() => defineSkeleton([{ name: 'a', parent: 'b' }, { name: 'b' }])).toThrow('must come before it');
});

test('a bone points at its children, or else straight on from its parent', () => {
  const skeleton = defineSkeleton([
    { name: 'lone' },
    { name: 'hand', rotation: turned([0, 1, 0], 40) },
    { name: 'thumb', parent: 'hand', position: [0.3, 0.1, 0.4] },
    { name: 'finger', parent: 'hand', position: [0.3, -0.1, 0.4], rotation: turned([1, 2, 3], 70) },
  ]);
  const forward = (bone: string) => new Vector3(...vec3.toNumbers(boneForward(skeleton, bone)));
  const onward = new Vector3(0.3, -0.1, 0.4)
    .normalize()
    .applyQuaternion(toThree(readBone(skeleton.rest, 3).rotation).invert());
  expect(forward('hand').distanceTo(new Vector3(0.6, 0, 0.8))).toBeLessThan(1e-4);
  expect(forward('finger').distanceTo(onward)).toBeLessThan(1e-4);
  expect(forward('lone').toArray()).toEqual([0, 1, 0]);
  expect(() => forward('hnad')).toThrow('did you mean "hand"?');
});

test('a changed bone is told from the others, in local and in model poses', () => {
  const skeleton = chainOf([{}, { position: [0, 1, 0] }, { position: [0, 1, 0] }]);
  const [local, model] = [createPose(skeleton), createPose(skeleton)];
  writeBone(local, 0, { ...readBone(local, 0), rotation: quat.from(0, 0, 0, -1) });
  writeBone(local, 1, { ...readBone(local, 1), rotation: quat.from(1, 0, 0, 1) });
  toModelSpace(skeleton, local, model);
  expect([0, 1, 2].map((bone) => boneChanged(skeleton.rest, local, bone))).toEqual([false, true, false]);
  expect([0, 1, 2].map((bone) => boneChanged(modelPose(skeleton), model, bone))).toEqual([false, true, true]);
  for (const bone of ['b1', 3]) expect(() => boneChanged(local, model, bone as never)).toThrow('use boneIndex');
});
