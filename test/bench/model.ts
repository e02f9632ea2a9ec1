import { Group, type Object3D } from 'three';
import { type GLTF, GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import type { Rig } from 'tickback';

/** The file that the benchmarks animate: the Knight, or the project's fighter where the Knight is absent. */
export interface BenchModel {
  readonly isKnight: boolean;
  readonly bytes: Uint8Array;
}

let model: BenchModel | undefined;

/** Called by the runner, so that a benchmark needs no file system and runs in browsers too. */
export function setBenchModel(chosen: BenchModel): void {
  model = chosen;
}

export function benchModel(): BenchModel {
  if (!model) throw new Error('run benchmarks with `npm run bench`');
  return model;
}

/** The file as three.js loads it, but for its textures, which Node can't decode. */
export function loadWithThree(bytes: Uint8Array): Promise<GLTF> {
  const loader = new GLTFLoader().register(() => ({ name: 'no-textures', loadTexture: async () => null as never }));
  return loader.parseAsync(bytes.slice().buffer, '');
}

/** The file with its meshes taken out, so that three.js updates no more matrices than the rig has bones. */
export async function loadBonesWithThree(rig: Rig): Promise<Pick<GLTF, 'scene' | 'animations'>> {
  const { scene, animations, parser } = await loadWithThree(benchModel().bytes);
  const nodes: Object3D[] = await parser.getDependencies('node');
  const bones = new Set(rig.origin?.bones.map(({ node }) => nodes[node]));
  for (const bone of bones) bone.remove(...bone.children.filter((child) => !bones.has(child)));
  return { scene: new Group().add(...scene.children.filter((child) => bones.has(child))), animations };
}
