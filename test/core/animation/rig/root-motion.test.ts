import fc from 'fast-check';
import { Vector3 } from 'three';
import {
  createPose,
  defineRig,
  defineSkeleton,
  deriveRig,
  fx,
  readBone,
  sampleClip,
  toModelSpace,
  vec3,
} from 'tickback';
import { expect, test } from 'vitest';
import { advanceTime } from '../../../../core/animation/clip/playhead.ts';
import { rootDelta } from '../../../../core/animation/rig/root-motion.ts';
import { about, boneAt, boneTrack, degreesApart, playTrack, rigOf, toThree, turned } from './support.ts';

const UP = new Vector3(0, 1, 0);
const turning = (bone, byTime, axis = [0, 1, 0]) =>
  boneTrack(
    bone,
    'rotation',
    Object.fromEntries(Object.entries(byTime).map(([time, degrees]) => [time, turned(axis, degrees)])),
  );
const clips = {
  walk: { loop: true, tracks: [boneTrack('root', 'position', { 0: [0, 0, 0], 5: [0, 0.5, 1], 10: [0, 0, 2] })] },
  corner: {
    loop: true,
    tracks: [boneTrack('root', 'position', { 0: [0, 0, 0], 10: [1, 0, 2] }), turning('root', { 0: 0, 10: 90 })],
  },
  spin: { tracks: [turning('root', { 0: 0, 3: 150, 6: 300, 9: 450 })] },
  both: { length: 40, tracks: [playTrack({ 0: 'corner', 10: 'walk', 30: null })] },
  still: { length: 5, tracks: [] },
};
const rig = rigOf(clips, { rootMotion: { bone: 'root' } });

/** Where a character ends up that follows the root motion of these steps. */
function follow(of, name, steps) {
  const clip = of.clips.find((each) => each.name === name);
  const [out, position] = [new Int32Array(4), new Vector3()];
  let [time, yaw] = [0, 0];
  for (const step of steps) {
    rootDelta(clip, time, fx.from(step), out);
    position.add(new Vector3(out[0], out[1], out[2]).divideScalar(65536).applyAxisAngle(UP, yaw));
    yaw += out[3] / 65536;
    time = advanceTime(clip.length, clip.loop, time, fx.from(step));
  }
  return { position, yaw, time, summary: [...position.toArray(), (yaw * 180) / Math.PI] };
}
const near = (values) => values.map((value) => expect.closeTo(value, 2));
const frames = (count, size = 1) => new Array(count).fill(size);

test('travel adds up through loops, and leaves the bob in the pose', () => {
  expect(follow(rig, 'walk', frames(25)).summary).toEqual([0, 0, 5, 0]);
  expect(follow(rig, 'walk', [-35]).summary).toEqual([0, 0, -7, 0]);
  expect(boneAt(rig, 'walk', 5, 0).position).toEqual([0, 0.5, 0]);
  expect(follow(rig, 'still', [3]).summary).toEqual([0, 0, 0, 0]);
});

test('a 90° turn turns 90°, and four of them come home', () => {
  expect(follow(rig, 'corner', frames(10)).summary).toEqual(near([1, 0, 2, 90]));
  expect(follow(rig, 'corner', [20]).summary).toEqual(near([3, 0, 1, 180]));
  expect(follow(rig, 'corner', frames(40)).summary).toEqual(near([0, 0, 0, 360]));
  expect(follow(rig, 'spin', [99]).summary).toEqual(near([0, 0, 0, 450]));
});

test('any steps, forward or back, end where one step of their sum does', () => {
  const check = (steps) => {
    const [many, one] = [steps, [steps.reduce((sum, step) => sum + step, 0)]].map((each) =>
      follow(rig, 'corner', each),
    );
    expect(many.yaw).toBe(one.yaw);
    expect(many.position.distanceTo(one.position)).toBeLessThan(0.001);
  };
  fc.assert(fc.property(fc.array(fc.integer({ min: -400, max: 400 }).map((step) => step / 8)), check));
});

test('the clips that a clip plays carry it', () => {
  expect(follow(rig, 'both', frames(40)).summary).toEqual(near([5, 0, 2, 90]));
});

test('travel and turn can each be left in the pose', () => {
  const partly = deriveRig(rig, { rootMotion: { bone: 'root', travel: 'yz', turn: false } });
  expect(follow(partly, 'corner', [5]).summary).toEqual([0, 0, 1, 0]);
  expect(follow(partly, 'walk', [5]).summary).toEqual([0, 0.5, 1, 0]);
  expect(boneAt(deriveRig(rig, { rootMotion: null }), 'corner', 10, 0).position).toEqual([1, 0, 2]);
});

test('the pose in place, carried by the root motion, is the clip as it was, even under a z-up armature', () => {
  const skeleton = defineSkeleton([
    { name: 'armature', rotation: turned([1, 0, 0], -90) },
    { name: 'hips', parent: 0, position: [0, 0, 1] },
    { name: 'hand', parent: 1, position: [1, 0.2, 0.3] },
  ]);
  const tracks = [
    boneTrack('hips', 'position', { 0: [0.2, 0.1, 1], 10: [1, -3, 1.2] }),
    turning('hips', { 0: 25, 10: 140 }, [0.2, 0, 1]),
  ];
  const whole = defineRig({ skeleton, clips: { lunge: { tracks } } });
  const inPlace = deriveRig(whole, { rootMotion: { bone: 'hips' } });
  const hand = (of, time) => {
    const [local, model] = [createPose(skeleton), createPose(skeleton)];
    sampleClip(of, 0, fx.from(time), local);
    toModelSpace(skeleton, local, model);
    const { position, rotation } = readBone(model, 2);
    return { position: new Vector3(...vec3.toNumbers(position)), rotation: toThree(rotation) };
  };
  for (const time of [0, 4, 10]) {
    const [{ position, yaw }, ours, expected] = [
      follow(inPlace, 'lunge', frames(time)),
      hand(inPlace, time),
      hand(whole, time),
    ];
    expect(ours.position.applyAxisAngle(UP, yaw).add(position).distanceTo(expected.position)).toBeLessThan(0.001);
    expect(
      degreesApart(about([0, 1, 0], (yaw * 180) / Math.PI).multiply(ours.rotation), expected.rotation),
    ).toBeLessThan(0.02);
  }
  expect(follow(inPlace, 'lunge', [10]).position.z).toBeGreaterThan(2.5);
});
