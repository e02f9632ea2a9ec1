import type { Fx, Real } from '../../base/math/scalar.ts';
import type { Triple, Vec3 } from '../../base/math/types.ts';
import { requireInteger, requireReal, requireVec3 } from '../../base/support/checks.ts';
import { show } from '../../base/support/errors.ts';
import { MIN_SIZE } from '../collision/capsule.ts';
import { compileStrike, type Strike, type StrikeDefinition } from './attack.ts';

/** A kind of flying sphere that hits. The stage stops it. */
export interface ProjectileDefinition extends StrikeDefinition {
  readonly radius: Real;
  /** Where it starts, in its owner's frame. Default: at the owner's position. */
  readonly offset?: Triple;
  /** In metres a frame, in its owner's frame. Default: none. */
  readonly velocity?: Triple;
  /** In metres a frame, each frame. Default 0. */
  readonly gravity?: Real;
  /** The frames for which it flies. Default 180. */
  readonly life?: number;
  /** Whether it flies on after a hit, to hit others once each. Default false. */
  readonly pierces?: boolean;
  /** Whether it and an enemy's projectile that also clashes end each other. Default false. */
  readonly clashes?: boolean;
}

/** All that changes in one projectile. */
export interface Projectile {
  /** From the same series as the ids of actors. */
  readonly id: number;
  /** Its name among the world's `projectiles`. */
  readonly kind: string;
  /** The id of the actor that it never hits, or null. */
  owner: number | null;
  team: number | null;
  /** Its centre. */
  position: Vec3;
  velocity: Vec3;
  /** The frames that it has left. */
  life: number;
  /** The ids that it has hit. */
  readonly struck: number[];
}

/** A compiled kind of projectile. */
export interface ProjectileKind {
  readonly radius: Fx;
  readonly offset: Vec3;
  readonly velocity: Vec3;
  readonly gravity: Fx;
  readonly life: number;
  readonly pierces: boolean;
  readonly clashes: boolean;
  /** @internal */
  readonly strike: Strike;
}

const FIELDS = ['radius', 'offset', 'velocity', 'gravity', 'life', 'pierces', 'clashes'];

export function compileProjectile(name: string, definition: ProjectileDefinition): ProjectileKind {
  const what = `projectile ${show(name)}`;
  const strike = compileStrike(name, what, definition, FIELDS);
  const { offset = [0, 0, 0], velocity = [0, 0, 0], gravity = 0, life = 180 } = definition;
  return {
    radius: requireReal(`the radius of ${what}`, definition.radius, MIN_SIZE),
    offset: requireVec3(`the offset of ${what}`, offset),
    velocity: requireVec3(`the velocity of ${what}`, velocity),
    gravity: requireReal(`the gravity of ${what}`, gravity),
    life: requireInteger(`the life of ${what}`, life, 1, 0x7fffffff),
    pierces: definition.pierces ?? false,
    clashes: definition.clashes ?? false,
    strike,
  };
}

/** A copy that shares nothing. */
export function copyProjectile({
  id,
  kind,
  owner,
  team,
  position: p,
  velocity: v,
  life,
  struck,
}: Projectile): Projectile {
  return {
    id,
    kind,
    owner,
    team,
    position: { x: p.x, y: p.y, z: p.z },
    velocity: { x: v.x, y: v.y, z: v.z },
    life,
    struck: struck.slice(),
  };
}
