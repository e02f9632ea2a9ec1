import { type Fx, from, type Real } from '../../../base/math/scalar.ts';
import { MIN_LENGTH, UP, Vector } from '../../../base/math/vector.ts';
import { requireFields } from '../../../base/support/checks.ts';
import type { BoneRef } from '../../skeleton/skeleton.ts';
import { Angle, angleOf } from '../math/angle.ts';
import { Rotation } from '../math/rotation.ts';
import { MAX_RADIANS, type ModifierBuilder } from '../stack/modifier.ts';
import { Setting } from '../stack/setting.ts';
import type { SolverContext } from '../stack/solver-context.ts';
import type { IkAxis, IkState } from '../types.ts';

/** One joint of a CCD chain. */
export interface CcdJoint {
  readonly bone: BoneRef;
  /** The hinge, in the bone's own space. Left out, the joint turns freely. */
  readonly axis?: IkAxis;
  /** The least and the greatest angle about `axis`, in radians. */
  readonly limit?: readonly [Real, Real];
  /** Keeps the angle outside `limit` instead. */
  readonly invert?: boolean;
  /** What angle 0 is: the bone's rest rotation (the default), or no rotation from its parent. */
  readonly limitFrom?: 'rest' | 'parent';
}

/** Limits are narrowed by this many radians, so that rounding the pose to fixed point can't cross them. */
const ROUNDING_MARGIN = 6e-5;

/** A joint does not turn if the tip or the goal is relatively this near to its axis. Rounding would pick the angle. */
const ON_AXIS = 1e-4;
/** 180°, as the half angle that a quaternion holds. */
const HALF_TURN: Angle = /* @__PURE__ */ angleOf(Math.PI / 2);
const IDENTITY = /* @__PURE__ */ new Rotation();

const along = /* @__PURE__ */ new Vector();
const middle = /* @__PURE__ */ new Angle();
const scratch = /* @__PURE__ */ new Rotation();

/**
 * A joint while it is solved. Its frame is the bone's model rotation, so mirrors and scale are already accounted for.
 */
export class Joint {
  readonly bone: number;
  /** `offset` is its origin in the previous joint's frame. `goal` and `tip` are in its own frame. */
  readonly offset = new Vector();
  readonly goal = new Vector();
  readonly tip = new Vector();
  /** From its frame to the previous joint's: `base` × `turn`. */
  readonly relativeRotation = new Rotation();
  /**
   * The rotation being solved for: from the middle of the range for a limited joint, and otherwise from the animation.
   */
  readonly turn = new Rotation();
  private readonly base = new Rotation();
  /** The inverse of the `turn` that the animation had. */
  private readonly animatedInverse = new Rotation();
  private readonly axis = new Vector();
  private readonly boneAxis: Vector | undefined;
  /** A quarter of the range: quaternions hold half angles, and the range lies to both sides. */
  private readonly range: Angle | undefined;
  /** The inverses of the rotation that counts as angle 0, and of the turn from there to the middle of the range. */
  private readonly zeroInverse = new Rotation();
  private readonly middleInverse = new Rotation();
  /** The two ends of its limit, and 1 if that is inverted. */
  private readonly limit: Setting | undefined;
  private mirrorMask = 0;

  constructor(builder: ModifierBuilder, joint: CcdJoint) {
    requireFields(`a joint of ${builder.label}`, joint, ['bone', 'axis', 'limit', 'invert', 'limitFrom']);
    const { bone, axis, limit, invert, limitFrom = 'rest' } = joint;
    if (limitFrom !== 'rest' && limitFrom !== 'parent') builder.fail('limitFrom must be "rest" or "parent"');
    this.bone = builder.bone('joint', bone);
    this.boneAxis = axis === undefined ? undefined : builder.axis(`the axis of ${builder.name(this.bone)}`, axis);
    if (!limit) return;
    if (!this.boneAxis)
      builder.fail(`${builder.name(this.bone)} has a limit but no axis; give the axis that it is about`);
    const [a, b] = [0, 1].map((i) => builder.radians(`each limit of ${builder.name(this.bone)}`, limit[i]));
    this.range = new Angle();
    this.limit = new Setting(builder, 'limit', [from(a), from(b), invert ? 1 : 0]);
    this.useLimit(a, b, Boolean(invert));
    if (limitFrom === 'rest') builder.rest.localRotation(this.zeroInverse, this.bone).invert();
  }

  private useLimit(a: number, b: number, invert: boolean): void {
    const half = Math.min(Math.PI, Math.abs(a - b) / 2);
    this.range?.set(Math.max(0, (invert ? Math.PI - half : half) - ROUNDING_MARGIN) / 2);
    middle.set(((a + b) / 2 + (invert ? Math.PI : 0)) / 2);
    if (this.boneAxis) this.middleInverse.setFromAxisAngle(this.boneAxis, middle).invert();
  }

  /** Returns whether that changed the limit. */
  setLimit(builder: ModifierBuilder, state: IkState, angles: readonly [Fx, Fx], invert: boolean): boolean {
    const limit = this.limit ?? builder.fail(`${builder.name(this.bone)} has no limit to change; give that joint one`);
    return limit.write(state, [...limit.pair(angles, -MAX_RADIANS, MAX_RADIANS), invert ? 1 : 0]);
  }

  /** Starts from the animated pose, clamped to the limits. The caller has set `relativeRotation` from that pose. */
  begin(context: SolverContext): void {
    const { boneAxis, turn, limit } = this;
    const { state } = context;
    if (limit && limit.at >= 0)
      this.useLimit(state[limit.at] / 65536, state[limit.at + 1] / 65536, state[limit.at + 2] !== 0);
    this.mirrorMask = context.mirrorMask(context.skeleton.parents[this.bone]);
    turn.identity();
    if (boneAxis) {
      scratch.x = boneAxis.x;
      scratch.y = boneAxis.y;
      scratch.z = boneAxis.z;
      scratch.mirror(this.mirrorMask);
      this.axis.x = scratch.x;
      this.axis.y = scratch.y;
      this.axis.z = scratch.z;
    }
    if (this.range) {
      turn
        .multiply(this.zeroInverse, context.localRotation(turn, this.bone))
        .multiply(turn, this.middleInverse)
        .mirror(this.mirrorMask);
      this.keepOnAxis();
    }
    this.base.multiply(this.relativeRotation, this.animatedInverse.copy(turn).invert());
    this.applyLimits();
  }

  /** Drops any part of `turn` that is not about the axis. */
  keepOnAxis(): void {
    const { turn, axis } = this;
    if (!this.boneAxis) return;
    const sin = turn.x * axis.x + turn.y * axis.y + turn.z * axis.z;
    turn.x = axis.x * sin;
    turn.y = axis.y * sin;
    turn.z = axis.z * sin;
    turn.normalize();
  }

  /** Clamps `turn` to the nearer limit, and updates `relativeRotation`. Call it after changing `turn`. */
  applyLimits(): void {
    const { turn, range, axis } = this;
    if (range) {
      turn.alignSign(IDENTITY);
      if (turn.w < range.cos) {
        const positive = turn.x * axis.x + turn.y * axis.y + turn.z * axis.z > 0;
        turn.setFromAxisAngle(axis, range);
        if (!positive) turn.invert();
      }
    }
    this.relativeRotation.multiply(this.base, turn);
  }

  /** Turns the tip as near to the goal as this joint can. */
  swing(): void {
    const { tip: t, goal: g, axis } = this;
    let x = t.y * g.z - t.z * g.y;
    let y = t.z * g.x - t.x * g.z;
    let z = t.x * g.y - t.y * g.x;
    let cos = t.x * g.x + t.y * g.y + t.z * g.z;
    if (this.boneAxis) {
      const sin = x * axis.x + y * axis.y + z * axis.z;
      cos -= (t.x * axis.x + t.y * axis.y + t.z * axis.z) * (g.x * axis.x + g.y * axis.y + g.z * axis.z);
      x = axis.x * sin;
      y = axis.y * sin;
      z = axis.z * sin;
    }
    const sinSquared = x * x + y * y + z * z;
    const lengths = Math.sqrt(cos * cos + sinSquared);
    if (lengths <= ON_AXIS * (t.x * t.x + t.y * t.y + t.z * t.z + (g.x * g.x + g.y * g.y + g.z * g.z))) return;
    const w = cos + lengths;
    const size = Math.sqrt(w * w + sinSquared);
    if (size < MIN_LENGTH) {
      if (cos < 0) this.nudge(HALF_TURN);
      return;
    }
    const scale = 1 / size;
    scratch.x = x * scale;
    scratch.y = y * scale;
    scratch.z = z * scale;
    scratch.w = w * scale;
    this.turn.multiply(this.turn, scratch);
    this.applyLimits();
  }

  /** Turns the joint toward the middle of its range, for when the goal gives it no direction. */
  nudge(half: Angle): void {
    const { turn, axis } = this;
    if (!this.boneAxis) axis.set(1, 0, 0).orthonormalize(along.copy(this.tip).normalize(UP));
    scratch.setFromAxisAngle(axis, half);
    if (turn.x * axis.x + turn.y * axis.y + turn.z * axis.z > 0) scratch.invert();
    turn.multiply(turn, scratch);
    this.applyLimits();
  }

  /**
   * Moves `turn` to within `maxChord.length` of `last`, as a distance between quaternions, and keeps it within the
   * limits.
   */
  limitChange(last: Rotation, maxChord: { readonly length: number }): void {
    const { turn } = this;
    if (!this.range) turn.alignSign(last);
    const cos = turn.x * last.x + turn.y * last.y + turn.z * last.z + turn.w * last.w;
    const chord = Math.sqrt(Math.max(0, 2 - 2 * cos));
    if (chord <= maxChord.length) return;
    const alpha = maxChord.length / chord;
    turn.x = last.x + (turn.x - last.x) * alpha;
    turn.y = last.y + (turn.y - last.y) * alpha;
    turn.z = last.z + (turn.z - last.z) * alpha;
    turn.w = last.w + (turn.w - last.w) * alpha;
    turn.normalize();
    this.keepOnAxis();
    this.applyLimits();
  }

  write(context: SolverContext): void {
    this.animatedInverse.multiply(this.animatedInverse, this.turn).mirror(this.mirrorMask);
    context.setLocalRotation(
      this.bone,
      context.localRotation(scratch, this.bone).multiply(scratch, this.animatedInverse),
    );
  }
}
