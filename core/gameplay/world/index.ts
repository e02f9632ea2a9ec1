export { actorSound } from './phases/move.ts';
export type { QueryFilter, QueryHit, RaycastOptions } from './scene/query-types.ts';
export type { ControlSocket, LaunchOptions, SpawnOptions, WorldScene } from './scene/scene-types.ts';
export { defineWorld } from './world.ts';
export type { CharacterOf, World, WorldDefinition, WorldHooks, WorldState } from './world-types.ts';
