import { ZERO } from '../../../base/math/scalar.ts';
import * as vec3 from '../../../base/math/vec3.ts';
import type { Actor, MutableActor } from '../../actor/actor.ts';
import { middleOf } from '../../actor/parts.ts';
import { isAirborne } from '../../combat/combo.ts';
import type { Grab, Posture } from '../../combat/grab.ts';
import { indexOfId } from '../scene/registry.ts';
import type { Scene } from '../scene/scene.ts';
import type { HitContact } from './detect-hits.ts';
import { recoil, throwOf } from './holds.ts';

// Grabs are settled by time and distance alone, so that none wins by its thrower's place in the list.

/** A grab that has touched an actor that it may catch. */
interface Attempt {
  readonly thrower: MutableActor;
  readonly victim: MutableActor;
  readonly attack: string;
  readonly grab: Grab;
  readonly time: number;
  readonly distance: number;
}

function postureOf(scene: Scene, actor: Actor): Posture {
  // An actor whose stun ran out in this frame has had no chance to act yet.
  if (actor.stun > 0 || scene.before[indexOfId(scene.before, actor.id)].stun > 0) return 'stunned';
  if (isAirborne(actor)) return 'airborne';
  return actor.crouching ? 'crouching' : 'standing';
}

/** Hitboxes reach through thin walls, and a victim could not follow. */
function isWallBetween(scene: Scene, thrower: Actor, victim: Actor): boolean {
  const from = middleOf(scene.partsOf(thrower), thrower);
  return scene.stage.cast(from, ZERO, vec3.sub(middleOf(scene.partsOf(victim), victim), from)) !== null;
}

function attemptsOf(scene: Scene, touches: readonly HitContact[], struck: ReadonlySet<Actor>): Attempt[] {
  const isFree = (actor: Actor): boolean => !actor.hold && !struck.has(actor) && !scene.removed?.has(actor.id);
  return touches.flatMap(({ attacker: thrower, target: victim, strike: { name: attack }, time }) => {
    if (!thrower || !isFree(thrower) || !isFree(victim)) return [];
    const { grab } = throwOf(scene, { kind: thrower.kind, attack });
    if (!grab.catches.includes(postureOf(scene, victim)) || isWallBetween(scene, thrower, victim)) return [];
    return [{ thrower, victim, attack, grab, time, distance: vec3.distance(thrower.position, victim.position) }];
  });
}

const bySpeed = (a: Attempt, b: Attempt): number => a.time - b.time || a.distance - b.distance;

function startHold(scene: Scene, { thrower, victim, attack, grab }: Attempt): void {
  const shared = { attack, frame: 0, left: grab.frames, kind: thrower.kind };
  thrower.hold = { role: 'thrower', other: victim.id, ...shared, teleports: thrower.teleports };
  victim.hold = { role: 'victim', other: thrower.id, ...shared, teleports: victim.teleports };
  thrower.reaction = grab.throwerState;
  victim.reaction = grab.victimState;
  victim.stun = grab.frames + 1;
  victim.velocity = vec3.zero();
  victim.connected = false;
  scene.registry.hooks.onGrab?.({ type: 'catch', attack, thrower, victim }, scene);
}

/** Turns the touches of grabs into holds. A strike beats a grab, so neither side may be among the `struck`. */
export function catchVictims(scene: Scene, touches: readonly HitContact[], struck: ReadonlySet<Actor>): void {
  const { hooks } = scene.registry;
  const sorted = attemptsOf(scene, touches, struck).sort(
    (a, b) => bySpeed(a, b) || a.victim.id - b.victim.id || a.thrower.id - b.thrower.id,
  );
  const byThrower = new Map<Actor, Attempt>();
  for (const attempt of sorted) {
    const { thrower, victim } = attempt;
    thrower.struck.push(victim.id);
    if (!byThrower.has(thrower) && hooks.canGrab?.(thrower, victim, scene) !== false) byThrower.set(thrower, attempt);
  }
  const attempts = [...byThrower.values()];
  const grabbed = new Set(attempts.map(({ victim }) => victim));
  const open = attempts.filter(({ thrower }) => !grabbed.has(thrower));
  const meeting = attempts.filter(({ thrower, victim }) => byThrower.get(victim)?.victim === thrower);
  for (const { thrower, victim, grab } of meeting) recoil(scene, victim, thrower, grab);
  for (const { thrower, victim, attack } of meeting) hooks.onGrab?.({ type: 'escape', attack, thrower, victim }, scene);
  for (const attempt of open) {
    const { victim } = attempt;
    const isBeaten = open.some((other) => other !== attempt && other.victim === victim && bySpeed(other, attempt) <= 0);
    if (!isBeaten) startHold(scene, attempt);
  }
}
