// Targets and poles in the state. A point is four slots: its space (0 for none), x, y, z.
// A target's rotation is four more, all 0 for none.
import type { Fx } from '../../../base/math/scalar.ts';
import * as transform from '../../../base/math/transform.ts';
import type { Quat, Transform, Triple, Vec3 } from '../../../base/math/types.ts';
import * as vec3 from '../../../base/math/vec3.ts';
import { Vector } from '../../../base/math/vector.ts';
import { show } from '../../../base/support/errors.ts';
import { Rotation } from '../math/rotation.ts';
import type { IkControl, IkPoleControl, IkSpace, IkState, IkTargetControl } from '../types.ts';
import type { ModifierBuilder } from './modifier.ts';
import type { SolverContext } from './solver-context.ts';

export const IN_SKELETON = 1;
export const IN_WORLD = 2;
const POINT_SLOTS = 4;

/** Where a solver should put its tip, in skeleton space. */
export class Goal {
  readonly position = new Vector();
  readonly rotation = new Rotation();
  /** Whether the tip should take `rotation`. */
  hasRotation = false;
}

export function spaceCode(builder: ModifierBuilder, space: IkSpace): number {
  if (space === 'world') return IN_WORLD;
  return space === 'skeleton'
    ? IN_SKELETON
    : builder.fail(`the space must be "world" or "skeleton", not ${show(space)}`);
}

export function requireFixed(builder: ModifierBuilder, role: string, value: Vec3 | Quat): void {
  const w = typeof value === 'object' && value !== null && 'w' in value ? value.w : 0;
  if (value && (value.x | 0) === value.x && (value.y | 0) === value.y && (value.z | 0) === value.z && (w | 0) === w)
    return;
  builder.fail(`the ${role} must be in fixed point; make it with vec3.from or quat.from`);
}

function writePoint(
  builder: ModifierBuilder,
  state: IkState,
  at: number,
  role: string,
  point: Vec3,
  space: IkSpace,
): void {
  requireFixed(builder, role, point);
  state[at] = spaceCode(builder, space);
  state[at + 1] = point.x | 0;
  state[at + 2] = point.y | 0;
  state[at + 3] = point.z | 0;
}

/** Reads a point into skeleton space. False if there is none. */
export function readPoint(out: Vector, { state, placement }: SolverContext, at: number): boolean {
  if (state[at] === 0) return false;
  out.load(state, at + 1);
  if (state[at] === IN_WORLD) placement.pointToSkeleton(out);
  return true;
}

/** Reads a target that has room for a rotation, in the space that it was given in. */
export function loadGoal(out: Goal, state: Readonly<IkState>, at: number): Goal {
  const q = at + POINT_SLOTS;
  out.position.load(state, at + 1);
  out.rotation.load(state, q);
  out.hasRotation = (state[q] | state[q + 1] | state[q + 2] | state[q + 3]) !== 0;
  return out;
}

export function goalToSkeleton(goal: Goal, { state, placement }: SolverContext, at: number): Goal {
  if (state[at] !== IN_WORLD) return goal;
  placement.pointToSkeleton(goal.position);
  placement.rotationToSkeleton(goal.rotation);
  return goal;
}

export function readGoal(out: Goal, context: SolverContext, at: number): Goal {
  return goalToSkeleton(loadGoal(out, context.state, at), context, at);
}

export function worldPoint(state: Readonly<IkState>, at: number, placement?: Transform): Vec3 | undefined {
  if (state[at] === 0) return undefined;
  const point = vec3.of(state[at + 1] as Fx, state[at + 2] as Fx, state[at + 3] as Fx);
  return placement && state[at] !== IN_WORLD ? transform.apply(placement, point) : point;
}

type Slots<Control, Base> = { readonly at: number; readonly control: Omit<Control, keyof Base> };

export function allocateTarget(builder: ModifierBuilder, withRotation: boolean): Slots<IkTargetControl, IkControl> {
  const size = withRotation ? POINT_SLOTS + 4 : POINT_SLOTS;
  const at = builder.allocateZeros(size);
  const control = {
    setTarget(state: IkState, position: Vec3, space: IkSpace = 'world', rotation?: Quat): void {
      if (rotation) requireFixed(builder, "target's rotation", rotation);
      writePoint(builder, state, at, 'target', position, space);
      if (!withRotation) return;
      state[at + POINT_SLOTS] = rotation ? rotation.x | 0 : 0;
      state[at + POINT_SLOTS + 1] = rotation ? rotation.y | 0 : 0;
      state[at + POINT_SLOTS + 2] = rotation ? rotation.z | 0 : 0;
      state[at + POINT_SLOTS + 3] = rotation ? rotation.w | 0 : 0;
    },
    clearTarget(state: IkState): void {
      for (let i = 0; i < size; i++) state[at + i] = 0;
    },
  };
  return { at, control };
}

export function allocatePole(
  builder: ModifierBuilder,
  role: string,
  pole?: Triple,
): Slots<IkPoleControl, IkTargetControl> {
  const first = [pole ? IN_SKELETON : 0, 0, 0, 0];
  builder.vector(role, pole).store(first, 1);
  const at = builder.allocate(first);
  const control = {
    setPole(state: IkState, position: Vec3, space: IkSpace = 'world'): void {
      writePoint(builder, state, at, role, position, space);
    },
    clearPole(state: IkState): void {
      for (let i = 0; i < POINT_SLOTS; i++) state[at + i] = first[i];
    },
  };
  return { at, control };
}
