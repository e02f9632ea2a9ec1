import { type Fx, narrow, nearest, ZERO } from '../../base/math/scalar.ts';
import type { Vec3 } from '../../base/math/types.ts';
import { show } from '../../base/support/errors.ts';
import { Contact, Ground, type Solids, type UprightCapsule } from './contact.ts';
import { PlacedPlatform, PlacedSolids } from './placed-platform.ts';
import type { Platform } from './platform.ts';
import type { Stage, StageHit } from './stage-types.ts';

type StageQueries = Pick<Stage, 'solids' | 'groundAt' | 'sweep' | 'cast' | 'overlap'>;

/** A ray with no radius ends on a wall with no thickness, can't tell which side it came from, and may go on. */
const RAY_RADIUS = 1 / 256;

const sphere: UprightCapsule = { x: 0.5, y: 0.5, z: 0.5, radius: 0.5, spine: 0.5 };
const contact = /* @__PURE__ */ new Contact();
const trial = /* @__PURE__ */ new Contact();
const ground = /* @__PURE__ */ new Ground();

function placeSphere({ x, y, z }: Vec3, radius: number): UprightCapsule {
  sphere.x = x;
  sphere.y = y;
  sphere.z = z;
  sphere.radius = radius;
  sphere.spine = 0;
  return sphere;
}

const isFixed = (value: unknown): boolean => typeof value === 'number' && (value | 0) === value;

function requireVector(what: string, vector: Vec3): void {
  if (isFixed(vector?.x) && isFixed(vector.y) && isFixed(vector.z)) return;
  throw new TypeError(`${what} must be a fixed-point vector such as vec3.from(1, 0, 2), not ${show(vector)}`);
}

function requireSphere(centre: Vec3, radius: Fx): UprightCapsule {
  requireVector('the centre', centre);
  if (isFixed(radius) && radius >= 0) return placeSphere(centre, radius);
  throw new TypeError(`the radius must be fixed point and not negative, such as fx.from(0.5), not ${show(radius)}`);
}

function rounded(x: number, y: number, z: number): Vec3 {
  return { x: nearest(x, 'cast'), y: nearest(y, 'cast'), z: nearest(z, 'cast') };
}

/** The hit of `sphere`, where it now is, with `contact`. */
function hitOf(distance: number, fraction: Fx): StageHit {
  const { nx, ny, nz, platform } = contact;
  const depth = contact.gap + sphere.radius;
  return {
    point: rounded(sphere.x - nx * depth, sphere.y - ny * depth, sphere.z - nz * depth),
    normal: rounded(nx * 65536, ny * 65536, nz * 65536),
    distance: nearest(distance, 'cast'),
    fraction,
    platform,
  };
}

/** The members of a stage that ask about its solids. */
export function stageQueries(fixed: Solids, platforms: readonly PlacedPlatform[]): StageQueries {
  const solids = platforms.length === 0 ? fixed : new PlacedSolids(fixed, platforms);
  return {
    solids,
    groundAt(x, z, top, bottom, hit) {
      if (!solids.highest(x, z, bottom - 0.5, top + 0.5, ground)) return false;
      hit.height = nearest(ground.height, 'groundAt');
      hit.normal.x = nearest(ground.nx * 65536, 'groundAt');
      hit.normal.y = nearest(ground.ny * 65536, 'groundAt');
      hit.normal.z = nearest(ground.nz * 65536, 'groundAt');
      return true;
    },
    sweep(centre, radius, move) {
      const part = solids.sweep(placeSphere(centre, radius), move.x, move.y, move.z, contact);
      return part < 0 ? null : narrow(part * 65536, 'sweep');
    },
    cast(centre, radius, move) {
      requireVector('the move', move);
      const { x, y, z } = move;
      requireSphere(centre, radius).radius ||= RAY_RADIUS;
      const part = solids.sweep(sphere, x, y, z, contact);
      if (part < 0) return null;
      sphere.x += x * part;
      sphere.y += y * part;
      sphere.z += z * part;
      return hitOf(Math.sqrt(x * x + y * y + z * z) * part, narrow(part * 65536, 'cast'));
    },
    overlap(centre, radius) {
      let found = fixed.overlaps(requireSphere(centre, radius), contact);
      for (const platform of platforms) {
        if (!platform.overlaps(sphere, trial) || (found && trial.gap >= contact.gap)) continue;
        contact.copy(trial);
        found = true;
      }
      return found ? hitOf(Math.max(0, contact.gap + radius), ZERO) : null;
    },
  };
}

/** Checks the state of each of a stage's platforms, which a game may have set, and places it. */
export function placePlatforms(
  { parts }: Stage,
  states: Readonly<Record<string, Platform>> | undefined,
): PlacedPlatform[] {
  return parts.platforms.map((body) => {
    const { name } = body.kind;
    const platform = states?.[name];
    if (!platform) throw new TypeError(`the state has no platform ${show(name)}; make it with this world's create()`);
    const { position, velocity, yaw, spin, time, speed } = platform;
    if (
      [position?.x, position?.y, position?.z, velocity?.x, velocity?.y, velocity?.z, yaw, spin, time, speed].every(
        isFixed,
      )
    )
      return new PlacedPlatform(body, platform);
    throw new TypeError(`the platform ${show(name)} must hold fixed point only; use fx.from and vec3.from`);
  });
}

export function withPlatforms(stage: Stage, platforms: readonly PlacedPlatform[]): Stage {
  return { ...stage, ...stageQueries(stage.parts.fixed, platforms) };
}

/** A stage with its platforms where these states have them. A stage that has none is returned as it is. */
export function stageAt(stage: Stage, states: Readonly<Record<string, Platform>> | undefined): Stage {
  return stage.parts.platforms.length === 0 ? stage : withPlatforms(stage, placePlatforms(stage, states));
}
