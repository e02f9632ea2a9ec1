import { type Fx, from, ONE, type Real, sub } from '../../../base/math/scalar.ts';
import { MIN_LENGTH, Vector } from '../../../base/math/vector.ts';
import type { BoneRef } from '../../skeleton/skeleton.ts';
import { Angle, angleOf } from '../math/angle.ts';
import { align, Rotation } from '../math/rotation.ts';
import { defineModifier, type IkModifier, MAX_RADIANS, type ModifierBuilder, type Solver } from '../stack/modifier.ts';
import { Setting } from '../stack/setting.ts';
import type { SolverContext } from '../stack/solver-context.ts';
import { allocateTarget, readPoint } from '../stack/target.ts';
import type { IkAxis, IkModifierOptions, IkState, IkTargetControl } from '../types.ts';
import { Swivel } from './swivel.ts';

/** The settings of `lookAtIk`. */
export interface LookAtIkOptions extends IkModifierOptions {
  readonly bone: BoneRef;
  /** The direction in the bone's space that is turned to the target. By default the one that faces +z at rest. */
  readonly axis?: IkAxis;
  /**
   * How far it may turn from its rest direction, in radians up to 3: a cone, or an oval of yaw (positive to its left)
   * and pitch (positive up), each either way or as [min, max] around 0.
   */
  readonly limit?: Real | { readonly yaw: Real | readonly [Real, Real]; readonly pitch: Real | readonly [Real, Real] };
  /** Radians to turn about the axis afterwards. */
  readonly roll?: Real;
}

/** The handle of a `lookAtIk`. Its own calls need `adjustable`. */
export interface LookAtIkControl extends IkTargetControl {
  setRoll(state: IkState, roll: Fx): void;
  /** Replaces the `limit` of a modifier that has one. */
  setLimit(
    state: IkState,
    limit: Fx | { readonly yaw: Fx | readonly [Fx, Fx]; readonly pitch: Fx | readonly [Fx, Fx] },
  ): void;
}

/** Radians. It stays under half a turn, to leave a zone behind in which the bone returns to the front. */
const MAX_LIMIT = 3;
/**
 * 135°. From here to straight behind, a limited bone returns to the front, or it would snap from one side to the other.
 */
const RELEASE_ANGLE = 2.356;
/** Radians off the target that count as looking at it. */
const ON_TARGET = 0.002;
/** Newton steps toward the nearest point of the oval. A final scaling puts the result exactly on the edge. */
const NEWTON_STEPS = 5;

const origin = /* @__PURE__ */ new Vector();
const wanted = /* @__PURE__ */ new Vector();
const facing = /* @__PURE__ */ new Vector();
const aim = /* @__PURE__ */ new Vector();
const hinge = /* @__PURE__ */ new Vector();
const turn = /* @__PURE__ */ new Rotation();
const rotation = /* @__PURE__ */ new Rotation();
const rolled = /* @__PURE__ */ new Rotation();

const half = /* @__PURE__ */ new Angle();

type Range = number | readonly [number, number];

/** A limit as its angles to the right, left, down and up. `check` gets each as it was given, and the range for it. */
function anglesOf(
  limit: number | { readonly yaw: Range; readonly pitch: Range },
  check: (angle: number, min: number, max: number) => number,
): number[] {
  const ranges = typeof limit === 'object' ? [limit.yaw, limit.pitch] : [limit, limit];
  return ranges.flatMap((range) => {
    const [min, max] = typeof range === 'object' ? range : [-range, range];
    const upper = check(max, 0, MAX_LIMIT);
    return [-check(min, -MAX_LIMIT, 0), upper];
  });
}

/** Limits as an oval in stereographic projection, where a turn by θ lies tan(θ / 2) from the middle. */
class SwingLimit {
  /** The rest directions, in the parent's space. */
  private readonly ahead: Vector;
  private readonly left: Vector;
  private readonly up: Vector;
  /** Right, left, down, up. */
  private readonly radii = new Float64Array(4);
  private readonly angles = new Float64Array(4);
  private readonly releaseAngle = new Angle();
  readonly setting: Setting;

  constructor(builder: ModifierBuilder, limit: NonNullable<LookAtIkOptions['limit']>, ahead: Vector, parent: number) {
    const angles = anglesOf(limit, (angle, min, max) =>
      builder.number(min < 0 ? 'a lower limit, in radians,' : 'a limit, in radians,', angle, min, max),
    );
    this.angles.set(angles);
    this.useAngles();
    this.setting = new Setting(builder, 'limit', angles.map(from));
    const up = new Vector().set(0, 1, 0).orthonormalize(ahead);
    this.left = builder.rest.toBone(new Vector().cross(up, ahead), parent);
    this.up = builder.rest.toBone(up, parent);
    this.ahead = builder.rest.toBone(new Vector().copy(ahead), parent);
  }

  private useAngles(): void {
    const { angles, radii } = this;
    for (let i = 0; i < 4; i++) radii[i] = Math.max(half.set(angles[i] / 2).sin / half.cos, MIN_LENGTH);
    this.releaseAngle.set(Math.max(RELEASE_ANGLE, angles[0], angles[1], angles[2], angles[3]));
  }

  load(state: Readonly<IkState>): void {
    for (let i = 0; i < 4; i++) this.angles[i] = state[this.setting.at + i] / 65536;
    this.useAngles();
  }

  /** Clamps a unit vector in the parent's space to the limits. */
  clamp(v: Vector): Vector {
    const { ahead, left, up, radii, releaseAngle } = this;
    const cos = v.x * ahead.x + v.y * ahead.y + v.z * ahead.z;
    if (1 + cos < MIN_LENGTH) return v.copy(ahead);
    let x = (v.x * left.x + v.y * left.y + v.z * left.z) / (1 + cos);
    let y = (v.x * up.x + v.y * up.y + v.z * up.z) / (1 + cos);
    const a = radii[x < 0 ? 0 : 1];
    const b = radii[y < 0 ? 2 : 3];
    if ((x * x) / (a * a) + (y * y) / (b * b) <= 1) return v;
    // The nearest point of the edge is (a p, b q), for the Lagrange multiplier at which (p, q) has length 1.
    let lambda = Math.max(0, a * (Math.abs(x) - a), b * (Math.abs(y) - b));
    let p = 0;
    let q = 0;
    let size = 1;
    for (let step = 0; step < NEWTON_STEPS; step++) {
      p = (a * x) / (a * a + lambda);
      q = (b * y) / (b * b + lambda);
      size = Math.sqrt(p * p + q * q);
      lambda += ((size - 1) * size * size) / ((p * p) / (a * a + lambda) + (q * q) / (b * b + lambda));
    }
    const release = cos < releaseAngle.cos ? Math.sqrt(1 - cos * cos) / releaseAngle.sin : 1;
    x = (a * p * release) / size;
    y = (b * q * release) / size;
    const z = (1 - x * x - y * y) / 2;
    v.x = left.x * x + up.x * y + ahead.x * z;
    v.y = left.y * x + up.y * y + ahead.y * z;
    v.z = left.z * x + up.z * y + ahead.z * z;
    return v.normalize(ahead);
  }
}

class LookAt implements Solver {
  readonly reads = [];
  readonly writes: readonly number[];
  readonly targetSlot: number;
  readonly points: Solver['points'];
  private readonly bone: number;
  private readonly parent: number;
  private readonly axis: Vector;
  /** A direction across the axis, in the bone's space, by which to keep track of its twist. */
  private readonly across: Vector;
  private readonly swingLimit: SwingLimit | undefined;
  /** Only a bone with no limit has a swivel, since only it can look straight behind itself. */
  private readonly swivel: Swivel | undefined;
  /** An adjustable modifier loads these two from the state before each solve. */
  private readonly halfRoll: Angle;
  private hasRoll: boolean;
  private readonly roll: Setting;

  constructor(builder: ModifierBuilder, { bone, axis, limit, roll }: LookAtIkOptions, target: number) {
    this.bone = builder.bone('bone', bone);
    this.parent = builder.skeleton.parents[this.bone];
    this.writes = [this.bone];
    this.targetSlot = target;
    this.points = { target };
    this.axis = axis ? builder.axis('axis', axis) : builder.rest.toBone(new Vector().set(0, 0, 1), this.bone);
    this.across = builder.rest.toBone(new Vector().set(0, 1, 0), this.bone).orthonormalize(this.axis);
    const ahead = builder.rest.fromBone(new Vector().copy(this.axis), this.bone);
    this.swingLimit = limit === undefined ? undefined : new SwingLimit(builder, limit, ahead, this.parent);
    this.swivel = this.swingLimit || builder.lazy ? undefined : new Swivel(builder, -1, true);
    const radians = roll ? builder.radians('roll', roll) : 0;
    this.halfRoll = angleOf(radians / 2);
    this.hasRoll = radians !== 0;
    this.roll = new Setting(builder, 'roll', [from(radians)]);
  }

  control(builder: ModifierBuilder): Pick<LookAtIkControl, 'setRoll' | 'setLimit'> {
    const { roll, swingLimit } = this;
    return {
      setRoll: (state, radians) => void roll.write(state, [roll.fixed(radians, -MAX_RADIANS, MAX_RADIANS)]),
      setLimit(state, limit) {
        const { setting } = swingLimit ?? builder.fail('it has no limit to change; give it one');
        setting.write(
          state,
          anglesOf(limit, (angle, min, max) => setting.fixed(angle as Fx, min, max)),
        );
      },
    };
  }

  private loadSettings(state: Readonly<IkState>): void {
    this.hasRoll = state[this.roll.at] !== 0;
    if (this.hasRoll) this.halfRoll.set(state[this.roll.at] / 131072);
    this.swingLimit?.load(state);
  }

  solve(context: SolverContext): boolean {
    const { bone, parent } = this;
    if (this.roll.at >= 0) this.loadSettings(context.state);
    context.fromBone(facing.copy(this.axis), bone);
    context.fromBone(hinge.copy(this.across), bone);
    readPoint(wanted, context, this.targetSlot);
    aim.copy(wanted.subVectors(wanted, context.position(origin, bone)).normalize(facing));
    if (this.swingLimit) context.fromBone(this.swingLimit.clamp(context.toBone(aim, parent)), parent);
    aim.lerp(facing, sub(ONE, context.weight)).normalize(facing);
    if (this.swivel) align(turn, facing, hinge, aim, this.swivel.choose(context, origin, facing, hinge, aim));
    else turn.setFromUnitVectors(facing, aim, hinge);
    context.rotation(rotation, bone).multiply(turn, rotation);
    if (this.hasRoll) {
      rolled.setFromAxisAngle(this.axis, this.halfRoll).mirror(context.mirrorMask(bone));
      rotation.multiply(rotation, turn.identity().nlerp(rolled, context.weight));
    }
    context.setRotation(bone, rotation);
    return wanted.subVectors(wanted, aim).updateLength().length <= ON_TARGET;
  }
}

/** Turns one bone toward a target by the shortest way. */
export function lookAtIk(options: LookAtIkOptions): IkModifier<LookAtIkControl> {
  return defineModifier<LookAtIkControl>('lookAt', options, (builder) => {
    const { at, control } = allocateTarget(builder, false);
    const solver = new LookAt(builder, options, at);
    return { solver, control: { ...control, ...solver.control(builder) } };
  });
}
