import { Group, Mesh, MeshBasicMaterial, type Object3D, SphereGeometry } from 'three';
import { clone } from 'three/addons/utils/SkeletonUtils.js';
import { ROTATION } from '../../core/animation/skeleton/pose.ts';
import { toNumber } from '../../core/base/math/scalar.ts';
import { show, suggest } from '../../core/base/support/errors.ts';
import type { Actor } from '../../core/gameplay/actor/actor.ts';
import type { ActorKind } from '../../core/gameplay/actor/kind-types.ts';
import type { Platform } from '../../core/gameplay/collision/platform.ts';
import type { Projectile } from '../../core/gameplay/combat/projectile.ts';
import type { World, WorldState } from '../../core/gameplay/world/world-types.ts';
import { type DrawnMatch, MatchWatcher } from '../smoothing/moment.ts';
import { checkSmoothing, Smoother, type SmoothingOptions } from '../smoothing/smoother.ts';
import { type Drawing, EntityDrawings, findEntity } from './entity-drawings.ts';
import { BoundModel, type Model, type ModelOptions, place } from './model.ts';
import { drawPlatform, type PlatformDrawing } from './platform-drawing.ts';
import { resourcesOf, retain } from './resources.ts';
import { MODEL_SNAP_DISTANCE, rigSubject, writePlacement } from './rig-view.ts';
import { descendants, findNode, type ModelSource, sceneOf } from './source.ts';
import type { ItemLook } from './wardrobe.ts';

/** An actor on the screen. */
export interface DrawnActor<C = unknown> {
  /** Its state as last drawn. */
  readonly state: Actor<C>;
  readonly kind: ActorKind;
  readonly model: Model;
}

/** A projectile on the screen. */
export interface DrawnProjectile {
  /** Its state as last drawn. */
  readonly state: Projectile;
  /** Its +z points the way it flies. */
  readonly object: Object3D;
  readonly radius: number;
}

/** What a world is drawn with. */
export interface WorldViewOptions<State, C> extends SmoothingOptions<State> {
  readonly world: Pick<World, 'actors' | 'projectiles'> & Partial<Pick<World, 'stage'>>;
  /** Finds the world's state in the game's. */
  state(state: State): WorldState<C>;
  /** The model of each kind of actor. */
  readonly models: Readonly<Record<string, ModelSource>>;
  /** The models of those wardrobe items that are not in their wearer's file. */
  readonly items?: Readonly<Record<string, ModelSource>>;
  /** What to copy for each kind of projectile. Default: a white sphere. */
  readonly projectiles?: Readonly<Record<string, ModelSource>>;
  /** The object of each platform, standing at the platform's start. The view moves it, and leaves it in its parent. */
  readonly platforms?: Readonly<Record<string, Object3D>>;
  /** Makes every mesh of an actor cast and receive shadows. */
  readonly shadows?: boolean;
  /** Called when an actor appears, to tint it or add to it. What it adds is freed with the actor. */
  onSpawn?(model: Model, actor: Actor<C>): void;
}

/** The actors and projectiles of a match, as three.js objects. */
export interface WorldView<C = unknown> {
  /** Add it to a scene. */
  readonly object: Object3D;
  /** By id, as of the last `update`. */
  readonly actors: ReadonlyMap<number, DrawnActor<C>>;
  readonly projectiles: ReadonlyMap<number, DrawnProjectile>;
  /** Call it once for each drawing, with the seconds since the last. */
  update(seconds: number): void;
  /** Leaves the scene, stops listening to the match, and frees what no other view uses. */
  dispose(): void;
}

function requireKnown(option: string, given: object, known: readonly string[]): void {
  const unknown = Object.keys(given).find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new Error(`${option} has ${show(unknown)}, which the world does not${suggest(unknown, known)}`);
}

function itemLooks({ wardrobe }: ActorKind, models: Readonly<Record<string, ModelSource>>): Record<string, ItemLook> {
  const looks = Object.values(wardrobe).map(({ name, bone, offset, meshes, hides }): [string, ItemLook] => {
    const { position: p, rotation: r } = offset;
    const model: ModelSource | undefined = models[name];
    // An item's meshes default to its own name, which a file made for that item alone need not use.
    const isWhole = model && meshes.join() === name && !findNode(descendants(sceneOf(model)), name);
    const look: ItemLook = {
      model,
      nodes: isWhole ? undefined : meshes,
      hides,
      bone: bone < 0 ? undefined : bone,
      position: [toNumber(p.x), toNumber(p.y), toNumber(p.z)],
      rotation: [toNumber(r.x), toNumber(r.y), toNumber(r.z), toNumber(r.w)],
    };
    return [name, look];
  });
  return Object.fromEntries(looks);
}

function writeFlight({ position, velocity: { x, y, z } }: Projectile, out: Float64Array): void {
  const [yaw, pitch] = [Math.atan2(x, z) / 2, -Math.atan2(y, Math.hypot(x, z)) / 2];
  const [sy, cy, sp, cp] = [Math.sin(yaw), Math.cos(yaw), Math.sin(pitch), Math.cos(pitch)];
  writePlacement({ position }, out);
  out.set([cy * sp, sy * cp, -sy * sp, cy * cp], ROTATION);
}

function drawPlatforms<State, C>(options: WorldViewOptions<State, C>): PlatformDrawing<State>[] {
  const { world, platforms = {} } = options;
  const definitions = world.stage?.definition.platforms ?? {};
  requireKnown('platforms', platforms, Object.keys(definitions));
  return Object.entries(platforms).map(([name, object]) => {
    const find = (state: State): Platform => options.state(state).platforms?.[name] as Platform;
    return drawPlatform(name, object, definitions[name], find, options);
  });
}

class DrawnWorld<State, C> implements WorldView<C> {
  readonly object = new Group();
  private readonly options: WorldViewOptions<State, C>;
  private readonly looks = new Map<string, ModelOptions>();
  private readonly templates = new Map<string, Object3D>();
  private readonly releaseTemplates: () => void;
  private readonly platformDrawings: readonly PlatformDrawing<State>[];
  private readonly watcher: MatchWatcher<State>;
  private readonly actorDrawings = new EntityDrawings((actor: Actor<C>) => this.drawActor(actor));
  private readonly projectileDrawings = new EntityDrawings((projectile: Projectile) => this.drawProjectile(projectile));
  readonly actors = this.actorDrawings.drawn;
  readonly projectiles = this.projectileDrawings.drawn;

  constructor(match: DrawnMatch<State>, options: WorldViewOptions<State, C>) {
    const { world, models = {}, items = {}, projectiles = {}, shadows } = options;
    const kinds = Object.entries(world.actors);
    requireKnown('models', models, Object.keys(world.actors));
    requireKnown(
      'items',
      items,
      kinds.flatMap(([, kind]) => Object.keys(kind.wardrobe)),
    );
    requireKnown('projectiles', projectiles, Object.keys(world.projectiles));
    for (const [name, kind] of kinds) {
      if (!models[name]) throw new Error(`there is no model for the actor ${show(name)}; add it to models`);
      const look = { model: models[name], items: itemLooks(kind, items), shadows };
      // Build each model once now, so that a wrong name is not first found when an actor spawns in mid-match.
      const trial = new BoundModel(kind.rig, look);
      trial.wear(Object.keys(look.items));
      trial.dispose();
      this.looks.set(name, look);
    }
    for (const [name, { radius }] of Object.entries(world.projectiles)) {
      const model = projectiles[name] ?? new Mesh(new SphereGeometry(toNumber(radius)), new MeshBasicMaterial());
      this.templates.set(name, sceneOf(model));
    }
    this.options = { snapDistance: MODEL_SNAP_DISTANCE, ...options };
    this.platformDrawings = drawPlatforms(this.options);
    this.watcher = new MatchWatcher(match);
    // The templates are retained for the life of the view, or every shot would compile its shader again.
    this.releaseTemplates = retain([...this.templates.values()].flatMap((template) => [...resourcesOf(template)]));
  }

  update(seconds: number): void {
    const moment = this.watcher.next(seconds);
    const { actors, projectiles } = this.options.state(moment.current);
    this.actorDrawings.update(actors, moment);
    this.projectileDrawings.update(projectiles, moment);
    for (const drawing of this.platformDrawings) drawing.update(moment);
  }

  dispose(): void {
    this.watcher.dispose();
    this.actorDrawings.clear();
    this.projectileDrawings.clear();
    for (const drawing of this.platformDrawings) drawing.dispose();
    this.releaseTemplates();
    this.object.removeFromParent();
  }

  private drawActor(first: Actor<C>): Drawing<State, Actor<C>, DrawnActor<C>> {
    const { options } = this;
    const kind = options.world.actors[first.kind];
    const model = new BoundModel(kind.rig, this.looks.get(first.kind) as ModelOptions);
    const subject = rigSubject<State>(kind.rig, (state, local, values, out) => {
      const actor = findEntity(options.state(state).actors, first);
      if (!actor) return undefined;
      writePlacement(actor, out);
      kind.pose(actor, local);
      kind.values(actor, values);
      return actor.teleports;
    });
    const smoother = new Smoother(subject, options);
    const drawn = { state: first, kind, model };
    options.onSpawn?.(model, first);
    model.retainResources();
    this.object.add(model.object);
    return {
      drawn,
      update(actor, moment) {
        drawn.state = actor;
        smoother.update(moment);
        model.show(smoother.shown);
        model.wear(Object.values(actor.worn).filter((item) => item !== null));
      },
      dispose: () => model.dispose(),
    };
  }

  private drawProjectile(first: Projectile): Drawing<State, Projectile, DrawnProjectile> {
    const { options } = this;
    const object = new Group().add(clone(this.templates.get(first.kind) as Object3D));
    const sample = (state: State, out: Float64Array): number | undefined => {
      const projectile = findEntity(options.state(state).projectiles, first);
      if (!projectile) return undefined;
      writeFlight(projectile, out);
      // The owner stands in for a count of teleports, since a rollback can give this id to another actor's shot.
      return projectile.owner ?? -1;
    };
    const smoother = new Smoother({ transforms: 1, values: 0, sample }, options);
    const drawn = { state: first, object, radius: toNumber(options.world.projectiles[first.kind].radius) };
    const release = retain(resourcesOf(object));
    this.object.add(object);
    return {
      drawn,
      update(projectile, moment) {
        drawn.state = projectile;
        smoother.update(moment);
        place(object, smoother.shown);
      },
      dispose() {
        object.removeFromParent();
        release();
      },
    };
  }
}

/** Draws a world's actors and projectiles as they come, move, dress and go, smooth through rollbacks. */
export function createWorldView<State, C>(match: DrawnMatch<State>, options: WorldViewOptions<State, C>): WorldView<C> {
  checkSmoothing(options);
  if (!options.world?.actors) throw new TypeError(`world must come from defineWorld, not ${show(options.world)}`);
  if (typeof options.state !== 'function' || !options.state(match.state)?.actors)
    throw new TypeError("state must return the world's state, as in (state) => state.arena");
  return new DrawnWorld(match, options);
}
