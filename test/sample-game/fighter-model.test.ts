import { readFileSync } from 'node:fs';
import { AnimationMixer, Vector3 } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { describe, expect, test } from 'vitest';
import { buildFighter } from '../../scripts/fighter/document.ts';
import { RUN_SPEED, WALK_SPEED } from '../../scripts/fighter/movement.ts';

const file = readFileSync('sample-game/public/fighter.glb');
const model = await new GLTFLoader().parseAsync(Uint8Array.from(file).buffer, '');

/** Where three.js puts a bone on each frame of a clip. */
function path(clipName, bone) {
  const clip = model.animations.find(({ name }) => name === clipName);
  const mixer = new AnimationMixer(model.scene);
  mixer.clipAction(clip).play();
  const points = Array.from({ length: Math.round(clip.duration * 60) }, (_, frame) => {
    mixer.setTime(frame / 60);
    return model.scene.getObjectByName(bone).getWorldPosition(new Vector3());
  });
  mixer.stopAllAction();
  return points;
}

const TOE_HEIGHT = 0.03;

describe("the project's fighter", () => {
  test('the committed file is what `npm run fighter` makes', async () => {
    expect(file.equals(await buildFighter()), 'run `npm run fighter`').toBe(true);
    expect(file.length).toBeLessThan(700_000);
  }, 30_000);

  test.each([
    ['Walk_Forward', 0, WALK_SPEED],
    ['Walk_Back', 0, -WALK_SPEED],
    ['Walk_Left', WALK_SPEED, 0],
    ['Walk_Right', -WALK_SPEED, 0],
    ['Run', 0, RUN_SPEED],
    ['Idle', 0, 0],
    ['Jab', 0, 0],
    ['Cross', 0, 0],
    ['Uppercut', 0, 0],
    ['Slash', 0, 0],
    ['Swing', 0, 0],
    ['Cast', 0, 0],
  ])('a planted foot stays put in %s', (clip, x, z) => {
    for (const bone of ['toesl', 'toesr']) {
      const points = path(clip, bone).map((point, frame) => point.add(new Vector3(x * frame, 0, z * frame)));
      const down = (point) => point?.y < TOE_HEIGHT + 0.002;
      const slips = points.flatMap((point, i) =>
        down(point) && down(points[i + 1]) ? point.distanceTo(points[i + 1]) : [],
      );
      expect(slips.length).toBeGreaterThanOrEqual(points.length / 5);
      expect(Math.max(...slips)).toBeLessThan(0.004);
    }
  });

  test('no foot goes through the floor', () => {
    for (const { name } of model.animations) {
      const lowest = Math.min(
        ...['toesl', 'toesr', 'footl', 'footr'].flatMap((bone) => path(name, bone).map(({ y }) => y)),
      );
      expect(lowest, name).toBeGreaterThan(0.01);
    }
  });
});
