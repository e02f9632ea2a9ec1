import { ONE } from '../../../base/math/scalar.ts';
import type { Transform } from '../../../base/math/types.ts';
import { Vector } from '../../../base/math/vector.ts';
import { POSE_STRIDE, POSITION, ROTATION, SCALE } from '../../skeleton/pose.ts';
import type { BoneRef } from '../../skeleton/skeleton.ts';
import { Rotation } from '../math/rotation.ts';
import { defineModifier, type IkModifier, type ModifierBuilder } from '../stack/modifier.ts';
import type { SolverContext } from '../stack/solver-context.ts';
import { IN_SKELETON, IN_WORLD, requireFixed, spaceCode } from '../stack/target.ts';
import type { IkControl, IkModifierOptions, IkSpace, IkState } from '../types.ts';

/** The settings of `poseOverride`. */
export interface PoseOverrideOptions extends IkModifierOptions {
  readonly bone: BoneRef;
  /** Leaves the bone's children where they were in skeleton space. Default false: they follow it. */
  readonly keepChildren?: boolean;
}

/** The handle of a `poseOverride`. */
export interface PoseOverrideControl extends IkControl {
  /** Replaces the parts that are given. `space` defaults to `'local'`, the space of the bone's parent. */
  set(state: IkState, value: Partial<Transform>, space?: IkSpace | 'local'): void;
  clear(state: IkState): void;
}

// An override's record: bits for the parts that it sets, its space, and then ten numbers as for a bone of a pose.
const HAS_POSITION = 1;
const HAS_ROTATION = 2;
const HAS_SCALE = 4;
const SPACE = 1;
const VALUE = 2;
const RECORD_SIZE = VALUE + POSE_STRIDE;
const IN_PARENT = 0;

const wanted = /* @__PURE__ */ new Vector();
const current = /* @__PURE__ */ new Vector();
const turn = /* @__PURE__ */ new Rotation();
const rotation = /* @__PURE__ */ new Rotation();

/** Part of a transform, as the numbers that `overrideBone` reads. */
export function overrideRecord(
  builder: ModifierBuilder,
  value: Partial<Transform>,
  space: IkSpace | 'local',
): number[] {
  const { position: p, rotation: r, scale: s } = value;
  if (p) requireFixed(builder, 'position', p);
  if (r) requireFixed(builder, 'rotation', r);
  if (s) requireFixed(builder, 'scale', s);
  return [
    (p ? HAS_POSITION : 0) | (r ? HAS_ROTATION : 0) | (s ? HAS_SCALE : 0),
    space === 'local' ? IN_PARENT : spaceCode(builder, space),
    ...[p?.x, p?.y, p?.z, r?.x, r?.y, r?.z, r?.w, s?.x, s?.y, s?.z].map((part) => (part ?? 0) | 0),
  ];
}

function blendLocal({ local, weight }: SolverContext, slot: number, value: number): void {
  local[slot] += Math.trunc(((value - local[slot]) * weight) / ONE);
}

function overrideScale(context: SolverContext, bone: number, record: readonly number[], at: number): void {
  const space = record[at + SPACE];
  const parent = context.skeleton.parents[bone];
  current.set(1, 1, 1);
  if (space === IN_WORLD) current.copy(context.placement.scale);
  if (space !== IN_PARENT && parent >= 0) context.scale(current, parent);
  for (let axis = 0; axis < 3; axis++) {
    const above = axis === 0 ? current.x : axis === 1 ? current.y : current.z;
    if (above !== 0)
      blendLocal(context, bone * POSE_STRIDE + SCALE + axis, (record[at + VALUE + SCALE + axis] / above) | 0);
  }
}

/** Blends a bone toward the record at `at` by the running modifier's weight. Its children follow. */
export function overrideBone(context: SolverContext, bone: number, record: readonly number[], at: number): void {
  const { placement, weight } = context;
  const parts = record[at];
  const space = record[at + SPACE];
  if (parts & HAS_SCALE) overrideScale(context, bone, record, at);
  if (parts & HAS_POSITION && space === IN_PARENT) {
    for (let axis = 0; axis < 3; axis++) blendLocal(context, bone * POSE_STRIDE + axis, record[at + VALUE + axis]);
  } else if (parts & HAS_POSITION) {
    wanted.load(record, at + VALUE + POSITION);
    if (space === IN_WORLD) placement.pointToSkeleton(wanted);
    context.move(bone, wanted.subVectors(wanted, context.position(current, bone)).scale(weight));
  }
  context.changed(bone);
  if (!(parts & HAS_ROTATION)) return;
  turn.load(record, at + VALUE + ROTATION);
  if (space === IN_WORLD) placement.rotationToSkeleton(turn);
  if (space === IN_PARENT) context.setLocalRotation(bone, context.localRotation(rotation, bone).nlerp(turn, weight));
  else context.setRotation(bone, context.rotation(rotation, bone).nlerp(turn, weight));
}

/** As `overrideBone`, and then puts the bone's children back. `saved` has room for a record for each of them. */
function overrideAlone(
  context: SolverContext,
  bone: number,
  at: number,
  children: readonly number[],
  saved: number[],
): void {
  const { state, model, weight } = context;
  for (let i = 0; i < children.length; i++) {
    context.compose(children[i]);
    saved[i * RECORD_SIZE] = HAS_POSITION | HAS_ROTATION | (state[at] & HAS_SCALE);
    saved[i * RECORD_SIZE + SPACE] = IN_SKELETON;
    for (let k = 0; k < POSE_STRIDE; k++) saved[i * RECORD_SIZE + VALUE + k] = model[children[i] * POSE_STRIDE + k];
  }
  overrideBone(context, bone, state, at);
  context.weight = ONE;
  for (let i = 0; i < children.length; i++) overrideBone(context, children[i], saved, i * RECORD_SIZE);
  context.weight = weight;
}

/** Sets a bone's position, rotation or scale from the state: in its parent's space, the skeleton's or the world's. */
export function poseOverride(options: PoseOverrideOptions): IkModifier<PoseOverrideControl> {
  return defineModifier<PoseOverrideControl>('override', options, (builder) => {
    const bone = builder.bone('bone', options.bone);
    const at = builder.allocate(overrideRecord(builder, {}, 'local'));
    const set = (state: IkState, value: Partial<Transform>, space: IkSpace | 'local' = 'local'): void => {
      for (const [i, part] of overrideRecord(builder, value, space).entries()) state[at + i] = part;
    };
    const { parents, allBones } = builder.skeleton;
    const kept = builder.flag('keepChildren', options.keepChildren)
      ? [...allBones].filter((child) => parents[child] === bone)
      : [];
    const saved = Array.from({ length: kept.length * RECORD_SIZE }, () => 0);
    const solve = (context: SolverContext): boolean => {
      overrideAlone(context, bone, at, kept, saved);
      return context.weight === ONE;
    };
    return {
      solver: { reads: [], writes: [bone, ...kept], targetSlot: at, solve },
      control: { set, clear: (state: IkState): void => set(state, {}) },
    };
  });
}
