import type { Fx, Real } from '../../../base/math/scalar.ts';
import { ONE } from '../../../base/math/scalar.ts';
import { Vector } from '../../../base/math/vector.ts';
import type { BoneRef } from '../../skeleton/skeleton.ts';
import { Rotation } from '../math/rotation.ts';
import { LARGEST, type Site } from '../stack/modifier.ts';
import type { Posing } from '../stack/solver-context.ts';
import type { Goal } from '../stack/target.ts';
import type { IkVector } from '../types.ts';

/** The end of a chain. */
export interface IkTipOptions {
  /** The bone that is brought to the target. By default the first child of the last joint. */
  readonly tip?: BoneRef;
  /** The point to bring there, in the space of `tip`, or of the last joint if `tip` is left out. */
  readonly tipOffset?: IkVector;
  /** How near counts as reached, in metres. Default 0.001. */
  readonly tolerance?: Real;
}

const gap = /* @__PURE__ */ new Vector();

/** The point of a chain that goes to the goal. Strength moves the goal from where the animation put that point. */
export class Effector {
  readonly bone: number;
  readonly offset: Vector;
  readonly tolerance: number;
  /** Where it is before solving. */
  readonly from = new Vector();
  /** Where it is to go at this strength. */
  readonly to = new Vector();
  /** Where it would go at full strength. */
  private readonly target = new Vector();
  private readonly rotation = new Rotation();
  private readonly canTurn: boolean;
  private turns = false;

  constructor(site: Site, lastJoint: number, { tip, tipOffset, tolerance = 0.001 }: IkTipOptions) {
    if (tip !== undefined) this.bone = site.bone('tip', tip);
    else this.bone = tipOffset ? lastJoint : site.skeleton.parents.indexOf(lastJoint);
    if (this.bone < 0) site.fail(`${site.name(lastJoint)} has no child to end the chain; give a tipOffset`);
    site.path(lastJoint, this.bone);
    this.offset = site.vector('tipOffset', tipOffset);
    this.tolerance = site.number('tolerance', tolerance, 0, LARGEST);
    this.canTurn = this.bone !== lastJoint;
  }

  /** Sets `from` and `to`. If the goal fixes the tip's rotation, they are those of the tip bone's origin. */
  prepare(posing: Posing, goal: Goal, weight: Fx): void {
    this.turns = goal.turns && this.canTurn;
    this.target.copy(goal.position);
    if (this.turns) {
      posing.position(this.from, this.bone);
      this.target.difference(this.target, posing.scale(gap.copy(this.offset), this.bone).rotate(goal.rotation));
      if (weight === ONE) this.rotation.copy(goal.rotation);
      else posing.rotation(this.rotation, this.bone).blend(goal.rotation, weight);
    } else {
      posing.point(this.from, this.bone, this.offset);
    }
    this.to.copy(this.from).blend(this.target, weight);
  }

  /** Call once the joints are set, with where they put `from`. Returns whether that is on the target. */
  finish(posing: Posing, end: Vector): boolean {
    if (this.turns) posing.setRotation(this.bone, this.rotation);
    return gap.difference(end, this.target).measure().length <= this.tolerance;
  }
}
