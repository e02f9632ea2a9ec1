import { type GLTF, GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { loadStage } from 'tickback/gltf';
import type { App } from '../app.ts';
import { type Coop, createCoopGame } from './rules/index.ts';

export interface CoopAssets extends Coop {
  readonly level: GLTF;
}

/** The level is two files: the baked stage, which the game is decided with, and the glTF that it was baked from. */
export async function loadCoop({ fight }: App): Promise<CoopAssets> {
  const [stage, level] = await Promise.all([loadStage('./level.stage'), new GLTFLoader().loadAsync('./level.glb')]);
  return { ...createCoopGame(fight.graph.rig, fight.model, stage), level };
}
