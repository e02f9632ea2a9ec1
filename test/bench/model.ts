import { type GLTF, GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';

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
