import type { Cue } from '../../animation/clip/clip.ts';
import type { Fx } from '../../base/math/scalar.ts';
import type { Vec3 } from '../../base/math/types.ts';
import type { StepContext } from '../../simulation/game/game.ts';
import type { Actor } from '../actor/actor.ts';
import type { ActorKind } from '../actor/kind-types.ts';
import type { Platform } from '../collision/platform.ts';
import type { Stage, StageDefinition } from '../collision/stage.ts';
import type { DealHitOptions, Hit, StrikeDefinition } from '../combat/attack.ts';
import type { GrabEvent } from '../combat/grab.ts';
import type { Projectile, ProjectileDefinition, ProjectileKind } from '../combat/projectile.ts';
import type { PlaneDefinition } from '../movement/plane.ts';
import type { NavMesh } from '../navigation/nav-mesh.ts';
import type { QueryFilter, QueryHit, RaycastOptions } from './scene/query-types.ts';

import type { ControlSocket, LaunchOptions, SpawnOptions, WorldScene } from './scene/scene-types.ts';

/** All that changes in a world. Keep it in the game's state. */
export interface WorldState<C = unknown> {
  /** In order of id. Add and remove through the world. */
  readonly actors: readonly Actor<C>[];
  readonly projectiles: readonly Projectile[];
  readonly nextId: number;
  /** The stage's platforms by name, if it has any. */
  readonly platforms?: Readonly<Record<string, Platform>>;
  /** The ids of the actors in each of the stage's volumes, if it has any. */
  readonly volumes?: Readonly<Record<string, readonly number[]>>;
  /** The ids of the actors below the stage's `fallHeight`, if it has one. */
  readonly fallen?: readonly number[];
}

/** A game's own rules within the world's step. */
export interface WorldHooks<C, Input> {
  /** What can drive an actor, by name. */
  readonly sockets?: Readonly<Record<string, ControlSocket<C, Input>>>;
  /** Hears each method, audio and trigger key that an actor's clips cross, once everything has moved. */
  onCue?(cue: Cue, actor: Actor<C>, scene: WorldScene<C, Input>): void;
  /** Hears that an actor's capsule has come into one of the stage's volumes, once everything has moved. */
  onEnter?(volume: string, actor: Actor<C>, scene: WorldScene<C, Input>): void;
  /** Hears that it has gone out again. An actor that is removed just drops out of the volume's list. */
  onLeave?(volume: string, actor: Actor<C>, scene: WorldScene<C, Input>): void;
  /** Hears, once, that an actor has dropped below the stage's `fallHeight`. */
  onFall?(actor: Actor<C>, scene: WorldScene<C, Input>): void;
  /** Hears, on each frame, that a platform can't move because it would crush an actor. */
  onCrush?(platform: string, actor: Actor<C>, scene: WorldScene<C, Input>): void;
  /** Sets IK targets. It runs for each actor that is not in hit-stop, once everything has moved. */
  aim?(actor: Actor<C>, scene: WorldScene<C, Input>): void;
  /** Decides whether a hit is blocked. `hit.blocked` is what the clips, the facing and the attack's guard say. */
  blocks?(hit: Hit<C>, scene: WorldScene<C, Input>): boolean;
  /** Hears each hit before the target's character does, and may change or cancel it. */
  onHit?(hit: Hit<C>, scene: WorldScene<C, Input>): void;
  /** May refuse a victim that the grab `thrower.attack` would catch. */
  canGrab?(thrower: Actor<C>, victim: Actor<C>, scene: WorldScene<C, Input>): boolean;
  /** Hears the start and the end of each grab. */
  onGrab?(grab: GrabEvent<C>, scene: WorldScene<C, Input>): void;
}

/** The state of the character of any of these kinds of actor. */
export type CharacterOf<Kinds> = {
  [Name in keyof Kinds]: Kinds[Name] extends ActorKind<infer C> ? C : never;
}[keyof Kinds];

/** What a world is made of. */
export interface WorldDefinition<Kinds, Input> extends WorldHooks<NoInfer<CharacterOf<Kinds>>, Input> {
  /** Default: a floor at y = 0. */
  readonly stage?: Stage | Partial<StageDefinition>;
  /** The kinds of actor, from `defineActor`. */
  readonly actors: Kinds;
  readonly projectiles?: Readonly<Record<string, ProjectileDefinition>>;
  /** The polygons of the navigation mesh that one step's searches may look at in all. Default 2048. */
  readonly pathBudget?: number;
  /** What `dealHit` can deal. */
  readonly hits?: Readonly<Record<string, StrikeDefinition>>;
  /** Keeps actors and projectiles in one upright plane, such as `{ z: 0 }`, for a side-on game. */
  readonly plane?: PlaneDefinition;
}

/** A compiled world. It holds no state. Its methods take drafts and plain values alike. */
export interface World<C = unknown, Input = unknown> {
  /** Covers the stage, rigs, graphs, stacks and attacks, but not the code of hooks. List the world in a game's `definitions`. */
  readonly hash: string;
  /** The frames in a second of its actors' rigs, if it has any. */
  readonly rate: number | undefined;
  readonly stage: Stage;
  /** The navigation mesh that was baked with the stage, if any was. */
  readonly navigation: NavMesh | null;
  readonly actors: Readonly<Record<string, ActorKind>>;
  readonly projectiles: Readonly<Record<string, ProjectileKind>>;
  /** The stage with its platforms where a state has them. `stage` alone has only what is fixed. */
  stageAt(state: WorldState<C>): Stage;
  /** The state of a world with nothing in it. */
  create(): WorldState<C>;
  /** Advances everything by one frame. */
  step(state: WorldState<C>, inputs: readonly Input[], context: StepContext): void;
  spawn(state: WorldState<C>, kind: string, options?: SpawnOptions<C>): Actor<C>;
  launch(state: WorldState<C>, kind: string, options?: LaunchOptions): Projectile;
  /** Removes an actor or a projectile, and says whether there was one. */
  remove(state: WorldState<C>, id: number): boolean;
  find(state: WorldState<C>, id: number): Actor<C> | undefined;
  /** The first hurtbox or part of the stage between two points. With a `radius` it casts a sphere. */
  raycast(state: WorldState<C>, from: Vec3, to: Vec3, options?: RaycastOptions<C>): QueryHit<C> | undefined;
  /** Each actor between two points, nearest first, and then the stage if it stops the ray. */
  raycastAll(state: WorldState<C>, from: Vec3, to: Vec3, options?: RaycastOptions<C>): QueryHit<C>[];
  /** Each actor that a sphere touches, and the nearest point of the stage within it, nearest first. */
  overlap(state: WorldState<C>, centre: Vec3, radius: Fx, filter?: QueryFilter<C>): QueryHit<C>[];
  /** Deals one of the world's `hits`. It lands in the next `step` of the world, with that frame's other hits. */
  dealHit(state: WorldState<C>, name: string, target: Actor, options?: DealHitOptions): void;
  kindOf(actor: Actor): ActorKind;
  /** Moves an actor at once and stops it. Nothing is swept or smoothed along the way. */
  teleport(actor: Actor, position: Vec3, yaw?: Fx): void;
  /** Starts an actor afresh, as for a new round. It keeps its id, and its place, team, socket and clothes unless given others. */
  respawn(actor: Actor<C>, options?: SpawnOptions<C>): void;
}
