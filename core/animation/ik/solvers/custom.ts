import { type Fx, from, type Real } from '../../../base/math/scalar.ts';
import * as transform from '../../../base/math/transform.ts';
import type { Transform, Vec3 } from '../../../base/math/types.ts';
import * as vec3 from '../../../base/math/vec3.ts';
import { Vector } from '../../../base/math/vector.ts';
import { show, suggest } from '../../../base/support/errors.ts';
import { Pool } from '../../../base/support/pool.ts';
import { readBone } from '../../skeleton/pose.ts';
import { type BoneRef, boneSet } from '../../skeleton/skeleton.ts';
import { defineModifier, type IkModifier, type ModifierBuilder, type Solver } from '../stack/modifier.ts';
import type { SolverContext } from '../stack/solver-context.ts';
import { allocateTarget, readPoint } from '../stack/target.ts';
import type { IkGround, IkModifierOptions, IkSpace, IkState, IkTargetControl } from '../types.ts';
import { overrideBone, overrideRecord } from './override.ts';

/** What a custom modifier can see. It holds only during the call. */
export interface ModifierView<Value extends string = string> {
  /** Its strength, with its fade and the stack's strength. */
  readonly strength: Fx;
  /** In skeleton space, if one is set. */
  target(): Vec3 | undefined;
  get(value: Value): Fx;
  /** A bone as the modifiers before this one left it. `space` defaults to `'local'`. */
  bone(bone: BoneRef, space?: IkSpace | 'local'): Transform;
}

/** What a custom modifier's `advance` can see and do. */
export interface ModifierStep<Value extends string = string> extends ModifierView<Value> {
  readonly ground: IkGround | undefined;
  set(value: Value, to: Fx): void;
}

/** What a custom modifier's `apply` can see and do. */
export interface ModifierPose<Value extends string = string> extends ModifierView<Value> {
  /** Blends the given parts of a bone toward `value` by `strength`. `space` defaults to `'local'`. */
  setBone(bone: BoneRef, value: Partial<Transform>, space?: IkSpace | 'local'): void;
}

/** The settings of `customModifier`. */
export interface CustomModifierOptions<Value extends string = string> extends IkModifierOptions {
  /** Stands for the code in the stack's hash, as in `'lean@1'`. Change it when the code changes. */
  readonly id: string;
  /** The bones that it changes. */
  readonly writes: readonly BoneRef[];
  /** Any other bones that it looks at. Ancestors are included. */
  readonly reads?: readonly BoneRef[];
  /** Its own numbers in the state, with their first values. */
  readonly values?: Readonly<Record<Value, Real>>;
  /** Runs once a step, before `apply`. */
  advance?(step: ModifierStep<Value>): void;
  /** Changes the pose, from what `pose` shows alone. It may run any number of times a step. Return false if it fell short. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a function with no return statement must fit
  apply(pose: ModifierPose<Value>): boolean | void;
}

/** The handle of a `customModifier`. */
export interface CustomModifierControl<Value extends string = string> extends IkTargetControl {
  get(state: Readonly<IkState>, value: Value): Fx;
  set(state: IkState, value: Value, to: Fx): void;
}

const point = /* @__PURE__ */ new Vector();

class CustomSolver implements Solver {
  readonly reads: readonly number[];
  readonly writes: readonly number[];
  readonly points: { readonly target: number };
  readonly update: Solver['update'];
  readonly solve: Solver['solve'];
  private readonly builder: ModifierBuilder;
  private readonly slots: ReadonlyMap<string, number>;

  constructor(builder: ModifierBuilder, options: CustomModifierOptions, target: number) {
    const { id, reads = [], writes, values = {}, advance, apply } = options;
    if (typeof id !== 'string' || id === '') builder.fail('it has no id; give one such as "lean@1"');
    if (typeof apply !== 'function' || !Array.isArray(writes))
      builder.fail('it needs an apply function and a list of writes');
    this.builder = builder;
    this.writes = writes.map((bone) => builder.bone('writes', bone));
    this.reads = [...boneSet(builder.skeleton, [...this.writes, ...reads.map((bone) => builder.bone('reads', bone))])];
    this.points = { target };
    // The names are sorted below, because the hash ignores the order of keys.
    const allocate = (name: string): number => builder.allocate([from(builder.number(name, values[name]))]);
    this.slots = new Map(
      Object.keys(values)
        .sort()
        .map((name) => [name, allocate(name)]),
    );
    const views = new Pool(() => new CustomContext(this, builder));
    this.solve = (context: SolverContext): boolean => {
      const view = views.acquire().open(context, 'apply');
      const reached = apply(view) !== false;
      views.release(view);
      return reached;
    };
    this.update =
      advance &&
      ((context: SolverContext): boolean => {
        const view = views.acquire().open(context, 'advance');
        advance(view);
        views.release(view);
        return true;
      });
  }

  private slot(value: string): number {
    return (
      this.slots.get(value) ?? this.builder.fail(`it has no value ${show(value)}${suggest(value, this.slots.keys())}`)
    );
  }

  get(state: Readonly<IkState>, value: string): Fx {
    return state[this.slot(value)] as Fx;
  }

  set(state: IkState, value: string, to: Fx): void {
    if ((to | 0) !== to)
      this.builder.fail(`${show(value)} must be in fixed point, not ${show(to)}; make it with fx.from`);
    state[this.slot(value)] = to | 0;
  }
}

class CustomContext implements ModifierStep, ModifierPose {
  readonly #owner: CustomSolver;
  readonly #builder: ModifierBuilder;
  #context: SolverContext;
  #advancing = false;

  constructor(owner: CustomSolver, builder: ModifierBuilder) {
    this.#owner = owner;
    this.#builder = builder;
    this.#context = builder.rest;
  }

  open(context: SolverContext, call: 'advance' | 'apply'): this {
    this.#context = context;
    this.#advancing = call === 'advance';
    return this;
  }

  get strength(): Fx {
    return this.#context.weight;
  }

  get ground(): IkGround | undefined {
    return this.#advancing ? this.#context.ground : undefined;
  }

  target(): Vec3 | undefined {
    return readPoint(point, this.#context, this.#owner.points.target)
      ? vec3.from(point.x, point.y, point.z)
      : undefined;
  }

  get(value: string): Fx {
    return this.#owner.get(this.#context.state, value);
  }

  set(value: string, to: Fx): void {
    if (!this.#advancing) this.#builder.fail('apply must not change the state; set values in advance');
    this.#owner.set(this.#context.state, value, to);
  }

  bone(bone: BoneRef, space: IkSpace | 'local' = 'local'): Transform {
    const index = this.#declared(bone, 'reads');
    const { local, model, placement } = this.#context;
    if (space === 'local') return readBone(local, index);
    this.#context.compose(index);
    const found = readBone(model, index);
    return space === 'world' && placement.transform ? transform.compose(placement.transform, found) : found;
  }

  setBone(bone: BoneRef, value: Partial<Transform>, space: IkSpace | 'local' = 'local'): void {
    if (this.#advancing) this.#builder.fail('advance must not change the pose; set bones in apply');
    overrideBone(this.#context, this.#declared(bone, 'writes'), overrideRecord(this.#builder, value, space), 0);
  }

  /** Refuses an undeclared bone, since whether it has been computed could differ from peer to peer. */
  #declared(bone: BoneRef, list: 'reads' | 'writes'): number {
    const index = this.#builder.bone('bone', bone);
    if (this.#owner[list].includes(index)) return index;
    return this.#builder.fail(`it uses ${this.#builder.name(index)} without saying so; add that bone to its ${list}`);
  }
}

/** A modifier of your own. The stack gives it a switch, a strength, a target and numbers that roll back. */
export function customModifier<Value extends string = never>(
  options: CustomModifierOptions<Value>,
): IkModifier<CustomModifierControl<Value>> {
  return defineModifier<CustomModifierControl<Value>>('custom', options, (builder) => {
    const { at, control } = allocateTarget(builder, false);
    const solver = new CustomSolver(builder, options, at);
    return { solver, control: { ...control, get: solver.get.bind(solver), set: solver.set.bind(solver) } };
  });
}
