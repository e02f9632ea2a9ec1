import { ONE } from '../../../base/math/scalar.ts';
import type { Triple } from '../../../base/math/types.ts';
import { Vector } from '../../../base/math/vector.ts';
import { boneSet } from '../../skeleton/skeleton.ts';
import { Rotation } from '../math/rotation.ts';
import { type BoneAttachment, type IkOffset, offsetTransform } from '../math/spaces.ts';
import { defineModifier, type IkModifier, type ModifierBuilder, type Solver } from '../stack/modifier.ts';
import type { SolverContext } from '../stack/solver-context.ts';
import { allocatePole, allocateTarget, Goal, goalToSkeleton, loadGoal, readGoal } from '../stack/target.ts';
import type { IkLimbControl, IkModifierOptions, IkTargetControl } from '../types.ts';
import { type IkLimbOptions, Limb } from './limb.ts';

/** The settings of `drivenAttachment`. */
export interface DrivenAttachmentOptions extends IkModifierOptions, BoneAttachment {}

/** The settings of `heldHand`. `tip` is the hand. */
export interface HeldHandOptions extends IkModifierOptions, IkLimbOptions {
  /** A point in skeleton space that the elbow bends toward. */
  readonly pole?: Triple;
  /** An object that the skeleton itself carries, such as a two-handed sword. A target, when set, takes its place. */
  readonly object?: BoneAttachment;
  /** Where the hand goes, in the object's space. With a rotation, the hand turns with the object too. */
  readonly grip?: IkOffset;
}

const shift = /* @__PURE__ */ new Vector();
const current = /* @__PURE__ */ new Vector();
const turn = /* @__PURE__ */ new Rotation();

class Offset {
  readonly position: Vector;
  readonly rotation: Rotation;

  constructor(builder: ModifierBuilder, role: string, offset: IkOffset) {
    this.position = builder.vector(`the position of ${role}`, offset.position);
    this.rotation = new Rotation().fromFixed(offsetTransform(offset).rotation);
  }
}

/**
 * An attachment that drives its bone: the bone moves so that the attachment is at the target, and turns if the target
 * has a rotation. With no target, the attachment follows the bone again.
 */
export function drivenAttachment(options: DrivenAttachmentOptions): IkModifier<IkTargetControl> {
  return defineModifier<IkTargetControl>('drivenAttachment', options, (builder) => {
    const bone = builder.bone('bone', options.bone);
    const { position, rotation } = new Offset(builder, 'the attachment', options);
    const { at, control } = allocateTarget(builder, true);
    const goal = new Goal();
    const solve = (context: SolverContext): boolean => {
      readGoal(goal, context, at);
      if (goal.hasRotation)
        goal.rotation.multiply(goal.rotation, turn.copy(rotation).mirror(context.mirrorMask(bone)).invert());
      else context.rotation(goal.rotation, bone);
      shift.subVectors(goal.position, context.scale(shift.copy(position), bone).rotate(goal.rotation));
      context.move(bone, shift.subVectors(shift, context.position(current, bone)).scale(context.weight));
      if (goal.hasRotation)
        context.setRotation(bone, context.rotation(turn, bone).nlerp(goal.rotation, context.weight));
      return context.weight === ONE;
    };
    return { solver: { reads: [], writes: [bone], targetSlot: at, points: { target: at }, solve }, control };
  });
}

class HeldHand implements Solver {
  readonly reads: readonly number[];
  readonly writes: readonly number[];
  readonly targetSlot: number | undefined;
  readonly points: Solver['points'];
  private readonly target: number;
  readonly limb: Limb;
  private readonly object: Offset;
  private readonly grip: Offset;
  private readonly hasRotation: boolean;
  private readonly goal = new Goal();

  constructor(builder: ModifierBuilder, options: HeldHandOptions, target: number, pole: number) {
    const { object, grip = {} } = options;
    this.limb = new Limb(builder, options, pole);
    this.reads = object ? [builder.bone('object', object.bone)] : [];
    if (object && boneSet(builder.skeleton, this.reads).includes(this.limb.root)) {
      builder.fail(
        `the object on ${builder.name(this.reads[0])} moves with the arm that reaches for it; put it on another bone`,
      );
    }
    this.writes = [this.limb.root, this.limb.middle, this.limb.effector.bone];
    this.target = target;
    this.targetSlot = object ? undefined : target;
    this.points = { target, pole };
    this.object = new Offset(builder, 'the object', object ?? {});
    this.grip = new Offset(builder, 'the grip', grip);
    this.hasRotation = grip.rotation !== undefined;
  }

  solve(context: SolverContext): boolean {
    if (context.state[this.target] === 0) this.gripCarried(context, this.reads[0]);
    else this.gripTarget(context);
    this.goal.hasRotation = this.hasRotation;
    return this.limb.solve(context, this.goal, context.weight);
  }

  private gripCarried(context: SolverContext, bone: number): void {
    const { goal, object, grip } = this;
    context.point(goal.position, bone, current.copy(grip.position).rotate(object.rotation).add(object.position));
    turn.multiply(object.rotation, grip.rotation).mirror(context.mirrorMask(bone));
    context.rotation(goal.rotation, bone).multiply(goal.rotation, turn);
  }

  private gripTarget(context: SolverContext): void {
    const { goal, grip, target } = this;
    loadGoal(goal, context.state, target);
    goal.position.add(shift.copy(grip.position).rotate(goal.rotation));
    goal.rotation.multiply(goal.rotation, grip.rotation);
    goalToSkeleton(goal, context, target);
  }
}

/** Holds a hand to a grip on an object. Give the object's position and rotation as the target, or name the bone that carries it. */
export function heldHand(options: HeldHandOptions): IkModifier<IkLimbControl> {
  return defineModifier<IkLimbControl>('heldHand', options, (builder) => {
    const target = allocateTarget(builder, true);
    const pole = allocatePole(builder, 'pole', options.pole);
    const solver = new HeldHand(builder, options, target.at, pole.at);
    return { solver, control: { ...target.control, ...pole.control, ...solver.limb.control() } };
  });
}
