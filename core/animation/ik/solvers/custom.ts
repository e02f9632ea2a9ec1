import { type Fx, from, type Real } from '../../../base/math/scalar.ts';
import * as transform from '../../../base/math/transform.ts';
import type { Transform, Vec3 } from '../../../base/math/types.ts';
import * as vec3 from '../../../base/math/vec3.ts';
import { Vector } from '../../../base/math/vector.ts';
import { show, suggest } from '../../../base/support/errors.ts';
import { readBone } from '../../skeleton/pose.ts';
import { type BoneRef, boneSet } from '../../skeleton/skeleton.ts';
import { blueprint, type IkModifier, LARGEST, type Site, type Solver } from '../stack/modifier.ts';
import type { Posing } from '../stack/solver-context.ts';
import { claimTarget, readPoint } from '../stack/target.ts';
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

class Custom implements Solver {
  readonly reads: readonly number[];
  readonly writes: readonly number[];
  readonly points: { readonly target: number };
  readonly update: Solver['update'];
  readonly solve: Solver['solve'];
  private readonly site: Site;
  private readonly slots: ReadonlyMap<string, number>;

  constructor(site: Site, options: CustomModifierOptions, target: number) {
    const { id, reads = [], writes, values = {}, advance, apply } = options;
    if (typeof id !== 'string' || id === '') site.fail('it has no id; give one such as "lean@1"');
    if (typeof apply !== 'function' || !Array.isArray(writes))
      site.fail('it needs an apply function and a list of writes');
    this.site = site;
    this.writes = writes.map((bone) => site.bone('writes', bone));
    this.reads = [...boneSet(site.skeleton, [...this.writes, ...reads.map((bone) => site.bone('reads', bone))])];
    this.points = { target };
    // Sorted, because the hash does not see the order of the keys.
    const claim = (name: string): number => site.claim([from(site.number(name, values[name], -LARGEST, LARGEST))]);
    this.slots = new Map(
      Object.keys(values)
        .sort()
        .map((name) => [name, claim(name)]),
    );
    const context = new Context(this, site);
    this.solve = (posing: Posing): boolean => apply(context.on(posing, false)) !== false;
    this.update =
      advance &&
      ((posing: Posing): boolean => {
        advance(context.on(posing, true));
        return true;
      });
  }

  private slot(value: string): number {
    return (
      this.slots.get(value) ?? this.site.fail(`it has no value ${show(value)}${suggest(value, this.slots.keys())}`)
    );
  }

  get(state: Readonly<IkState>, value: string): Fx {
    return state[this.slot(value)] as Fx;
  }

  set(state: IkState, value: string, to: Fx): void {
    if ((to | 0) !== to) this.site.fail(`${show(value)} must be in fixed point, not ${show(to)}; make it with fx.from`);
    state[this.slot(value)] = to | 0;
  }
}

class Context implements ModifierStep, ModifierPose {
  readonly #owner: Custom;
  readonly #site: Site;
  #posing: Posing;
  #advancing = false;

  constructor(owner: Custom, site: Site) {
    this.#owner = owner;
    this.#site = site;
    this.#posing = site.rest;
  }

  on(posing: Posing, advancing: boolean): this {
    this.#posing = posing;
    this.#advancing = advancing;
    return this;
  }

  get strength(): Fx {
    return this.#posing.weight;
  }

  get ground(): IkGround | undefined {
    return this.#advancing ? this.#posing.ground : undefined;
  }

  target(): Vec3 | undefined {
    return readPoint(point, this.#posing, this.#owner.points.target) ? vec3.from(point.x, point.y, point.z) : undefined;
  }

  get(value: string): Fx {
    return this.#owner.get(this.#posing.state, value);
  }

  set(value: string, to: Fx): void {
    if (!this.#advancing) this.#site.fail('apply must not change the state; set values in advance');
    this.#owner.set(this.#posing.state, value, to);
  }

  bone(bone: BoneRef, space: IkSpace | 'local' = 'local'): Transform {
    const index = this.#declared(bone, 'reads');
    const { local, model, placement } = this.#posing;
    if (space === 'local') return readBone(local, index);
    this.#posing.compose(index);
    const found = readBone(model, index);
    return space === 'world' && placement.transform ? transform.compose(placement.transform, found) : found;
  }

  setBone(bone: BoneRef, value: Partial<Transform>, space: IkSpace | 'local' = 'local'): void {
    if (this.#advancing) this.#site.fail('advance must not change the pose; set bones in apply');
    overrideBone(this.#posing, this.#declared(bone, 'writes'), overrideRecord(this.#site, value, space), 0);
  }

  /** A bone that was not declared may not have been computed, which would differ from peer to peer. */
  #declared(bone: BoneRef, list: 'reads' | 'writes'): number {
    const index = this.#site.bone('bone', bone);
    if (this.#owner[list].includes(index)) return index;
    return this.#site.fail(`it uses ${this.#site.name(index)} without saying so; add that bone to its ${list}`);
  }
}

/** A modifier of your own. The stack gives it a switch, a strength, a target and numbers that roll back. */
export function customModifier<Value extends string = never>(
  options: CustomModifierOptions<Value>,
): IkModifier<CustomModifierControl<Value>> {
  return blueprint<CustomModifierControl<Value>>('custom', options, (site) => {
    const { at, control } = claimTarget(site, false);
    const solver = new Custom(site, options, at);
    return { solver, control: { ...control, get: solver.get.bind(solver), set: solver.set.bind(solver) } };
  });
}
