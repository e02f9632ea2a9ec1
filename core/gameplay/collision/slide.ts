import { nearest } from '../../base/math/scalar.ts';
import type { Vec3 } from '../../base/math/types.ts';
import type { Capsule } from './capsule.ts';
import { Direction } from './direction.ts';
import { Contact, type UprightCapsule } from './prism.ts';
import { type PrismSet, TOUCH } from './prism-set.ts';

/** What move-and-slide reads and changes. */
export interface Mover {
  position: Vec3;
  velocity: Vec3;
  grounded: boolean;
  crouching: boolean;
}

/** Enough for a dash up several stairs and into a corner. What is left of a move after them is dropped. */
const MOST_SLIDES = 16;
/** Enough to leave a floor, a ceiling and the two walls of a corner. */
const MOST_ESCAPES = 4;
/** 2 cm: how far outside an edge to look for the foot of its step. */
const RISER_PROBE = 1311;
const NAME = 'moveAndSlide';

const body: UprightCapsule = { x: 0.5, y: 0.5, z: 0.5, radius: 0.5, spine: 0.5 };
const contact = /* @__PURE__ */ new Contact();
const rest = /* @__PURE__ */ new Direction();
const speed = /* @__PURE__ */ new Direction();
const normal = /* @__PURE__ */ new Direction();
const lastNormal = /* @__PURE__ */ new Direction();
const level = /* @__PURE__ */ new Direction();
const downhill = /* @__PURE__ */ new Direction();
/** The level normal of the steep surface that the last walk climbed onto, or zero. */
const perch = /* @__PURE__ */ new Direction();

function place(position: Vec3, radius: number, height: number): void {
  body.x = position.x;
  body.y = position.y + radius;
  body.z = position.z;
  body.radius = radius;
  body.spine = Math.max(0, height - 2 * radius);
}

function shift(dx: number, dy: number, dz: number): void {
  body.x += dx;
  body.y += dy;
  body.z += dz;
}

/** Sets `level` to the contact's normal as if it were an upright wall. */
function levelContact(): void {
  const size = Math.sqrt(contact.nx * contact.nx + contact.nz * contact.nz) || 1;
  level.set(contact.nx / size, 0, contact.nz / size);
}

/** Whether the contact is with the edge of a step. The step's own height decides, so that a wall can't be climbed. */
function touchesStep(solids: PrismSet, { stepHeight, leastFlatness }: Capsule): boolean {
  if (contact.flatness < leastFlatness || contact.topY - (body.y - body.radius) > stepHeight + TOUCH) return false;
  levelContact();
  // Open stairs, and boxes that don't quite meet, have nothing right below the edge.
  return hasTreadBelow(solids, RISER_PROBE, stepHeight) || hasTreadBelow(solids, body.radius, stepHeight);
}

/** Whether there is ground within a step of the contact's edge, this far out from it along `level`. */
function hasTreadBelow(solids: PrismSet, distance: number, stepHeight: number): boolean {
  const { topX, topY, topZ } = contact;
  const x = topX + level.x * distance;
  const z = topZ + level.z * distance;
  return solids.highest(x, z, topY - stepHeight - TOUCH, topY + stepHeight) !== undefined;
}

function isSupported(solids: PrismSet, capsule: Capsule): boolean {
  return contact.ny >= capsule.leastFlatness || (contact.ny > 0 && touchesStep(solids, capsule));
}

/** Turns the rest of the move, and the velocity, along `normal` and the surface before it. Says if both hem it in. */
function deflect(): boolean {
  rest.clip(normal);
  speed.clip(normal);
  const hemmedIn = rest.dot(lastNormal) < -1e-3;
  if (hemmedIn) {
    rest.followCrease(normal, lastNormal);
    speed.followCrease(normal, lastNormal);
  }
  lastNormal.set(normal.x, normal.y, normal.z);
  return hemmedIn;
}

/** Moves up to the next contact. Says whether there was one. */
function advance(solids: PrismSet): boolean {
  const t = rest.x === 0 && rest.y === 0 && rest.z === 0 ? -1 : solids.sweep(body, rest.x, rest.y, rest.z, contact);
  const part = t < 0 ? 1 : t;
  shift(rest.x * part, rest.y * part, rest.z * part);
  rest.set(rest.x * (1 - part), rest.y * (1 - part), rest.z * (1 - part));
  return t >= 0;
}

/** Goes over walkable ground at the same speed across, so that slopes neither slow a walk nor turn it. */
function followGround(): void {
  rest.y = -(contact.nx * rest.x + contact.nz * rest.z) / contact.ny;
}

/** Moves through the air. Says whether it landed, in which case `rest` is still to walk. */
function fly(solids: PrismSet, capsule: Capsule): boolean {
  for (let slide = 0; slide < MOST_SLIDES && advance(solids); slide++) {
    const falling = rest.y <= 0;
    if (falling && isSupported(solids, capsule)) return true;
    if (contact.ny >= capsule.leastFlatness) {
      followGround();
      continue;
    }
    if (contact.ny > 0) {
      // Pressing against steep ground must not turn into climbing it.
      levelContact();
      rest.clip(level);
      speed.clip(level);
    }
    normal.set(contact.nx, contact.ny, contact.nz);
    if (deflect() && falling && isWedged(solids, capsule)) return true;
  }
  return false;
}

/** Whether two steep surfaces hold the capsule up between them, along a line that is level enough to walk. */
function isWedged(solids: PrismSet, capsule: Capsule): boolean {
  if (solids.sweep(body, 0, -TOUCH, 0, contact) < 0) return false;
  normal.set(contact.nx, contact.ny, contact.nz);
  downhill.set(0, -4 * TOUCH, 0);
  downhill.clip(normal);
  if (solids.sweep(body, downhill.x, downhill.y, downhill.z, contact) < 0) return false;
  level.set(contact.nx, contact.ny, contact.nz);
  downhill.set(0, -1, 0);
  downhill.followCrease(normal, level);
  return -downhill.y <= 1 - capsule.leastFlatness * capsule.leastFlatness;
}

/** Moves along the ground and up steps. Returns how far the steps lifted it. */
function walk(solids: PrismSet, capsule: Capsule): number {
  let lifted = 0;
  rest.y = speed.y = 0;
  lastNormal.set(0, 0, 0);
  for (let slide = 0; slide < MOST_SLIDES && advance(solids); slide++) {
    if (contact.ny >= capsule.leastFlatness) {
      followGround();
      continue;
    }
    rest.y = 0;
    const isStep = contact.ny >= 0 && touchesStep(solids, capsule);
    const lift = contact.topY - (body.y - body.radius);
    levelContact();
    normal.set(level.x, 0, level.z);
    if (isStep && lift > 0 && solids.sweep(body, 0, lift, 0, contact) < 0) {
      body.y += lift;
      lifted += lift;
    } else deflect();
  }
  return lifted;
}

/** How far ground of this flatness falls for each unit across. */
function gradient(flatness: number): number {
  return Math.sqrt(1 - flatness * flatness) / flatness;
}

/** Fast travel down a slope drops further than the snap, but a dash off a ledge should fly. */
function slopeAllowance(solids: PrismSet, capsule: Capsule, { x, y, z }: Vec3, across: number): number {
  const left = solids.highest(x, z, y - capsule.radius, y + TOUCH);
  return across * gradient(Math.min(contact.flatness, left?.flatness ?? 1));
}

/** Drops onto the ground after a walk of length `across` from `start`. Says whether there was any. */
function snapDown(solids: PrismSet, capsule: Capsule, start: Vec3, lifted: number, across: number): boolean {
  const height = body.y;
  const slack = capsule.snap + Math.max(lifted, height - body.radius - start.y) + TOUCH;
  const longest = slack + across * capsule.steepest;
  const t = solids.sweep(body, 0, -longest, 0, contact);
  const drop = t < 0 ? Infinity : t * longest;
  if (drop <= slack || (t >= 0 && drop <= slack + slopeAllowance(solids, capsule, start, across))) {
    body.y -= drop;
    if (contact.ny >= capsule.leastFlatness) body.y -= contact.gap / contact.ny;
    if (isSupported(solids, capsule)) return true;
    levelContact();
    if (body.y - body.radius >= start.y - TOUCH) perch.set(level.x, 0, level.z);
    if (isWedged(solids, capsule)) return true;
  }
  body.y = height - Math.min(lifted, drop);
  return false;
}

/** Walks on from the ground at `start`. Says whether it is still on the ground. */
function stride(solids: PrismSet, capsule: Capsule, start: Vec3): boolean {
  const { x, y, z } = body;
  const { x: dx, z: dz } = rest;
  const across = Math.sqrt(dx * dx + dz * dz);
  perch.set(0, 0, 0);
  if (snapDown(solids, capsule, start, walk(solids, capsule), across)) return true;
  if (perch.x * dx + perch.z * dz >= 0) return false;
  // It has climbed onto something that it can't stand on, and would slip back and climb again. So that is a wall.
  shift(x - body.x, y - body.y, z - body.z);
  rest.set(dx, 0, dz);
  rest.clip(perch);
  speed.clip(perch);
  return snapDown(solids, capsule, start, walk(solids, capsule), across);
}

/**
 * Moves a capsule by (dx, dy, dz), sliding along what it meets, which also takes from its velocity. A grounded mover
 * walks unless dy is positive. However long the move, it passes through nothing.
 */
export function moveAndSlide(
  solids: PrismSet,
  capsule: Capsule,
  mover: Mover,
  dx: number,
  dy: number,
  dz: number,
): void {
  const { position, velocity } = mover;
  place(position, capsule.radius, mover.crouching ? capsule.crouchHeight : capsule.height);
  for (let pass = 0; pass < MOST_ESCAPES && solids.overlaps(body, contact); pass++) {
    shift(-contact.nx * contact.gap, -contact.ny * contact.gap, -contact.nz * contact.gap);
  }
  rest.set(dx, dy, dz);
  speed.set(velocity.x, velocity.y, velocity.z);
  lastNormal.set(0, 0, 0);
  mover.grounded =
    mover.grounded && dy <= 0
      ? stride(solids, capsule, position)
      : fly(solids, capsule) &&
        snapDown(solids, capsule, position, walk(solids, capsule), Math.sqrt(dx * dx + dz * dz));
  position.x = nearest(body.x, NAME);
  position.y = nearest(body.y - body.radius, NAME);
  position.z = nearest(body.z, NAME);
  velocity.x = nearest(speed.x, NAME);
  velocity.y = nearest(speed.y, NAME);
  velocity.z = nearest(speed.z, NAME);
}

/** Whether a capsule could stand at its full height here. */
export function hasHeadroom(solids: PrismSet, capsule: Capsule, position: Vec3): boolean {
  place(position, capsule.radius, capsule.crouchHeight);
  return solids.sweep(body, 0, capsule.height - capsule.crouchHeight, 0, contact) < 0;
}

/** Whether a capsule placed here would stand on the ground. */
export function standsOnGround(solids: PrismSet, capsule: Capsule, position: Vec3): boolean {
  place(position, capsule.radius, capsule.height);
  return solids.sweep(body, 0, -TOUCH, 0, contact) >= 0 && isSupported(solids, capsule);
}

/** The part of a move, from 0 to 1, after which a sphere first touches a solid, or -1 if it never does. */
export function sweepSphere(solids: PrismSet, centre: Vec3, radius: number, move: Vec3): number {
  place(centre, radius, 0);
  body.y = centre.y;
  return solids.sweep(body, move.x, move.y, move.z, contact);
}
