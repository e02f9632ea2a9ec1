import type { Actor } from '../../actor/actor.ts';
import { facing } from '../../actor/facing.ts';
import { heightOf, isDefeated } from '../../actor/parts.ts';
import { CONTACT_MARGIN } from '../../collision/contact.ts';
import type { Grid } from '../../collision/grid.ts';
import { headingInPlane } from '../../movement/plane.ts';
import type { Scene } from '../scene/scene.ts';

// Every push is worked out from where the actors stand before any is applied, and pushes add up as integers, so the
// order of the actors can't matter.

/** 2 m: a few capsules wide, so that most lie in one or two cells. */
const CELL_SIZE = 2 * 65536;
/** How far, in actors, a push carries through a crowd in one frame. */
const CROWD_PASSES = 8;
/**
 * The total strength of an actor's pushes in one pass, shared among its contacts. From 2 up, a crowd overshoots and
 * shakes.
 */
const CROWD_STRENGTH = 1.5;

/** Two actors that overlap. `a` must end up `separation` from `b`, along the unit direction (x, z). */
interface Overlap {
  readonly a: number;
  readonly b: number;
  readonly x: number;
  readonly z: number;
  readonly separation: number;
}

/** How far apart along the ground two capsules must be, at the heights that they have. 0 if one clears the other. */
function clearance(scene: Scene, a: number, b: number, first: Actor, second: Actor): number {
  const radii = scene.parts[a].capsule.radius + scene.parts[b].capsule.radius;
  const rise = first.position.y - second.position.y;
  const between = Math.max(
    0,
    rise - heightOf(scene.parts[b], second) + radii,
    -rise - heightOf(scene.parts[a], first) + radii,
  );
  return between < radii ? Math.sqrt(radii * radii - between * between) : 0;
}

/** Two actors on the very same spot each back away. Only if they also face the same way do their ids decide. */
function overlapOnOneSpot({ actors, registry: { plane } }: Scene, a: number, b: number, separation: number): Overlap {
  const { sin, cos } = facing.set(headingInPlane(plane, actors[a].yaw));
  const x = facing.set(headingInPlane(plane, actors[b].yaw)).sin - sin;
  const z = facing.cos - cos;
  const size = Math.sqrt(x * x + z * z);
  return size > 0 ? { a, b, x: x / size, z: z / size, separation } : { a, b, x: sin, z: cos, separation };
}

function overlapOf(scene: Scene, a: number, b: number): Overlap | undefined {
  const { actors } = scene;
  const separation = clearance(scene, a, b, actors[a], actors[b]);
  if (separation === 0) return undefined;
  let x = actors[a].position.x - actors[b].position.x;
  let z = actors[a].position.z - actors[b].position.z;
  const first = scene.startOf(a);
  const second = scene.startOf(b);
  const startX = first.position.x - second.position.x;
  const startZ = first.position.z - second.position.z;
  const dx = x - startX;
  const dz = z - startZ;
  const closing = -(startX * dx + startZ * dz);
  const outside = startX * startX + startZ * startZ - separation * separation;
  const chord = closing * closing - (dx * dx + dz * dz) * outside;
  // They separate along the direction in which they met, so that a dash does not come out on the far side.
  if (closing > 0 && chord >= 0 && clearance(scene, a, b, first, second) > 0) {
    const t = outside > 0 ? (closing - Math.sqrt(chord)) / (dx * dx + dz * dz) : 0;
    if (t >= 1) return undefined;
    x = startX + dx * t;
    z = startZ + dz * t;
  } else if (x * x + z * z >= separation * separation) return undefined;
  const size = Math.sqrt(x * x + z * z);
  return size > 0 ? { a, b, x: x / size, z: z / size, separation } : overlapOnOneSpot(scene, a, b, separation);
}

function isSolid(scene: Scene, index: number): boolean {
  const actor = scene.actors[index];
  return scene.parts[index].mass > 0 && actor.hold?.role !== 'victim' && !isDefeated(scene.parts[index], actor);
}

function findOverlaps(scene: Scene, grid: Grid): Overlap[] {
  const { actors } = scene;
  grid.build(CELL_SIZE);
  const overlaps: Overlap[] = [];
  for (let a = 0; a < actors.length; a++) {
    for (let i = grid.queryItem(a) - 1; i >= 0; i--) {
      const b = grid.found[i];
      const overlap = b > a ? overlapOf(scene, a, b) : undefined;
      if (overlap && isSolid(scene, a) && isSolid(scene, b)) overlaps.push(overlap);
    }
  }
  return overlaps;
}

/** Slides an actor along the stage with no change of velocity. Says whether the stage held it back. */
export function slideBy(scene: Scene, index: number, dx: number, dz: number): boolean {
  const actor = scene.actors[index];
  const { position, velocity, grounded } = actor;
  const endX = position.x + dx;
  const endZ = position.z + dz;
  const { x, y, z } = velocity;
  scene.slide(actor, scene.parts[index].capsule, dx, 0, dz);
  actor.grounded &&= grounded;
  velocity.x = x;
  velocity.y = y;
  velocity.z = z;
  return Math.abs(position.x - endX) > CONTACT_MARGIN || Math.abs(position.z - endZ) > CONTACT_MARGIN;
}

/**
 * The x and z by which each actor is to move. A fixed actor stays put, and the other takes the whole push. A lone pair
 * separates in one pass. In a crowd, whole pushes would add up to a leap, so they are scaled down and iterated.
 */
function solvePushes(scene: Scene, overlaps: readonly Overlap[], isFixed: (index: number) => boolean): number[] {
  const { actors, parts } = scene;
  const contacts = new Array<number>(actors.length).fill(0);
  let passes = 1;
  for (const { a, b } of overlaps) if (Math.max(++contacts[a], ++contacts[b]) > 1) passes = CROWD_PASSES;
  const pushes = new Array<number>(actors.length * 2).fill(0);
  const push = (index: number, other: number, x: number, z: number): void => {
    if (isFixed(index)) return;
    const share = isFixed(other) ? 1 : parts[other].mass / (parts[index].mass + parts[other].mass);
    pushes[index * 2] += (x * share) | 0;
    pushes[index * 2 + 1] += (z * share) | 0;
  };
  for (let pass = 0; pass < passes; pass++) {
    const previous = pass === 0 ? undefined : pushes.slice();
    for (const { a, b, x, z, separation } of overlaps) {
      const maxContacts = Math.max(contacts[a], contacts[b]);
      if (previous && maxContacts === 1) continue;
      const dx = actors[a].position.x - actors[b].position.x + (previous ? previous[a * 2] - previous[b * 2] : 0);
      const dz =
        actors[a].position.z - actors[b].position.z + (previous ? previous[a * 2 + 1] - previous[b * 2 + 1] : 0);
      const depth = Math.max(0, separation - (dx * x + dz * z)) * Math.min(1, CROWD_STRENGTH / maxContacts);
      push(a, b, x * depth, z * depth);
      push(b, a, -x * depth, -z * depth);
    }
  }
  return pushes;
}

/** Separates each pair. Returns the actors that the stage held back. */
function separate(scene: Scene, overlaps: readonly Overlap[], isFixed: (index: number) => boolean): Set<number> {
  const { actors } = scene;
  const pushes = solvePushes(scene, overlaps, isFixed);
  const stuck = new Set<number>();
  for (let i = 0; i < actors.length; i++) {
    if ((pushes[i * 2] !== 0 || pushes[i * 2 + 1] !== 0) && slideBy(scene, i, pushes[i * 2], pushes[i * 2 + 1]))
      stuck.add(i);
  }
  return stuck;
}

/** Pushes apart actors that overlap, or that passed through each other. `paths` has a box round each one's move. */
export function pushActors(scene: Scene, paths: Grid): void {
  const overlaps = findOverlaps(scene, paths);
  if (overlaps.length === 0) return;
  const stuck = separate(scene, overlaps, (index) => scene.frozen[index]);
  if (stuck.size === 0) return;
  // An actor that the stage held back now stays put, so the one that pushed it takes the rest of the push.
  separate(scene, overlaps, (index) => scene.frozen[index] || stuck.has(index));
}
