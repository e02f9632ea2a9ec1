import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { loadFight } from '../../sample-game/src/load-fight.ts';
import { arm, makeGlb, packGlb } from '../gltf/make-gltf.ts';
import { makeHumanoid } from '../gltf/make-humanoid.ts';
import { unpack } from '../gltf/three-reference.ts';
import { modelPath, requireModels } from '../support/models.ts';
import { bonePosition, duel, hold, RIGHT, tap } from './duel.ts';

const fighter = readFileSync('sample-game/public/fighter.glb');
const urlOf = (bytes: Buffer) => `data:model/gltf-binary;base64,${bytes.toString('base64')}`;
const crouching = (pad) => [...hold({ crouch: true }, 8), ...hold({ crouch: true, ...pad }, 40)];

/** Its hips are its top node. */
function rootless() {
  const { json, bin } = unpack(makeHumanoid({ scheme: 'VRoid', clip: null }).bytes);
  json.nodes[0].children = undefined;
  return packGlb({ json, bin });
}

const MODELS: Record<string, () => string> = {
  'a Mixamo character in centimetres, with a clip named as one of the fighter is': () =>
    urlOf(makeHumanoid({ armature: true, units: 100, axes: 'a', fingers: true, clip: 'Jab' }).bytes),
  'a small one in an A-pose that faces -z': () =>
    urlOf(makeHumanoid({ scheme: 'Unreal', units: 0.1, facing: 180, rest: [45, 20], twist: 'leaf', clip: null }).bytes),
  'one with no root': () => urlOf(rootless()),
  'quaternius/RobotExpressive.glb': () => modelPath('quaternius/RobotExpressive.glb'),
  'gdquest/mannequiny.glb': () => modelPath('gdquest/mannequiny.glb'),
};

const ATTACKS = [
  ['jab', tap({ light: true }), 0.2],
  ['kick', tap({ kick: true }), 0.5],
  ['crouchJab', crouching({ light: true }), 0.1],
  ['sweep', crouching({ kick: true }), 0.5],
  ['uppercut', tap({ heavy: true }), 0.2],
  ['airKick', [...hold({ ...RIGHT, jump: true }, 24), ...tap({ kick: true })], 1.2],
] as const;

describe('a humanoid with no map', () => {
  test.for(Object.keys(MODELS))('%s stands, lands its attacks and lies down', async (name, context) => {
    if (name.endsWith('.glb')) requireModels(context);
    const fight = await loadFight(MODELS[name](), fighter);
    for (const [attack, script, gap] of ATTACKS) {
      const { play, hits, sim, moveOf } = duel(fight, { gap });
      const headHeight = (state = sim.state) => bonePosition(fight, state.actors[1], fight.model.head)[1];
      expect(headHeight()).toBeGreaterThan(1.2);
      expect(headHeight()).toBeLessThan(1.8);
      const floored = play(65, [...script]).findLast((state) => moveOf(1, state) === 'knockDown');
      expect(hits.map((hit) => hit.attack)).toEqual([attack]);
      if (attack === 'sweep') expect(headHeight(floored)).toBeLessThan(0.6);
    }
  });

  test('what is no humanoid is told which bones it lacks', async () => {
    await expect(loadFight(urlOf(makeGlb(arm())), fighter)).rejects.toThrow(
      /can't fight.*no bone was found for leftUpperArm/,
    );
  });
});
