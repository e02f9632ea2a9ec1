import { sub } from '../../../base/math/scalar.ts';
import type { Vec3 } from '../../../base/math/types.ts';
import * as vec3 from '../../../base/math/vec3.ts';
import { areAllies } from '../../actor/actor.ts';
import { Grid } from '../../collision/grid.ts';
import { SWEPT_STRIDE, timeOfImpact, writeSphere } from '../../collision/swept-capsules.ts';
import type { Projectile, ProjectileKind } from '../../combat/projectile.ts';
import { alongPlane, ontoPlane } from '../../movement/plane.ts';
import { projectileKind } from '../scene/registry.ts';
import type { Scene } from '../scene/scene.ts';
import type { HitContact, HitDetector } from './detect-hits.ts';

/** 4 m: more than most projectiles fly in a frame. */
const CELL_SIZE = 4 * 65536;

/** One projectile's way through this frame. */
interface Flight {
  readonly projectile: Projectile;
  readonly kind: ProjectileKind;
  readonly start: Vec3;
  readonly contacts: readonly HitContact[];
  /** When in the frame a hit ends it, or Infinity. */
  readonly hitTime: number;
  /** When in the frame a clash ends it, or Infinity. */
  clashTime: number;
}

const grid = /* @__PURE__ */ new Grid();
const pair = /* @__PURE__ */ new Float64Array(2 * SWEPT_STRIDE);

function fly(scene: Scene, detector: HitDetector, projectile: Projectile): Flight {
  const kind = projectileKind(scene.registry, projectile.kind);
  const { plane } = scene.registry;
  const start = plane ? ontoPlane(plane, projectile.position) : projectile.position;
  const old = plane ? alongPlane(plane, projectile.velocity) : projectile.velocity;
  // The velocity is replaced, not changed in place, since a hook may have assigned a constant.
  const velocity = vec3.of(old.x, sub(old.y, kind.gravity), old.z);
  projectile.velocity = velocity;
  const stop = scene.stage.sweep(start, kind.radius, velocity);
  projectile.position = vec3.add(start, stop === null ? velocity : vec3.scale(velocity, stop));
  if (--projectile.life <= 0 || stop !== null) scene.remove(projectile.id);
  const contacts = detector.detectProjectile(projectile, start, kind.radius, kind.strike);
  const hitTime = contacts.reduce((first, { time }) => (kind.pierces ? first : Math.min(first, time)), Infinity);
  return { projectile, kind, start, contacts, hitTime, clashTime: Infinity };
}

function clash(a: Flight, b: Flight): void {
  const { owner } = a.projectile;
  if ((owner !== null && owner === b.projectile.owner) || areAllies(a.projectile, b.projectile)) return;
  writeSphere(pair, 0, a.start, a.projectile.position, a.kind.radius);
  writeSphere(pair, SWEPT_STRIDE, b.start, b.projectile.position, b.kind.radius);
  const time = timeOfImpact(pair, 0, pair, SWEPT_STRIDE);
  if (time < 0 || time > a.hitTime || time > b.hitTime) return;
  a.clashTime = Math.min(a.clashTime, time);
  b.clashTime = Math.min(b.clashTime, time);
}

function findClashes(flights: readonly Flight[]): void {
  grid.clear();
  for (const { start, projectile, kind } of flights) grid.addPath(start, projectile.position, kind.radius);
  grid.build(CELL_SIZE);
  for (let a = 0; a < flights.length; a++) {
    for (let i = grid.queryItem(a) - 1; i >= 0; i--) if (grid.found[i] > a) clash(flights[a], flights[grid.found[i]]);
  }
}

/** Moves every projectile, removes those that end, and adds what they hit to the detector's contacts. */
export function flyProjectiles(scene: Scene, detector: HitDetector): void {
  const flights = scene.projectiles.map((projectile) => fly(scene, detector, projectile));
  findClashes(flights.filter(({ kind }) => kind.clashes));
  for (const { projectile, contacts, hitTime, clashTime } of flights) {
    if (hitTime < Infinity || clashTime < Infinity) scene.remove(projectile.id);
    for (const contact of contacts)
      if (contact.time <= hitTime && contact.time < clashTime) detector.contacts.push(contact);
  }
}
