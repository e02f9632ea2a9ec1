import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Skippable, unavailable } from './unavailable.ts';

/** Other people's glTF files. They live beside the checkout and are never committed. */
export const modelsFolder =
  process.env.TICKBACK_MODELS ?? fileURLToPath(new URL('../../../shared/models', import.meta.url));
export const hasModels = existsSync(modelsFolder);
export const modelPath = (relative: string) => join(modelsFolder, relative);
export const knightPath = modelPath('kaykit/Knight.glb');

/** The models that import as rigs, relative to their folder. Levels are not rigs. */
export function rigModels() {
  const files = hasModels ? readdirSync(modelsFolder, { recursive: true, encoding: 'utf8' }) : [];
  return files.filter((file) => /\.(glb|gltf)$/.test(file) && !file.startsWith('levels'));
}

/** Call first in a test that reads the models. */
export function requireModels(context: Skippable) {
  if (!hasModels) unavailable(context, `no test models at ${modelsFolder}; set TICKBACK_MODELS`);
}
