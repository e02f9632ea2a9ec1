import { type Fx, ONE } from '../../../base/math/scalar.ts';
import type { Transform } from '../../../base/math/types.ts';
import { contentHash } from '../../../base/state/hash.ts';
import { requireFields } from '../../../base/support/checks.ts';
import { show } from '../../../base/support/errors.ts';
import { Pool } from '../../../base/support/pool.ts';
import { toModelSpace } from '../../skeleton/model-space.ts';
import type { Pose } from '../../skeleton/pose.ts';
import type { BoneSet, Skeleton } from '../../skeleton/skeleton.ts';
import type { IkControl, IkMarker, IkScene, IkState } from '../types.ts';
import { Activation, checkedStrength, HAS_HISTORY, REACHED, STACK_ENABLED, STACK_STRENGTH } from './activation.ts';
import { optionsOf } from './fields.ts';
import { type IkModifier, ModifierBuilder, type ModifierDefinition } from './modifier.ts';
import { type Plan, Planner, SOLVE, type StackEntry, UPDATE } from './plan.ts';
import { SolverContext } from './solver-context.ts';
import { worldPoint } from './target.ts';

/** Modifiers that change a pose after the animation graph, in order. It never changes; its `IkState` does. */
export interface IkStack<Controls = Readonly<Record<string, IkControl>>> {
  readonly skeleton: Skeleton;
  readonly hash: string;
  /** A handle for each modifier, to read and write its part of a state. */
  readonly modifiers: Controls;
  /** A new state, as `create` of a graph or a world gives one. */
  create(): IkState;
  /** Another name for `create`. */
  createState(): IkState;
  /** The switch of the whole stack. */
  setEnabled(state: IkState, enabled: boolean): void;
  isEnabled(state: Readonly<IkState>): boolean;
  /** Multiplies the strength of every modifier. Held between 0 and `fx.ONE`. */
  setStrength(state: IkState, strength: Fx): void;
  strength(state: Readonly<IkState>): Fx;
  /** The bones of `local` that the next `advance` reads. Make each `wanted` set once: answers are cached by it. */
  bonesToAdvance(state: Readonly<IkState>, wanted?: BoneSet): BoneSet;
  /**
   * Takes one step: fades, springs and reports. `local` comes in as the animated pose. Afterwards it and `model` hold
   * the final pose of the `wanted` bones, by default none. The new state does not depend on `wanted`.
   */
  advance(state: IkState, local: Pose, model: Pose, scene?: IkScene, wanted?: BoneSet): void;
  /** The bones of `local` that `apply` reads. */
  bonesToApply(state: Readonly<IkState>, wanted?: BoneSet): BoneSet;
  /** Turns the animated pose in `local` into the final one, in it and in `model`: by default every bone. It only reads `state`. */
  apply(state: Readonly<IkState>, local: Pose, model: Pose, placement?: Transform, wanted?: BoneSet): void;
  /** The targets and poles of the modifiers that show, for a debug view. */
  markers(state: Readonly<IkState>, placement?: Transform): IkMarker[];
}

/** The controls of a stack's modifiers, by name. */
export type ControlsOf<Modifiers> = {
  readonly [Name in keyof Modifiers]: Modifiers[Name] extends IkModifier<infer Control> ? Control : never;
};

/**
 * What `defineIkStack` returns. An actor needs a plan's bones first, so it passes the plan back to save a second
 * look-up.
 */
export class CompiledIkStack<Controls = IkStack['modifiers']> implements IkStack<Controls> {
  readonly skeleton: Skeleton;
  readonly hash: string;
  readonly modifiers: Controls;
  readonly #initial = [1, ONE];
  readonly #entries: StackEntry[] = [];
  readonly #noBones: BoneSet = new Int32Array(0);
  readonly #contexts = new Pool(() => new SolverContext(this.skeleton));
  readonly #stepPlans: Planner;
  readonly #posePlans: Planner;

  constructor(skeleton: Skeleton, modifiers: Readonly<Record<string, IkModifier>>) {
    if (!skeleton?.allBones)
      throw new TypeError(`an IK stack needs a skeleton, such as rig.skeleton, not ${show(skeleton)}`);
    const entries = Object.entries(modifiers) as [string, ModifierDefinition][];
    this.skeleton = skeleton;
    this.modifiers = Object.fromEntries(
      entries.map(([name, modifier]) => [name, this.add(name, modifier)]),
    ) as Controls;
    // JSON drops functions and options that were left undefined.
    const settings = entries.map(([name, { kind, options }]) => [name, kind, JSON.parse(JSON.stringify(options))]);
    this.hash = contentHash([skeleton.hash, settings]);
    this.#stepPlans = new Planner(skeleton, this.#entries, true);
    this.#posePlans = new Planner(skeleton, this.#entries, false);
  }

  private add(name: string, modifier: ModifierDefinition): IkControl {
    const builder = new ModifierBuilder(this.skeleton, name, modifier?.options, this.#initial);
    if (/^\d+$/.test(name)) builder.fail('a name of digits alone loses its place in the order; add a letter');
    if (typeof modifier?.build !== 'function') {
      builder.fail(`it is ${show(modifier)}; make it with twoBoneIk, customModifier or one of their kin`);
    }
    requireFields(builder.label, modifier.options, optionsOf(modifier.kind));
    const activation = new Activation(builder, modifier.options);
    const { solver, control } = modifier.build(builder);
    this.#entries.push({
      name,
      activation,
      solver,
      targetSlot: solver.targetSlot ?? -1,
      solvedEveryStep: !builder.lazy && !solver.reportsInUpdate,
    });
    return { ...activation.control(builder), ...control };
  }

  create(): IkState {
    return this.#initial.slice();
  }

  createState(): IkState {
    return this.create();
  }

  setEnabled(state: IkState, enabled: boolean): void {
    state[STACK_ENABLED] = enabled ? 1 : 0;
  }

  isEnabled(state: Readonly<IkState>): boolean {
    return state[STACK_ENABLED] !== 0;
  }

  setStrength(state: IkState, strength: Fx): void {
    state[STACK_STRENGTH] = checkedStrength('an IK stack', strength);
  }

  strength(state: Readonly<IkState>): Fx {
    return state[STACK_STRENGTH] as Fx;
  }

  planToAdvance(state: Readonly<IkState>, wanted: BoneSet = this.#noBones): Plan {
    return this.#stepPlans.find(state, wanted);
  }

  planToApply(state: Readonly<IkState>, wanted: BoneSet = this.skeleton.allBones): Plan {
    return this.#posePlans.find(state, wanted);
  }

  bonesToAdvance(state: Readonly<IkState>, wanted?: BoneSet): BoneSet {
    return this.planToAdvance(state, wanted).bones;
  }

  bonesToApply(state: Readonly<IkState>, wanted?: BoneSet): BoneSet {
    return this.planToApply(state, wanted).bones;
  }

  advance(state: IkState, local: Pose, model: Pose, scene?: IkScene, wanted?: BoneSet): void {
    this.advanceWithPlan(this.planToAdvance(state, wanted), state, local, model, scene);
  }

  advanceWithPlan({ wanted, work, idle }: Plan, state: IkState, local: Pose, model: Pose, scene?: IkScene): void {
    this.check(state, local, model);
    const context = this.#contexts.acquire();
    const entries = this.#entries;
    if (!idle) {
      context.begin(state, local, model, scene?.placement);
      context.ground = scene?.ground;
      context.grounded = scene?.grounded !== false;
      context.stepping = true;
    }
    for (let i = 0; i < entries.length; i++) {
      context.hasHistory = entries[i].activation.tick(state);
      if (work[i] !== 0) this.step(context, entries[i], work[i], state);
    }
    if (idle) toModelSpace(this.skeleton, local, model, wanted);
    else context.finish(wanted);
    this.#contexts.release(context);
  }

  private step(
    context: SolverContext,
    { solver, activation, solvedEveryStep }: StackEntry,
    work: number,
    state: IkState,
  ): void {
    context.weight = activation.weight(state, false);
    let reached = false;
    if (work & UPDATE) {
      reached = solver.update?.(context) === true;
      context.hasHistory = true;
    }
    if (work & SOLVE) {
      const solved = solver.solve(context);
      if (solvedEveryStep) reached = solved;
    }
    if (solvedEveryStep || work & UPDATE) state[activation.at] |= reached ? HAS_HISTORY | REACHED : HAS_HISTORY;
  }

  apply(state: Readonly<IkState>, local: Pose, model: Pose, placement?: Transform, wanted?: BoneSet): void {
    this.applyWithPlan(this.planToApply(state, wanted), state, local, model, placement);
  }

  applyWithPlan(
    { wanted, work, idle }: Plan,
    state: Readonly<IkState>,
    local: Pose,
    model: Pose,
    placement?: Transform,
  ): void {
    this.check(state, local, model);
    const entries = this.#entries;
    if (idle) {
      toModelSpace(this.skeleton, local, model, wanted);
      return;
    }
    const context = this.#contexts.acquire();
    context.begin(state as IkState, local, model, placement);
    context.stepping = false;
    for (let i = 0; i < entries.length; i++) {
      if (work[i] === 0) continue;
      context.weight = entries[i].activation.weight(state, false);
      context.hasHistory = (state[entries[i].activation.at] & HAS_HISTORY) !== 0;
      entries[i].solver.solve(context);
    }
    context.finish(wanted);
    this.#contexts.release(context);
  }

  markers(state: Readonly<IkState>, placement?: Transform): IkMarker[] {
    const { work } = this.planToApply(state);
    return this.#entries.flatMap(({ name, solver, activation }, i) =>
      (['target', 'pole'] as const).flatMap((kind) => {
        const at = solver.points?.[kind];
        const position = work[i] !== 0 && at !== undefined && worldPoint(state, at, placement);
        return position ? [{ modifier: name, kind, position, reached: (state[activation.at] & REACHED) !== 0 }] : [];
      }),
    );
  }

  private check(state: Readonly<IkState>, local: Pose, model: Pose): void {
    const size = this.skeleton.rest.length;
    if (state.length !== this.#initial.length) {
      throw new Error("this IK state belongs to another stack; make it with this stack's create()");
    }
    if (local.length < size || model.length < size || local === model || local === this.skeleton.rest) {
      throw new Error('an IK stack writes to two separate poses of its skeleton; make each with createPose(skeleton)');
    }
  }
}

/** Compiles modifiers for a skeleton. They run in the order written, and each name becomes a handle in `modifiers`. */
export function defineIkStack<Modifiers extends Readonly<Record<string, IkModifier>>>(
  skeleton: Skeleton,
  modifiers: Modifiers,
): IkStack<ControlsOf<Modifiers>> {
  return Object.freeze(new CompiledIkStack<ControlsOf<Modifiers>>(skeleton, modifiers));
}
