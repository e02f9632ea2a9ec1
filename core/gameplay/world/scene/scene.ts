import { boneIndex } from '../../../animation/skeleton/skeleton.ts';
import { type Fx, MAX } from '../../../base/math/scalar.ts';
import type { Vec3 } from '../../../base/math/types.ts';
import type { Random } from '../../../base/state/random.ts';
import { type Actions, actionsOf } from '../../../simulation/actions/action-queue.ts';
import type { EventType } from '../../../simulation/game/events.ts';
import type { StepContext } from '../../../simulation/game/game.ts';
import { type Actor, areAllies, copyActor, type MutableActor } from '../../actor/actor.ts';
import { type ActorParts, isDefeated, movementGraphOf } from '../../actor/parts.ts';
import { bonePosition } from '../../actor/place-shapes.ts';
import type { Capsule } from '../../collision/capsule.ts';
import type { Grid } from '../../collision/grid.ts';
import { moveAndSlide } from '../../collision/slide.ts';
import type { Stage } from '../../collision/stage.ts';
import { stageAt } from '../../collision/stage-view.ts';
import type { DealHitOptions } from '../../combat/attack.ts';
import { copyProjectile, type Projectile } from '../../combat/projectile.ts';
import { slideInPlane } from '../../movement/plane.ts';
import type { NavMesh, Path } from '../../navigation/nav-mesh.ts';
import { PathFinder } from '../../navigation/path-finder.ts';

import type { WorldState } from '../world-types.ts';
import { type DealtHit, newDealtHit } from './dealt-hit.ts';
import type { Level } from './level-state.ts';
import { overlap, raycast } from './queries.ts';
import type { QueryFilter, QueryHit, RaycastOptions } from './query-types.ts';
import { actorKind, indexOfId, newActor, newProjectile, type Registry } from './registry.ts';
import type { LaunchOptions, SpawnOptions, WorldScene } from './scene-types.ts';
import type { StepScratch } from './step-scratch.ts';

/** 4 m. The search for an enemy starts this wide, and doubles. */
const FIRST_SEARCH_RADIUS = 4 * 65536;
/** 16 m. A search this wide tests every actor, so the next one covers the whole range. */
const LAST_SEARCH_RADIUS = 4 * FIRST_SEARCH_RADIUS;

function addNeighbour(neighbours: Grid, { position: { x, z } }: Actor): void {
  neighbours.add(x, z, x, z);
}

/** One step of a world, on copies of its actors and projectiles. `actors`, `before`, `parts` and `frozen` share one index. */
export class Scene implements WorldScene {
  readonly frame: number;
  readonly rate: number;
  readonly random: Random;
  readonly commands: StepContext['commands'];
  readonly inputs: readonly unknown[];
  /** With its platforms where they now stand. */
  stage: Stage;
  readonly level: Level | undefined;
  readonly registry: Registry;
  readonly scratch: StepScratch;
  readonly actors: MutableActor[];
  /** Each actor as it was before the step. Never change one. */
  readonly before: readonly Actor[];
  readonly parts: ActorParts[];
  /** Whether each actor spends this frame in hit-stop. */
  readonly frozen: boolean[];
  readonly projectiles: Projectile[];
  readonly spawned: Actor[] = [];
  readonly launched: Projectile[] = [];
  /** The dealt hits that have yet to land. */
  dealt: DealtHit[] | undefined = undefined;
  removed: Set<number> | undefined = undefined;
  nextId: number;
  private readonly context: StepContext;
  private pathFinder: PathFinder | undefined = undefined;

  constructor(
    registry: Registry,
    context: StepContext,
    inputs: readonly unknown[],
    state: WorldState,
    scratch: StepScratch,
    level: Level | undefined,
  ) {
    this.frame = context.frame;
    this.rate = context.rate;
    this.random = context.random;
    this.commands = context.commands;
    this.context = context;
    this.inputs = inputs;
    this.stage = stageAt(registry.stage, level?.platforms);
    this.level = level;
    this.registry = registry;
    this.scratch = scratch;
    this.before = state.actors;
    this.projectiles = state.projectiles.map(copyProjectile);
    this.nextId = state.nextId;
    const count = this.before.length;
    this.actors = new Array(count);
    this.parts = new Array(count);
    this.frozen = new Array(count);
    let kind: string | undefined;
    scratch.neighbours.clear();
    scratch.neighboursOf = this;
    for (let i = 0; i < count; i++) {
      const actor = copyActor(this.before[i]);
      this.actors[i] = actor;
      this.parts[i] = actor.kind === kind ? this.parts[i - 1] : actorKind(registry, actor.kind).parts;
      this.frozen[i] = actor.hitStop > 0;
      addNeighbour(scratch.neighbours, actor);
      kind = actor.kind;
    }
  }

  get platforms(): WorldScene['platforms'] {
    return this.level?.platforms ?? {};
  }

  get volumes(): WorldScene['volumes'] {
    return this.level?.volumes ?? {};
  }

  /** The actor as its motion in this frame starts: as it was before the step or, after a teleport, as it is now. */
  startOf(index: number): Actor {
    return this.before[index].teleports === this.actors[index].teleports ? this.before[index] : this.actors[index];
  }

  /** Call it when actors have moved, and when the step ends. */
  invalidateNeighbours(): void {
    this.scratch.neighboursOf = undefined;
  }

  /** Moves an actor against the stage, within the world's plane if it has one. */
  slide(actor: Actor, capsule: Capsule, dx: number, dy: number, dz: number): void {
    const { plane } = this.registry;
    if (plane) slideInPlane(plane, this.stage, capsule, actor, { x: dx as Fx, y: dy as Fx, z: dz as Fx });
    else moveAndSlide(this.stage.solids, capsule, actor, dx, dy, dz);
  }

  partsOf(actor: Actor): ActorParts {
    return actorKind(this.registry, actor.kind).parts;
  }

  emit<Data>(type: EventType<Data> | string, data?: Data): void {
    this.context.emit(type, data);
  }

  isDisconnected(player: number): boolean {
    return this.context.isDisconnected(player);
  }

  find(id: number): Actor | undefined {
    const index = indexOfId(this.actors, id);
    return index >= 0 ? this.actors[index] : this.spawned.find((actor) => actor.id === id);
  }

  nearestEnemy(actor: Actor, range: Fx = MAX): Actor | undefined {
    const { scratch } = this;
    const { neighbours } = scratch;
    if (scratch.neighboursOf !== this) {
      neighbours.clear();
      for (const other of this.actors) addNeighbour(neighbours, other);
      scratch.neighboursOf = this;
    }
    neighbours.build(FIRST_SEARCH_RADIUS);
    for (let radius = FIRST_SEARCH_RADIUS; radius < LAST_SEARCH_RADIUS && radius < range; radius *= 2) {
      const enemy = this.nearestWithin(actor, radius);
      if (enemy) return enemy;
    }
    return this.nearestWithin(actor, range);
  }

  private nearestWithin(actor: Actor, radius: number): Actor | undefined {
    const { neighbours } = this.scratch;
    const { x, y, z } = actor.position;
    let nearest: Actor | undefined;
    let nearestSquared = radius * radius;
    for (let i = neighbours.query(x - radius, z - radius, x + radius, z + radius) - 1; i >= 0; i--) {
      const index = neighbours.found[i];
      const other = this.actors[index];
      const dx = other.position.x - x;
      const dy = other.position.y - y;
      const dz = other.position.z - z;
      const squared = dx * dx + dy * dy + dz * dz;
      if (squared > nearestSquared || (squared === nearestSquared && nearest && nearest.id < other.id)) continue;
      if (other.id === actor.id || areAllies(actor, other) || isDefeated(this.parts[index], other)) continue;
      nearest = other;
      nearestSquared = squared;
    }
    return nearest;
  }

  get navigation(): NavMesh | null {
    return this.registry.navigation?.mesh ?? null;
  }

  findPath(from: Vec3, to: Vec3): Path | undefined {
    this.pathFinder ??= new PathFinder(this.registry.navigation);
    return this.pathFinder.find(from, to);
  }

  actions(actor: Actor): Actions {
    return actionsOf(actor.actions, this.frame);
  }

  setParameter(actor: Actor, name: string, value: number | boolean | string | Vec3): void {
    const { parts } = actorKind(this.registry, actor.kind);
    const { graph } = movementGraphOf(parts, actor.movement);
    // If no graph has the parameter, this one throws the error that says so.
    if (graph.slot(name) >= 0 || parts.movementGraphs.every((other) => other.graph.slot(name) < 0)) {
      graph.set(actor.graph, name, value as number);
    }
  }

  bonePosition(actor: Actor, bone: string | number): Vec3 {
    const { parts } = actorKind(this.registry, actor.kind);
    return bonePosition(parts, actor, boneIndex(parts.rig.skeleton, bone, 'bonePosition'));
  }

  raycast(from: Vec3, to: Vec3, options?: RaycastOptions): QueryHit | undefined {
    return raycast(this, from, to, options)[0];
  }

  raycastAll(from: Vec3, to: Vec3, options?: RaycastOptions): QueryHit[] {
    return raycast(this, from, to, options, true);
  }

  overlap(centre: Vec3, radius: Fx, filter?: QueryFilter): QueryHit[] {
    return overlap(this, centre, radius, filter);
  }

  spawn(kind: string, options?: SpawnOptions): Actor {
    const actor = newActor(this.registry, this.stage, this.nextId++, kind, options);
    this.spawned.push(actor);
    return actor;
  }

  launch(kind: string, options?: LaunchOptions): Projectile {
    const projectile = newProjectile(this.registry, this.stage, this.nextId++, kind, options);
    this.launched.push(projectile);
    return projectile;
  }

  dealHit(name: string, target: Actor, options?: DealHitOptions): void {
    this.dealt ??= [];
    this.dealt.push(newDealtHit(this.registry, name, target, options));
  }

  remove(id: number): void {
    this.removed ??= new Set();
    this.removed.add(id);
  }

  /** A list with what this step has added, and without what it has removed. */
  withChanges<T extends { readonly id: number }>(list: T[], added: readonly T[]): T[] {
    const { removed } = this;
    const all = added.length === 0 ? list : list.concat(added);
    return removed ? all.filter(({ id }) => !removed.has(id)) : all;
  }
}
