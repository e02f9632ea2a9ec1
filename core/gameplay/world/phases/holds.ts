import { type Fx, nearest } from '../../../base/math/scalar.ts';
import { wrapAngle } from '../../../base/math/trigonometry.ts';
import type { Vec3 } from '../../../base/math/types.ts';
import * as vec3 from '../../../base/math/vec3.ts';
import { checkAction } from '../../../simulation/actions/action-queue.ts';
import type { Actor, MutableActor } from '../../actor/actor.ts';
import { facing } from '../../actor/facing.ts';
import { type ActorParts, isDefeated, lookUp, middleOf } from '../../actor/parts.ts';
import { bonePosition, placeShapes, pointAt } from '../../actor/place-shapes.ts';
import { standsOnGround } from '../../collision/slide.ts';
import { SWEPT_STRIDE } from '../../collision/swept-capsules.ts';
import type { Attack } from '../../combat/combat-shapes.ts';
import type { Grab, Hold } from '../../combat/grab.ts';
import { alongPlane, headingInPlane } from '../../movement/plane.ts';
import { actorKind } from '../scene/registry.ts';
import type { Scene } from '../scene/scene.ts';
import type { HitContact } from './detect-hits.ts';
import { headingFrom } from './judge-hit.ts';
import { slideBy } from './push-actors.ts';

// A victim's capsule is swept along the stage for the whole of a hold, and so is never inside it. That is what makes it
// safe to let go on any frame.

/** A millimetre. A victim that ends nearer than this to its place has not been held back. */
const MIN_SHORTFALL = 66;

const gripBuffer = /* @__PURE__ */ new Float64Array(SWEPT_STRIDE);

export function throwOf(scene: Scene, { kind, attack }: { kind: string; attack: string }): Attack & { grab: Grab } {
  const { attacks } = actorKind(scene.registry, kind).parts.combatShapes;
  return lookUp(attacks, attack, 'the thrower has no attack') as Attack & { grab: Grab };
}

/** The other actor of a hold, if it still holds or is held by this one. */
function partnerOf(scene: Scene, actor: Actor): MutableActor | undefined {
  const other = actor.hold && scene.find(actor.hold.other);
  return other?.hold?.other === actor.id ? other : undefined;
}

function letGo(scene: Scene, actor: MutableActor): void {
  if (actor.hold?.role === 'victim') {
    actor.stun = 0;
    actor.grounded = standsOnGround(scene.stage.solids, scene.partsOf(actor).capsule, actor.position);
  }
  delete actor.hold;
}

/** Gives an actor the effect of a broken grab, away from the other. */
export function recoil(scene: Scene, actor: Actor, other: Actor | undefined, { broken }: Grab): void {
  if (isDefeated(scene.partsOf(actor), actor)) return;
  actor.hitStop = Math.max(actor.hitStop, broken.hitStop);
  actor.stun = Math.max(actor.stun, broken.stun);
  actor.reaction = broken.reaction;
  const heading = headingInPlane(scene.registry.plane, headingFrom(other?.position, actor));
  actor.velocity = facing.set(heading).toWorld(broken.knockback, vec3.zero());
}

/** Ends the hold that an actor is in, with no throw. */
export function breakHold(scene: Scene, actor: Actor, type: 'escape' | 'drop'): void {
  const { hold } = actor;
  if (!hold) return;
  const { grab } = throwOf(scene, hold);
  const partner = partnerOf(scene, actor);
  for (const [one, other] of [
    [actor, partner],
    [partner, actor],
  ]) {
    if (!one) continue;
    letGo(scene, one);
    recoil(scene, one, other, grab);
  }
  const other = scene.find(hold.other) ?? null;
  const [thrower, victim] = hold.role === 'thrower' ? [actor, other] : [other, actor];
  scene.registry.hooks.onGrab?.({ type, attack: hold.attack, thrower, victim }, scene);
}

/** Drops each hold that one of its actors has left: by being removed, teleported, respawned or defeated. */
export function dropAbandonedHolds(scene: Scene): void {
  scene.actors.forEach((actor, index) => {
    const { hold } = actor;
    if (!hold) return;
    const hasLeft =
      scene.removed?.has(actor.id) || actor.teleports !== hold.teleports || isDefeated(scene.parts[index], actor);
    if (hasLeft || !partnerOf(scene, actor)) breakHold(scene, actor, 'drop');
  });
}

function escapes(scene: Scene, victim: Actor, hold: Hold): boolean {
  const window = throwOf(scene, hold).grab.escape;
  return window !== null && hold.frame < window.frames && checkAction(victim.actions, scene.frame, window.action, true);
}

/** Before anything moves: ends the holds that are abandoned or escaped, and makes each pair share its hit-stop. */
export function checkHolds(scene: Scene): void {
  const { actors, frozen } = scene;
  const holders = actors.flatMap(({ hold }, index) => (hold ? [index] : []));
  if (holders.length === 0) return;
  dropAbandonedHolds(scene);
  for (const index of holders) {
    const victim = actors[index];
    const thrower = partnerOf(scene, victim);
    if (victim.hold?.role !== 'victim' || !thrower) continue;
    // Otherwise the two halves of the throw would get out of step.
    victim.hitStop = thrower.hitStop = Math.max(victim.hitStop, thrower.hitStop);
    if (escapes(scene, victim, victim.hold)) breakHold(scene, victim, 'escape');
  }
  for (const index of holders) frozen[index] = actors[index].hitStop > 0;
}

/** The point by which a victim is held, in the world. */
function heldPoint(parts: ActorParts, victim: Actor, { victimBone }: Grab): Vec3 {
  if (victimBone === null) return victim.position;
  const bone = parts.rig.skeleton.names.indexOf(victimBone);
  return bone < 0 ? middleOf(parts, victim) : bonePosition(parts, victim, bone);
}

/** Takes a victim to its thrower's grip. What the stage keeps it from, the thrower gives way by. */
function carry(scene: Scene, index: number, victim: Actor, grab: Grab, frame: number): void {
  const thrower = scene.actors[index];
  const parts = scene.partsOf(victim);
  const framesToGo = Math.max(1, grab.fade - frame + 1);
  const turn = wrapAngle((thrower.yaw + grab.yaw - victim.yaw) as Fx);
  victim.yaw = wrapAngle((victim.yaw + nearest(turn / framesToGo, 'a grab')) as Fx);
  placeShapes(scene.parts[index], thrower, grab.grip, gripBuffer, 0, 0);
  const gap = vec3.sub(pointAt(gripBuffer, 0), heldPoint(parts, victim, grab));
  const { plane } = scene.registry;
  const { x, y, z } = plane ? alongPlane(plane, gap) : gap;
  const [dx, dy, dz] = [x, y, z].map((part) => nearest(part / framesToGo, 'a grab'));
  const start = victim.position;
  victim.position = vec3.copy(start);
  victim.velocity = vec3.zero();
  // Off the ground it neither sticks to the floor nor has its feet planted.
  victim.grounded = false;
  scene.slide(victim, parts.capsule, dx, dy, dz);
  victim.grounded = false;
  const shortX = victim.position.x - start.x - dx;
  const shortZ = victim.position.z - start.z - dz;
  if (Math.abs(shortX) + Math.abs(shortZ) >= MIN_SHORTFALL) slideBy(scene, index, shortX, shortZ);
}

/** Once everything else has moved: plays a frame of each hold. */
export function carryVictims(scene: Scene): void {
  scene.actors.forEach((thrower, index) => {
    const { hold } = thrower;
    const victim = partnerOf(scene, thrower);
    if (hold?.role !== 'thrower' || !victim?.hold || scene.frozen[index]) return;
    const progress = { frame: hold.frame + 1, left: Math.max(0, hold.left - 1) };
    Object.assign(hold, progress);
    Object.assign(victim.hold, progress);
    victim.stun = progress.left + 1;
    carry(scene, index, victim, throwOf(scene, hold).grab, progress.frame);
  });
}

/** Ends each hold whose time is up, and returns the throws, which are yet to hit. */
export function releaseThrows(scene: Scene): HitContact[] {
  const throws: HitContact[] = [];
  scene.actors.forEach((thrower, index) => {
    const { hold } = thrower;
    const victim = partnerOf(scene, thrower);
    if (hold?.role !== 'thrower' || hold.left > 0 || !victim || scene.frozen[index]) return;
    const { strike, grab } = throwOf(scene, hold);
    const point = vec3.copy(heldPoint(scene.partsOf(victim), victim, grab));
    letGo(scene, thrower);
    letGo(scene, victim);
    throws.push({
      type: 'throw',
      attacker: thrower,
      projectile: null,
      target: victim,
      strike,
      hurtbox: '',
      time: 1,
      point,
    });
    scene.registry.hooks.onGrab?.({ type: 'throw', attack: hold.attack, thrower, victim }, scene);
  });
  return throws;
}
