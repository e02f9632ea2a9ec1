import { CubicBezierCurve, Vector2 } from 'three';
import { clipEdit, fx } from 'tickback';
import { describe, expect, test } from 'vitest';
import {
  about,
  boneAt,
  boneTrack,
  channelAt,
  degreesApart,
  playTrack,
  rigOf,
  turned,
  valueTrack,
} from '../rig/support.ts';

const valuesAt = (clip, times, more?) => {
  const rig = rigOf({ clip }, more);
  return times.map((time) => channelAt(rig, 'clip', time, 'a:b'));
};
const near = (values) => values.map((value) => expect.closeTo(value, 4));

describe('interpolation', () => {
  test('nearest holds the earlier key, even between frames', () => {
    const tracks = [valueTrack({ 0: 1, 2.5: 5, 4: 9 }, { interpolation: 'nearest' })];
    expect(valuesAt({ tracks }, [0, 2.49, 2.5, 3.99, 4])).toEqual([1, 1, 5, 5, 9]);
  });

  test('linear is right between frames, and in a last frame that is cut short', () => {
    expect(valuesAt({ tracks: [valueTrack({ 0: 0, 2.5: 10 })] }, [0.25, 2.25, 2.5, 99, -1])).toEqual([1, 9, 10, 10, 0]);
  });

  test('cubic is Catmull-Rom, which ignores spacing and repeats the end keys', () => {
    const formula = (p0, p1, p2, p3, t) =>
      p1 + ((p2 - p0) * t + (2 * p0 - 5 * p1 + 4 * p2 - p3) * t ** 2 + (3 * p1 - p0 - 3 * p2 + p3) * t ** 3) / 2;
    const tracks = [valueTrack({ 0: 1, 4: 5, 14: -2, 16: 3 }, { interpolation: 'cubic' })];
    const expected = [formula(1, 1, 5, -2, 0.25), formula(1, 5, -2, 3, 0.3), formula(5, -2, 3, 3, 0.5)];
    expect(valuesAt({ tracks }, [1, 7, 15])).toEqual(near(expected));
  });

  test.for([
    [3, 0.2 ** 3, 0.7 ** 3],
    [0.4, 1 - 0.8 ** 2.5, 1 - 0.3 ** 2.5],
    [-2, 0.4 ** 2 / 2, 1 - 0.6 ** 2 / 2],
    [0, 0, 0],
  ])('an ease of %f follows its formula', ([ease, ...expected]) => {
    const keys = [
      { time: 0, value: 0, ease },
      { time: 10, value: 1 },
    ];
    expect(valuesAt({ tracks: [valueTrack({}, { keys })] }, [2, 7, 10])).toEqual(near([...expected, 1]));
  });

  test('rotations go the short way at even speed, whatever their sign', () => {
    const far = turned([1, 2, 0], 170).map((part) => -part);
    const rig = rigOf({ clip: { tracks: [boneTrack('hips', 'rotation', { 0: [0, 0, 0, 1], 10: far })] } });
    for (const time of [1, 2.5, 9]) {
      expect(degreesApart(boneAt(rig, 0, time, 1).rotation, about([1, 2, 0], 17 * time))).toBeLessThan(0.01);
    }
  });

  test('cubic rotation is a slerp of two slerps', () => {
    const q = [about([1, 0, 0], 10), about([0, 1, 0], 40), about([0, 1, 1], 70), about([1, 0, 1], 20)];
    const keys = Object.fromEntries(q.map((each, i) => [i * 10, each.toArray()]));
    const rig = rigOf({ clip: { tracks: [boneTrack('hips', 'rotation', keys, { interpolation: 'cubic' })] } });
    const expected = q[1]
      .clone()
      .slerp(q[2], 0.3)
      .slerp(q[0].clone().slerp(q[3], 0.3), 2 * 0.3 * 0.7);
    expect(degreesApart(boneAt(rig, 0, 13, 1).rotation, expected)).toBeLessThan(0.01);
  });

  test('a Bezier track follows its handles', () => {
    const keys = [
      { time: 0, value: 1, outHandle: [8, 3] },
      { time: 10, value: 2, inHandle: [-1, -4] },
    ];
    const clip = { tracks: [{ type: 'bezier', path: 'a:b', keys }] } as never;
    const curve = new CubicBezierCurve(new Vector2(0, 1), new Vector2(8, 4), new Vector2(9, -2), new Vector2(10, 2));
    for (const { x, y } of curve.getPoints(7)) expect(clipEdit.valueAt(clip, 0, x)).toBeCloseTo(y, 3);
    expect(valuesAt(clip, [3, 9])).toEqual(near([3, 9].map((time) => clipEdit.valueAt(clip, 0, time))));
  });
});

describe('the ends of a track', () => {
  const track = (more?) => valueTrack({ 2: 10, 6: 70, 11: 999 }, more);

  test('a clip that does not loop has no value before its first key, and ignores keys past its end', () => {
    expect(valuesAt({ length: 10, tracks: [track()] }, [1.9, 2, 10], { defaults: { 'a:b': -1 } })).toEqual([
      -1, 10, 70,
    ]);
  });

  test('loop wrap runs from the last key round to the first', () => {
    expect(valuesAt({ length: 10, loop: true, tracks: [track()] }, [0, 1, 7, 10])).toEqual([30, 20, 60, 30]);
  });

  test('a loop without wrap holds both ends', () => {
    expect(valuesAt({ length: 10, loop: true, tracks: [track({ loopWrap: false })] }, [0, 9])).toEqual([10, 70]);
  });

  test('a disabled track does nothing', () => {
    const rig = rigOf({ clip: { tracks: [boneTrack('hips', 'position', { 0: [9, 9, 9] }, { enabled: false })] } });
    expect(boneAt(rig, 0, 0, 1).position).toEqual([0, 1, 0]);
  });
});

describe('values', () => {
  test('booleans, strings and vectors keep their kind', () => {
    expect(valuesAt({ tracks: [valueTrack({ 2: true, 4: false })] }, [1, 2, 3.9, 4])).toEqual([
      false,
      true,
      true,
      false,
    ]);
    expect(valuesAt({ tracks: [valueTrack({ 2: 'jab', 4: 'hook' })] }, [1, 2, 4])).toEqual(['', 'jab', 'hook']);
    expect(valuesAt({ tracks: [valueTrack({ 0: [0, 8], 4: [4, 0] })] }, [1])).toEqual([[1, 6]]);
    expect(valuesAt({ tracks: [valueTrack({ 0: 0, 4: 8 }, { update: 'discrete' })] }, [3, 4])).toEqual([0, 8]);
  });

  test('a capture runs from the value before into its first key', () => {
    const tracks = [valueTrack({ 4: 10, 6: 0 }, { update: 'capture' })];
    expect(valuesAt({ tracks }, [0, 1, 4, 5], { defaults: { 'a:b': 2 } })).toEqual([2, 4, 10, 5]);
  });

  test("a path to a bone's position or scale moves the bone", () => {
    const tracks = [
      valueTrack({ 0: 0, 4: 8 }, { path: 'hips:position.x' }),
      valueTrack({ 0: [2, 2, 2] }, { path: 'hips:scale' }),
    ];
    const rig = rigOf({ clip: { tracks } });
    expect(boneAt(rig, 0, 1, 1)).toMatchObject({ position: [2, 1, 0], scale: [2, 2, 2] });
    expect(rig.channels).toEqual([]);
  });
});

test('an animation track plays other clips until it is stopped', () => {
  const rig = rigOf({
    outer: { length: 30, tracks: [playTrack({ 5: 'bob', 20: null }), boneTrack('root', 'position', { 0: [7, 0, 0] })] },
    bob: {
      loop: true,
      tracks: [boneTrack('hips', 'position', { 0: [0, 2, 0], 4: [0, 6, 0] }), valueTrack({ 0: 1, 4: 5 })],
    },
  });
  expect([4, 5, 8, 10, 20].map((time) => boneAt(rig, 'outer', time, 1).position[1])).toEqual([1, 2, 5, 3, 1]);
  expect(boneAt(rig, 'outer', 8, 0).position).toEqual([7, 0, 0]);
  expect(channelAt(rig, 'outer', 10, 'a:b')).toBe(2);
});

test.for([
  [
    'a misspelt bone',
    { tracks: [boneTrack('hip', 'position', { 0: [0, 0, 0] })] },
    'no bone "hip" for a track of clip "Punch"; did you mean "hips"?',
  ],
  [
    'a misspelt field of a key',
    { tracks: [boneTrack('hips', 'postion', { 0: [0, 0, 0] })] },
    'has no field "postion"; did you mean "position"?',
  ],
  [
    'a rotation of three numbers',
    { tracks: [boneTrack('hips', 'rotation', { 0: [0, 0, 1] })] },
    'the rotation of key 0 of track "hips" of clip "Punch" must have 4',
  ],
  ['a value of NaN', { tracks: [valueTrack({ 0: Number.NaN })] }, 'not NaN'],
  [
    'a fixed-point value',
    { tracks: [valueTrack({ 0: fx.ONE })] },
    'an ordinary number from -32767 to 32767, not 65536',
  ],
  ['a key before time 0', { tracks: [valueTrack({ '-1': 0 })] }, 'the time of key 0'],
  ['a track of mixed kinds', { tracks: [valueTrack({ 0: 1, 1: true })] }, 'both a number and a boolean'],
  [
    'one path with two kinds',
    { tracks: [valueTrack({ 0: 1 }), valueTrack({ 0: 'x' })] },
    '"a:b" is a number in clip "Punch" but a string',
  ],
  [
    'a continuous boolean',
    { tracks: [valueTrack({ 0: true }, { update: 'continuous' })] },
    "can't interpolate a boolean",
  ],
  ['a misspelt interpolation', { tracks: [valueTrack({ 0: 1 }, { interpolation: 'cubik' })] }, 'did you mean "cubic"?'],
  [
    'a float among the arguments of a method',
    { tracks: [{ type: 'method', path: 'x', keys: [{ time: 0, method: 'hit', args: [0.5] }] }] },
    'use fx.from',
  ],
  ['a clip that plays itself', { tracks: [playTrack({ 0: 'Punch' })] }, '"Punch" plays "Punch"'],
  ['a misspelt clip to play', { tracks: [playTrack({ 0: 'punch' })] }, 'did you mean "Punch"?'],
  ['a misspelt field of a clip', { loops: true, tracks: [] }, 'did you mean "loop"?'],
] as const)('%s is refused, with the reason', ([, clip, message]) => {
  expect(() => rigOf({ Punch: clip })).toThrow(message);
});
