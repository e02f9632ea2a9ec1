import { type Fx, from, ONE, type Real, sub } from '../../../base/math/scalar.ts';
import type { Triple } from '../../../base/math/types.ts';
import { MIN_LENGTH, UP, Vector } from '../../../base/math/vector.ts';
import { MAX_REAL } from '../../../base/support/checks.ts';
import type { BoneRef } from '../../skeleton/skeleton.ts';
import { Angle, angleOf } from '../math/angle.ts';
import { align, Rotation } from '../math/rotation.ts';
import { MAX_RADIANS, type ModifierBuilder } from '../stack/modifier.ts';
import { Setting } from '../stack/setting.ts';
import type { SolverContext } from '../stack/solver-context.ts';
import type { Goal } from '../stack/target.ts';
import type { IkLimbControl, IkState } from '../types.ts';
import { Effector, type IkTipOptions } from './effector.ts';
import { restBendDirection, Swivel } from './swivel.ts';

/** An arm or a leg. Other bones may lie between those named, and keep their animation. */
export interface IkLimbOptions extends IkTipOptions {
  /** The shoulder or hip joint. */
  readonly root: BoneRef;
  /** The elbow or knee. */
  readonly middle: BoneRef;
  /** The way the middle joint points at rest, in skeleton space. Needed only if the limb is straight at rest. */
  readonly bend?: Triple;
  /** The two lengths to solve with, in skeleton space. By default they are measured from each pose. */
  readonly lengths?: readonly [Real, Real];
  /** Radians to turn each of the two bones about its own length. */
  readonly roll?: readonly [Real, Real];
  /** The share of the reach, from 0 to 1, over which the limb eases into being straight. Default 0. */
  readonly soften?: Real;
}

/** sin(10°). A limb that is bent less than this takes its hinge partly from the rest pose. */
const NEARLY_STRAIGHT = 0.17;

/** In the state, in place of lengths that are measured from each pose. */
const MEASURED = [-1, -1];

const start = /* @__PURE__ */ new Vector();
const joint = /* @__PURE__ */ new Vector();
const upper = /* @__PURE__ */ new Vector();
const lower = /* @__PURE__ */ new Vector();
const newUpper = /* @__PURE__ */ new Vector();
const newLower = /* @__PURE__ */ new Vector();
const fromAim = /* @__PURE__ */ new Vector();
const fromHinge = /* @__PURE__ */ new Vector();
const aim = /* @__PURE__ */ new Vector();
const side = /* @__PURE__ */ new Vector();
const corner = /* @__PURE__ */ new Angle();
const turn = /* @__PURE__ */ new Rotation();
const spin = /* @__PURE__ */ new Rotation();
const rolled = /* @__PURE__ */ new Rotation();
const upperRotation = /* @__PURE__ */ new Rotation();
const lowerRotation = /* @__PURE__ */ new Rotation();

/** For a limb that ends in no bone: the lower bone is taken to carry straight on from the upper one at rest. */
function straightTipOffset({ rest }: ModifierBuilder, root: number, middle: number): Triple {
  const { x, y, z } = rest.toBone(rest.position(joint, middle).subVectors(joint, rest.position(start, root)), middle);
  return [x, y, z];
}

/** The two-bone solver: the law of cosines, with the middle joint as a hinge. */
export class Limb {
  readonly root: number;
  readonly middle: number;
  readonly effector: Effector;
  private readonly swivel: Swivel;
  private readonly restBend: Vector;
  /** An adjustable limb loads these four from the state before each solve. */
  private readonly lengths = new Float64Array(2);
  private readonly halfRolls: readonly Angle[];
  private hasLengths: boolean;
  private hasRoll: boolean;
  private readonly lengthsSetting: Setting;
  private readonly rollSetting: Setting;
  private readonly soften: number;

  /** `poleSlot` is -1 for a limb with no pole, which then keeps no memory of its twist. */
  constructor(
    builder: ModifierBuilder,
    options: IkLimbOptions & { readonly pole?: Triple; readonly adjustable?: boolean },
    poleSlot: number,
  ) {
    const { lengths, roll } = options;
    this.root = builder.bone('root', options.root);
    this.middle = builder.bone('middle', options.middle);
    if (builder.path(this.root, this.middle).length < 2) builder.fail('root and middle are the same bone; name two');
    const hasNoTipBone = lengths && options.tip === undefined && !builder.skeleton.parents.includes(this.middle);
    const tipOffset =
      options.tipOffset ?? (hasNoTipBone ? straightTipOffset(builder, this.root, this.middle) : undefined);
    this.effector = new Effector(builder, this.middle, { ...options, tipOffset });
    if (lengths) this.lengths.set([0, 1].map((i) => builder.number('each of the two lengths', lengths[i], 0)));
    const rolls = [0, 1].map((i) => (roll ? builder.radians('each of the two rolls', roll[i]) : 0));
    this.halfRolls = rolls.map((radians) => angleOf(radians / 2));
    this.hasLengths = Boolean(lengths);
    this.hasRoll = Boolean(roll);
    const adjustable = options.adjustable === true;
    this.lengthsSetting = new Setting(
      builder,
      'lengths',
      lengths ? Array.from(this.lengths, from) : MEASURED,
      adjustable,
    );
    this.rollSetting = new Setting(builder, 'roll', rolls.map(from), adjustable);
    this.soften = builder.number('soften', options.soften ?? 0, 0, 1);
    this.swivel = new Swivel(builder, poleSlot, poleSlot >= 0 && !builder.lazy);
    const points = [this.root, this.middle].map((bone) => builder.rest.position(new Vector(), bone));
    points.push(builder.rest.point(new Vector(), this.effector.bone, this.effector.offset));
    this.restBend = restBendDirection(builder, this.root, points, options.bend, options.pole);
  }

  control(): Pick<IkLimbControl, 'setRoll' | 'setLengths'> {
    const { rollSetting: roll, lengthsSetting: lengths } = this;
    return {
      setRoll: (state, radians) => void roll.write(state, roll.pair(radians, -MAX_RADIANS, MAX_RADIANS)),
      setLengths: (state, metres) =>
        void lengths.write(state, metres === null ? MEASURED : lengths.pair(metres, 0, MAX_REAL)),
    };
  }

  private loadSettings(state: Readonly<IkState>): void {
    const { lengthsSetting, rollSetting } = this;
    this.hasLengths = state[lengthsSetting.at] >= 0;
    this.hasRoll = (state[rollSetting.at] | state[rollSetting.at + 1]) !== 0;
    for (let i = 0; i < 2; i++) {
      this.lengths[i] = state[lengthsSetting.at + i] / 65536;
      if (this.hasRoll) this.halfRolls[i].set(state[rollSetting.at + i] / 131072);
    }
  }

  solve(context: SolverContext, goal: Goal, weight: Fx): boolean {
    const { effector } = this;
    if (this.rollSetting.at >= 0) this.loadSettings(context.state);
    effector.prepare(context, goal, weight);
    this.measure(context);
    if (this.hasLengths) {
      lower.length = this.lengths[1];
      // The goal must start from where the given length puts the tip.
      effector.to.add(joint.addScaled(lower, lower).subVectors(joint, effector.from).scale(sub(ONE, weight)));
    }
    aim.subVectors(effector.to, start).normalize(fromAim);
    const hinge = this.swivel.choose(context, start, fromAim, fromHinge, aim);
    this.triangulate(side.cross(hinge, aim));
    context.rotation(upperRotation, this.root).multiply(align(turn, upper, fromHinge, newUpper, hinge), upperRotation);
    context
      .rotation(lowerRotation, this.middle)
      .multiply(align(turn, lower, fromHinge, newLower, hinge), lowerRotation);
    if (this.hasRoll) {
      this.roll(context, upperRotation, newUpper, this.halfRolls[0], weight);
      this.roll(context, lowerRotation, newLower, this.halfRolls[1], weight);
    }
    context.setRotation(this.root, upperRotation);
    context.setRotation(this.middle, lowerRotation);
    return effector.finish(context, start.addScaled(newUpper, upper).addScaled(newLower, lower));
  }

  /** Finds the animated limb's directions, lengths and hinge. */
  private measure(context: SolverContext): void {
    context.position(start, this.root);
    context.position(joint, this.middle);
    fromAim.subVectors(this.effector.from, start).normalize(UP);
    upper.subVectors(joint, start).normalize(fromAim);
    lower.subVectors(this.effector.from, joint).normalize(upper);
    if (fromHinge.cross(lower, upper).updateLength().length < NEARLY_STRAIGHT) {
      side.cross(upper, context.fromBone(side.copy(this.restBend), this.root));
      side.length = NEARLY_STRAIGHT - fromHinge.length;
      fromHinge.addScaled(side, side);
    }
    fromHinge.orthonormalize(upper);
  }

  /** Sets the new directions of the two bones, with the middle joint toward `toward`. */
  private triangulate(toward: Vector): void {
    const a = this.hasLengths ? this.lengths[0] : upper.length;
    const b = lower.length;
    const easing = this.soften * (a + b);
    const over = aim.length - (a + b - easing);
    const eased = over > 0 ? a + b - easing + (easing * over) / Math.sqrt(easing * easing + over * over) : aim.length;
    const span = Math.max(eased, Math.abs(a - b), MIN_LENGTH);
    corner.cos = a > 0 ? (a * a + span * span - b * b) / (2 * a * span) : 1;
    newUpper.setFromPolar(aim, toward, corner.updateSin());
    corner.cos = b > 0 ? (b * b + span * span - a * a) / (2 * b * span) : 1;
    corner.updateSin().sin *= -1;
    newLower.setFromPolar(aim, toward, corner);
  }

  private roll(context: SolverContext, rotation: Rotation, along: Vector, half: Angle, weight: Fx): void {
    const mirrorMask = context.mirrorMask(this.root);
    spin.identity().nlerp(rolled.setFromAxisAngle(along, half), weight);
    if ((mirrorMask ^ (mirrorMask >> 1) ^ (mirrorMask >> 2)) & 1) spin.invert();
    rotation.multiply(spin, rotation);
  }
}
