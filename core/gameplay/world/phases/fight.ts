import type { Actor } from '../../actor/actor.ts';
import { advanceIk } from '../../actor/pose.ts';
import type { Scene } from '../scene/scene.ts';
import { HitDetector, isAttacking } from './detect-hits.ts';
import { flyProjectiles } from './fly-projectiles.ts';
import { resolveHits } from './resolve-hits.ts';

/** Advances the IK stacks, and then detects hits, flies projectiles and resolves the hits. */
export function fight(scene: Scene): void {
  const { actors, parts, frozen, projectiles } = scene;
  const { targets } = scene.scratch;
  const attackers: number[] = [];
  const invulnerable: Actor[] = [];
  targets.clear();
  // These jobs share one loop, since a large crowd does not fit in the processor's cache.
  for (let i = 0; i < actors.length; i++) {
    const actor = actors[i];
    targets.addPath(scene.startOf(i).position, actor.position, parts[i].combatShapes.hurtboxes.reach);
    if (frozen[i]) continue;
    advanceIk(parts[i], actor, scene.stage);
    if (isAttacking(scene, i)) attackers.push(i);
    if (actor.invulnerable > 0) invulnerable.push(actor);
  }
  const detector = attackers.length + projectiles.length > 0 ? new HitDetector(scene) : undefined;
  for (const attacker of attackers) detector?.detectAttack(attacker);
  if (detector && projectiles.length > 0) flyProjectiles(scene, detector);
  for (const actor of invulnerable) actor.invulnerable--;
  if (detector && detector.contacts.length > 0) resolveHits(scene, detector.contacts);
}
