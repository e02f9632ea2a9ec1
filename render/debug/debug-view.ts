import { type Object3D, Vector3 } from 'three';
import type { IkMarker } from '../../core/animation/ik/types.ts';
import { type Fx, from, toNumber } from '../../core/base/math/scalar.ts';
import type { Vec3 } from '../../core/base/math/types.ts';
import { BoundModel, type Model } from '../view/model.ts';
import type { WorldView } from '../view/world-view.ts';
import { Lines } from './lines.ts';

/** A sphere or capsule in world space. */
export interface DebugShape {
  readonly type: 'capsule' | 'hurtbox' | 'hitbox';
  readonly a: Vec3;
  readonly b: Vec3;
  readonly radius: Fx;
  readonly active: boolean;
}

/** What a debug view shows of one character. */
export interface DebugSubject {
  readonly model?: Model;
  readonly shapes?: readonly DebugShape[];
  /** From an IK stack's `markers`. */
  readonly markers?: readonly IkMarker[];
}

/** Which parts of a debug view are on. */
export interface DebugSwitches {
  /** Bones as they are drawn, in white. */
  skeleton: boolean;
  /** As the simulation has them: live hitboxes in red, hurtboxes in blue, the body's capsule in grey. */
  hitboxes: boolean;
  /** Targets in green, or in orange if not reached, and poles in violet. */
  ik: boolean;
}

/** Lines over the scene. Change its switches at any time. */
export interface DebugView extends DebugSwitches {
  /** Add it beside the view that it shows. */
  readonly object: Object3D;
  /** Call it after that view's `update`. */
  update(): void;
  dispose(): void;
}

const COLOURS = {
  bone: 0xffffff,
  capsule: 0x8d96a8,
  hurtbox: 0x3fa9ff,
  hitbox: 0xff3131,
  reached: 0x4dff88,
  missed: 0xffa530,
  pole: 0xd08bff,
};
// In metres, to suit a figure about 2 m tall.
const JOINT_SIZE = 0.015;
const MARKER_SIZE = 0.05;

function toVector({ x, y, z }: Vec3): Vector3 {
  return new Vector3(x, y, z).divideScalar(65536);
}

function drawSkeleton(lines: Lines, { binding, rig }: BoundModel): void {
  const joints = binding.bones.map((bone) => bone && lines.object.worldToLocal(bone.getWorldPosition(new Vector3())));
  lines.colour(COLOURS.bone);
  joints.forEach((joint, bone) => {
    const parent = joints[rig.skeleton.parents[bone]];
    if (joint) lines.cross(joint, JOINT_SIZE);
    if (joint && parent) lines.line(parent, joint);
  });
}

function drawShape(lines: Lines, { type, a, b, radius, active }: DebugShape): void {
  if (active) lines.colour(COLOURS[type]).capsule(toVector(a), toVector(b), toNumber(radius));
}

function drawMarker(lines: Lines, { kind, position, reached }: IkMarker): void {
  const centre = toVector(position);
  if (kind === 'pole') lines.colour(COLOURS.pole);
  else lines.colour(reached ? COLOURS.reached : COLOURS.missed).capsule(centre, centre, MARKER_SIZE);
  lines.cross(centre, MARKER_SIZE * 2);
}

function worldSubjects({ actors, projectiles }: WorldView, { hitboxes, ik }: DebugSwitches): DebugSubject[] {
  const shots = [...projectiles.values()].map(({ state: { position }, radius }): DebugShape => {
    return { type: 'hitbox', a: position, b: position, radius: from(radius), active: true };
  });
  const characters = [...actors.values()].map(({ state, kind, model }) => ({
    model,
    shapes: hitboxes ? kind.shapes(state) : undefined,
    markers: ik ? kind.ik?.markers(state.ik, kind.placement(state)) : undefined,
  }));
  return [...characters, { shapes: shots }];
}

/** Shows skeletons, hitboxes and IK targets: those of a world view, or those that a function lists. All start on. */
export function createDebugView(
  source: WorldView | (() => readonly DebugSubject[]),
  { skeleton = true, hitboxes = true, ik = true }: Partial<DebugSwitches> = {},
): DebugView {
  const lines = new Lines();
  const view: DebugView = {
    object: lines.object,
    skeleton,
    hitboxes,
    ik,
    update() {
      const subjects = typeof source === 'function' ? source() : worldSubjects(source, view);
      for (const { model, shapes = [], markers = [] } of subjects) {
        if (view.skeleton && model instanceof BoundModel && model.object.visible) drawSkeleton(lines, model);
        if (view.hitboxes) for (const shape of shapes) drawShape(lines, shape);
        if (view.ik) for (const marker of markers) drawMarker(lines, marker);
      }
      lines.flush();
    },
    dispose: () => lines.dispose(),
  };
  return view;
}
