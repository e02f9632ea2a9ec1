import type { Triple } from '../../../base/math/types.ts';
import { Vector } from '../../../base/math/vector.ts';
import { requireFlag, requireNumber, requireTriple } from '../../../base/support/checks.ts';
import { show } from '../../../base/support/errors.ts';
import { type BoneRef, boneIndex, type Skeleton } from '../../skeleton/skeleton.ts';
import type { IkAxis, IkControl, IkModifierOptions } from '../types.ts';
import type { ModifierKind } from './fields.ts';
import { SolverContext } from './solver-context.ts';

declare const controlType: unique symbol;

/**
 * One modifier of an IK stack, as `twoBoneIk` and the like return it. `Control` is the handle that the stack gives it.
 */
export interface IkModifier<Control extends IkControl = IkControl> {
  readonly kind: string;
  readonly [controlType]?: Control;
}

/** A modifier, bound to a skeleton and to its place in the state. */
export interface Solver {
  /** The bones it looks at, besides their ancestors and those it writes. */
  readonly reads: readonly number[];
  /** The bones whose local transforms it changes. */
  readonly writes: readonly number[];
  /** The slot of its target, if it does nothing without one. The state holds 0 there while no target is set. */
  readonly targetSlot?: number;
  /** The points that a debug view shows. */
  readonly points?: { readonly target?: number; readonly pole?: number };
  /** True if `update` says whether it reached, so that a step need not call `solve`. */
  readonly reportsInUpdate?: boolean;
  /** Steps its own state, and leaves the pose alone. */
  update?(context: SolverContext): boolean;
  /** Changes the pose, and says whether it reached. */
  solve(context: SolverContext): boolean;
}

type ModifierFactory<Control> = (builder: ModifierBuilder) => {
  solver: Solver;
  control: Omit<Control, keyof IkControl>;
};

export interface ModifierDefinition<Control extends IkControl = IkControl> extends IkModifier<Control> {
  readonly kind: ModifierKind;
  /** The stack's hash covers these and `kind`, but not `build`. */
  readonly options: IkModifierOptions;
  readonly build: ModifierFactory<Control>;
}

export function defineModifier<Control extends IkControl>(
  kind: ModifierKind,
  options: IkModifierOptions,
  build: ModifierFactory<Control>,
): ModifierDefinition<Control> {
  return { kind, options, build };
}

/** Far more than any chain needs, and few enough that a mistake does not hang a match. */
export const MAX_ITERATIONS = 1000;

/** A whole turn, rounded up. */
export const MAX_RADIANS = 6.2832;

/** What a modifier is built with: its skeleton, room in the state, and checks whose errors name it. */
export class ModifierBuilder {
  readonly skeleton: Skeleton;
  /** The rest pose. */
  readonly rest: SolverContext;
  readonly label: string;
  readonly lazy: boolean;
  readonly adjustable: boolean;
  /** The slot of the modifier's flags, which is the first that it allocates. */
  readonly flagsAt: number;
  private readonly initial: number[];

  constructor(skeleton: Skeleton, name: string, options: IkModifierOptions | undefined, initial: number[]) {
    this.skeleton = skeleton;
    this.rest = new SolverContext(skeleton);
    this.label = `IK modifier ${show(name)}`;
    this.lazy = options?.lazy === true;
    this.adjustable = this.flag('adjustable', options?.adjustable);
    this.flagsAt = initial.length;
    this.initial = initial;
  }

  /** Adds slots with these first values to the state, and returns the index of the first. */
  allocate(values: readonly number[]): number {
    return this.initial.push(...values) - values.length;
  }

  allocateZeros(count: number): number {
    return this.allocate(Array.from({ length: count }, () => 0));
  }

  fail(problem: string): never {
    throw new Error(`${this.label}: ${problem}`);
  }

  bone(role: string, bone: BoneRef): number {
    if (bone === undefined) this.fail(`${role} is missing; give a bone's name or index`);
    return boneIndex(this.skeleton, bone, `the ${role} of ${this.label}`);
  }

  name(bone: number): string {
    return show(this.skeleton.names[bone]);
  }

  /** The bones from `top` down to `bottom`, both included. */
  path(top: number, bottom: number): number[] {
    const bones = [bottom];
    while (bones[0] > top) bones.unshift(this.skeleton.parents[bones[0]]);
    if (bones[0] !== top)
      this.fail(`${this.name(bottom)} does not hang from ${this.name(top)}; name bones of one limb`);
    return bones;
  }

  number(role: string, value: number, min?: number, max?: number): number {
    return requireNumber(`${this.label}: ${role}`, value, min, max);
  }

  flag(role: string, value: boolean | undefined): boolean {
    return requireFlag(`${this.label}: ${role}`, value ?? false);
  }

  vector(role: string, value: Triple = [0, 0, 0]): Vector {
    const [x, y, z] = requireTriple(`${this.label}: ${role}`, value).map((part) =>
      this.number(`each part of ${role}`, part),
    );
    return new Vector().set(x, y, z);
  }

  axis(role: string, axis: IkAxis): Vector {
    if (typeof axis === 'string') {
      if (!/^-?[xyz]$/.test(axis)) this.fail(`${role} must be x, y, z, -x, -y, -z or a vector, not ${show(axis)}`);
      const part = (name: string): number => (axis === name ? 1 : axis === `-${name}` ? -1 : 0);
      return new Vector().set(part('x'), part('y'), part('z'));
    }
    const direction = this.vector(role, axis);
    if (direction.normalize(direction).length === 0)
      this.fail(`${role} has no direction; give a vector that is not zero`);
    return direction;
  }

  /** An angle of at most a whole turn either way, which catches most that were given in degrees. */
  radians(role: string, value: number): number {
    return this.number(`${role}, in radians,`, value, -MAX_RADIANS, MAX_RADIANS);
  }
}
