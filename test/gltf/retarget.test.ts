import fc from 'fast-check';
import { MathUtils, Quaternion, Vector3 } from 'three';
import { encodeRig } from 'tickback';
import { importRig, loadRig } from 'tickback/gltf';
import { describe, expect, test } from 'vitest';
import { modelPath, requireModels } from '../support/models.ts';
import { packGlb } from './make-gltf.ts';
import { type Build, errorOfDance, FRAMES, makeHumanoid, SCHEMES } from './make-humanoid.ts';
import { compare, type Study, SUBJECTS, study } from './retarget-reference.ts';
import { unpack } from './three-reference.ts';

function expectExact(error: { metres: number; degrees: number }) {
  expect(error.metres).toBeLessThan(0.001);
  expect(error.degrees).toBeLessThan(0.1);
}

async function danceOn(build: Build, sourceBuild: Build) {
  const [body, source] = [makeHumanoid({ ...build, clip: null }), makeHumanoid(sourceBuild)];
  return { body, source, rig: await importRig(body.bytes, { add: [source.bytes], scale: 'fit' }) };
}

describe('between files of one body, every joint is where it should be', () => {
  const builds = fc.record({
    scheme: fc.constantFrom(...(Object.keys(SCHEMES) as Build['scheme'][])),
    twist: fc.constantFrom(undefined, 'chain', 'leaf'),
    ends: fc.boolean(),
    armature: fc.boolean(),
    zUp: fc.boolean(),
    rest: fc.tuple(fc.integer({ min: 0, max: 70 }), fc.integer({ min: 0, max: 40 })),
    axes: fc.string({ maxLength: 2 }),
    units: fc.constantFrom(0.01, 1, 100),
    facing: fc.constantFrom(0, 90, 180, -90, 30),
  });

  test('whatever their names, rest poses, axes, units, facing, twist bones and end bones', async () => {
    const property = fc.asyncProperty(builds, builds, fc.boolean(), async (build, sourceBuild, fingers) => {
      // A body that lies along z is stood up, unless the clips are its own.
      fc.pre(!(build.zUp && sourceBuild.zUp));
      const { body, rig } = await danceOn({ ...build, fingers }, { ...sourceBuild, fingers });
      expectExact(errorOfDance(body, rig, 'dance', /^(?!root)/));
    });
    await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 25) });
  });

  test.for([
    ['feet that hang from IK controls', { scheme: 'Unreal', loose: /Foot$/ }],
    [
      'limbs that hang from controls',
      { scheme: 'Rigify', twist: 'chain', loose: /(UpperLeg|UpperArm|Shoulder|neck)$/ },
    ],
    ["Biped's hierarchy", { scheme: 'Biped', biped: true, twist: 'leaf' }],
    ['no hierarchy at all', { scheme: 'VRoid', loose: /^(?!root)/ }],
    ['the same names in an A-pose', { rest: [45, 0] }],
    ['the same names with other rolls', { axes: 'rolled' }],
  ] as [string, Build][])('with %s, in either file', async ([, build]) => {
    for (const [ours, theirs] of [
      [build, {}],
      [{}, build],
    ]) {
      const { body, rig } = await danceOn({ ...ours, fingers: true }, { ...theirs, fingers: true });
      expectExact(errorOfDance(body, rig, 'dance'));
    }
  });

  test.for([
    [2, 5],
    [5, 2],
    [1, 3],
    [3, 4],
  ])('a spine of %i bones bends as one of %i does', async ([spines, theirs]) => {
    const { body, rig } = await danceOn({ spines }, { spines: theirs });
    const { degrees, metres } = errorOfDance(body, rig, 'dance');
    expect(degrees).toBeLessThan(0.1);
    expect(metres).toBeLessThan(0.001);
  });

  test('with the hips at the origin at rest, and on the floor in the clip', async () => {
    const [body, source] = [makeHumanoid({ clip: null }), unpack(makeHumanoid({ scheme: 'Unreal' }).bytes)];
    source.json.nodes[1].translation = [0, 0, 0];
    const { metres } = errorOfDance(
      body,
      await importRig(body.bytes, { add: [packGlb(source)] }),
      'dance',
      /^(?!root)/,
    );
    // The floor is guessed from the toes.
    expect(metres).toBeLessThan(0.01);
  });

  test('with the clips upright and the rest pose lying down', async () => {
    const [body, source] = [makeHumanoid({ clip: null }), unpack(makeHumanoid({ scheme: 'Unreal' }).bytes)];
    source.json.nodes[1] = {
      ...source.json.nodes[1],
      translation: [0, 0, 0.96],
      rotation: [Math.SQRT1_2, 0, 0, Math.SQRT1_2],
    };
    expectExact(errorOfDance(body, await importRig(body.bytes, { add: [packGlb(source)] }), 'dance'));
  });

  test('under a top node that mirrors', async () => {
    const made = makeHumanoid({ axes: 'a', clip: null });
    const { json, bin } = unpack(made.bytes);
    json.nodes.push({ name: 'mirror', scale: [-1, 1, 1], children: [0] });
    const rig = await importRig(packGlb({ json, bin }), { add: [makeHumanoid({ scheme: 'Unreal' }).bytes] });
    const [wanted, got] = [made.pose(FRAMES), made.poseOf(rig, 'dance', FRAMES)];
    for (const part of ['Hand', 'Toes']) {
      expect(
        got[made.ids.indexOf(`right${part}`)].point.distanceTo(wanted[made.ids.indexOf(`left${part}`)].point),
      ).toBeLessThan(0.001);
    }
  });
});

test('the root and the hips travel in proportion to the legs', async () => {
  const { body, source, rig } = await danceOn({ legs: [0.5, 0.5] }, { units: 100 });
  const [theirs, ours] = [source.pose(FRAMES), body.poseOf(rig, 'dance', FRAMES)];
  expect(ours[0].point.distanceTo(theirs[0].point.clone().multiplyScalar(0.5))).toBeLessThan(0.001);
  expect(ours[1].point.setY(0).distanceTo(theirs[1].point.setY(0).multiplyScalar(0.5))).toBeLessThan(0.01);
});

test.for(['chain', 'leaf'] as const)(
  'a twist bone in the middle of a forearm, as a %s, takes half of the twist',
  async (twist) => {
    const { body, rig } = await danceOn({ twist }, { scheme: 'Unreal' });
    const twistOf = (id: string, frame: number) => {
      const pose = body.poseOf(rig, 'dance', frame);
      const [forearm, bone] = ['leftLowerArm', id].map((part) => pose[body.ids.indexOf(part)].turn);
      const { x, w } = forearm.clone().invert().multiply(bone);
      return MathUtils.radToDeg(2 * Math.atan(x / w));
    };
    const frames = [0, 3, 6, 9, 12];
    expect(Math.max(...frames.map((frame) => Math.abs(twistOf('leftHand', frame))))).toBeGreaterThan(10);
    for (const frame of frames)
      expect(twistOf('leftLowerArmTwist', frame)).toBeCloseTo(twistOf('leftHand', frame) / 2, 1);
  },
);

describe('turn and mirror', () => {
  test('a model that faces -z is turned with its own clips and those that are added', async () => {
    const body = makeHumanoid({ facing: 180, armature: true, axes: 'a' });
    const rig = await importRig(body.bytes, { turn: 180, add: [makeHumanoid({ clip: 'other' }).bytes] });
    for (const clip of ['dance', 'other']) expectExact(errorOfDance(body, rig, clip, /./, 180));
    expect(encodeRig(await importRig(body.bytes, { turn: 360 }))).toEqual(encodeRig(await importRig(body.bytes)));
  });

  test.for(['dance', 'other'])('each joint of the mirrored clip %s is the reflection of its twin', async (clip) => {
    const body = makeHumanoid({ axes: 'a', rest: [45, 20], fingers: true, facing: 90 });
    const add = [makeHumanoid({ clip: 'other', fingers: true }).bytes];
    const rig = await importRig(body.bytes, { add, mirror: [clip], clips: [`${clip}_mirrored`] });
    const [wanted, got] = [body.pose(FRAMES), body.poseOf(rig, `${clip}_mirrored`, FRAMES)];
    body.ids.forEach((id, node) => {
      const twin = body.ids.indexOf(id.replace(/^left|^right/, (side) => (side === 'left' ? 'right' : 'left')));
      const { point, turn } = wanted[twin];
      expect(got[node].point.distanceTo(new Vector3(-point.x, point.y, point.z)), id).toBeLessThan(0.001);
      expect(got[node].turn.angleTo(new Quaternion(turn.x, -turn.y, -turn.z, turn.w)), id).toBeLessThan(0.002);
    });
  });
});

describe('real characters', () => {
  const studies = new Map<string, Promise<Study>>();
  const studyOf = (name: string) => studies.get(name) ?? studies.set(name, study(SUBJECTS[name])).get(name);
  const names = Object.keys(SUBJECTS);
  const pairs = names.flatMap((from) => names.filter((to) => to !== from).map((to) => [from, to]));

  // ALL_CLIPS=1 plays every clip of every file, in half a minute.
  test.for(pairs)('the clips of %s on %s', async ([from, to], context) => {
    if (![from, to].every((name) => /fighter|Mixamo/.test(name))) requireModels(context);
    const [source, body] = [await studyOf(from), await studyOf(to)];
    const clips = process.env.ALL_CLIPS ? source.names : SUBJECTS[from].clips;
    const indices = clips.map((clip) => body.names.length + source.names.indexOf(clip));
    const rig = await importRig(body.bytes, { add: [source.bytes], clips: indices });
    clips.forEach((clip, index) => {
      const worst = compare(source, source.play(clip), body, body.playRig(rig, index));
      const limits = { direction: 3, twist: 1, stretch: 0.001, travel: 0.06, lowerFoot: 0.03, plantedFoot: 0.2 };
      for (const [kind, limit] of Object.entries(limits)) expect(worst[kind], `${kind} in ${clip}`).toBeLessThan(limit);
    });
  });

  test('an animal is refused, though its bones have human names', async (context) => {
    requireModels(context);
    await expect(
      loadRig('sample-game/public/fighter.glb', { add: [modelPath('khronos/Fox/Fox.gltf')] }),
    ).rejects.toThrow(
      /Fox.gltf: it has other bones than the body, and only humanoids can be retargeted. In this file, /,
    );
  });
});
