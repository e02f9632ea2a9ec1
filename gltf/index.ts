export { importRig } from './import.ts';
export { loadRig } from './load.ts';
export { bakeNavigation, type NavigationOptions } from './navigation/bake-navigation.ts';
export { loadStage } from './stage/load-stage.ts';
export type { StageOptions } from './stage/types.ts';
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
