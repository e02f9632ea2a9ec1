import type { Actor } from '../../actor/actor.ts';
import { hurtboxesOn } from '../../actor/place-shapes.ts';
import { advanceIk } from '../../actor/pose.ts';
import { isPastJuggleLimit } from '../../combat/combo.ts';
import type { Scene } from '../scene/scene.ts';
import { catchVictims } from './catch-victims.ts';
import { type HitContact, HitDetector, isAttacking } from './detect-hits.ts';
import { flyProjectiles } from './fly-projectiles.ts';
import { dropAbandonedHolds, releaseThrows } from './holds.ts';
import { resolveHits } from './resolve-hits.ts';

/** A chain of explosions may be long, but two actors that each answer a hit with a hit would go on for ever. */
const MAX_ROUNDS = 256;
const NONE: readonly HitContact[] = [];

/** Takes the dealt hits that wait, less those whose target is gone or can't be hit. */
function takeDealtHits(scene: Scene): readonly HitContact[] {
  const { dealt } = scene;
  if (!dealt) return NONE;
  scene.dealt = undefined;
  return dealt.flatMap(({ name, hurtbox, point, from, ...ids }): HitContact[] => {
    const target = scene.find(ids.target);
    const strike = scene.registry.hits[name];
    if (!target || hurtboxesOn(scene.partsOf(target), target) === 0 || isPastJuggleLimit(strike, target)) return [];
    const attacker = scene.find(ids.attacker ?? 0) ?? null;
    return [{ type: 'dealt', attacker, projectile: null, target, strike, hurtbox, time: 1, point, from }];
  });
}

/** Resolves the hits that hooks deal in answer to other hits, until there are no more. */
function resolveAnswers(scene: Scene): void {
  for (let round = 0; ; round++) {
    if (scene.registry.hasGrabs) dropAbandonedHolds(scene);
    if (!scene.dealt) return;
    if (round === MAX_ROUNDS)
      throw new Error(
        `hits have led to more hits ${MAX_ROUNDS} times in one frame, last to "${scene.dealt[0].name}"; don't answer that one with dealHit`,
      );
    resolveHits(scene, takeDealtHits(scene));
  }
}

/** Advances the IK stacks, and then detects hits, flies projectiles and resolves the hits and the grabs. */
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
  const throws = scene.registry.hasGrabs ? releaseThrows(scene) : NONE;
  const dealt = takeDealtHits(scene);
  for (const actor of invulnerable) actor.invulnerable--;
  const touches = detector?.contacts ?? NONE;
  const contacts = throws.length + dealt.length > 0 ? [...touches, ...throws, ...dealt] : touches;
  const landed = contacts.length > 0 ? resolveHits(scene, contacts) : [];
  if (detector?.grabs.length) catchVictims(scene, detector.grabs, new Set(landed.map(({ hit }) => hit.target)));
  resolveAnswers(scene);
}
