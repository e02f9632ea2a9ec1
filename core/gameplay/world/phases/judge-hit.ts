import { type Fx, ZERO } from '../../../base/math/scalar.ts';
import { PI, wrapAngle } from '../../../base/math/trigonometry.ts';
import type { Vec3 } from '../../../base/math/types.ts';
import * as vec3 from '../../../base/math/vec3.ts';
import type { Actor } from '../../actor/actor.ts';
import { facing, turnTo } from '../../actor/facing.ts';
import { movementGraphOf } from '../../actor/parts.ts';
import type { Effect, Hit } from '../../combat/attack.ts';
import { cleanEffect, isAirborne, scaledDamage } from '../../combat/combo.ts';
import { headingInPlane } from '../../movement/plane.ts';
import type { Scene } from '../scene/scene.ts';
import type { HitContact } from './detect-hits.ts';

/** A hit, with what it was made from. */
export interface JudgedHit {
  readonly hit: Hit;
  readonly contact: HitContact;
  readonly effect: Effect;
  /** Whether it found its target off the ground. */
  readonly juggle: boolean;
}

/** The yaw that leads from a point to an actor or, with no way between them, backward for the actor. */
export function headingFrom(from: Vec3 | null | undefined, { position, yaw }: Actor): Fx {
  if (from && (from.x !== position.x || from.z !== position.z))
    return turnTo(ZERO, position.x - from.x, position.z - from.z);
  return wrapAngle((yaw < 0 ? yaw + PI : yaw - PI) as Fx);
}

/** The yaw of the frame that a knockback is in. */
function headingOf({ type, attacker, projectile, target, from }: HitContact): Fx {
  if (!projectile) return type === 'dealt' || !attacker ? headingFrom(from, target) : attacker.yaw;
  const { position, velocity } = projectile;
  if (velocity.x !== 0 || velocity.z !== 0) return turnTo(ZERO, velocity.x, velocity.z);
  return turnTo(ZERO, target.position.x - position.x, target.position.z - position.z);
}

/** Whether the target's clips, stance and facing stop this strike. */
function isGuarded(scene: Scene, { attacker, projectile, target, from, strike: { guard } }: HitContact): boolean {
  const { blocking, crouching, position, yaw } = target;
  if (!blocking || guard === 'none' || guard === (crouching ? 'standing' : 'crouching')) return false;
  const source = from ?? attacker?.position ?? position;
  const x = projectile ? -projectile.velocity.x : source.x - position.x;
  const z = projectile ? -projectile.velocity.z : source.z - position.z;
  const { blockCosine } = scene.partsOf(target).combatShapes;
  return facing.set(yaw).localZ(x, z) + 1 >= Math.sqrt(x * x + z * z) * blockCosine;
}

/** A stunned actor is past interrupting, though hit-stop may still keep it in the clip of its attack. */
function isCounterable(scene: Scene, target: Actor): boolean {
  const parts = scene.partsOf(target);
  const { graph } = movementGraphOf(parts, target.movement);
  return target.stun <= 0 && parts.trackReader.isCounterable(graph, target.graph);
}

function judge(scene: Scene, contact: HitContact, blocked: boolean): JudgedHit {
  const { projectile, target, strike } = contact;
  const { countsCombos, plane } = scene.registry;
  const canVary = countsCombos && !blocked && contact.type !== 'throw';
  const counter = canVary && isCounterable(scene, target);
  const juggle = canVary && isAirborne(target);
  const effect = blocked ? strike.blocked : cleanEffect(strike, counter, juggle);
  const hit: Hit = {
    attacker: projectile ? (scene.find(projectile.owner ?? 0) ?? null) : contact.attacker,
    target,
    projectile,
    attack: strike.name,
    hurtbox: contact.hurtbox,
    point: contact.point,
    blocked,
    damage: blocked ? effect.damage : scaledDamage(strike, effect.damage, target),
    hitStop: effect.hitStop,
    stun: effect.stun,
    knockback: facing.set(headingInPlane(plane, headingOf(contact))).toWorld(effect.knockback, vec3.zero()),
    reaction: effect.reaction,
    cancelled: false,
  };
  if (countsCombos) Object.assign(hit, { counter, combo: blocked ? 0 : (target.combo?.hits ?? 0) + 1 });
  return { hit, contact, effect, juggle };
}

/** Decides whether a contact is blocked, and what it would do. It changes nothing. */
export function judgeHit(scene: Scene, contact: HitContact): JudgedHit {
  if (contact.type === 'throw') return judge(scene, contact, false);
  const judged = judge(scene, contact, isGuarded(scene, contact));
  const blocked = scene.registry.hooks.blocks?.(judged.hit, scene) ?? judged.hit.blocked;
  return blocked === judged.hit.blocked ? judged : judge(scene, contact, blocked);
}
