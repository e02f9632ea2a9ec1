export { importRig } from './import.ts';
export { loadRig } from './load.ts';
export type {
  AddedFile,
  AddedReport,
  HumanBone,
  Humanoid,
  HumanoidMap,
  ImportOptions,
  ImportReport,
  ParsedGltf,
  ResourceReader,
} from './types.ts';
