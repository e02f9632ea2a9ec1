export type { CapsuleDefinition } from './capsule.ts';
export type { StageBox, StageSolid } from './solids.ts';
export { defineStage, type Stage, type StageDefinition } from './stage.ts';
