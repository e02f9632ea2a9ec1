import { AnimationMixer, Bone, Box3, BoxGeometry, Group, LoopOnce, Mesh, MeshBasicMaterial, Vector3 } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import {
  createPose,
  createValues,
  defineRig,
  defineSkeleton,
  fx,
  readBone,
  sampleClip,
  sampleClipValues,
  toModelSpace,
} from 'tickback';
import { importRig } from 'tickback/gltf';
import { createModel, createRigView } from 'tickback/render';
import { describe, expect, test, vi } from 'vitest';
import { loadWithThree } from '../bench/model.ts';
import { makeGlb } from '../gltf/make-gltf.ts';
import { knightPath, modelPath, requireModels } from '../support/models.ts';
import { load, vertices, worstDistance } from './load.ts';
import { scriptedMatch } from './scripted-match.ts';

const robotPath = modelPath('quaternius/RobotExpressive.glb');
const roguePath = modelPath('kaykit/Rogue.glb');

let kayKit: ReturnType<typeof load>[];
function loadKayKit() {
  kayKit ??= [knightPath, roguePath].map((path) => load(path, { clips: ['Idle', 'Running_A'] }));
  return Promise.all(kayKit);
}

function play(model, clip, frame) {
  const { rig } = model;
  const [local, values] = [createPose(rig.skeleton), createValues(rig)];
  sampleClip(rig, clip, fx.from(frame), local);
  sampleClipValues(rig, clip, fx.from(frame), values);
  model.setPose(local, values);
  return local;
}

function withMixer(gltf, clip, frame, read) {
  const mixer = new AnimationMixer(gltf.scene);
  Object.assign(
    mixer
      .clipAction(gltf.animations.find(({ name }) => name === clip.name) ?? gltf.animations[clip.index])
      .setLoop(LoopOnce, 1),
    { clampWhenFinished: true },
  ).play();
  mixer.setTime(frame / 60);
  const result = read();
  mixer.stopAllAction();
  return result;
}

/** Baking all 76 takes seconds. */
function keepSomeClips(document) {
  for (const [i, clip] of document.getRoot().listAnimations().entries()) if (i % 8 !== 0) clip.dispose();
}

function addScene(document) {
  const root = document.getRoot();
  root.setDefaultScene(root.listScenes()[0]);
  document.createScene().addChild(document.createNode('elsewhere'));
}

describe('against AnimationMixer', () => {
  test.for([
    ['kaykit/Knight.glb', 1, keepSomeClips],
    ['quaternius/RobotExpressive.glb', 1],
    ['quaternius/RobotExpressive.glb', 0.4, addScene],
    ['khronos/Fox/Fox.gltf', 1],
    ['khronos/Fox/Fox.gltf', 0.01],
    ['khronos/AnimatedMorphCube.glb', 1],
    ['khronos/RiggedFigure.glb', 1],
    ['khronos/BoxAnimated.glb', 1],
    ['generator/Animation_Skin_02.gltf', 1],
  ])('the vertices of %s at scale %d agree to a two-thousandth of its size', async ([file, scale, edit], context) => {
    requireModels(context);
    const { bytes, gltf, rig } = await load(modelPath(file), { scale }, edit);
    const reference = await loadWithThree(bytes);
    reference.scene.scale.setScalar(scale);
    const size = new Box3().setFromPoints(vertices(reference.scene)).getSize(new Vector3()).length();
    const [model, other] = [createModel(rig, { model: gltf }), createModel(rig, { model: gltf })];
    const atRest = vertices(gltf.scene);
    for (const clip of rig.clips) {
      const frame = Math.floor(fx.toNumber(clip.length) * 0.4);
      play(model, clip, frame);
      play(other, rig.clips[0], 0);
      const expected = withMixer(reference, clip, frame, () => vertices(reference.scene));
      expect(worstDistance(vertices(model.object), expected), clip.name).toBeLessThan(size * 0.0005);
    }
    expect(worstDistance(vertices(gltf.scene), atRest)).toBe(0);
  });

  test('a rig drives another file with the same armature, by names', async (context) => {
    requireModels(context);
    const [knight, rogue] = await loadKayKit();
    const [borrowed, own] = [knight.rig, rogue.rig].map((rig) => createModel(rig, { model: rogue.gltf }));
    for (const model of [borrowed, own])
      play(
        model,
        model.rig.clips.find(({ name }) => name === 'Idle'),
        9,
      );
    expect(worstDistance(vertices(borrowed.object), vertices(own.object))).toBeLessThan(0.001);
    const fox = await load(modelPath('khronos/Fox/Fox.gltf'));
    expect(() => createModel(knight.rig, { model: fox.gltf })).toThrow(/has no node "hips" for a bone of its rig/);
  });
});

describe('a model that lacks bones of its rig', () => {
  const hips = { name: 'Hips', translation: [0, 1, 0] };
  const bone = (name, ...children) => ({ name, translation: [0, 0.25, 0], children });
  const rise = { node: 0, path: 'translation', times: [0, 1], values: [0, 1, 0, 0, 2, 0] };

  /** The two files number their nodes differently, as real exports do. */
  async function bind(rigNodes, modelNodes) {
    const rig = await importRig(
      makeGlb({ nodes: [{ ...hips, children: [1] }, ...rigNodes], clips: [{ channels: [rise] }] }),
    );
    const nodes = [{ name: 'Armature', children: [1] }, { ...hips, children: [2] }, ...modelNodes];
    const bytes = makeGlb({ nodes, joints: [...nodes.keys()].slice(1) });
    const model = createModel(rig, { model: await new GLTFLoader().parseAsync(new Uint8Array(bytes).buffer, '') });
    play(model, rig.clips[0], 60);
    return (name) => model.bone(name).getWorldPosition(new Vector3()).y;
  }

  test.for(['Head_end', 'HeadTop_End', 'Bip01 HeadNub'])(
    'is posed without %s, which can still carry things',
    async (end) => {
      const heightOf = await bind(
        [bone('Head', 2), bone(end, 3), bone(`${end}_end`)],
        [bone('Head', 3), bone('Hair', 4), bone('Hair2')],
      );
      expect(['Hips', 'Head', end, `${end}_end`].map(heightOf)).toEqual([2, 2.25, 2.5, 2.75]);
    },
  );

  test('is posed without its fingers', async () => {
    expect((await bind([bone('Hand', 2), bone('Index1', 3), bone('Index2')], [bone('Hand')]))('Index2')).toBe(2.75);
  });

  test('is refused if it has them under other names, or lacks one in the middle', async () => {
    const arm = [bone('Chest', 2), bone('Arm', 3), bone('Hand')];
    await expect(bind(arm, [bone('Chest', 3), bone('arm', 4), bone('hand')])).rejects.toThrow(
      'no node "Arm" for a bone of its rig; did you mean "arm"?',
    );
    await expect(bind(arm, [bone('Chest', 3), bone('Hand')])).rejects.toThrow('no node "Arm"');
  });
});

describe('attachments', () => {
  test('an accessory sits where the core has it, on an armature at scale 100', async (context) => {
    requireModels(context);
    const { gltf, rig } = await load(robotPath, { scale: 0.5 });
    const gem = Object.assign(new Group(), { name: 'gem' });
    const model = createModel(rig, {
      model: gltf,
      items: { gem: { model: gem, bone: 'Neck', position: [0, 0.25, 0] } },
    });
    model.wear(['gem']);
    const pose = createPose(rig.skeleton);
    toModelSpace(rig.skeleton, play(model, rig.clips[0], 20), pose);
    const { position, rotation } = readBone(pose, rig.skeleton.names.indexOf('Neck'));
    const float = (parts) => Object.fromEntries(Object.entries(parts).map(([key, part]) => [key, part / 65536]));
    const expected = new Vector3(0, 0.25, 0).applyQuaternion(float(rotation)).add(float(position));
    const worn = model.object.getObjectByName('gem');
    expect(worn.getWorldPosition(new Vector3()).distanceTo(expected)).toBeLessThan(0.001);
    expect(worn.getWorldScale(new Vector3()).x).toBeCloseTo(1, 3);
  });

  test.for(['Rogue_Body', 'Rogue_Cape'])('%s of another file moves as it does there', async (node, context) => {
    requireModels(context);
    const [knight, rogue] = await loadKayKit();
    const model = createModel(knight.rig, {
      model: knight.gltf,
      items: { part: { model: rogue.gltf, nodes: [node] } },
    });
    model.wear(['part']);
    const clip = rogue.rig.clips.find(({ name }) => name === 'Running_A');
    play(
      model,
      knight.rig.clips.find(({ name }) => name === clip.name),
      12,
    );
    const expected = withMixer(rogue.gltf, clip, 12, () => vertices(rogue.gltf.scene.getObjectByName(node)));
    expect(worstDistance(vertices(model.object.getObjectByName(node)), expected)).toBeLessThan(0.001);
  });
});

describe('a model made in code', () => {
  const keys = (...values) => values.map((value, i) => ({ time: i * 10, value }));
  const rig = defineRig({
    skeleton: defineSkeleton([{ name: 'hand.r' }]),
    clips: {
      glow: {
        tracks: [
          { type: 'value', path: 'lamp:material.opacity', keys: keys(1, 0) },
          { type: 'value', path: 'lamp:material.color', keys: keys([1, 0, 0], [0, 0, 1]) },
          { type: 'value', path: 'lamp:visible', keys: keys(false, true) },
          { type: 'value', path: 'face:mood', keys: keys('calm', 'cross') },
          { type: 'value', path: 'lamp:__proto__.renderOrder', keys: keys(1, 2) },
        ],
      },
    },
  });
  const box = (name) => Object.assign(new Mesh(new BoxGeometry(), new MeshBasicMaterial()), { name });
  const build = () => new Group().add(Object.assign(new Bone(), { name: 'hand.r' }), box('lamp'), box('hat'));

  test("value tracks set one copy's properties, and can be read", () => {
    const source = build();
    const [model, other] = [createModel(rig, { model: source }), createModel(rig, { model: source })];
    play(other, rig.clips[0], 10);
    play(model, rig.clips[0], 5);
    expect(model.node('lamp')).toMatchObject({ visible: false, material: { opacity: 0.5, color: { r: 0.5, b: 0.5 } } });
    expect(other.node('lamp')).toMatchObject({ visible: true, material: { opacity: 0 } });
    expect([model.value('face:mood'), other.value('face:mood')]).toEqual(['calm', 'cross']);
    expect(model.value('lamp:material.color')).toEqual([0.5, 0, 0.5]);
    expect(Mesh.prototype.renderOrder).toBeUndefined();
  });

  test('between steps, numbers blend and switches do not', () => {
    const match = scriptedMatch({ frame: 0 });
    const pose = ({ frame }, _, values) => sampleClipValues(rig, 'glow', fx.from(frame), values);
    const view = createRigView(match, { rig, model: build(), pose });
    match.step({ frame: 10 });
    match.alpha = 0.25;
    view.update(0);
    expect([view.model.value('lamp:material.opacity'), view.model.value('face:mood')]).toEqual([0.75, 'cross']);
  });

  test('what is worn follows a rollback', () => {
    const match = scriptedMatch(['sword']);
    const items = { hat: { nodes: ['hat'] }, sword: { model: box('blade'), bone: 'hand.r' } };
    const view = createRigView(match, { rig, model: build(), items, pose() {}, worn: (state) => state });
    const seen = () => {
      view.update(0);
      return ['hat', 'blade'].filter((name) => view.object.getObjectByName(name)?.visible);
    };
    expect(seen()).toEqual(['blade']);
    match.rollBack(['hat']);
    expect(seen()).toEqual(['hat']);
  });

  test('shared geometry is freed once, by its last user', () => {
    const [source, blade] = [build(), box('blade')];
    const models = [0, 1].map(() => createModel(rig, { model: source, items: { sword: { model: blade, bone: 0 } } }));
    const freed = [source.children[1], blade].map(({ geometry }) => vi.spyOn(geometry, 'dispose'));
    const counts = () => freed.map((spy) => spy.mock.calls.length);
    for (const model of models) model.wear(['sword']);
    models[0].dispose();
    models[0].dispose();
    expect(counts()).toEqual([0, 0]);
    models[1].wear([]);
    expect(counts()).toEqual([0, 1]);
    models[1].dispose();
    expect(counts()).toEqual([1, 1]);
  });

  test('mistakes are named when the model is made', () => {
    const make = (items) => createModel(rig, { model: build(), items });
    expect(() => make({ hat: { nodes: ['hatt'] } })).toThrow('no node "hatt" for the item "hat"; did you mean "hat"?');
    expect(() => make({ sword: { model: box(''), bone: 'hand.R' } })).toThrow('did you mean "hand.r"?');
    expect(() => make({ hat: { nodes: ['hat'] } }).wear(['cat'])).toThrow('no item "cat"');
    expect(() => make({ loose: { model: box('cape') } }).wear(['loose'])).toThrow('give the item a bone');
    expect(() => make({}).setPose(new Int32Array(3))).toThrow('another rig');
    expect(() => createModel(rig, { model: Promise.resolve() })).toThrow('not an instance of Promise');
  });
});
