import type { Hit } from '../combat/attack.ts';
import type { WorldScene } from '../world/scene/scene-types.ts';
import type { Actor } from './actor.ts';

/** An actor's game rules: health, items and whatever else the game needs. `C` is its state. */
export interface Character<C> {
  /** The state of a new one, as plain data. */
  create(): C;
  /** Runs on each frame except in hit-stop, before anything moves. */
  update?(character: C, actor: Actor<C>, scene: WorldScene): void;
  /** Takes a hit. It may still change the hit's stun, knockback, hit-stop and reaction. */
  takeHit?(character: C, hit: Hit, scene: WorldScene): void;
  /** A defeated actor has no control, and is neither hit nor pushed. */
  isDefeated?(character: C): boolean;
  /** Any numbers that it was made from, as plain data, so that peers can check that theirs agree. */
  readonly settings?: unknown;
}
