import { ONE } from '../../../base/math/scalar.ts';
import { Vector } from '../../../base/math/vector.ts';
import { boneSet } from '../../skeleton/skeleton.ts';
import { Rotation } from '../math/rotation.ts';
import { type BoneAttachment, type IkOffset, offsetTransform } from '../math/spaces.ts';
import { blueprint, type IkModifier, type Site, type Solver } from '../stack/modifier.ts';
import type { Posing } from '../stack/solver-context.ts';
import { claimPole, claimTarget, Goal, goalToSkeleton, loadGoal, readGoal } from '../stack/target.ts';
import type { IkModifierOptions, IkPoleControl, IkTargetControl, IkVector } from '../types.ts';
import { type IkLimbOptions, Limb } from './limb.ts';

/** The settings of `drivenAttachment`. */
export interface DrivenAttachmentOptions extends IkModifierOptions, BoneAttachment {}

/** The settings of `heldHand`. `tip` is the hand. */
export interface HeldHandOptions extends IkModifierOptions, IkLimbOptions {
  /** A point in skeleton space that the elbow bends toward. */
  readonly pole?: IkVector;
  /** An object that the skeleton itself carries, such as a two-handed sword. A target, when set, takes its place. */
  readonly object?: BoneAttachment;
  /** Where the hand goes, in the object's space. With a rotation, the hand turns with the object too. */
  readonly grip?: IkOffset;
}

const shift = /* @__PURE__ */ new Vector();
const now = /* @__PURE__ */ new Vector();
const turn = /* @__PURE__ */ new Rotation();

class Offset {
  readonly position: Vector;
  readonly rotation: Rotation;

  constructor(site: Site, role: string, offset: IkOffset) {
    this.position = site.vector(`the position of ${role}`, offset.position);
    this.rotation = new Rotation().fromFixed(offsetTransform(offset).rotation);
  }
}

/**
 * An attachment that drives its bone: the bone moves so that the attachment is at the target, and turns if the target
 * has a rotation. With no target, the attachment follows the bone again.
 */
export function drivenAttachment(options: DrivenAttachmentOptions): IkModifier<IkTargetControl> {
  return blueprint<IkTargetControl>('drivenAttachment', options, (site) => {
    const bone = site.bone('bone', options.bone);
    const { position, rotation } = new Offset(site, 'the attachment', options);
    const { at, control } = claimTarget(site, true);
    const goal = new Goal();
    const solve = (posing: Posing): boolean => {
      readGoal(goal, posing, at);
      if (goal.turns) goal.rotation.product(goal.rotation, turn.copy(rotation).mirror(posing.mirrors(bone)).invert());
      else posing.rotation(goal.rotation, bone);
      shift.difference(goal.position, posing.scale(shift.copy(position), bone).rotate(goal.rotation));
      posing.move(bone, shift.difference(shift, posing.position(now, bone)).share(posing.weight));
      if (goal.turns) posing.setRotation(bone, posing.rotation(turn, bone).blend(goal.rotation, posing.weight));
      return posing.weight === ONE;
    };
    return { solver: { reads: [], writes: [bone], gate: at, points: { target: at }, solve }, control };
  });
}

class HeldHand implements Solver {
  readonly reads: readonly number[];
  readonly writes: readonly number[];
  readonly gate: number | undefined;
  readonly points: Solver['points'];
  private readonly target: number;
  private readonly limb: Limb;
  private readonly object: Offset;
  private readonly grip: Offset;
  private readonly turns: boolean;
  private readonly goal = new Goal();

  constructor(site: Site, options: HeldHandOptions, target: number, pole: number) {
    const { object, grip = {} } = options;
    this.limb = new Limb(site, options, pole);
    this.reads = object ? [site.bone('object', object.bone)] : [];
    if (object && boneSet(site.skeleton, this.reads).includes(this.limb.root)) {
      site.fail(
        `the object on ${site.name(this.reads[0])} moves with the arm that reaches for it; put it on another bone`,
      );
    }
    this.writes = [this.limb.root, this.limb.middle, this.limb.effector.bone];
    this.target = target;
    this.gate = object ? undefined : target;
    this.points = { target, pole };
    this.object = new Offset(site, 'the object', object ?? {});
    this.grip = new Offset(site, 'the grip', grip);
    this.turns = grip.rotation !== undefined;
  }

  solve(posing: Posing): boolean {
    if (posing.state[this.target] === 0) this.gripCarried(posing, this.reads[0]);
    else this.gripTarget(posing);
    this.goal.turns = this.turns;
    return this.limb.solve(posing, this.goal, posing.weight);
  }

  private gripCarried(posing: Posing, bone: number): void {
    const { goal, object, grip } = this;
    posing.point(goal.position, bone, now.copy(grip.position).rotate(object.rotation).add(object.position));
    turn.product(object.rotation, grip.rotation).mirror(posing.mirrors(bone));
    posing.rotation(goal.rotation, bone).product(goal.rotation, turn);
  }

  private gripTarget(posing: Posing): void {
    const { goal, grip, target } = this;
    loadGoal(goal, posing.state, target);
    goal.position.add(shift.copy(grip.position).rotate(goal.rotation));
    goal.rotation.product(goal.rotation, grip.rotation);
    goalToSkeleton(goal, posing, target);
  }
}

/** Holds a hand to a grip on an object. Give the object's position and rotation as the target, or name the bone that carries it. */
export function heldHand(options: HeldHandOptions): IkModifier<IkPoleControl> {
  return blueprint<IkPoleControl>('heldHand', options, (site) => {
    const target = claimTarget(site, true);
    const pole = claimPole(site, 'pole', options.pole);
    return { solver: new HeldHand(site, options, target.at, pole.at), control: { ...target.control, ...pole.control } };
  });
}
