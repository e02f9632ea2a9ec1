import { type Fx, nearest, ZERO } from '../../../base/math/scalar.ts';
import type { Vec3 } from '../../../base/math/types.ts';
import * as vec3 from '../../../base/math/vec3.ts';
import { UP, Vector } from '../../../base/math/vector.ts';
import { undraft } from '../../../base/state/plain.ts';
import { requireFields, requirePoint } from '../../../base/support/checks.ts';
import { show } from '../../../base/support/errors.ts';
import { type Actor, areAllies } from '../../actor/actor.ts';
import type { ActorParts } from '../../actor/parts.ts';
import { hurtboxesOn, placeShapes } from '../../actor/place-shapes.ts';
import { enterCapsule, fromAxis } from '../../collision/ray-capsule.ts';
import type { Stage, StageHit } from '../../collision/stage-types.ts';
import { SWEPT_RADIUS, SWEPT_STRIDE } from '../../collision/swept-capsules.ts';
import { MAX_HURTBOXES } from '../../combat/combat-shapes.ts';
import { requireActor } from './dealt-hit.ts';
import type { QueryFilter, QueryHit, RaycastOptions } from './query-types.ts';
import { actorKind, type Registry } from './registry.ts';

/** What a query looks at. `actors` may be a draft. */
export interface Queried {
  readonly registry: Registry;
  readonly stage: Stage;
  readonly actors: readonly Actor[];
}

/** A sphere that goes `length` along a unit direction. For an overlap, it goes nowhere. */
interface Probe {
  readonly origin: Vector;
  readonly direction: Vector;
  readonly length: number;
  readonly radius: number;
  readonly isOverlap: boolean;
}

/** An actor near enough to be worth posing. */
interface Candidate {
  readonly index: number;
  readonly actor: Actor;
  readonly parts: ActorParts;
  /** No hurtbox of its is met sooner than this. */
  readonly nearest: number;
}

const FILTER_FIELDS = ['stage', 'actors', 'ignore', 'enemiesOf', 'inactive'];
const RAY_FIELDS = [...FILTER_FIELDS, 'radius'];

// No code of the game's runs while these are in use.
const capsules = /* @__PURE__ */ new Float64Array(MAX_HURTBOXES * SWEPT_STRIDE);
const centre = /* @__PURE__ */ new Vector();
const outward = /* @__PURE__ */ new Vector();
const backward = /* @__PURE__ */ new Vector();

function requireRadius(radius: Fx): Fx {
  if (typeof radius === 'number' && (radius | 0) === radius && radius >= 0) return radius;
  throw new TypeError(`the radius must be fixed point and not negative, such as fx.from(0.5), not ${show(radius)}`);
}

function requireFilter(what: string, filter: QueryFilter, fields: readonly string[]): void {
  requireFields(`the filter of ${what}`, filter, fields);
  if (filter.ignore) requireActor('"ignore"', filter.ignore);
  if (filter.enemiesOf) requireActor('"enemiesOf"', filter.enemiesOf);
}

function rounded(x: number, y: number, z: number): Vec3 {
  return vec3.of(nearest(x, 'a query'), nearest(y, 'a query'), nearest(z, 'a query'));
}

/** Hooks may move an actor at any time, so this looks at each one instead of keeping a grid. */
function candidatesOf({ registry, actors }: Queried, probe: Probe, { ignore, enemiesOf }: QueryFilter): Candidate[] {
  const { origin, direction, length } = probe;
  const moveX = direction.x * length;
  const moveZ = direction.z * length;
  const squared = moveX * moveX + moveZ * moveZ;
  const plain = undraft(actors);
  const candidates: Candidate[] = [];
  for (let index = 0, parts: ActorParts | undefined; index < plain.length; index++) {
    const actor = plain[index];
    if (!parts || actor.kind !== plain[index - 1].kind) parts = actorKind(registry, actor.kind).parts;
    const reach = parts.combatShapes.hurtboxes.reach + probe.radius + 1;
    const x = actor.position.x - origin.x;
    const z = actor.position.z - origin.z;
    const along = squared > 0 ? Math.max(0, Math.min(1, (x * moveX + z * moveZ) / squared)) : 0;
    const sideX = x - moveX * along;
    const sideZ = z - moveZ * along;
    if (sideX * sideX + sideZ * sideZ > reach * reach || actor.id === ignore?.id) continue;
    if (enemiesOf && (actor.id === enemiesOf.id || areAllies(actor, enemiesOf))) continue;
    candidates.push({ index, actor, parts, nearest: Math.sqrt(x * x + z * z) - reach });
  }
  return candidates.sort((a, b) => a.nearest - b.nearest);
}

/** A bit for each of an actor's hurtboxes that the filter lets through. */
function wantedHurtboxes({ actor, parts }: Candidate, { actors: picks, inactive }: QueryFilter): number {
  let wanted = inactive ? -1 : hurtboxesOn(parts, actor);
  if (typeof picks !== 'function') return wanted;
  parts.combatShapes.hurtboxNames.forEach((name, hurtbox) => {
    if ((wanted & (1 << hurtbox)) !== 0 && !picks(actor, name)) wanted &= ~(1 << hurtbox);
  });
  return wanted;
}

/** How far the probe is from a placed hurtbox, or Infinity if it misses. It is negative for a centre inside. */
function distanceTo({ origin, direction, length, radius, isOverlap }: Probe, at: number): number {
  const own = capsules[at + SWEPT_RADIUS];
  const gap = fromAxis(origin, capsules, at, outward).length - own;
  if (isOverlap) return gap <= radius ? gap : Infinity;
  if (gap <= radius) return gap - radius;
  const distance = enterCapsule(origin, direction, capsules, at, own + radius);
  return distance <= length ? distance : Infinity;
}

function contactWith({ origin, direction, isOverlap }: Probe, at: number, distance: number): [Vec3, Vec3] {
  centre.copy(origin).addScaled(direction, { length: isOverlap ? 0 : distance });
  backward.set(-direction.x, -direction.y, -direction.z);
  const { x, y, z, length } = fromAxis(centre, capsules, at, outward).normalize(isOverlap ? UP : backward);
  const gap = Math.max(0, length - capsules[at + SWEPT_RADIUS]);
  return [
    rounded(centre.x - x * gap, centre.y - y * gap, centre.z - z * gap),
    rounded(x * 65536, y * 65536, z * 65536),
  ];
}

function testActor(world: Queried, candidate: Candidate, probe: Probe, filter: QueryFilter): QueryHit | undefined {
  const wanted = wantedHurtboxes(candidate, filter);
  if (wanted === 0) return undefined;
  const { hurtboxes, hurtboxNames } = candidate.parts.combatShapes;
  placeShapes(candidate.parts, candidate.actor, hurtboxes, capsules, 0, 0);
  let first = -1;
  let least = Infinity;
  for (let hurtbox = 0; hurtbox < hurtboxNames.length; hurtbox++) {
    const distance = (wanted & (1 << hurtbox)) === 0 ? Infinity : distanceTo(probe, hurtbox * SWEPT_STRIDE);
    if (distance >= least) continue;
    first = hurtbox;
    least = distance;
  }
  if (first < 0) return undefined;
  const [point, normal] = contactWith(probe, first * SWEPT_STRIDE, Math.max(0, least));
  const distance = nearest(Math.max(0, least), 'a query');
  return {
    actor: world.actors[candidate.index],
    hurtbox: hurtboxNames[first],
    platform: null,
    point,
    normal,
    distance,
  };
}

/** Nearest first. At one distance, actors come in order of id, and then the stage. */
function compareResults(a: QueryHit, b: QueryHit): number {
  return a.distance - b.distance || (a.actor && b.actor ? a.actor.id - b.actor.id : a.actor ? -1 : 1);
}

function search(world: Queried, probe: Probe, filter: QueryFilter, wall: StageHit | null, all: boolean): QueryHit[] {
  const found: QueryHit[] = [];
  let limit = Infinity;
  for (const candidate of filter.actors === false ? [] : candidatesOf(world, probe, filter)) {
    if (candidate.nearest > limit) break;
    const hit = testActor(world, candidate, probe, filter);
    if (!hit) continue;
    found.push(hit);
    if (!all) limit = Math.min(limit, hit.distance);
  }
  if (wall) {
    const { platform, point, normal, distance } = wall;
    found.push({ actor: null, hurtbox: null, platform, point, normal, distance });
  }
  return found.sort(compareResults);
}

/** What a ray or a sphere meets on its way, as far as the stage. Without `all`, only the first result counts. */
export function raycast(world: Queried, from: Vec3, to: Vec3, options: RaycastOptions = {}, all = false): QueryHit[] {
  requireFilter('a raycast', options, RAY_FIELDS);
  const radius = requireRadius(options.radius ?? ZERO);
  const start = requirePoint('the start of the ray', from);
  const move = vec3.sub(requirePoint('the end of the ray', to), start);
  const wall = options.stage === false ? null : world.stage.cast(start, radius, move);
  const direction = new Vector().set(move.x, move.y, move.z).normalize(UP);
  const origin = new Vector().set(start.x, start.y, start.z);
  const length = wall ? Math.min(wall.distance, direction.length) : direction.length;
  return search(world, { origin, direction, length, radius, isOverlap: false }, options, wall, all);
}

/** What a sphere touches. */
export function overlap(world: Queried, at: Vec3, radius: Fx, filter: QueryFilter = {}): QueryHit[] {
  requireFilter('an overlap', filter, FILTER_FIELDS);
  requireRadius(radius);
  const point = requirePoint('the centre of the overlap', at);
  const wall = filter.stage === false ? null : world.stage.overlap(point, radius);
  const origin = new Vector().set(point.x, point.y, point.z);
  return search(world, { origin, direction: UP, length: 0, radius, isOverlap: true }, filter, wall, true);
}
