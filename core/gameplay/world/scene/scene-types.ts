import type { Fx } from '../../../base/math/scalar.ts';
import type { Vec3 } from '../../../base/math/types.ts';
import type { Actions } from '../../../simulation/actions/action-queue.ts';
import type { StepContext } from '../../../simulation/game/game.ts';
import type { Actor } from '../../actor/actor.ts';
import type { Platform } from '../../collision/platform.ts';
import type { Stage } from '../../collision/stage.ts';
import type { DealHitOptions } from '../../combat/attack.ts';
import type { Projectile } from '../../combat/projectile.ts';

import type { NavMesh, Path } from '../../navigation/nav-mesh.ts';

import type { QueryFilter, QueryHit, RaycastOptions } from './query-types.ts';

/** How an actor starts. Everything is optional. */
export interface SpawnOptions<C = unknown> {
  readonly position?: Vec3;
  readonly yaw?: Fx;
  readonly team?: number | null;
  /** The name of its control socket. */
  readonly socket?: string | null;
  /** The slot whose input a player's socket reads. Default 0. */
  readonly player?: number;
  /** Items of its wardrobe. */
  readonly wear?: readonly string[];
  /** In place of what its character's `create` returns. */
  readonly character?: C;
}

/** How a projectile starts. What is left out comes from its definition and its owner. */
export interface LaunchOptions {
  readonly owner?: Actor;
  /** In world space. */
  readonly position?: Vec3;
  /** In world space. */
  readonly velocity?: Vec3;
}

/** The world as hooks see it during a step. Its actors and projectiles are plain values: change them freely. */
export interface WorldScene<C = unknown, Input = unknown> extends StepContext {
  readonly inputs: readonly Input[];
  /** With its platforms where they now stand. */
  readonly stage: Stage;
  /** The stage's platforms, by name. They move after sockets and characters have run. */
  readonly platforms: Readonly<Record<string, Platform>>;
  /** The ids of the actors in each of the stage's volumes, in order. */
  readonly volumes: Readonly<Record<string, readonly number[]>>;
  /** In order of id. What is spawned or removed joins or leaves at the end of the step. */
  readonly actors: readonly Actor<C>[];
  readonly projectiles: readonly Projectile[];
  find(id: number): Actor<C> | undefined;
  /** The nearest actor that this one could hit: not defeated, and not of its team. Give a range in a crowd. */
  nearestEnemy(actor: Actor, range?: Fx): Actor<C> | undefined;
  /** The navigation mesh that was baked with the stage, if any was. */
  readonly navigation: NavMesh | null;
  /** A way over the navigation mesh, or undefined if this step's `pathBudget` is spent: ask again on a later one. */
  findPath(from: Vec3, to: Vec3): Path | undefined;
  /** An actor's action queue. */
  actions(actor: Actor): Actions;
  /** Sets a parameter in an actor's present graph. It does nothing if only the actor's other graphs have it. */
  setParameter(actor: Actor, name: string, value: Fx | number | boolean | string | Vec3): void;
  /** Where a bone is in the world, after IK. It works out a pose, so it costs more than the other calls. */
  bonePosition(actor: Actor, bone: string | number): Vec3;
  /** The first hurtbox or part of the stage between two points. With a `radius` it casts a sphere. */
  raycast(from: Vec3, to: Vec3, options?: RaycastOptions<C>): QueryHit<C> | undefined;
  /** Each actor between two points, nearest first, and then the stage if it stops the ray. */
  raycastAll(from: Vec3, to: Vec3, options?: RaycastOptions<C>): QueryHit<C>[];
  /** Each actor that a sphere touches, and the nearest point of the stage within it, nearest first. */
  overlap(centre: Vec3, radius: Fx, filter?: QueryFilter<C>): QueryHit<C>[];
  spawn(kind: string, options?: SpawnOptions<C>): Actor<C>;
  launch(kind: string, options?: LaunchOptions): Projectile;
  /** Deals one of the world's `hits`. It lands in this step, with the frame's other hits or straight after them. */
  dealHit(name: string, target: Actor, options?: DealHitOptions): void;
  /** Removes an actor or a projectile. */
  remove(id: number): void;
}

/** Drives an actor: it runs on every frame, hit-stop included, and sets desires, actions and parameters. */
export interface ControlSocket<C = unknown, Input = unknown> {
  (actor: Actor<C>, scene: WorldScene<C, Input>): void;
  /** Undoes what it has left set, when another socket or player takes the actor over. */
  unplug?(actor: Actor<C>, scene: WorldScene<C, Input>): void;
  /** Any numbers that it was made from, as plain data, so that peers can check that theirs agree. */
  readonly settings?: unknown;
}
