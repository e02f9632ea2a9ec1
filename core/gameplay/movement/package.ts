import type { Graph } from '../../animation/graph/index.ts';
import type { Fx, Real } from '../../base/math/scalar.ts';
import type { Vec3 } from '../../base/math/types.ts';
import type { Actor } from '../actor/actor.ts';
import type { WorldScene } from '../world/scene/scene-types.ts';

/** What a package's `move` is given beside the actor. It is valid only during that call. */
export interface MovementStep {
  readonly scene: WorldScene;
  /** False while the actor is stunned, rooted or defeated. Ignore its `desiredMove` and `desiredTurn` then. */
  readonly steers: boolean;
  /** This frame's travel by root motion, in world space. It is added to the velocity; change it to move otherwise. */
  readonly rootMotion: Vec3;
  /** This frame's turn by root motion, which is added to the yaw. */
  rootTurn: Fx;
  /** Whether the actor could stand at its full height where it is. */
  hasHeadroom(): boolean;
}

/** One way of getting about, with its animation. */
export interface MovementPackage<C = unknown> {
  readonly name: string;
  /** Packages that share one graph share its state too, so that it plays on when control passes between them. */
  readonly graph: Graph;
  /** The frames over which its graph fades in. Default 6. */
  readonly fade?: Real;
  /** Whether it wants control. The first package needs none. */
  takesControl?(actor: Actor<C>, scene: WorldScene): boolean;
  /** Whether it is ready to give control up, which it does once it no longer wants it. Default: at once. */
  releasesControl?(actor: Actor<C>, scene: WorldScene): boolean;
  /** Sets the actor's velocity, yaw and crouch. The world then moves it and slides it along the stage. */
  move(actor: Actor<C>, step: MovementStep): void;
  /** Any numbers that it was made from, as plain data, so that peers can check that theirs agree. */
  readonly settings?: unknown;
}

/**
 * The index of the package that is to have control. A later one outranks an earlier one. One that still wants control
 * keeps it even if it would release it, since otherwise control would alternate with the next on every frame.
 */
export function choosePackage(
  packages: readonly MovementPackage[],
  current: number,
  actor: Actor,
  scene: WorldScene,
): number {
  for (let index = packages.length - 1; index > 0; index--) {
    const candidate = packages[index];
    if (index === current && candidate.releasesControl?.(actor, scene) === false) return index;
    if (candidate.takesControl?.(actor, scene)) return index;
  }
  return 0;
}
