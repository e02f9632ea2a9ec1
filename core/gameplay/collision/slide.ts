import { nearest } from '../../base/math/scalar.ts';
import type { Vec3 } from '../../base/math/types.ts';
import { Vector } from '../../base/math/vector.ts';
import type { Capsule } from './capsule.ts';
import { CONTACT_MARGIN, Contact, Ground, SKIN, type Solids, type UprightCapsule } from './contact.ts';

/** What move-and-slide reads and changes. */
export interface Mover {
  position: Vec3;
  velocity: Vec3;
  grounded: boolean;
  crouching: boolean;
}

/** This many slides take a dash up several stairs and into a corner. Any move left after them is dropped. */
const MAX_SLIDES = 16;
/** Four pushes free a capsule from a floor, a ceiling and the two walls of a corner. */
const MAX_DEPENETRATIONS = 4;
/** 2 cm: how far outside an edge to look for the foot of its step. */
const RISER_PROBE = 1311;
/** How far behind a triangle to look for the top of its step: 1 mm for a sharp edge, then 4 and 12 cm for a worn one. */
const TREAD_PROBES = [66, 2621, 7864];
/** A riser of triangles may lean out by this much, since its corners are rounded. */
const MAX_RISER_LEAN = 0.01;
const OPERATION = 'moveAndSlide';

const body: UprightCapsule = { x: 0.5, y: 0.5, z: 0.5, radius: 0.5, spine: 0.5 };
const contact = /* @__PURE__ */ new Contact();
const ground = /* @__PURE__ */ new Ground();
const remaining = /* @__PURE__ */ new Vector();
const slideVelocity = /* @__PURE__ */ new Vector();
const normal = /* @__PURE__ */ new Vector();
const lastNormal = /* @__PURE__ */ new Vector();
const wallNormal = /* @__PURE__ */ new Vector();
const downhill = /* @__PURE__ */ new Vector();
/** The horizontal normal of the steep surface that the last walk climbed onto, or zero. */
const steepNormal = /* @__PURE__ */ new Vector();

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

/** Sets `wallNormal` to the contact's normal as if it were an upright wall. */
function setWallNormal(): void {
  const size = Math.sqrt(contact.nx * contact.nx + contact.nz * contact.nz) || 1;
  wallNormal.set(contact.nx / size, 0, contact.nz / size);
}

/** Looks behind a contact with a triangle for ground within a step of the feet, and makes that the contact's top. */
function findTread(solids: Solids, { stepHeight, leastFlatness }: Capsule): boolean {
  const { topX, topY, topZ } = contact;
  const highest = body.y - body.radius + stepHeight + CONTACT_MARGIN;
  if (topY > highest) return false;
  setWallNormal();
  for (const depth of TREAD_PROBES) {
    // A tread may fall away behind its edge.
    const found = solids.highest(
      topX - wallNormal.x * depth,
      topZ - wallNormal.z * depth,
      topY - depth,
      highest,
      ground,
    );
    if (!found) return false;
    if (ground.ny < leastFlatness) continue;
    contact.topY = Math.max(topY, ground.height);
    contact.flatness = ground.ny;
    return true;
  }
  return false;
}

/** Whether the contact is with the edge of a step. The step's own height decides, so that a wall can't be climbed. */
function touchesStep(solids: Solids, capsule: Capsule): boolean {
  const { stepHeight, leastFlatness } = capsule;
  if (contact.onTriangle && !findTread(solids, capsule)) return false;
  if (contact.flatness < leastFlatness || contact.topY - (body.y - body.radius) > stepHeight + CONTACT_MARGIN)
    return false;
  setWallNormal();
  // Open stairs, and boxes that don't quite meet, have nothing right below the edge.
  if (hasTreadBelow(solids, RISER_PROBE, capsule) || hasTreadBelow(solids, body.radius, capsule)) return true;
  return contact.onTriangle && hasTreadBelow(solids, body.radius / 2, capsule);
}

/** Whether there is ground within a step of the contact's edge, this far out from it along `wallNormal`. */
function hasTreadBelow(solids: Solids, distance: number, { stepHeight, leastFlatness }: Capsule): boolean {
  const { topX, topY, topZ } = contact;
  const x = topX + wallNormal.x * distance;
  const z = topZ + wallNormal.z * distance;
  if (!solids.highest(x, z, topY - stepHeight - CONTACT_MARGIN, topY + stepHeight, ground)) return false;
  return !contact.onTriangle || ground.ny >= leastFlatness;
}

function isSupported(solids: Solids, capsule: Capsule): boolean {
  return contact.ny >= capsule.leastFlatness || (contact.ny > 0 && touchesStep(solids, capsule));
}

/**
 * Slides `remaining` and `slideVelocity` along `normal`, or along its crease with `lastNormal`. Returns true for a
 * crease.
 */
function deflect(): boolean {
  remaining.clip(normal);
  slideVelocity.clip(normal);
  const inCrease = remaining.dot(lastNormal) < -1e-3;
  if (inCrease) {
    remaining.projectOnCrease(normal, lastNormal);
    slideVelocity.projectOnCrease(normal, lastNormal);
  }
  lastNormal.set(normal.x, normal.y, normal.z);
  return inCrease;
}

/** Moves `body` along `remaining` up to the next contact. Returns whether there was one. */
function moveToContact(solids: Solids): boolean {
  const t =
    remaining.x === 0 && remaining.y === 0 && remaining.z === 0
      ? -1
      : solids.sweep(body, remaining.x, remaining.y, remaining.z, contact);
  const part = t < 0 ? 1 : t;
  shift(remaining.x * part, remaining.y * part, remaining.z * part);
  remaining.set(remaining.x * (1 - part), remaining.y * (1 - part), remaining.z * (1 - part));
  return t >= 0;
}

/** A mesh has many more faces in a metre than solids have, so each counts for less of `MAX_SLIDES`. */
function slideCost(): number {
  return contact.onTriangle ? 0.25 : 1;
}

/** Tilts `remaining` along walkable ground and keeps its x and z, so that slopes neither slow a walk nor turn it. */
function followGround(): void {
  remaining.y = -(contact.nx * remaining.x + contact.nz * remaining.z) / contact.ny;
}

/** Returns whether the capsule landed. If so, `remaining` is what is left to walk. */
function moveInAir(solids: Solids, capsule: Capsule): boolean {
  for (let slide = 0; slide < MAX_SLIDES && moveToContact(solids); slide += slideCost()) {
    const falling = remaining.y <= 0;
    if (falling && isSupported(solids, capsule)) return true;
    if (contact.ny >= capsule.leastFlatness) {
      followGround();
      continue;
    }
    if (contact.ny > 0) {
      // Pressing against steep ground must not turn into climbing it.
      setWallNormal();
      remaining.clip(wallNormal);
      slideVelocity.clip(wallNormal);
    }
    normal.set(contact.nx, contact.ny, contact.nz);
    if (deflect() && falling && isWedged(solids, capsule)) return true;
  }
  return false;
}

/** Whether two steep surfaces hold the capsule up between them, along a line that is level enough to walk. */
function isWedged(solids: Solids, capsule: Capsule): boolean {
  if (solids.sweep(body, 0, -CONTACT_MARGIN, 0, contact) < 0) return false;
  normal.set(contact.nx, contact.ny, contact.nz);
  downhill.set(0, -4 * CONTACT_MARGIN, 0);
  downhill.clip(normal);
  if (solids.sweep(body, downhill.x, downhill.y, downhill.z, contact) < 0) return false;
  wallNormal.set(contact.nx, contact.ny, contact.nz);
  downhill.set(0, -1, 0);
  downhill.projectOnCrease(normal, wallNormal);
  return -downhill.y <= 1 - capsule.leastFlatness * capsule.leastFlatness;
}

/** Moves along the ground and up steps. Returns how far the steps lifted it. */
function walk(solids: Solids, capsule: Capsule): number {
  let lifted = 0;
  remaining.y = slideVelocity.y = 0;
  lastNormal.set(0, 0, 0);
  for (let slide = 0; slide < MAX_SLIDES && moveToContact(solids); slide += slideCost()) {
    if (contact.ny >= capsule.leastFlatness) {
      followGround();
      continue;
    }
    remaining.y = 0;
    const isStep = contact.ny >= (contact.onTriangle ? -MAX_RISER_LEAN : 0) && touchesStep(solids, capsule);
    const lift = contact.topY - (body.y - body.radius);
    setWallNormal();
    normal.set(wallNormal.x, 0, wallNormal.z);
    if (isStep && lift > 0 && solids.sweep(body, 0, lift, 0, contact) < 0) {
      body.y += lift;
      lifted += lift;
    } else deflect();
  }
  return lifted;
}

/** The tangent of a slope, from the y of its normal. */
function gradient(flatness: number): number {
  return Math.sqrt(1 - flatness * flatness) / flatness;
}

/** The extra snap distance for fast travel down a slope. It is 0 on level ground, so that a dash off a ledge flies. */
function slopeAllowance(solids: Solids, capsule: Capsule, { x, y, z }: Vec3, distance: number): number {
  const startFlatness = solids.highest(x, z, y - capsule.radius, y + CONTACT_MARGIN, ground) ? ground.ny : 1;
  return distance * gradient(Math.min(contact.flatness, startFlatness));
}

/** Drops onto the ground after a walk of `distance` from `start`. Returns whether there was ground to stand on. */
function snapDown(solids: Solids, capsule: Capsule, start: Vec3, lifted: number, distance: number): boolean {
  const height = body.y;
  const slack = capsule.snap + Math.max(lifted, height - body.radius - start.y) + CONTACT_MARGIN;
  const longest = slack + distance * capsule.steepest;
  const t = solids.sweep(body, 0, -longest, 0, contact);
  const drop = t < 0 ? Infinity : t * longest;
  if (drop <= slack || (t >= 0 && drop <= slack + slopeAllowance(solids, capsule, start, distance))) {
    body.y -= drop;
    // Rising out of a platform could take it through a ceiling.
    const isInPlatform = contact.platform !== null && contact.gap < -SKIN;
    if (contact.ny >= capsule.leastFlatness && !isInPlatform) body.y -= contact.gap / contact.ny;
    if (isSupported(solids, capsule)) return true;
    setWallNormal();
    if (body.y - body.radius >= start.y - CONTACT_MARGIN) steepNormal.set(wallNormal.x, 0, wallNormal.z);
    if (isWedged(solids, capsule)) return true;
  }
  body.y = height - Math.min(lifted, drop);
  return false;
}

/** Walks on from the ground at `start`. Says whether it is still on the ground. */
function walkOnGround(solids: Solids, capsule: Capsule, start: Vec3): boolean {
  const { x, y, z } = body;
  const { x: dx, z: dz } = remaining;
  const distance = Math.sqrt(dx * dx + dz * dz);
  steepNormal.set(0, 0, 0);
  if (snapDown(solids, capsule, start, walk(solids, capsule), distance)) return true;
  if (steepNormal.x * dx + steepNormal.z * dz >= 0) return false;
  // The capsule has climbed onto a surface too steep to stand on, and would slip and climb for ever. Redo the walk with
  // that surface as a wall.
  shift(x - body.x, y - body.y, z - body.z);
  remaining.set(dx, 0, dz);
  remaining.clip(steepNormal);
  slideVelocity.clip(steepNormal);
  return snapDown(solids, capsule, start, walk(solids, capsule), distance);
}

/**
 * Takes a short step over open ground in one query, where `walkOnGround` needs four: it lowers the capsule at the
 * step's end. It returns false, having moved nothing, unless there is room there and walkable ground at about this height.
 */
function stride(solids: Solids, capsule: Capsule): boolean {
  const { x, y, z } = body;
  const distance = Math.sqrt(remaining.x * remaining.x + remaining.z * remaining.z);
  // So short a step can't take it past anything.
  if (distance > body.radius / 2) return false;
  const rise = distance * capsule.steepest + SKIN;
  const drop = rise + Math.min(rise, capsule.snap + SKIN);
  shift(remaining.x, rise, remaining.z);
  const t = rise < body.radius ? solids.sweep(body, 0, -drop, 0, contact, true) : -1;
  if (t > 0 && contact.ny >= capsule.leastFlatness) {
    body.y -= t * drop + contact.gap / contact.ny;
    slideVelocity.y = 0;
    return true;
  }
  body.x = x;
  body.y = y;
  body.z = z;
  return false;
}

/**
 * Moves a capsule by (dx, dy, dz), sliding along what it meets, which also takes from its velocity. A grounded mover
 * walks unless dy is positive. However long the move, it passes through nothing.
 */
export function moveAndSlide(solids: Solids, capsule: Capsule, mover: Mover, dx: number, dy: number, dz: number): void {
  const { position, velocity } = mover;
  place(position, capsule.radius, mover.crouching ? capsule.crouchHeight : capsule.height);
  remaining.set(dx, dy, dz);
  slideVelocity.set(velocity.x, velocity.y, velocity.z);
  lastNormal.set(0, 0, 0);
  const walks = mover.grounded && dy <= 0;
  // Solids are quick to query, and a stride among them alone would change the bits of stored replays.
  if (!(walks && solids.hasTriangles && stride(solids, capsule))) {
    depenetrate(solids, body);
    mover.grounded = walks
      ? walkOnGround(solids, capsule, position)
      : moveInAir(solids, capsule) &&
        snapDown(solids, capsule, position, walk(solids, capsule), Math.sqrt(dx * dx + dz * dz));
  }
  position.x = nearest(body.x, OPERATION);
  position.y = nearest(body.y - body.radius, OPERATION);
  position.z = nearest(body.z, OPERATION);
  velocity.x = nearest(slideVelocity.x, OPERATION);
  velocity.y = nearest(slideVelocity.y, OPERATION);
  velocity.z = nearest(slideVelocity.z, OPERATION);
}

/** Whether a capsule could stand at its full height here. */
export function hasHeadroom(solids: Solids, capsule: Capsule, position: Vec3): boolean {
  place(position, capsule.radius, capsule.crouchHeight);
  return solids.sweep(body, 0, capsule.height - capsule.crouchHeight, 0, contact) < 0;
}

/** Whether a capsule placed here would stand on the ground. */
export function standsOnGround(solids: Solids, capsule: Capsule, position: Vec3): boolean {
  place(position, capsule.radius, capsule.height);
  return solids.sweep(body, 0, -CONTACT_MARGIN, 0, contact) >= 0 && isSupported(solids, capsule);
}

/** The name of the platform that a capsule here rests on, or null. */
export function platformUnder(solids: Solids, capsule: Capsule, position: Vec3): string | null {
  place(position, capsule.radius, 0);
  return solids.sweep(body, 0, -2 * SKIN, 0, contact) < 0 ? null : contact.platform;
}

/** Moves a capsule to `target` or as near as it can slide, with no regard for steps or slopes. */
export function slideTo(solids: Solids, capsule: UprightCapsule, target: UprightCapsule): void {
  Object.assign(body, capsule);
  remaining.set(target.x - body.x, target.y - body.y, target.z - body.z);
  lastNormal.set(0, 0, 0);
  for (let slide = 0; slide < MAX_SLIDES && moveToContact(solids); slide += slideCost()) {
    normal.set(contact.nx, contact.ny, contact.nz);
    deflect();
  }
  Object.assign(capsule, body);
}

/** Moves a capsule out of what it overlaps, by the shortest way. */
export function depenetrate(solids: Solids, capsule: UprightCapsule): void {
  for (let pass = 0; pass < MAX_DEPENETRATIONS && solids.overlaps(capsule, contact); pass++) {
    capsule.x -= contact.nx * contact.gap;
    capsule.y -= contact.ny * contact.gap;
    capsule.z -= contact.nz * contact.gap;
  }
}
