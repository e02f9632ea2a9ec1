import type { Scene } from '../scene/scene.ts';

/** Lets the game set IK targets, now that every actor is in its place. */
export function aim(scene: Scene): void {
  const { actors, frozen } = scene;
  const { hooks } = scene.registry;
  if (hooks.aim) for (let i = 0; i < actors.length; i++) if (!frozen[i]) hooks.aim(actors[i], scene);
}
