import type { Fx } from '../../../base/math/scalar.ts';
import type { Vec3 } from '../../../base/math/types.ts';
import type { Actor } from '../../actor/actor.ts';

/** What a query looks for. By default that is the stage, and every hurtbox that an attack could hit. */
export interface QueryFilter<C = unknown> {
  /** Default true. */
  readonly stage?: boolean;
  /** Whether actors count, or a function that picks actors and their hurtboxes. Default true. */
  readonly actors?: boolean | ((actor: Actor<C>, hurtbox: string) => boolean);
  /** Skips this actor. */
  readonly ignore?: Actor;
  /** Skips this actor and its team. */
  readonly enemiesOf?: Actor;
  /** Also finds actors that are invulnerable or defeated, and hurtboxes that are off. Default false. */
  readonly inactive?: boolean;
}

/** A filter, and the width of a ray. */
export interface RaycastOptions<C = unknown> extends QueryFilter<C> {
  /** Casts a sphere of this radius. Default 0. */
  readonly radius?: Fx;
}

/** What a query has found. */
export interface QueryHit<C = unknown> {
  /** Null for the stage. */
  readonly actor: Actor<C> | null;
  /** The actor's nearest hurtbox. Null for the stage. */
  readonly hurtbox: string | null;
  /** The name of the stage's platform, if it is one. */
  readonly platform: string | null;
  /** On the surface that was met or, for a query that starts inside a hurtbox, where it starts. */
  readonly point: Vec3;
  /** Of length 1, out of that surface. */
  readonly normal: Vec3;
  /** How far the ray or the sphere's centre went. For an overlap, from its centre to the surface. */
  readonly distance: Fx;
}
