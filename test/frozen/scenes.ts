import clips from './clips/index.ts';
import collision from './collision/index.ts';
import combat from './combat/index.ts';
import fight from './fight/index.ts';
import graph from './graph/index.ts';
import type { Scene } from './scene.ts';
import solvers from './solvers/index.ts';

/** The frozen replays, by folder. They are imported by name so that a bundle for another engine holds them. */
export const frozenScenes: Record<string, (baked: Uint8Array) => Scene> = {
  clips,
  collision,
  combat,
  fight,
  graph,
  solvers,
};
