import { type Fx, ZERO } from '../../../base/math/scalar.ts';
import * as vec3 from '../../../base/math/vec3.ts';
import type { Actor, MutableActor } from '../../actor/actor.ts';
import { facing, turnTo } from '../../actor/facing.ts';
import type { Hit } from '../../combat/attack.ts';
import type { Projectile } from '../../combat/projectile.ts';
import { actorKind } from '../scene/registry.ts';
import type { Scene } from '../scene/scene.ts';
import type { HitContact } from './detect-hits.ts';

// Every hit is judged before any takes effect, and effects add up in ways that don't depend on their order. So a trade
// comes out the same whichever actor is first in the list.

/** Whether the target's clips, stance and facing stop this strike. */
function isGuarded(scene: Scene, { attacker, projectile, target, strike: { guard } }: HitContact): boolean {
  const { blocking, crouching, position, yaw } = scene.actors[target];
  if (!blocking || guard === 'none' || guard === (crouching ? 'standing' : 'crouching')) return false;
  const x = projectile ? -projectile.velocity.x : scene.actors[attacker].position.x - position.x;
  const z = projectile ? -projectile.velocity.z : scene.actors[attacker].position.z - position.z;
  return facing.set(yaw).localZ(x, z) + 1 >= Math.sqrt(x * x + z * z) * scene.parts[target].combatShapes.blockCosine;
}

function hitOf(scene: Scene, contact: HitContact, blocked: boolean): Hit {
  const { projectile, strike } = contact;
  const { damage, hitStop, stun, knockback, reaction } = blocked ? strike.blocked : strike.clean;
  const target = scene.actors[contact.target];
  const attacker = projectile ? (scene.find(projectile.owner ?? 0) ?? null) : scene.actors[contact.attacker];
  facing.set(projectile ? headingOf(projectile, target) : scene.actors[contact.attacker].yaw);
  return {
    attacker,
    target,
    projectile,
    attack: strike.name,
    hurtbox: contact.hurtbox,
    point: contact.point,
    blocked,
    damage,
    hitStop,
    stun,
    knockback: facing.toWorld(knockback, vec3.zero()),
    reaction,
    cancelled: false,
  };
}

/** A projectile's heading or, if it has no horizontal speed, the heading from it to its target. */
function headingOf({ position, velocity }: Projectile, target: Actor): Fx {
  if (velocity.x !== 0 || velocity.z !== 0) return turnTo(ZERO, velocity.x, velocity.z);
  return turnTo(ZERO, target.position.x - position.x, target.position.z - position.z);
}

function decideBlock(scene: Scene, contact: HitContact): Hit {
  const hit = hitOf(scene, contact, isGuarded(scene, contact));
  const blocked = scene.registry.hooks.blocks?.(hit, scene) ?? hit.blocked;
  return blocked === hit.blocked ? hit : hitOf(scene, contact, blocked);
}

/** Sorts weaker hits first, so that the strongest one's reaction wins. Ids only break ties between equal hits. */
function compareHits(a: Hit, b: Hit): number {
  const byName = a.attack < b.attack ? -1 : a.attack > b.attack ? 1 : 0;
  const sourceOf = (hit: Hit): number => hit.projectile?.id ?? hit.attacker?.id ?? 0;
  return (
    Number(b.blocked) - Number(a.blocked) ||
    a.damage - b.damage ||
    a.stun - b.stun ||
    byName ||
    a.point.y - b.point.y ||
    a.point.z - b.point.z ||
    Math.abs(a.point.x) - Math.abs(b.point.x) ||
    sourceOf(a) - sourceOf(b) ||
    a.target.id - b.target.id
  );
}

function takeEffect(hit: Hit, knocked: Set<Actor>): void {
  const target: MutableActor = hit.target;
  target.hitStop = Math.max(target.hitStop, hit.hitStop);
  target.stun = Math.max(target.stun, hit.stun);
  if (hit.reaction !== '') target.reaction = hit.reaction;
  if (hit.stun > 0) target.connected = false;
  if (vec3.length(hit.knockback) === 0) return;
  target.velocity = knocked.has(target) ? vec3.add(target.velocity, hit.knockback) : vec3.copy(hit.knockback);
  knocked.add(target);
}

/** Turns this frame's contacts into hits, passes them through the hooks and characters, and applies them. */
export function resolveHits(scene: Scene, contacts: readonly HitContact[]): void {
  const hits = contacts.map((contact) => decideBlock(scene, contact)).sort(compareHits);
  for (const hit of hits) {
    (hit.projectile ?? hit.attacker)?.struck.push(hit.target.id);
    scene.registry.hooks.onHit?.(hit, scene);
  }
  const landed = hits.filter(({ cancelled }) => !cancelled);
  for (const hit of landed)
    actorKind(scene.registry, hit.target.kind).character.takeHit?.(hit.target.character, hit, scene);
  for (const hit of landed) {
    const attacker: MutableActor | null = hit.projectile ? null : hit.attacker;
    if (!attacker) continue;
    attacker.hitStop = Math.max(attacker.hitStop, hit.hitStop);
    attacker.connected = true;
  }
  const knocked = new Set<Actor>();
  for (const hit of landed) takeEffect(hit, knocked);
}
