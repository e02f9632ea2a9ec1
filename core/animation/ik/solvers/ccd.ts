import { Angle, TINY, UNIT, Vector } from '../../../base/math/vector.ts';
import { requireInteger } from '../../../base/support/errors.ts';
import type { BoneRef } from '../../skeleton/skeleton.ts';
import { Rotation } from '../math/rotation.ts';
import { blueprint, type IkModifier, MOST_ITERATIONS, type Site, type Solver } from '../stack/modifier.ts';
import type { Posing } from '../stack/solver-context.ts';
import { claimTarget, Goal, readPoint } from '../stack/target.ts';
import type { IkModifierOptions, IkTargetControl } from '../types.ts';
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

// The memory: how far the goal was from the animated tip, then each joint's turn.
const TURNS = 3;
/** Radians that a joint may turn while the goal moves by the chain's length. */
const TURN_PER_LENGTH = 10;
/** Radians that it may turn in a step besides, to get from one way of reaching to another. */
const TURN_PER_STEP = 0.1;
/** The sine of half the most that each joint of a straight chain is bent by to get it started. */
const KINK = 0.15;

const position = /* @__PURE__ */ new Vector();
const before = /* @__PURE__ */ new Vector();
const gap = /* @__PURE__ */ new Vector();
const pull = /* @__PURE__ */ new Vector();
const halfKink = /* @__PURE__ */ new Angle();
const frame = /* @__PURE__ */ new Rotation();
const last = /* @__PURE__ */ new Rotation();

class Ccd implements Solver {
  readonly reads: readonly number[];
  readonly writes: readonly number[];
  readonly gate: number;
  readonly points: Solver['points'];
  /** From the root down. */
  private readonly joints: readonly Joint[];
  /** The joints to turn in one round, as indices into `joints`. */
  private readonly round: Int32Array;
  private readonly iterations: number;
  private readonly effector: Effector;
  private readonly memory: number;
  private readonly goal = new Goal();
  /** The joints before this index hold the goal, and those from that one on the tip. The rest are out of date. */
  private goalsKnown = 0;
  private tipsKnown = 0;
  private length = 0;

  constructor(site: Site, options: CcdIkOptions, target: number) {
    if (!options.joints?.length) site.fail('it has no joints; list at least one');
    const listed = options.joints.map((joint) => new Joint(site, typeof joint === 'object' ? joint : { bone: joint }));
    this.joints = [...listed].sort((a, b) => a.bone - b.bone);
    this.writes = this.joints.map(({ bone }) => bone);
    this.writes.slice(1).forEach((bone, i) => {
      if (site.path(this.writes[i], bone).length < 2) site.fail(`${site.name(bone)} is listed twice; list it once`);
    });
    const order = listed.map((joint) => this.joints.indexOf(joint));
    this.round = Int32Array.from(options.highQuality === false ? order : order.flatMap((_, i) => order.slice(i)));
    this.iterations = requireInteger(`the iterations of ${site.label}`, options.iterations ?? 10, 1, MOST_ITERATIONS);
    this.effector = new Effector(site, this.writes[this.writes.length - 1], options);
    this.reads = [this.effector.bone];
    this.gate = target;
    this.points = { target };
    this.memory = site.lazy ? -1 : site.reserve(TURNS + 4 * listed.length);
  }

  solve(posing: Posing): boolean {
    const { effector, joints } = this;
    readPoint(this.goal.position, posing, this.gate);
    effector.prepare(posing, this.goal, posing.weight);
    this.begin(posing);
    if (this.memory < 0) this.descend();
    else this.descendSmoothly(posing);
    this.findTip(0);
    position.copy(joints[0].tip).rotate(joints[0].link).add(joints[0].offset);
    for (let i = 0; i < joints.length; i++) joints[i].write(posing);
    return effector.finish(posing, position);
  }

  private begin(posing: Posing): void {
    const { joints } = this;
    before.set(0, 0, 0);
    last.identity();
    this.length = 0;
    for (let i = 0; i < joints.length; i++) {
      const joint = joints[i];
      joint.offset.difference(posing.position(position, joint.bone), before).unrotate(last);
      joint.link.product(last.invert(), posing.rotation(frame, joint.bone));
      joint.begin(posing);
      if (i > 0) this.length += joint.offset.measure().length;
      before.copy(position);
      last.copy(frame);
    }
    this.length += joints[joints.length - 1].tip.difference(this.effector.from, before).unrotate(last).measure().length;
    this.goalsKnown = 0;
    this.tipsKnown = joints.length - 1;
  }

  private findGoal(index: number): void {
    const { joints } = this;
    for (; this.goalsKnown <= index; this.goalsKnown++) {
      const { goal, offset, link } = joints[this.goalsKnown];
      goal
        .difference(this.goalsKnown === 0 ? this.effector.to : joints[this.goalsKnown - 1].goal, offset)
        .unrotate(link);
    }
  }

  private findTip(index: number): void {
    const { joints } = this;
    for (; this.tipsKnown > index; this.tipsKnown--) {
      const { tip, offset, link } = joints[this.tipsKnown];
      joints[this.tipsKnown - 1].tip.copy(tip).rotate(link).add(offset);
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
    // Half, so that rounding can't take the tip back out.
    return gap.difference(goal, tip).measure().length < this.effector.tolerance / 2;
  }

  /** No joint of a straight chain gains by turning toward a goal on its line, so bend them all. */
  private unstick(): void {
    const { joints } = this;
    this.findGoal(0);
    this.findTip(0);
    if (this.arrived()) return;
    const { goal, tip } = joints[0];
    const straight = tip.measure().length > this.length * 0.9999;
    const tooLong = 1 - goal.measure().length / tip.length;
    if (!straight || tooLong <= 0) return;
    // A root that goes first turns that line to the goal, wherever it is. A single round is left as Godot has it.
    const linesUp = this.round[0] === 0 && joints.length > 1 && this.iterations > 1;
    if (!linesUp && gap.cross(goal, tip).measure().length > 0.001 * this.length * this.length) return;
    // An arc loses length with the square of its bend.
    halfKink.sin = Math.min(KINK, (2 * Math.sqrt(tooLong)) / joints.length);
    halfKink.cos = Math.sqrt(1 - halfKink.sin * halfKink.sin);
    for (let i = 0; i < joints.length; i++) joints[i].kink(halfKink);
    this.goalsKnown = 0;
    this.tipsKnown = joints.length - 1;
  }

  private descend(): void {
    this.unstick();
    for (let i = 0; i < this.iterations && !this.arrived(); i++) {
      for (let k = 0; k < this.round.length; k++) this.swing(this.round[k]);
    }
  }

  /** A small move of the goal can send CCD to quite another pose. This spreads such a change over several steps. */
  private descendSmoothly({ state, primed, stepping }: Posing): void {
    const { joints, memory } = this;
    pull.difference(this.effector.to, this.effector.from);
    const moved = gap.load(state, memory).difference(gap, pull).measure().length;
    if (stepping || !primed || moved > UNIT) {
      this.descend();
      // The chord between two quaternions is about half the angle between their rotations.
      gap.length = ((TURN_PER_LENGTH * moved) / Math.max(this.length, TINY) + (stepping ? TURN_PER_STEP : 0)) / 2;
      for (let i = 0; primed && i < joints.length; i++)
        joints[i].stayNear(last.load(state, memory + TURNS + 4 * i), gap);
      this.tipsKnown = joints.length - 1;
      if (!stepping) return;
      pull.store(state, memory);
      for (let i = 0; i < joints.length; i++) joints[i].turn.store(state, memory + TURNS + 4 * i);
    }
    // A step reads back what it stored, so that a later pose from the same state has the same bits.
    for (let i = 0; i < joints.length; i++) {
      joints[i].turn.load(state, memory + TURNS + 4 * i);
      joints[i].keepOnAxis();
      joints[i].settle();
    }
  }
}

/** Turns each joint in turn toward a target, by cyclic coordinate descent. Use it where joints have hinges and limits. */
export function ccdIk(options: CcdIkOptions): IkModifier<IkTargetControl> {
  return blueprint<IkTargetControl>('ccd', options, (site) => {
    const { at, control } = claimTarget(site, false);
    return { solver: new Ccd(site, options, at), control };
  });
}
