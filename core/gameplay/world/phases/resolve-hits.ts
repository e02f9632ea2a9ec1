import * as vec3 from '../../../base/math/vec3.ts';
import type { Actor, MutableActor } from '../../actor/actor.ts';
import { isDefeated } from '../../actor/parts.ts';
import type { Hit } from '../../combat/attack.ts';
import { addToCombo } from '../../combat/combo.ts';
import type { Scene } from '../scene/scene.ts';
import type { HitContact } from './detect-hits.ts';
import { breakHold } from './holds.ts';
import { type JudgedHit, judgeHit } from './judge-hit.ts';

// Every hit is judged before any takes effect, and effects add up in ways that don't depend on their order. So a trade
// comes out the same whichever actor is first in the list.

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
  if (target.hold) return;
  target.stun = Math.max(target.stun, hit.stun);
  if (hit.reaction !== '') target.reaction = hit.reaction;
  if (hit.stun > 0) target.connected = false;
  if (vec3.length(hit.knockback) === 0) return;
  target.velocity = knocked.has(target) ? vec3.add(target.velocity, hit.knockback) : vec3.copy(hit.knockback);
  knocked.add(target);
}

/** Whether it is a thrower's blow on its own victim, which leaves the hold as it is unless it defeats the victim. */
function isWithinHold(scene: Scene, { attacker, target }: Hit): boolean {
  const { hold } = target;
  return hold?.role === 'victim' && hold.other === attacker?.id && !isDefeated(scene.partsOf(target), target);
}

/** Turns contacts into hits, passes them through the hooks and characters, and applies them. Returns those that landed. */
export function resolveHits(scene: Scene, contacts: readonly HitContact[]): JudgedHit[] {
  const hits = contacts.map((contact) => judgeHit(scene, contact)).sort((a, b) => compareHits(a.hit, b.hit));
  for (const { hit, contact } of hits) {
    (contact.type === 'attack' ? hit.attacker : hit.projectile)?.struck.push(hit.target.id);
    scene.registry.hooks.onHit?.(hit, scene);
  }
  const landed = hits.filter(({ hit }) => !hit.cancelled);
  for (const { hit } of landed) scene.partsOf(hit.target).character.takeHit?.(hit.target.character, hit, scene);
  for (const { hit, contact } of landed) {
    const attacker: MutableActor | null = contact.type === 'dealt' ? null : contact.attacker;
    if (!attacker) continue;
    attacker.hitStop = Math.max(attacker.hitStop, hit.hitStop);
    attacker.connected = true;
  }
  for (const { hit } of landed) if (hit.target.hold && !isWithinHold(scene, hit)) breakHold(scene, hit.target, 'drop');
  const knocked = new Set<Actor>();
  for (const { hit, contact, effect, juggle } of landed) {
    if (scene.registry.countsCombos && !hit.blocked) addToCombo(hit, contact.strike, effect, juggle);
    takeEffect(hit, knocked);
  }
  return landed;
}
