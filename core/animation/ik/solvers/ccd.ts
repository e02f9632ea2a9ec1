import type { Fx } from '../../../base/math/scalar.ts';
import { MIN_LENGTH, UNIT, Vector } from '../../../base/math/vector.ts';
import type { BoneRef } from '../../skeleton/skeleton.ts';
import { Angle } from '../math/angle.ts';
import { Rotation } from '../math/rotation.ts';
import { HAS_HISTORY } from '../stack/activation.ts';
import { defineModifier, type IkModifier, type ModifierBuilder, type Solver } from '../stack/modifier.ts';
import { Iterations } from '../stack/setting.ts';
import type { SolverContext } from '../stack/solver-context.ts';
import { allocateTarget, Goal, readPoint } from '../stack/target.ts';
import type { IkModifierOptions, IkState, IkTargetControl } from '../types.ts';
import { type CcdJoint, Joint } from './ccd-joint.ts';
import { Effector, type IkTipOptions } from './effector.ts';

/** The settings of `ccdIk`. */
export interface CcdIkOptions extends IkModifierOptions, IkTipOptions {
  /** Bones of one limb, in the order in which they turn. A bone on its own turns freely. */
  readonly joints: readonly (BoneRef | CcdJoint)[];
  /** The most rounds over the joints. Default 10. */
  readonly iterations?: number;
  /** Makes each round go over the list, then over all but its first joint, and so on. Default true. */
  readonly highQuality?: boolean;
}

/** The handle of a `ccdIk`. Its own calls need `adjustable`. */
export interface CcdIkControl extends IkTargetControl {
  setIterations(state: IkState, iterations: number): void;
  /** Replaces the `limit` and `invert` (default false) of a joint that has a limit. A whole turn lifts it. */
  setLimit(state: IkState, joint: BoneRef, limit: readonly [Fx, Fx], invert?: boolean): void;
}

// The solver's memory: the vector from the animated tip to the goal, and then each joint's `turn`.
const TURNS = 3;
/** Radians that a joint may turn while the goal moves by the chain's length. */
const TURN_PER_LENGTH = 10;
/** Further radians that a joint may turn in each step, to move from one solution to another. */
const TURN_PER_STEP = 0.1;
/** The largest bend given to each joint of a straight chain, as the sine of its half angle. */
const MAX_NUDGE = 0.15;

const position = /* @__PURE__ */ new Vector();
const previousOrigin = /* @__PURE__ */ new Vector();
const gap = /* @__PURE__ */ new Vector();
const tipToGoal = /* @__PURE__ */ new Vector();
const halfNudge = /* @__PURE__ */ new Angle();
const frame = /* @__PURE__ */ new Rotation();
const last = /* @__PURE__ */ new Rotation();

class Ccd implements Solver {
  readonly reads: readonly number[];
  readonly writes: readonly number[];
  readonly targetSlot: number;
  readonly points: Solver['points'];
  /** From the root down. */
  readonly joints: readonly Joint[];
  /** The joints to turn in one round, as indices into `joints`. */
  private readonly round: Int32Array;
  readonly maxIterations: Iterations;
  private readonly effector: Effector;
  private readonly memory: number;
  private readonly goal = new Goal();
  /** `goal` is up to date in the joints before `goalsKnown`, and `tip` in those from `tipsKnown` on. */
  private goalsKnown = 0;
  private tipsKnown = 0;
  private length = 0;
  private iterations = 0;

  constructor(builder: ModifierBuilder, options: CcdIkOptions, target: number) {
    if (!options.joints?.length) builder.fail('it has no joints; list at least one');
    const listed = options.joints.map(
      (joint) => new Joint(builder, typeof joint === 'object' ? joint : { bone: joint }),
    );
    this.joints = [...listed].sort((a, b) => a.bone - b.bone);
    this.writes = this.joints.map(({ bone }) => bone);
    this.writes.slice(1).forEach((bone, i) => {
      if (builder.path(this.writes[i], bone).length < 2)
        builder.fail(`${builder.name(bone)} is listed twice; list it once`);
    });
    const order = listed.map((joint) => this.joints.indexOf(joint));
    this.round = Int32Array.from(options.highQuality === false ? order : order.flatMap((_, i) => order.slice(i)));
    this.maxIterations = new Iterations(builder, options.iterations ?? undefined);
    this.effector = new Effector(builder, this.writes[this.writes.length - 1], options);
    this.reads = [this.effector.bone];
    this.targetSlot = target;
    this.points = { target };
    this.memory = builder.lazy ? -1 : builder.allocateZeros(TURNS + 4 * listed.length);
  }

  solve(context: SolverContext): boolean {
    const { effector, joints } = this;
    readPoint(this.goal.position, context, this.targetSlot);
    effector.prepare(context, this.goal, context.weight);
    this.begin(context);
    if (this.memory < 0) this.descend();
    else this.descendSmoothly(context);
    this.findTip(0);
    position.copy(joints[0].tip).rotate(joints[0].relativeRotation).add(joints[0].offset);
    for (let i = 0; i < joints.length; i++) joints[i].write(context);
    return effector.finish(context, position);
  }

  private begin(context: SolverContext): void {
    const { joints } = this;
    previousOrigin.set(0, 0, 0);
    last.identity();
    this.length = 0;
    this.iterations = this.maxIterations.get(context.state);
    for (let i = 0; i < joints.length; i++) {
      const joint = joints[i];
      joint.offset.subVectors(context.position(position, joint.bone), previousOrigin).unrotate(last);
      joint.relativeRotation.multiply(last.invert(), context.rotation(frame, joint.bone));
      joint.begin(context);
      if (i > 0) this.length += joint.offset.updateLength().length;
      previousOrigin.copy(position);
      last.copy(frame);
    }
    this.length += joints[joints.length - 1].tip
      .subVectors(this.effector.from, previousOrigin)
      .unrotate(last)
      .updateLength().length;
    this.goalsKnown = 0;
    this.tipsKnown = joints.length - 1;
  }

  private findGoal(index: number): void {
    const { joints } = this;
    for (; this.goalsKnown <= index; this.goalsKnown++) {
      const { goal, offset, relativeRotation } = joints[this.goalsKnown];
      goal
        .subVectors(this.goalsKnown === 0 ? this.effector.to : joints[this.goalsKnown - 1].goal, offset)
        .unrotate(relativeRotation);
    }
  }

  private findTip(index: number): void {
    const { joints } = this;
    for (; this.tipsKnown > index; this.tipsKnown--) {
      const { tip, offset, relativeRotation } = joints[this.tipsKnown];
      joints[this.tipsKnown - 1].tip.copy(tip).rotate(relativeRotation).add(offset);
    }
  }

  private swing(index: number): void {
    this.findGoal(index);
    this.findTip(index);
    this.joints[index].swing();
    this.goalsKnown = this.tipsKnown = index;
  }

  private arrived(): boolean {
    const index = this.tipsKnown;
    this.findGoal(index);
    const { goal, tip } = this.joints[index];
    // Use half the tolerance, so that rounding the pose can't take the tip back outside it.
    return gap.subVectors(goal, tip).updateLength().length < this.effector.tolerance / 2;
  }

  /** No joint of a straight chain gains by turning toward a goal on its line, so bend them all. */
  private bendIfStraight(): void {
    const { joints } = this;
    this.findGoal(0);
    this.findTip(0);
    if (this.arrived()) return;
    const { goal, tip } = joints[0];
    const straight = tip.updateLength().length > this.length * 0.9999;
    const tooLong = 1 - goal.updateLength().length / tip.length;
    if (!straight || tooLong <= 0) return;
    // A root that turns first lines the chain up with any goal. A single iteration is left unbent, as in Godot.
    const linesUp = this.round[0] === 0 && joints.length > 1 && this.iterations > 1;
    if (!linesUp && gap.cross(goal, tip).updateLength().length > 0.001 * this.length * this.length) return;
    // An arc loses length with the square of its bend.
    halfNudge.sin = Math.min(MAX_NUDGE, (2 * Math.sqrt(tooLong)) / joints.length);
    halfNudge.cos = Math.sqrt(1 - halfNudge.sin * halfNudge.sin);
    for (let i = 0; i < joints.length; i++) joints[i].nudge(halfNudge);
    this.goalsKnown = 0;
    this.tipsKnown = joints.length - 1;
  }

  private descend(): void {
    this.bendIfStraight();
    for (let i = 0; i < this.iterations && !this.arrived(); i++) {
      for (let k = 0; k < this.round.length; k++) this.swing(this.round[k]);
    }
  }

  /** A small move of the goal can send CCD to quite another pose. This spreads such a change over several steps. */
  private descendSmoothly({ state, hasHistory, stepping }: SolverContext): void {
    const { joints, memory } = this;
    tipToGoal.subVectors(this.effector.to, this.effector.from);
    const moved = gap.load(state, memory).subVectors(gap, tipToGoal).updateLength().length;
    if (stepping || !hasHistory || moved > UNIT) {
      this.descend();
      // The chord between two quaternions is about half the angle between their rotations.
      gap.length = ((TURN_PER_LENGTH * moved) / Math.max(this.length, MIN_LENGTH) + (stepping ? TURN_PER_STEP : 0)) / 2;
      for (let i = 0; hasHistory && i < joints.length; i++)
        joints[i].limitChange(last.load(state, memory + TURNS + 4 * i), gap);
      this.tipsKnown = joints.length - 1;
      if (!stepping) return;
      tipToGoal.store(state, memory);
      for (let i = 0; i < joints.length; i++) joints[i].turn.store(state, memory + TURNS + 4 * i);
    }
    // A step reads back what it stored, so that a later pose from the same state has the same bits.
    for (let i = 0; i < joints.length; i++) {
      joints[i].turn.load(state, memory + TURNS + 4 * i);
      joints[i].keepOnAxis();
      joints[i].applyLimits();
    }
  }
}

/** Turns each joint in turn toward a target, by cyclic coordinate descent. Use it where joints have hinges and limits. */
export function ccdIk(options: CcdIkOptions): IkModifier<CcdIkControl> {
  return defineModifier<CcdIkControl>('ccd', options, (builder) => {
    const { at, control } = allocateTarget(builder, false);
    const solver = new Ccd(builder, options, at);
    const setLimit: CcdIkControl['setLimit'] = (state, name, limit, invert = false) => {
      const bone = builder.bone('joint', name);
      const joint =
        solver.joints.find((each) => each.bone === bone) ??
        builder.fail(`${builder.name(bone)} is not one of its joints`);
      // The remembered turns count from the middle of the old range.
      if (joint.setLimit(builder, state, limit, invert)) state[builder.flagsAt] &= ~HAS_HISTORY;
    };
    return { solver, control: { ...control, setLimit, setIterations: solver.maxIterations.set } };
  });
}
