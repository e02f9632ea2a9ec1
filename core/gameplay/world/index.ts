export { actorSound } from './phases/move.ts';
export type { ControlSocket, LaunchOptions, SpawnOptions, WorldScene } from './scene/scene-types.ts';
export { defineWorld } from './world.ts';
export type { World, WorldDefinition, WorldState } from './world-types.ts';
