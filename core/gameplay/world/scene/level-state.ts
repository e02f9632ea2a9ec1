import type { Vec3 } from '../../../base/math/types.ts';
import { equals } from '../../../base/math/vec3.ts';
import { clone, undraft } from '../../../base/state/plain.ts';
import { createPlatform, type Platform } from '../../collision/platform.ts';
import type { Stage } from '../../collision/stage.ts';

/** The level part of the velocity that an actor took from a platform. It steers relative to that while in the air. */
export interface Drift {
  readonly id: number;
  /** The actor's count as it took off. A teleport ends the drift. */
  readonly teleports: number;
  readonly velocity: Vec3;
  /** Its last frame. */
  readonly until: number;
}

/** What a stage adds to a world's state. Each field is there only if the stage uses it. */
export interface LevelState {
  platforms?: Record<string, Platform>;
  drifts?: readonly Drift[];
  volumes?: Record<string, readonly number[]>;
  fallen?: readonly number[];
}

export function createLevelState(stage: Stage): LevelState {
  const { platforms, volumes, fallHeight } = stage.parts;
  const state: LevelState = {};
  if (platforms.length > 0)
    state.platforms = Object.fromEntries(platforms.map(({ kind }) => [kind.name, createPlatform(kind)]));
  if (platforms.length > 0) state.drifts = [];
  if (volumes.names.length > 0) state.volumes = Object.fromEntries(volumes.names.map((name) => [name, []]));
  if (fallHeight !== null) state.fallen = [];
  return state;
}

/** A stage's state during one step. The platforms are copies; the lists are replaced, never changed. */
export class Level {
  readonly platforms: Record<string, Platform>;
  volumes: Readonly<Record<string, readonly number[]>>;
  fallen: readonly number[];
  drifts: readonly Drift[];
  private readonly before: Required<LevelState>;

  constructor(state: LevelState) {
    const { platforms = {}, volumes = {}, fallen = [], drifts = [] } = state;
    this.before = {
      platforms: undraft(platforms),
      volumes: undraft(volumes),
      fallen: undraft(fallen),
      drifts: undraft(drifts),
    };
    this.platforms = clone(this.before.platforms);
    this.volumes = this.before.volumes;
    this.fallen = this.before.fallen;
    this.drifts = this.before.drifts;
  }

  /** Writes what has changed. Platforms are changed in place, since game code may hold one across the step. */
  writeBack(state: LevelState): void {
    const { before, platforms } = this;
    if (this.volumes !== before.volumes) state.volumes = this.volumes;
    if (this.fallen !== before.fallen) state.fallen = this.fallen;
    if (this.drifts !== before.drifts) state.drifts = this.drifts;
    for (const name of Object.keys(before.platforms))
      if (!isSame(before.platforms[name], platforms[name]))
        Object.assign(state.platforms?.[name] ?? {}, clone(platforms[name]));
  }
}

function isSame(a: Platform, b: Platform): boolean {
  if (a.time !== b.time || a.speed !== b.speed || a.yaw !== b.yaw || a.spin !== b.spin) return false;
  return equals(a.position, b.position) && equals(a.velocity, b.velocity);
}

/** The level of a step, or undefined if the stage has no state. */
export function openLevel(stage: Stage, state: LevelState): Level | undefined {
  const { platforms, volumes, fallHeight } = stage.parts;
  return platforms.length + volumes.names.length > 0 || fallHeight !== null ? new Level(state) : undefined;
}
