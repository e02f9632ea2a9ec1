import { Box3, Vector3 } from 'three';
import { createValues, decodeRig, encodeRig, fx, sampleClipValues } from 'tickback';
import { loadRig } from 'tickback/gltf';
import { expect, test } from 'vitest';
import { getChannel } from '../../core/animation/rig/values.ts';
import { knightPath, modelPath, requireModels, rigModels } from '../support/models.ts';
import { errorAgainstThree, loadInThree, playInThree } from './three-reference.ts';

test.for(rigModels())('%s agrees with three.js to one part in 2,000', async (file) => {
  const rig = await loadRig(modelPath(file));
  const { root, animations } = await loadInThree(modelPath(file));
  expect(rig.clips).toHaveLength(animations.length);
  // A lone animated node has no size but that of its mesh.
  const meshSize = Math.max(...new Box3().setFromObject(root).getSize(new Vector3()).toArray());
  const error = await errorAgainstThree(rig, modelPath(file), rig.skeleton.names.length < 5 ? meshSize : 0);
  expect(error).toBeLessThan(0.0005);
  expect(decodeRig(encodeRig(rig)).hash).toBe(rig.hash);
});

test('a model with stretchy legs keeps all its clips, and is told what was approximated', async (context) => {
  requireModels(context);
  const notes: string[] = [];
  const rig = await loadRig(modelPath('gdquest/mannequiny.glb'), { onReport: (report) => notes.push(...report.notes) });
  expect(rig.clips).toHaveLength(10);
  expect(notes).toContainEqual(expect.stringMatching(/^in clip "run_root.001", the stretch of .*thigh.* shears /));
});

test.for(['khronos/AnimatedMorphCube.glb', 'quaternius/RobotExpressive.glb'])(
  'the morph weights of %s are those of three.js',
  async (file, context) => {
    requireModels(context);
    const [rig, three] = [await loadRig(modelPath(file)), await loadInThree(modelPath(file))];
    const values = createValues(rig);
    expect(rig.origin.morphs.length).toBeGreaterThan(1);
    let worst = 0;
    for (const clip of rig.clips) {
      playInThree(three, clip.index, (frame) => {
        sampleClipValues(rig, clip, fx.from(frame), values);
        for (const { path, node, target } of rig.origin.morphs) {
          const { morphTargetInfluences } = three.objects[node].getObjectByProperty('isMesh', true);
          worst = Math.max(worst, Math.abs(values[getChannel(rig, path).slot] / 65536 - morphTargetInfluences[target]));
        }
      });
    }
    expect(worst).toBeLessThan(1e-4);
  },
);

test('the Knight keeps its names, dots and all', async (context) => {
  requireModels(context);
  const rig = await loadRig(knightPath, { clips: ['Idle', 'T-Pose'] });
  expect(rig.origin.bones.filter(({ role }) => role === 'joint')).toHaveLength(41);
  expect(rig.skeleton.names).toContain('hand.r');
  expect(rig.clips.map(({ name, length }) => [name, fx.toNumber(length)])).toEqual([
    ['Idle', 64],
    ['T-Pose', 0],
  ]);
});
