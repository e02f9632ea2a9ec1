import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import {
  clipDefinition,
  createReplayPlayer,
  createSimulation,
  decodeRig,
  defineGame,
  defineRig,
  defineSkeleton,
  deriveRig,
  encodeRig,
  type Rig,
  recordReplay,
} from 'tickback';
import { importRig } from 'tickback/gltf';
import { expect, test } from 'vitest';
import { about, boneAt, boneTrack, degreesApart, turned } from './support.ts';

const X = [1, 0, 0];
const body = defineRig({
  skeleton: defineSkeleton([
    { name: 'hand' },
    { name: 'finger', parent: 0, position: [0, 0.125, 0] },
    { name: 'thumb', parent: 0, rotation: turned(X, 10) },
  ]),
  clips: {},
});

/** Exported as a fist, which its clip keys throughout. The clip leaves the thumb alone, and the body has no `_end`. */
const fist = (rotation = turned(X, 60)) =>
  defineRig({
    skeleton: defineSkeleton([
      { name: 'hand' },
      { name: 'thumb', parent: 0, rotation: turned(X, 45) },
      { name: 'finger', parent: 0, position: [0, 0.25, 0], rotation, scale: [2, 2, 2] },
      { name: 'finger_end', parent: 2 },
    ]),
    clips: {
      punch: {
        tracks: [
          boneTrack('hand', 'position', { 0: [0, 0, 0], 10: [0, 0, 1] }),
          {
            type: 'transform',
            path: 'finger',
            keys: [{ time: 0, position: [0, 0.25, 0], rotation, scale: [2, 2, 2] }],
          },
          boneTrack('finger_end', 'position', { 0: [0, 0, 0] }),
        ],
      },
    },
  });
const carry = (from: Rig, to = body) => deriveRig(to, { clips: { punch: clipDefinition(from, 'punch') } });

test.each([
  ['as defined', fist()],
  ['from a baked file', decodeRig(encodeRig(fist()))],
  ['renamed and looped', deriveRig(fist(), { clips: { punch: { from: 0, loop: true } } })],
  ['trimmed and retimed', deriveRig(fist(), { clips: { punch: { from: 0, start: 2, speed: 1.5 } } })],
  ['by way of a rig with the same rest pose', carry(fist(), fist())],
  ['by way of a baked rig with another rest pose', decodeRig(encodeRig(carry(fist())))],
])('a clip %s keeps on another rig the tracks that equal its own rest pose', (_, source) => {
  const [finger, thumb] = [1, 2].map((bone) => boneAt(carry(source), 0, 3, bone));
  expect(degreesApart(finger.rotation, about(X, 60))).toBeLessThan(0.01);
  expect([finger.position, finger.scale]).toEqual([
    [0, 0.25, 0],
    [2, 2, 2],
  ]);
  expect(degreesApart(thumb.rotation, about(X, 10))).toBeLessThan(0.01);
});

test('an imported clip keeps them', async () => {
  const fighter = await importRig(readFileSync('sample-game/public/fighter.glb'), { clips: ['Idle'] });
  const { names } = fighter.skeleton;
  const other = defineSkeleton(names.map((name) => ({ name, rotation: turned(X, 77) })));
  const clip = clipDefinition(fighter, 0);
  const carried = defineRig({ skeleton: other, clips: { clip } });
  const held = clip.tracks.filter((track) => 'fallback' in track && 'rotation' in track.keys[0]);
  expect(held.length).toBeGreaterThan(0);
  for (const bone of held.map(({ path }) => names.indexOf(path as string))) {
    expect(degreesApart(boneAt(carried, 0, 5, bone).rotation, boneAt(fighter, 0, 5, bone).rotation)).toBeLessThan(0.01);
  }
});

test('those tracks change no hash on their own rig', () => {
  const part = fc.integer({ min: 1, max: 1000 });
  fc.assert(
    fc.property(fc.tuple(part, part, part, part), (rotation) => {
      const rig = fist(rotation);
      const { tracks, ...clip } = clipDefinition(rig, 0);
      const without = deriveRig(rig, {
        clips: { punch: { ...clip, tracks: tracks.filter((track) => !('fallback' in track)) } },
      });
      expect(carry(rig, rig).hash).toBe(without.hash);
    }),
  );
});

test('nor on another rig, so a replay that was recorded without them opens and plays to its end', () => {
  const { tracks, ...clip } = clipDefinition(fist(), 0);
  const lossy = deriveRig(body, {
    clips: { punch: { ...clip, tracks: tracks.filter((track) => !('fallback' in track)) } },
  });
  const gameOn = (rig: Rig) =>
    defineGame({
      id: 'fist@1',
      input: {},
      definitions: [rig],
      init: () => ({ height: 0 }),
      step(state) {
        state.height = boneAt(rig, 0, 0, 1).position[1] * 8;
      },
    });
  const sim = createSimulation({ game: gameOn(lossy), players: 1, seed: '' });
  const recorder = recordReplay(sim);
  while (sim.frame < 70) sim.step([{}]);
  const player = createReplayPlayer({ game: gameOn(carry(fist())), replay: recorder.save() });
  player.step(70);
  expect(player).toMatchObject({ ended: true, state: { height: 2 }, mismatch: { frame: 30 } });
  expect(player.mismatch?.message).toContain('docs/upgrading.md');

  const trimmed = (rig: Rig) => deriveRig(rig, { clips: { punch: { from: 0, start: 2, speed: 1.5 } } });
  expect(trimmed(carry(fist())).hash).toBe(trimmed(lossy).hash);
  expect(carry(carry(fist()), fist()).hash).toBe(carry(lossy, fist()).hash);
});

test('a track of your own wins over them, wherever it is in the list', () => {
  const clip = clipDefinition(fist(), 0);
  const tracks = [boneTrack('finger', 'rotation', { 0: turned(X, -30) }), ...clip.tracks];
  const rig = deriveRig(body, { clips: { punch: { ...clip, tracks } } });
  expect(degreesApart(boneAt(rig, 0, 0, 1).rotation, about(X, -30))).toBeLessThan(0.01);
});
