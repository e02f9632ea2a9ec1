import { readFileSync } from 'node:fs';
import { decodeStage } from 'tickback';
import { importRig } from 'tickback/gltf';
import { hashValue } from '../../core/base/state/hash.ts';
import { scenesWith } from './scenes.ts';

export const fighterBytes = readFileSync(new URL('../../sample-game/public/fighter.glb', import.meta.url));
export const [levelBytes, stageBytes] = ['glb', 'stage'].map((kind) =>
  readFileSync(new URL(`../../sample-game/public/level.${kind}`, import.meta.url)),
);
export const scenes = scenesWith(await importRig(fighterBytes), decodeStage(stageBytes));

export const goldenReplay = (name: string) => new URL(`../fixtures/golden/${name}.tbr`, import.meta.url);
export const goldenPoses = new URL('../fixtures/golden/poses.json', import.meta.url);

const FRAMES_PER_HASH = 600;

/** Poses are not state, so a replay does not cover them. They are kept as a hash for every ten seconds. */
export function summarisePoses(poses: number[]) {
  const count = Math.ceil(poses.length / FRAMES_PER_HASH);
  return Array.from({ length: count }, (_, i) =>
    hashValue(poses.slice(i * FRAMES_PER_HASH, (i + 1) * FRAMES_PER_HASH)),
  ).join(' ');
}
