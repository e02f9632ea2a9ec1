export type { ResourceReader } from './buffers.ts';
export type { ParsedGltf } from './container.ts';
export { type ImportOptions, importRig } from './import.ts';
export { loadRig } from './load.ts';
