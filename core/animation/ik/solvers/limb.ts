import { type Fx, ONE, type Real, sub } from '../../../base/math/scalar.ts';
import { Angle, TINY, UP, Vector } from '../../../base/math/vector.ts';
import type { BoneRef } from '../../skeleton/skeleton.ts';
import { align, Rotation } from '../math/rotation.ts';
import { angleOf, LARGEST, type Site } from '../stack/modifier.ts';
import type { Posing } from '../stack/solver-context.ts';
import type { Goal } from '../stack/target.ts';
import type { IkVector } from '../types.ts';
import { Effector, type IkTipOptions } from './effector.ts';
import { restingSide, Swivel } from './swivel.ts';

/** An arm or a leg. Other bones may lie between those named, and keep their animation. */
export interface IkLimbOptions extends IkTipOptions {
  /** The shoulder or hip joint. */
  readonly root: BoneRef;
  /** The elbow or knee. */
  readonly middle: BoneRef;
  /** The way the middle joint points at rest, in skeleton space. Needed only if the limb is straight at rest. */
  readonly bend?: IkVector;
  /** The two lengths to solve with, in skeleton space. By default they are measured from each pose. */
  readonly lengths?: readonly [Real, Real];
  /** Radians to turn each of the two bones about its own length. */
  readonly roll?: readonly [Real, Real];
  /** The share of the reach, from 0 to 1, over which the limb eases into being straight. Default 0. */
  readonly soften?: Real;
}

/** The sine of the bend (10°) below which the animation says less about the hinge than the rest pose does. */
const NEARLY_STRAIGHT = 0.17;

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
function straightOn({ rest }: Site, root: number, middle: number): IkVector {
  const { x, y, z } = rest.toBone(rest.position(joint, middle).difference(joint, rest.position(start, root)), middle);
  return [x, y, z];
}

/** The two-bone solver: the law of cosines, with the middle joint as a hinge. */
export class Limb {
  readonly root: number;
  readonly middle: number;
  readonly effector: Effector;
  private readonly swivel: Swivel;
  private readonly restSide: Vector;
  private readonly lengths: readonly number[] | undefined;
  private readonly halfRolls: readonly Angle[] | undefined;
  private readonly soften: number;

  /** A limb with a pole slot remembers its twist too. */
  constructor(site: Site, options: IkLimbOptions & { readonly pole?: IkVector }, poleSlot: number) {
    const { lengths, roll } = options;
    this.root = site.bone('root', options.root);
    this.middle = site.bone('middle', options.middle);
    if (site.path(this.root, this.middle).length < 2) site.fail('root and middle are the same bone; name two');
    const endless = lengths && options.tip === undefined && !site.skeleton.parents.includes(this.middle);
    const tipOffset = options.tipOffset ?? (endless ? straightOn(site, this.root, this.middle) : undefined);
    this.effector = new Effector(site, this.middle, { ...options, tipOffset });
    this.lengths = lengths && [0, 1].map((i) => site.number('each of the two lengths', lengths[i], 0, LARGEST));
    this.halfRolls = roll && [0, 1].map((i) => angleOf(site.radians('each of the two rolls', roll[i]) / 2));
    this.soften = site.number('soften', options.soften ?? 0, 0, 1);
    this.swivel = new Swivel(site, poleSlot, poleSlot >= 0 && !site.lazy);
    const points = [this.root, this.middle].map((bone) => site.rest.position(new Vector(), bone));
    points.push(site.rest.point(new Vector(), this.effector.bone, this.effector.offset));
    this.restSide = restingSide(site, this.root, points, options.bend, options.pole);
  }

  solve(posing: Posing, goal: Goal, weight: Fx): boolean {
    const { effector } = this;
    effector.prepare(posing, goal, weight);
    this.measure(posing);
    if (this.lengths) {
      lower.length = this.lengths[1];
      // The goal must start from where the given length puts the tip.
      effector.to.add(joint.advance(lower, lower).difference(joint, effector.from).share(sub(ONE, weight)));
    }
    aim.difference(effector.to, start).normalize(fromAim);
    const hinge = this.swivel.choose(posing, start, fromAim, fromHinge, aim);
    this.triangulate(side.cross(hinge, aim));
    posing.rotation(upperRotation, this.root).product(align(turn, upper, fromHinge, newUpper, hinge), upperRotation);
    posing.rotation(lowerRotation, this.middle).product(align(turn, lower, fromHinge, newLower, hinge), lowerRotation);
    if (this.halfRolls) {
      this.roll(posing, upperRotation, newUpper, this.halfRolls[0], weight);
      this.roll(posing, lowerRotation, newLower, this.halfRolls[1], weight);
    }
    posing.setRotation(this.root, upperRotation);
    posing.setRotation(this.middle, lowerRotation);
    return effector.finish(posing, start.advance(newUpper, upper).advance(newLower, lower));
  }

  /** Finds the animated limb's directions, lengths and hinge. */
  private measure(posing: Posing): void {
    posing.position(start, this.root);
    posing.position(joint, this.middle);
    fromAim.difference(this.effector.from, start).normalize(UP);
    upper.difference(joint, start).normalize(fromAim);
    lower.difference(this.effector.from, joint).normalize(upper);
    if (fromHinge.cross(lower, upper).measure().length < NEARLY_STRAIGHT) {
      side.cross(upper, posing.fromBone(side.copy(this.restSide), this.root));
      side.length = NEARLY_STRAIGHT - fromHinge.length;
      fromHinge.advance(side, side);
    }
    fromHinge.squareTo(upper);
  }

  /** Sets the new directions of the two bones, with the middle joint toward `toward`. */
  private triangulate(toward: Vector): void {
    const a = this.lengths ? this.lengths[0] : upper.length;
    const b = lower.length;
    const easing = this.soften * (a + b);
    const over = aim.length - (a + b - easing);
    const eased = over > 0 ? a + b - easing + (easing * over) / Math.sqrt(easing * easing + over * over) : aim.length;
    const span = Math.max(eased, Math.abs(a - b), TINY);
    corner.cos = a > 0 ? (a * a + span * span - b * b) / (2 * a * span) : 1;
    newUpper.lean(aim, toward, corner.complete());
    corner.cos = b > 0 ? (b * b + span * span - a * a) / (2 * b * span) : 1;
    corner.complete().sin *= -1;
    newLower.lean(aim, toward, corner);
  }

  private roll(posing: Posing, rotation: Rotation, along: Vector, half: Angle, weight: Fx): void {
    const mirrors = posing.mirrors(this.root);
    spin.identity().blend(rolled.about(along, half), weight);
    if ((mirrors ^ (mirrors >> 1) ^ (mirrors >> 2)) & 1) spin.invert();
    rotation.product(spin, rotation);
  }
}
