import { LoadingManager } from 'three';
import { MeshoptDecoder } from 'three/addons/libs/meshopt_decoder.module.js';
import { type GLTF, GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { loadRig } from 'tickback/gltf';
import type { ConnectOptions } from 'tickback/peerjs';
import { loadFight } from './load-fight.ts';
import type { Fight } from './rules/index.ts';

const FIGHTER_URL = './fighter.glb';

/** config.json, which `npm start` serves and `npm run build` writes. */
interface Config {
  readonly network: ConnectOptions;
  readonly model?: { readonly url: string };
}

export interface Assets {
  readonly network: ConnectOptions;
  readonly modelUrl: string;
  readonly gltf: GLTF;
  readonly fight: Fight;
}

async function loadConfig(): Promise<Config> {
  const response = await fetch('./config.json', { cache: 'no-cache' }).catch(() => undefined);
  if (!response?.ok) throw new Error('config.json could not be fetched. Check your connection, and reload.');
  const config = await response.json().catch(() => undefined);
  if (config?.network) return config;
  throw new Error('config.json is damaged. It should look like { "network": { "server": "./" } }.');
}

/** A model can name images anywhere on the web, but this page asks only its own site. */
function ownSiteOnly(url: string): string {
  return url.startsWith('data:') || new URL(url, location.href).origin === location.origin ? url : 'data:,';
}

/** One file is read twice: by Tickback for what the fight is decided with, and by three.js for how it looks. */
export async function loadAssets(): Promise<Assets> {
  const { network, model } = await loadConfig();
  const modelUrl = model?.url ?? FIGHTER_URL;
  // The importer goes first, without the clips, since its errors are the clearer ones.
  await loadRig(modelUrl, { clips: [] });
  const loader = new GLTFLoader(new LoadingManager().setURLModifier(ownSiteOnly)).setMeshoptDecoder(MeshoptDecoder);
  const gltf = await loader.loadAsync(modelUrl);
  const nodes: { name?: string }[] = gltf.parser.json.nodes ?? [];
  const names = nodes.map(({ name }) => name ?? '');
  return { network, modelUrl, gltf, fight: await loadFight(modelUrl, FIGHTER_URL, names) };
}
