import type { Fx, Real } from '../../../base/math/scalar.ts';
import { ONE } from '../../../base/math/scalar.ts';
import type { Triple } from '../../../base/math/types.ts';
import { Vector } from '../../../base/math/vector.ts';
import type { BoneRef } from '../../skeleton/skeleton.ts';
import { Rotation } from '../math/rotation.ts';
import type { ModifierBuilder } from '../stack/modifier.ts';
import type { SolverContext } from '../stack/solver-context.ts';
import type { Goal } from '../stack/target.ts';
import type {} from '../types.ts';

/** The end of a chain. */
export interface IkTipOptions {
  /** The bone that is brought to the target. By default the first child of the last joint. */
  readonly tip?: BoneRef;
  /** The point to bring there, in the space of `tip`, or of the last joint if `tip` is left out. */
  readonly tipOffset?: Triple;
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
  private hasRotation = false;

  constructor(builder: ModifierBuilder, lastJoint: number, { tip, tipOffset, tolerance = 0.001 }: IkTipOptions) {
    if (tip !== undefined) this.bone = builder.bone('tip', tip);
    else this.bone = tipOffset ? lastJoint : builder.skeleton.parents.indexOf(lastJoint);
    if (this.bone < 0) builder.fail(`${builder.name(lastJoint)} has no child to end the chain; give a tipOffset`);
    builder.path(lastJoint, this.bone);
    this.offset = builder.vector('tipOffset', tipOffset);
    this.tolerance = builder.number('tolerance', tolerance, 0);
    this.canTurn = this.bone !== lastJoint;
  }

  /** Sets `from` and `to`. If the goal fixes the tip's rotation, they are those of the tip bone's origin. */
  prepare(context: SolverContext, goal: Goal, weight: Fx): void {
    this.hasRotation = goal.hasRotation && this.canTurn;
    this.target.copy(goal.position);
    if (this.hasRotation) {
      context.position(this.from, this.bone);
      this.target.subVectors(this.target, context.scale(gap.copy(this.offset), this.bone).rotate(goal.rotation));
      if (weight === ONE) this.rotation.copy(goal.rotation);
      else context.rotation(this.rotation, this.bone).nlerp(goal.rotation, weight);
    } else {
      context.point(this.from, this.bone, this.offset);
    }
    this.to.copy(this.from).lerp(this.target, weight);
  }

  /** Call it after setting the joints, with the effector's new position. Returns whether that is on the target. */
  finish(context: SolverContext, end: Vector): boolean {
    if (this.hasRotation) context.setRotation(this.bone, this.rotation);
    return gap.subVectors(end, this.target).updateLength().length <= this.tolerance;
  }
}
