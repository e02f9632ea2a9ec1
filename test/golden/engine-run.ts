import { encodeRig } from 'tickback';
import { importRig } from 'tickback/gltf';
import { contentHash } from '../../core/base/state/hash.ts';
import { frozenScenes } from '../frozen/scenes.ts';
import { traceReplay } from '../frozen/trace.ts';
import { sampleScene, scenesWith, traceScene } from './scenes.ts';

/** Files travel as hex inside the script, since a bare shell can neither fetch nor decode base64. */
export interface EngineJob {
  models: Record<string, { json: object; resources: Record<string, string> }>;
  replays: { scene: string; file: string }[];
  frozen: { name: string; rig: string; file: string }[];
}

function bytesOf(hex: string) {
  const bytes = new Uint8Array(hex.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = Number.parseInt(hex.slice(i * 2, i * 2 + 2), 16);
  return bytes;
}

/** What each engine computes: it bakes every model, plays the replays on its own bakes, and plays the frozen ones. */
export async function runInEngine({ models, replays, frozen }: EngineJob) {
  const rigs = {};
  const bakes = {};
  for (const [name, { json, resources }] of Object.entries(models)) {
    const buffers = Object.entries(resources).map(([uri, hex]) => [uri, bytesOf(hex)]);
    rigs[name] = await importRig({ json, resources: Object.fromEntries(buffers) });
    bakes[name] = contentHash(encodeRig(rigs[name]));
  }
  const scenes = { ...scenesWith(rigs.fighter), knight: sampleScene(rigs['kaykit/Knight.glb']) };
  return JSON.stringify({
    bakes,
    traces: replays.map(({ scene, file }) => traceScene(scenes[scene], bytesOf(file))),
    frozen: frozen.map(({ name, rig, file }) => traceReplay(frozenScenes[name](bytesOf(rig)), bytesOf(file))),
  });
}
