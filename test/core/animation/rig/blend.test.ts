import fc from 'fast-check';
import { boneSet, createPose, createValues, fx, readBone, vec3 } from 'tickback';
import { expect, test } from 'vitest';
import { blendPose } from '../../../../core/animation/rig/blend-pose.ts';
import { Layers } from '../../../../core/animation/rig/layers.ts';
import { blendValues, getChannel } from '../../../../core/animation/rig/values.ts';
import { about, boneTrack, degreesApart, rigOf, skeleton, toThree, turned, valueTrack } from './support.ts';

const held = (degrees, x, more = []) => ({
  tracks: [
    boneTrack('hips', 'rotation', { 0: turned([0, 1, 0], degrees) }),
    boneTrack('hips', 'position', { 0: [x, 1, 0] }),
    ...more,
  ],
});
const rig = rigOf({
  left: held(170, 4, [valueTrack({ 0: 8 }), valueTrack({ 0: 'left' }, { path: 'side' })]),
  right: held(-170, -2, [valueTrack({ 0: 4 }), valueTrack({ 0: 'right' }, { path: 'side' })]),
  small: held(20, 2),
  raise: {
    tracks: [
      boneTrack('arm', 'rotation', {
        0: about([0, 0, 1], 30)
          .multiply(about([1, 0, 0], 40))
          .toArray(),
      }),
    ],
  },
  spin: { tracks: [boneTrack('arm', 'rotation', { 0: turned([0, 1, 0], 90) })] },
  catch: { tracks: [valueTrack({ 4: 10 }, { update: 'capture' })] },
});

function layersOf(of, ...items) {
  const layers = new Layers();
  for (const { clip, time = 0, weight = 1, mask = null, additive, captured } of items) {
    layers.add(
      of.clips.find(({ name }) => name === clip),
      fx.from(time),
      fx.from(weight),
      mask,
      additive,
      captured,
    );
  }
  return layers;
}

function blended(bone, ...items) {
  const local = createPose(skeleton).fill(12345);
  blendPose(rig, layersOf(rig, ...items), local);
  const { position, rotation } = readBone(local, bone);
  return { x: vec3.toNumbers(position)[0], rotation: toThree(rotation) };
}

test('two clips blend by the shortest path', () => {
  const { x, rotation } = blended(1, { clip: 'left', weight: 0.75 }, { clip: 'right', weight: 0.25 });
  expect(x).toBe(2.5);
  expect(degreesApart(rotation, about([0, 1, 0], 175))).toBeLessThan(0.05);
});

test('the rest pose makes up weights under 1, and weights over 1 are normalised', () => {
  const half = blended(1, { clip: 'small', weight: 0.5 });
  expect(half.x).toBe(1);
  expect(degreesApart(half.rotation, about([0, 1, 0], 10))).toBeLessThan(0.01);
  expect(blended(1, { clip: 'left' }, { clip: 'right' }).x).toBe(1);
  expect(blended(2).x).toBe(0.5);
});

test('a mask scales a layer bone by bone', () => {
  const mask = new Int32Array(rig.tracks.length).fill(fx.HALF, 1, 2);
  expect(blended(1, { clip: 'left', mask }).x).toBe(2);
  expect(degreesApart(blended(2, { clip: 'spin', mask }).rotation, about([0, 0, 1], 30))).toBeLessThan(0.01);
});

test.for([1, 0.5])('an additive layer at %f adds its difference from the rest pose', (weight) => {
  const { rotation } = blended(2, { clip: 'raise', weight, additive: true }, { clip: 'spin' });
  expect(degreesApart(rotation, about([0, 1, 0], 90).multiply(about([1, 0, 0], 40 * weight)))).toBeLessThan(0.01);
  expect(blended(1, { clip: 'left' }, { clip: 'small', weight, additive: true }).x).toBe(4 + 2 * weight);
});

test.for([-1, 2, 3.5])('an additive weight of %f turns that many times as far', (weight) => {
  const { rotation } = blended(2, { clip: 'spin' }, { clip: 'raise', weight, additive: true });
  expect(degreesApart(rotation, about([0, 1, 0], 90).multiply(about([1, 0, 0], 40 * weight)))).toBeLessThan(0.02);
});

test('continuous values blend, the last discrete value wins, and a capture starts from what it was given', () => {
  const values = createValues(rig);
  const [number, side] = [getChannel(rig, 'a:b'), getChannel(rig, 'side')];
  blendValues(
    rig,
    layersOf(rig, { clip: 'left', weight: 0.5 }, { clip: 'right', weight: 0.25 }, { clip: 'small', weight: 0.25 }),
    values,
  );
  expect([values[number.slot], side.labels[values[side.slot]]]).toEqual([fx.from(5), 'right']);
  blendValues(rig, layersOf(rig, { clip: 'catch', time: 2, captured: [...values] }), values);
  expect([values[number.slot], values[side.slot]]).toEqual([fx.from(7.5), 0]);
});

test('the fast loops, the general loop and a set of bones all give the same bits', () => {
  const part = fc.integer({ min: -999, max: 999 }).map((value) => value / 317);
  const vector = fc.tuple(part, part, part);
  const key = fc.record(
    {
      time: fc.integer({ min: 0, max: 20 }).map((time) => time / 3),
      position: vector,
      scale: vector,
      rotation: fc.tuple(part, part, part, fc.constantFrom(0.4, -0.4)),
    },
    { requiredKeys: ['time'] },
  );
  const track = fc.record({
    type: fc.constant('transform'),
    path: fc.nat(2),
    keys: fc.array(key),
    interpolation: fc.constantFrom('nearest', 'linear', 'cubic'),
  });
  const clip = fc.record({ loop: fc.boolean(), tracks: fc.array(track, { maxLength: 3 }) });
  const time = fc.oneof(
    fc.nat(7),
    fc.nat(700).map((value) => value / 97),
  );
  const check = (a, b, timeA, timeB, share) => {
    const random = rigOf({ a, b });
    const pose = (mask, bones?) => {
      const local = createPose(skeleton).fill(7);
      const weight = share / 65536;
      blendPose(
        random,
        layersOf(
          random,
          { clip: 'a', time: timeA, weight, mask },
          { clip: 'b', time: timeB, weight: 1 - weight, mask },
        ),
        local,
        bones,
      );
      return [...local];
    };
    const general = pose(new Int32Array(3).fill(fx.ONE));
    expect(pose(null)).toEqual(general);
    expect(pose(null, boneSet(skeleton, ['hips']))).toEqual(general.fill(7, 20));
  };
  fc.assert(fc.property(clip, clip, time, time, fc.oneof(fc.constant(65536), fc.nat(65536)), check), { numRuns: 600 });
});
