import { freeze } from 'immer';
import { type ClipDefinition, clipEdit } from 'tickback';
import { expect, test } from 'vitest';
import { boneTrack, methodTrack, valueTrack } from '../rig/support.ts';

// Frozen, so that any function that changed its argument would throw.
const clip: ClipDefinition = freeze(
  {
    length: 10,
    tracks: [
      valueTrack({ 0: 0, 4: 8, 10: 2 }),
      methodTrack({ 2: 'a', 6: 'b' }),
      boneTrack('hips', 'position', { 2: [0, 0, 0], 6: [4, 8, 0] }),
    ],
  },
  true,
);
const paths = (edited) => edited.tracks.map(({ path }) => path);
const times = (edited, track = 0) => edited.tracks[track].keys.map(({ time }) => time);

test('tracks are added, found, moved, swapped, copied, changed and removed', () => {
  expect(paths(clipEdit.addTrack(clip, valueTrack({}, { path: 'new' }), 1))).toEqual(['a:b', 'new', 'body', 'hips']);
  expect([clipEdit.findTrack(clip, 'body'), clipEdit.findTrack(clip, 'body', 'audio')]).toEqual([1, -1]);
  expect(paths(clipEdit.moveTrack(clip, 0, 2))).toEqual(['body', 'hips', 'a:b']);
  expect(paths(clipEdit.swapTracks(clip, 'hips', 0))).toEqual(['hips', 'body', 'a:b']);
  expect(clipEdit.copyTrack(clip, 'body', clipEdit.clear())).toEqual({ tracks: [clip.tracks[1]] });
  expect(clipEdit.updateTrack(clip, 1, { enabled: false }).tracks[1]).toEqual({ ...clip.tracks[1], enabled: false });
  expect(paths(clipEdit.removeTrack(clip, 'body'))).toEqual(['a:b', 'hips']);
});

test('keys are inserted in order, on the step, over any at that time', () => {
  expect(times(clipEdit.insertKey(clip, 0, { time: 2.3, value: 1 }))).toEqual([0, 2.3, 4, 10]);
  const snapped = clipEdit.insertKey({ ...clip, step: 2 }, 0, { time: 4.9, value: 1 });
  expect(snapped.tracks[0].keys).toEqual([
    { time: 0, value: 0 },
    { time: 4, value: 1 },
    { time: 10, value: 2 },
  ]);
});

test('keys are found, changed, retimed and removed', () => {
  expect([1, 2, 5, 99].map((time) => clipEdit.findKey(clip, 'body', time))).toEqual([-1, 0, 0, 1]);
  expect([5, 6].map((time) => clipEdit.findKey(clip, 'body', time, true))).toEqual([-1, 1]);
  expect(clipEdit.updateKey(clip, 0, 1, { ease: 2 }).tracks[0].keys[1]).toEqual({ time: 4, value: 8, ease: 2 });
  expect(clipEdit.retimeKey(clip, 1, 0, 8).tracks[1].keys).toEqual([
    { time: 6, method: 'b' },
    { time: 8, method: 'a' },
  ]);
  expect(times(clipEdit.removeKey(clip, 0, 0))).toEqual([4, 10]);
  expect(times(clipEdit.removeKeyAt(clip, 0, 4))).toEqual([0, 10]);
});

test('a window lists the keys that it crosses', () => {
  expect(clipEdit.keysCrossed(clip, 0, 4, 6)).toEqual([1, 2]);
  expect(clipEdit.keysCrossed({ ...clip, loop: true }, 'body', 3, -12)).toEqual([0, 1, 0]);
});

test('a track can be read at any time', () => {
  expect(clipEdit.valueAt(clip, 0, 1.5)).toBe(3);
  expect(clipEdit.valueAt({ ...clip, loop: true }, 0, 11.5)).toBe(3);
  expect([1, 3].map((time) => clipEdit.transformAt(clip, 'hips', time))).toEqual([{}, { position: [1, 2, 0] }]);
});

test('trimming and stretching keep the curves', () => {
  const curved = clipEdit.updateTrack(clip, 0, { interpolation: 'cubic' });
  const trimmed = clipEdit.trim(curved, 3, 8);
  expect([trimmed.length, times(trimmed, 1)]).toEqual([5, [3]]);
  for (const time of [0, 2, 5]) expect(clipEdit.valueAt(trimmed, 0, time)).toBe(clipEdit.valueAt(curved, 0, time + 3));
  expect(clipEdit.valueAt(clipEdit.stretch(curved, 25), 0, 5)).toBe(clipEdit.valueAt(curved, 0, 2));
  expect(clipEdit.valueAt(clipEdit.trim({ tracks: [valueTrack({ 0: 'x', 9: 'y' })] }, 3), 0, 0)).toBe('x');
});

test('a mistake is named at the edit that makes it', () => {
  expect(() => clipEdit.removeTrack(clip, 'bdy')).toThrow('did you mean "body"?');
  expect(() => clipEdit.removeKey(clip, 0, 3)).toThrow('track "a:b" has no key 3; it has 3');
  expect(() => clipEdit.removeKeyAt(clip, 0, 3)).toThrow('no key at frame 3');
  expect(() => clipEdit.insertKey(clip, 'body', { time: 1, value: 2 })).toThrow('no field "value"');
  expect(() => clipEdit.trim(clip, 2, 11)).toThrow('the end of the clip');
});
