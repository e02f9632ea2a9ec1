import type { IkGround } from '../../animation/ik/types.ts';
import type { Fx, Real } from '../../base/math/scalar.ts';
import type { Triple, Vec3 } from '../../base/math/types.ts';
import type { Solids } from './contact.ts';
import type { StageMesh } from './mesh.ts';
import type { PlatformBody } from './placed-platform.ts';
import type { PlatformDefinition } from './platform.ts';
import type { Shapes } from './shapes.ts';
import type { StageBox, StageSolid } from './solids.ts';
import type { Volumes } from './volumes.ts';

/** The geometry of a world, in ordinary numbers. */
export interface StageDefinition {
  readonly solids: readonly StageSolid[];
  /** Bodies of water. The top of each is its surface. */
  readonly water?: readonly StageBox[];
  readonly meshes?: readonly StageMesh[];
  /** The parts that move, by name. */
  readonly platforms?: Readonly<Record<string, PlatformDefinition>>;
  /** Boxes that report the actors who enter and leave them, by name. */
  readonly volumes?: Readonly<Record<string, StageBox>>;
  /** Places for the game's own use, such as spawn points, by name. */
  readonly points?: Readonly<Record<string, { readonly position: Triple; readonly yaw?: Real }>>;
  /** An actor whose position is below this has fallen. Default: none has. */
  readonly fallHeight?: Real;
}

/** Where a ray or a sphere meets a stage. */
export interface StageHit {
  /** On the surface. */
  readonly point: Vec3;
  /** The unit direction from the surface to the sphere. */
  readonly normal: Vec3;
  /** Of a cast, how far the centre went. Of an overlap, how far the centre is from the surface, or 0 inside a solid. */
  readonly distance: Fx;
  /** The part of a cast's move that was covered, from 0 to 1. */
  readonly fraction: Fx;
  /** The name of the platform that it met, or null for the fixed part of the stage. */
  readonly platform: string | null;
}

/** @internal A stage, as the engine's systems read it. Platforms and volumes are in order of name. */
export interface StageParts {
  readonly shapes: Shapes;
  readonly fixed: Solids;
  readonly platforms: readonly PlatformBody[];
  readonly volumes: Volumes;
  readonly fallHeight: Fx | null;
  /** The hash of all but the sections. */
  readonly baseHash: string;
}

/** A compiled stage, from `defineStage`. It never changes. Its queries meet platforms only in a scene or from `stageAt`. */
export interface Stage extends IkGround {
  readonly hash: string;
  /** What it was made from, for drawing. */
  readonly definition: StageDefinition;
  /** Its named places. Each can be given to `spawn` as it is. */
  readonly points: Readonly<Record<string, { readonly position: Vec3; readonly yaw: Fx }>>;
  /** How far a point is under water, or 0. */
  waterDepth(point: Vec3): Fx;
  /** The part of `move`, from 0 to 1, that a sphere covers before it meets a solid, or null. Radius 0 casts a ray. */
  sweep(centre: Vec3, radius: Fx, move: Vec3): Fx | null;
  /** As `sweep`, but says where and what it meets. Prefer it for rays, which `sweep` may let through a wall of no thickness. */
  cast(centre: Vec3, radius: Fx, move: Vec3): StageHit | null;
  /** The nearest surface within a sphere, or null. It ignores what is one-way. */
  overlap(centre: Vec3, radius: Fx): StageHit | null;
  /** @internal */
  readonly solids: Solids;
  /** @internal */
  readonly parts: StageParts;
  /** @internal What its file holds for other systems, by a tag of four ASCII letters. */
  readonly sections: Readonly<Record<string, Uint8Array>>;
}
