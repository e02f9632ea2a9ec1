import { decodeStage, encodeRig, encodeStage } from 'tickback';
import { importRig, loadStage, type ParsedGltf } from 'tickback/gltf';
import { contentHash } from '../../core/base/state/hash.ts';
import { frozenScenes } from '../frozen/scenes.ts';
import { traceReplay } from '../frozen/trace.ts';
import { sampleScene, scenesWith, traceScene } from './scenes.ts';

/** Files travel as hex inside the script, since a bare shell can neither fetch nor decode base64. */
export interface EngineJob {
  models: Record<string, { json: object; resources: Record<string, string> }>;
  /** Bodies that are turned, and baked with another model's first and last clips and a mirror image. */
  joins: { body: string; source: string }[];
  /** The sample's level, and its baked stage. */
  level: { json: object; resources: Record<string, string>; stage: string };
  replays: { scene: string; file: string }[];
  frozen: { name: string; rig: string; file: string }[];
}

function bytesOf(hex: string) {
  const bytes = new Uint8Array(hex.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = Number.parseInt(hex.slice(i * 2, i * 2 + 2), 16);
  return bytes;
}

function parsed({ json, resources }): ParsedGltf {
  return { json, resources: Object.fromEntries(Object.entries(resources).map(([uri, hex]) => [uri, bytesOf(hex)])) };
}

/** What each engine computes: it bakes every model, plays the replays on its own bakes, and plays the frozen ones. */
export async function runInEngine({ models, joins, level, replays, frozen }: EngineJob) {
  const files: Record<string, ParsedGltf> = {};
  const rigs = {};
  const bakes = {};
  for (const [name, model] of Object.entries(models)) {
    files[name] = parsed(model);
    rigs[name] = await importRig(files[name]);
    bakes[name] = contentHash(encodeRig(rigs[name]));
  }
  for (const { body, source } of joins) {
    const [own, added] = [body, source].map((name) => rigs[name].clips.length);
    const rig = await importRig(files[body], {
      add: [files[source]],
      mirror: [own],
      clips: [own, own + added - 1, own + added],
      turn: 30,
    });
    bakes[`${body} with ${source}`] = contentHash(encodeRig(rig));
  }
  bakes.level = contentHash(encodeStage(await loadStage(parsed(level), { exclude: ['Scenery'], navigation: true })));
  const scenes = {
    ...scenesWith(rigs.fighter, decodeStage(bytesOf(level.stage))),
    knight: sampleScene(rigs['kaykit/Knight.glb']),
  };
  return JSON.stringify({
    bakes,
    traces: replays.map(({ scene, file }) => traceScene(scenes[scene], bytesOf(file))),
    frozen: frozen.map(({ name, rig, file }) => traceReplay(frozenScenes[name](bytesOf(rig)), bytesOf(file))),
  });
}
