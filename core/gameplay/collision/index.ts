export type { CapsuleDefinition } from './capsule.ts';
export type { StageMesh } from './mesh.ts';
export type { Platform, PlatformDefinition, PlatformLeg } from './platform.ts';
export type { StageBox, StageSolid } from './solids.ts';
export { defineStage, type Stage, type StageDefinition, type StageHit } from './stage.ts';
export { decodeStage, encodeStage } from './stage-file.ts';
