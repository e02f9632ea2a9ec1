import { nearest } from '../../../base/math/scalar.ts';
import type { Vec3 } from '../../../base/math/types.ts';
import * as vec3 from '../../../base/math/vec3.ts';
import type { Actor } from '../../actor/actor.ts';
import { type ActorParts, heightOf } from '../../actor/parts.ts';
import type { Solids, UprightCapsule } from '../../collision/contact.ts';
import type { PlacedPlatform } from '../../collision/placed-platform.ts';
import { depenetrate, moveAndSlide, slideTo } from '../../collision/slide.ts';

/** 1 mm. An actor that a platform can't leave less deep in itself than this is crushed. */
const CRUSH_DEPTH = 66;
/** Each pass takes an actor further out of a wedge. These free it from one that is about 35° or wider. */
const PASSES = 12;

/** One platform's move in one frame. */
export interface PlatformMove {
  readonly from: PlacedPlatform;
  readonly to: PlacedPlatform;
  /** All the rest of the stage. */
  readonly others: Solids;
}

export function capsuleOf(parts: ActorParts, actor: Actor, { x, y, z }: Vec3 = actor.position): UprightCapsule {
  const { radius } = parts.capsule;
  return { x, y: y + radius, z, radius, spine: heightOf(parts, actor) - 2 * radius };
}

function positionOf({ x, y, z, radius }: UprightCapsule): Vec3 {
  return { x: nearest(x, 'platform'), y: nearest(y - radius, 'platform'), z: nearest(z, 'platform') };
}

function areWithin(a: UprightCapsule, b: UprightCapsule, distance: number): boolean {
  return Math.max(Math.abs(a.x - b.x), Math.abs(a.y - b.y), Math.abs(a.z - b.z)) <= distance;
}

/** Walks a capsule toward a target, so that a push takes it up steps and slopes. */
function walkTo(solids: Solids, parts: ActorParts, actor: Actor, body: UprightCapsule, target: UprightCapsule): void {
  const mover = { position: positionOf(body), velocity: vec3.zero(), grounded: true, crouching: actor.crouching };
  const rise = target.y - body.y;
  moveAndSlide(solids, parts.capsule, mover, target.x - body.x, 0, target.z - body.z);
  Object.assign(body, capsuleOf(parts, actor, mover.position));
  if (rise > 0) slideTo(solids, body, { ...body, y: Math.max(body.y, target.y) });
}

/**
 * Where a platform's move leaves an actor, or null if there is no room for it. Two capsules are slid toward each other
 * until they agree: one that never enters the platform, and one that never enters the rest of the stage. So no speed
 * takes the actor through either.
 */
export function shove(
  { from, to, others }: PlatformMove,
  parts: ActorParts,
  actor: Actor,
  rides: boolean,
): Vec3 | null {
  const body = capsuleOf(parts, actor);
  const carried = { ...body };
  from.carry(carried, to);
  depenetrate(to, carried);
  if (!rides) slideTo(to, carried, body);
  if (areWithin(body, carried, 0.5)) return actor.position;
  for (let pass = 0; pass < PASSES; pass++) {
    if (actor.grounded && !rides) walkTo(others, parts, actor, body, carried);
    else slideTo(others, body, carried);
    slideTo(to, carried, body);
    if (areWithin(body, carried, 1)) break;
  }
  return areWithin(body, carried, CRUSH_DEPTH) ? positionOf(body) : null;
}
