import { type Fx, ONE, ZERO } from '../../../base/math/scalar.ts';
import type { Vec3 } from '../../../base/math/types.ts';
import * as vec3 from '../../../base/math/vec3.ts';
import { requirePoint } from '../../../base/support/checks.ts';
import type { Actor } from '../../actor/actor.ts';
import { createActor } from '../../actor/create.ts';
import { facing } from '../../actor/facing.ts';
import type { ActorKind } from '../../actor/kind-types.ts';
import { lookUp } from '../../actor/parts.ts';
import type { Stage } from '../../collision/stage.ts';
import type { Strike } from '../../combat/attack.ts';
import type { Projectile, ProjectileKind } from '../../combat/projectile.ts';
import { headingInPlane, type Plane } from '../../movement/plane.ts';
import type { Navigation } from '../../navigation/path-finder.ts';

import type { WorldHooks } from '../world-types.ts';
import type { ControlSocket, LaunchOptions, SpawnOptions } from './scene-types.ts';

/** A world's definitions, by name. */
export interface Registry {
  readonly stage: Stage;
  readonly navigation: Navigation | null;
  readonly actors: Readonly<Record<string, ActorKind>>;
  readonly projectiles: Readonly<Record<string, ProjectileKind>>;
  readonly hits: Readonly<Record<string, Strike>>;
  readonly plane: Plane | undefined;
  /** Whether any attack, projectile or hit has an option of combos. */
  readonly countsCombos: boolean;
  readonly hasGrabs: boolean;
  readonly sockets: Readonly<Record<string, ControlSocket>>;
  readonly hooks: Omit<WorldHooks<unknown, unknown>, 'sockets'>;
}

export const actorKind = ({ actors }: Registry, name: string): ActorKind =>
  lookUp(actors, name, 'the world has no kind of actor');

export const projectileKind = ({ projectiles }: Registry, name: string): ProjectileKind =>
  lookUp(projectiles, name, 'the world has no kind of projectile');

export const socketNamed = ({ sockets }: Registry, name: string): ControlSocket =>
  lookUp(sockets, name, 'the world has no socket');

export function newActor<C>(
  registry: Registry,
  stage: Stage,
  id: number,
  kind: string,
  options: SpawnOptions<C> = {},
): Actor<C> {
  if (typeof options.socket === 'string') socketNamed(registry, options.socket);
  return createActor(actorKind(registry, kind).parts, stage.solids, id, kind, options);
}

/** Where a projectile starts. It stops short of a wall, or one cast up against it would come out on the far side. */
function launchPoint(stage: Stage, feet: Vec3, { x, y, z }: Vec3, radius: Fx): Vec3 {
  const axis = vec3.add(feet, vec3.of(ZERO, y, ZERO));
  const out = vec3.of(x, ZERO, z);
  return vec3.add(axis, vec3.scale(out, stage.sweep(axis, radius, out) ?? ONE));
}

export function newProjectile(
  registry: Registry,
  stage: Stage,
  id: number,
  kind: string,
  options: LaunchOptions = {},
): Projectile {
  const { radius, offset, velocity, life } = projectileKind(registry, kind);
  const { owner } = options;
  facing.set(headingInPlane(registry.plane, owner?.yaw ?? ZERO));
  const worldOffset = facing.toWorld(offset, vec3.zero());
  const worldVelocity = facing.toWorld(velocity, vec3.zero());
  const start = options.position ?? launchPoint(stage, owner?.position ?? vec3.zero(), worldOffset, radius);
  return {
    id,
    kind,
    owner: owner?.id ?? null,
    team: owner?.team ?? null,
    position: requirePoint('the position', start),
    velocity: requirePoint('the velocity', options.velocity ?? worldVelocity),
    life,
    struck: [],
  };
}

/** Where an id is in a list that is in order of id, or -1. */
export function indexOfId(list: readonly { readonly id: number }[], id: number): number {
  for (let low = 0, high = list.length - 1; low <= high; ) {
    const middle = (low + high) >> 1;
    const found = list[middle].id;
    if (found === id) return middle;
    if (found < id) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}
