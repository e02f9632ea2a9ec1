import fc from 'fast-check';
import { cuesCrossed, fx } from 'tickback';
import { expect, test } from 'vitest';
import { advanceTime } from '../../../../core/animation/clip/playhead.ts';
import { methodTrack, playTrack, rigOf, valueTrack } from '../rig/support.ts';

const tracks = [methodTrack({ 0: 'start', 4: 'middle', 10: 'end' })];
const rig = rigOf({ once: { tracks }, loop: { loop: true, tracks } });
const crossed = (of, clip, from, delta) =>
  cuesCrossed(of, clip, fx.from(from), fx.from(delta)).flatMap((cue) => (cue.type === 'method' ? [cue.method] : []));

test.for([
  ['on the first frame', 'once', 0, 1, ['start']],
  ['not on arriving', 'once', 3, 1, []],
  ['on leaving', 'once', 4, 1, ['middle']],
  ['on the last frame', 'once', 9, 1, ['end']],
  ['once when overshooting', 'once', 3, 100, ['middle', 'end']],
  ['never after the end', 'once', 10, 1, []],
  ['never while still', 'once', 4, 0, []],
  ['at the seam', 'loop', 9.5, 1, ['end', 'start']],
  ['over several loops', 'loop', 5, 20, ['end', 'start', 'middle', 'end', 'start', 'middle']],
  ['in reverse, in the order crossed', 'once', 10, -10, ['end', 'middle', 'start']],
  ['never after the start in reverse', 'once', 0, -1, []],
  ['in reverse at the seam', 'loop', 0.5, -1, ['start', 'end']],
] as const)('a method key fires %s', ([, clip, from, delta, expected]) => {
  expect(crossed(rig, clip, from, delta)).toEqual(expected);
});

test('however a run is cut into steps, each key fires once for each time it is passed', () => {
  const quarters = (max) => fc.integer({ min: 0, max: max * 4 }).map((count) => count / 4);
  const check = (times, steps, loop, sign) => {
    const played = rigOf({
      clip: { length: 7.5, loop, tracks: [methodTrack(Object.fromEntries(times.map((time) => [time, String(time)])))] },
    });
    let time = sign > 0 || loop ? 0 : 7.5;
    const fired = steps.flatMap((step) => {
      const now = crossed(played, 0, time, step * sign);
      time = advanceTime(fx.from(7.5), loop, fx.from(time), fx.from(step * sign)) / 65536;
      return now;
    });
    const total = steps.reduce((sum, step) => sum + step, 0);
    const ahead = times.map((at) => (sign > 0 ? at : 7.5 - at)).sort((a, b) => a - b);
    const laps = Array.from({ length: loop ? 60 : 1 }, (_, lap) => lap * 7.5);
    const passed = laps.flatMap((lap) => ahead.filter((at) => lap + at < total || (at === 7.5 && lap + at === total)));
    expect(fired).toEqual(passed.map((at) => String(sign > 0 ? at : 7.5 - at)));
  };
  fc.assert(
    fc.property(fc.uniqueArray(quarters(7.5)), fc.array(quarters(20)), fc.boolean(), fc.constantFrom(1, -1), check),
    { numRuns: 500 },
  );
});

test('audio, trigger and method keys carry their data in fixed point', () => {
  const audio = { type: 'audio', path: 'voice', keys: [{ time: 1, stream: 'hah', startOffset: 2, endOffset: 0.5 }] };
  const method = { type: 'method', path: 'body', keys: [{ time: 2, method: 'hit', args: [3, { low: true }] }] };
  const mixed = rigOf({ clip: { tracks: [method, audio, valueTrack({ 0: 1.5 }, { update: 'trigger' })] } });
  expect(cuesCrossed(mixed, 0, fx.ZERO, fx.from(5))).toEqual([
    { type: 'trigger', time: 0, path: 'a:b', track: 5, value: 98304 },
    { type: 'audio', time: 65536, path: 'voice', track: 4, stream: 'hah', startOffset: 131072, endOffset: 32768 },
    { type: 'method', time: 131072, path: 'body', track: 3, method: 'hit', args: [3, { low: true }] },
  ]);
  expect(Object.isFrozen(method.keys[0].args)).toBe(false);
});

test('the keys of a played clip fire while it plays', () => {
  const outer = { length: 40, tracks: [playTrack({ 2: 'loop', 16: 'once', 30: null, 40: 'once' })] };
  const nested = rigOf({ outer, once: { tracks }, loop: { loop: true, tracks } });
  const fired = nested.clips[0].cues.flatMap((cue) =>
    cue.type === 'method' ? [`${cue.method} ${cue.time / 65536}`] : [],
  );
  expect(fired).toEqual(['start 2', 'middle 6', 'end 12', 'start 12', 'start 16', 'middle 20', 'end 26']);
});

test('the largest step through the shortest loop ends', () => {
  const tiny = rigOf({ clip: { length: 1 / 65536, loop: true, tracks: [methodTrack({ 0: 'tick' })] } });
  expect(cuesCrossed(tiny, 0, fx.ZERO, fx.MAX).length).toBeLessThan(40_000);
});
