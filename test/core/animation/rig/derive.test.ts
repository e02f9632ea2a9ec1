import {
  clipDefinition,
  compileGraph,
  createPose,
  cuesCrossed,
  defineActor,
  defineGame,
  defineWorld,
  deriveRig,
  fx,
  getClip,
  groundMovement,
  sampleClip,
} from 'tickback';
import { expect, test } from 'vitest';
import { boneExtents } from '../../../../core/animation/rig/extents.ts';
import { boneAt, boneTrack, channelAt, methodTrack, playTrack, rigOf, turned, valueTrack } from './support.ts';

const punch = {
  tracks: [
    boneTrack('hips', 'position', { 0: [0, 0, 0], 40: [40, 0, 0] }),
    boneTrack(
      'arm',
      'rotation',
      { 0: turned([1, 0, 0], 10), 13.5: turned([1, 1, 0], 80) },
      { interpolation: 'nearest' },
    ),
    methodTrack({ 2: 'early', 20: 'hit' }),
  ],
};
const rig = rigOf({ Punch: punch, Idle: { length: 8, tracks: [] } });
const names = (of) => of.clips.map(({ name }) => name);

test('clips are picked, renamed, looped and added', () => {
  const derived = deriveRig(rig, {
    clips: { jab: 'Punch', idle: { from: 1, loop: true }, extra: { length: 3, tracks: [] } },
  });
  expect(derived.clips.map(({ name, loop, length }) => [name, loop, length / 65536])).toEqual([
    ['jab', false, 40],
    ['idle', true, 8],
    ['extra', false, 3],
  ]);
  expect(names(deriveRig(rig, { keep: true, clips: { jab: 'Punch', Idle: { from: 'Idle', loop: true } } }))).toEqual([
    'Punch',
    'Idle',
    'jab',
  ]);
});

test('a clip is trimmed, retimed and then given tracks', () => {
  const tracks = [valueTrack({ 4: true, 6: false })];
  const derived = deriveRig(rig, { clips: { jab: { from: 'Punch', start: 10, end: 30, speed: 2, tracks } } });
  expect(getClip(derived, 'jab').length).toBe(fx.from(10));
  expect([0, 2.5, 10].map((time) => boneAt(derived, 0, time, 1).position[0])).toEqual([10, 15, 30]);
  expect([1.7, 1.75].map((time) => boneAt(derived, 0, time, 2).rotation)).toEqual(
    [13, 14].map((time) => boneAt(rig, 0, time, 2).rotation),
  );
  expect(cuesCrossed(derived, 0, fx.ZERO, fx.from(10))).toMatchObject([{ method: 'hit', time: fx.from(5) }]);
  expect([3, 4, 6].map((time) => channelAt(derived, 0, time, 'a:b'))).toEqual([false, true, false]);
});

test('a clip that plays others is trimmed and retimed with them', () => {
  const step = {
    loop: true,
    tracks: [
      boneTrack('root', 'position', { 0: [0, 0, 0], 10: [0, 0, 5] }),
      boneTrack('arm', 'position', { 0: [0, 0, 0], 10: [10, 0, 0] }),
      methodTrack({ 1: 'lift', 7: 'land' }),
    ],
  };
  const walk = { length: 40, tracks: [playTrack({ 2: 'step', 32: null })] };
  const derived = deriveRig(rigOf({ step, walk }, { rootMotion: { bone: 'root' } }), {
    keep: true,
    clips: { part: { from: 'walk', start: 16, end: 36, length: 30 } },
  });
  // Frame t is frame 14 + t / 1.5 of the steps, until they stop at 30.
  expect([0, 3, 12, 21].map((time) => boneAt(derived, 'part', time, 2).position[0])).toEqual([4, 6, 2, 8]);
  expect(cuesCrossed(derived, 'part', fx.ZERO, fx.from(30)).filter(({ type }) => type === 'method')).toMatchObject([
    { method: 'land', time: fx.from(4.5) },
    { method: 'lift', time: fx.from(10.5) },
    { method: 'land', time: fx.from(19.5) },
  ]);
  const graph = compileGraph(derived, { root: 'part' });
  expect(fx.toNumber(graph.advance(graph.create(), fx.from(30)).travel.z)).toBeCloseTo(8, 3);
});

test('a game refuses a rig of another rate, also inside a graph or a world', () => {
  const slow = rigOf({ Idle: { tracks: [] } }, { rate: 30 });
  const kindOn = (of) => defineActor({ movement: [groundMovement({ graph: compileGraph(of, { root: 'Idle' }) })] });
  const game = (listed, rate?) => () =>
    defineGame({ id: 'a@1', rate, rigs: [listed], input: {}, init: () => ({}), step() {} });
  for (const listed of [slow, compileGraph(slow, { root: 'Idle' }), defineWorld({ actors: { a: kindOn(slow) } })]) {
    expect(game(listed)).toThrow('rigs[0] of game "a@1" has the rate 30; make it with rate: 60');
    expect(game(listed, 30)).not.toThrow();
  }
  expect(() => defineWorld({ actors: { a: kindOn(slow), b: kindOn(rig) } })).toThrow(
    '"a" and "b" have different rates',
  );
});

test('one frame can be held as a pose', () => {
  const derived = deriveRig(rig, { clips: { pose: { from: 'Punch', start: 7, end: 7, length: 20 } } });
  expect([0, 20].map((time) => boneAt(derived, 0, time, 1).position[0])).toEqual([7, 7]);
});

test('a compiled clip turns back into a definition of the same clip', () => {
  expect(rigOf({ Punch: clipDefinition(rig, 'Punch'), Idle: clipDefinition(rig, 'Idle') }).hash).toBe(rig.hash);
});

test('the hash follows every change', () => {
  const changes = [
    { clips: { Punch: 'Punch' } },
    { clips: { Punch: 'Punch', idle: 'Idle' } },
    { keep: true, clips: { Idle: { from: 'Idle', loop: true } } },
    { keep: true, clips: { Idle: { from: 'Idle', tracks: [methodTrack({ 1: 'x' })] } } },
    { keep: true, clips: { Idle: { from: 'Idle', tracks: [boneTrack('root', 'position', { 0: [0.0001, 0, 0] })] } } },
    { defaults: { 'a:b': 1 } },
    { rootMotion: { bone: 'hips' } },
  ];
  expect(new Set([rig.hash, ...changes.map((change) => deriveRig(rig, change).hash)]).size).toBe(changes.length + 1);
  expect(deriveRig(rig, {}).hash).toBe(rig.hash);
});

test('the extents of a bone cover every clip', () => {
  const { offsets, scales } = boneExtents(rig);
  expect([offsets[1], scales[1]]).toEqual([fx.from(40), fx.ONE]);
});

test('a bad source clip, range, speed, time or pose buffer is refused by name', () => {
  const derive = (jab) => () => deriveRig(rig, { clips: { jab } });
  expect(derive('punch')).toThrow('the rig has no clip "punch" for clip "jab"; did you mean "Punch"?');
  expect(derive({ from: 'Punch', end: 41 })).toThrow('the end of clip "jab" must be an ordinary number from 0 to 40');
  expect(derive({ from: 'Punch', length: 5, speed: 2 })).toThrow('keep one');
  expect(derive({ from: 'Punch', speed: 0 })).toThrow('the speed of clip "jab"');
  expect(() => sampleClip(rig, 0, 0.5 as never, createPose(rig.skeleton))).toThrow('use fx.from');
  expect(() => sampleClip(rig, 0, fx.ZERO, new Int32Array(3))).toThrow('use createPose');
  expect(() => deriveRig(Promise.resolve(rig) as never, {})).toThrow('await');
});
