export { importRig } from './import.ts';
export { loadRig } from './load.ts';
export type { ImportOptions, ParsedGltf, ResourceReader } from './types.ts';
