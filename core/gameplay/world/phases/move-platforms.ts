import { type Fx, nearest, ZERO } from '../../../base/math/scalar.ts';
import { wrapAngle } from '../../../base/math/trigonometry.ts';
import type { Vec3 } from '../../../base/math/types.ts';
import * as vec3 from '../../../base/math/vec3.ts';
import type { Actor } from '../../actor/actor.ts';
import { isDefeated } from '../../actor/parts.ts';
import { PlacedPlatform, PlacedSolids } from '../../collision/placed-platform.ts';
import { advancePlatform } from '../../collision/platform.ts';
import { platformUnder } from '../../collision/slide.ts';
import { placePlatforms, withPlatforms } from '../../collision/stage-view.ts';
import type { Drift, Level } from '../scene/level-state.ts';
import type { Scene } from '../scene/scene.ts';
import { capsuleOf, shove } from './shove.ts';

/** Longer than a jump, but an actor that takes wing is not blown along for ever. */
const DRIFT_SECONDS = 2;

/** Moves a step's platforms, with the actors on them and in their way. */
export class PlatformMover {
  private readonly scene: Scene;
  private readonly level: Level;
  private readonly before: readonly PlacedPlatform[];
  private readonly placed: PlacedPlatform[];
  /** The platform that each actor stood on as the step began, -1 for fixed ground, or undefined in the air. */
  private readonly footing: (number | undefined)[];

  constructor(scene: Scene, level: Level) {
    const { stage } = scene.registry;
    this.scene = scene;
    this.level = level;
    this.before = placePlatforms(stage, scene.platforms);
    this.placed = [...this.before];
    scene.stage = withPlatforms(stage, this.before);
    this.footing = scene.actors.map((actor, i) => (actor.grounded ? this.platformUnder(i) : undefined));
  }

  /** Moves the platforms one after another. One that would crush an actor stays where it is, and `onCrush` hears why. */
  moveAll(): void {
    const { scene } = this;
    const crushes = this.before.map((_, index) => this.moveOne(index));
    scene.stage = withPlatforms(scene.registry.stage, this.placed);
    scene.invalidateNeighbours();
    crushes.forEach((crushed, index) => {
      for (const i of crushed)
        scene.registry.hooks.onCrush?.(this.before[index].body.kind.name, scene.actors[i], scene);
    });
  }

  /** The part of an actor's velocity that it has from the platform that it left, if any. */
  driftOf({ id, teleports }: Actor): Drift | undefined {
    return this.level.drifts.find((drift) => drift.id === id && drift.teleports === teleports);
  }

  /** An actor's velocity is relative to its ground. So it gains a platform's as it takes off, and loses it as it lands. */
  handOverSpeed(): void {
    const { scene, level, footing } = this;
    const drifts: Drift[] = [];
    scene.actors.forEach((actor, i) => {
      const { id, teleports, grounded, position } = actor;
      const stoodOn = footing[i];
      if (scene.startOf(i) === actor || (grounded && stoodOn !== undefined)) return;
      if (!grounded && stoodOn === undefined) {
        const drift = this.driftOf(actor);
        if (drift && drift.until > scene.frame && scene.stage.waterDepth(position) === 0) drifts.push(drift);
        return;
      }
      const index = stoodOn ?? this.platformUnder(i);
      if (index < 0) return;
      const { x, y, z } = this.velocityAt(index, position);
      const velocity = vec3.of(x, ZERO, z);
      actor.velocity = grounded ? vec3.sub(actor.velocity, velocity) : vec3.add(actor.velocity, { x, y, z });
      if (!grounded && (x !== 0 || z !== 0))
        drifts.push({ id, teleports, velocity, until: scene.frame + DRIFT_SECONDS * scene.rate });
    });
    if (drifts.length + level.drifts.length > 0) level.drifts = drifts;
  }

  private platformUnder(i: number): number {
    const { actors, parts, stage } = this.scene;
    const capsule = capsuleOf(parts[i], actors[i]);
    if (!this.placed.some((platform) => platform.isWithin(capsule, capsule.radius))) return -1;
    const name = platformUnder(stage.solids, parts[i].capsule, actors[i].position);
    return name === null ? -1 : this.placed.findIndex(({ body }) => body.kind.name === name);
  }

  /** How far the point of a platform that is now here has come in this frame. */
  private velocityAt(index: number, { x, y, z }: Vec3): Vec3 {
    const start = { x, y, z };
    this.placed[index].carry(start, this.before[index]);
    return vec3.of(
      nearest(x - start.x, 'platform'),
      nearest(y - start.y, 'platform'),
      nearest(z - start.z, 'platform'),
    );
  }

  /** Returns the actors that kept it from moving. */
  private moveOne(index: number): number[] {
    const { scene, placed, footing } = this;
    const { actors, parts } = scene;
    const from = placed[index];
    const { kind } = from.body;
    const platform = scene.platforms[kind.name];
    const next = advancePlatform(kind, platform);
    const to = new PlacedPlatform(from.body, next);
    const travel = Math.abs(to.x - from.x) + Math.abs(to.y - from.y) + Math.abs(to.z - from.z);
    let others: PlacedSolids | undefined;
    const moved: [number, Vec3][] = [];
    const crushed: number[] = [];
    for (let i = 0; i < actors.length; i++) {
      if (footing[i] !== index && !from.isWithin(capsuleOf(parts[i], actors[i]), travel)) continue;
      others ??= new PlacedSolids(
        scene.registry.stage.parts.fixed,
        placed.filter((other) => other !== from),
      );
      const position = shove({ from, to, others }, parts[i], actors[i], footing[i] === index);
      if (position) moved.push([i, position]);
      // A body would jam a door for good, so the platform goes through it.
      else if (!isDefeated(parts[i], actors[i])) crushed.push(i);
    }
    if (crushed.length > 0) {
      if (kind.keys.length > 1) Object.assign(platform, { velocity: vec3.zero(), spin: ZERO });
      return crushed;
    }
    for (const [i, position] of moved) {
      actors[i].position = position;
      if (footing[i] === index) actors[i].yaw = wrapAngle((actors[i].yaw + wrapAngle((to.yaw - from.yaw) as Fx)) as Fx);
    }
    Object.assign(platform, next);
    placed[index] = to;
    return crushed;
  }
}
