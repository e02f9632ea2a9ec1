import { type Fx, ONE, type Real } from '../../../base/math/scalar.ts';
import { UNIT, UP, Vector } from '../../../base/math/vector.ts';
import { Pool } from '../../../base/support/pool.ts';
import type { BoneRef } from '../../skeleton/skeleton.ts';
import type { Angle } from '../math/angle.ts';
import { angleOf } from '../math/angle.ts';
import { Rotation } from '../math/rotation.ts';
import { defineModifier, type IkModifier, type ModifierBuilder, type Solver } from '../stack/modifier.ts';
import type { SolverContext } from '../stack/solver-context.ts';
import { Goal } from '../stack/target.ts';
import type { IkControl, IkModifierOptions, IkState } from '../types.ts';
import { FootLock, type FootLockOptions } from './foot-lock.ts';
import { type IkLimbOptions, Limb } from './limb.ts';

/** The settings of `plantedFeet`. Distances are in metres of the world. */
export interface PlantedFeetOptions extends Omit<IkModifierOptions, 'lazy'> {
  /** `tip` is the foot bone, whose origin is the ankle. */
  readonly legs: readonly Pick<IkLimbOptions, 'root' | 'middle' | 'tip' | 'bend'>[];
  /** The bone that sinks so that the lowest foot can reach. By default the nearest that all legs hang from. */
  readonly pelvis?: BoneRef;
  /** How far above or below the skeleton's origin a foot looks for ground. Default 0.4. */
  readonly maxStep?: Real;
  /** The steepest that a foot tilts, in radians. Default 0.8. */
  readonly maxTilt?: Real;
  /** How far a foot moves toward a new height in a frame, at the least. Default 0.03. */
  readonly speed?: Real;
  /** Holds each planted foot in its place in the world, and steps when the body leaves it behind. Default false. */
  readonly lock?: boolean | FootLockOptions;
}

/** The handle of a `plantedFeet`. */
export interface PlantedFeetControl extends IkControl {
  /** With false, feet that have a `lock` ease back to the animation and may slide, as in a skid. It starts true. */
  setLocking(state: IkState, locking: boolean): void;
}

// For each leg: how far the ground under it is above the skeleton's origin, and the x and z of its normal.
const LEG_SLOTS = 3;
/** The most that a component of a foot's normal changes in a frame: about 6°. */
const TILT_SPEED = 0.1;
/** A foot that the animation lifts by this share of its leg's length no longer tilts with the ground. */
const LIFTED = 0.25;
/** A foot nearer to its hip than this fraction of the leg's length gives up some lift, up to `MAX_LIFT_LOST` of it. */
const MIN_HIP_CLEARANCE = 0.5;
const MAX_LIFT_LOST = 0.8;
/** A move of this many metres in one frame is a teleport, so the feet snap instead of easing. */
const TELEPORT_DISTANCE = 1;

const point = /* @__PURE__ */ new Vector();
const hip = /* @__PURE__ */ new Vector();
/** Vectors for the skeleton's travel in a step. They are pooled, since a ground query may run a game's code. */
const travels = /* @__PURE__ */ new Pool(() => new Vector());
const normal = /* @__PURE__ */ new Vector();
const tilt = /* @__PURE__ */ new Rotation();
const slope = /* @__PURE__ */ new Rotation();

class Leg {
  readonly limb: Limb;
  readonly foot: number;
  readonly at: number;
  readonly goal = new Goal();
  readonly ankleHeight: number;
  readonly length: number;
  readonly lock: FootLock | undefined;

  constructor(builder: ModifierBuilder, options: PlantedFeetOptions['legs'][number], lock: PlantedFeetOptions['lock']) {
    this.limb = new Limb(builder, options, -1);
    this.foot = this.limb.effector.bone;
    this.at = builder.allocateZeros(LEG_SLOTS);
    this.ankleHeight = builder.rest.position(point, this.foot).y;
    point.subVectors(point, builder.rest.position(hip, this.limb.root));
    this.length = Math.max(UNIT, point.updateLength().length);
    this.goal.hasRotation = true;
    this.lock = lock ? new FootLock(builder, this.limb, this.length, lock === true ? {} : lock) : undefined;
  }
}

function commonAncestor({ skeleton: { parents } }: ModifierBuilder, bones: readonly number[]): number {
  return bones
    .map((bone) => parents[bone])
    .reduce((first, second) => {
      let [a, b] = [first, second];
      while (a !== b) [a, b] = a > b ? [parents[a], b] : [a, parents[b]];
      return a;
    });
}

class PlantedFeet implements Solver {
  readonly reads = [];
  readonly writes: readonly number[];
  readonly reportsInUpdate = true;
  /** The slot of the lock's switch, or -1 with no lock. */
  readonly locking: number;
  private readonly legs: readonly Leg[];
  private readonly pelvis: number;
  /** The first slot of the skeleton's world position in the last step. */
  private readonly origin: number;
  private readonly maxStep: number;
  private readonly maxTilt: Angle;
  private readonly speed: number;

  constructor(
    builder: ModifierBuilder,
    { legs, pelvis, maxStep = 0.4, maxTilt = 0.8, speed = 0.03, lock }: PlantedFeetOptions,
  ) {
    if (!legs?.length) builder.fail('it has no legs; list at least one');
    this.legs = legs.map((leg) => new Leg(builder, leg, lock));
    const hips = this.legs.map(({ limb }) => limb.root);
    this.pelvis = pelvis === undefined ? commonAncestor(builder, hips) : builder.bone('pelvis', pelvis);
    if (this.pelvis < 0) builder.fail('the legs hang from no one bone; give the skeleton a pelvis above them');
    for (const bone of hips) builder.path(this.pelvis, bone);
    this.writes = [this.pelvis, ...this.legs.flatMap(({ limb, foot }) => [limb.root, limb.middle, foot])];
    this.origin = builder.allocateZeros(3);
    this.locking = lock ? builder.allocate([1]) : -1;
    this.maxStep = builder.number('maxStep', maxStep, 0);
    this.maxTilt = angleOf(builder.number('maxTilt, in radians,', maxTilt, 0, 1.5));
    this.speed = builder.number('speed', speed, UNIT);
  }

  update(context: SolverContext): boolean {
    const { state, placement } = context;
    const travel = travels.acquire();
    travel.subVectors(placement.position, travel.load(state, this.origin));
    placement.position.store(state, this.origin);
    const eases = context.hasHistory && travel.updateLength().length < TELEPORT_DISTANCE;
    if (this.locking >= 0) this.updateLocks(context, eases);
    let planted = true;
    for (let i = 0; i < this.legs.length; i++) planted = this.follow(context, this.legs[i], travel, eases) && planted;
    travels.release(travel);
    return planted;
  }

  private updateLocks(context: SolverContext, continues: boolean): void {
    const { legs } = this;
    const { state } = context;
    for (let i = 0; i < legs.length; i++) {
      let mayStep = true;
      for (let k = 0; k < legs.length; k++) mayStep &&= k === i || legs[k].lock?.isPlanted(state) === true;
      legs[i].lock?.update(context, continues, context.grounded && state[this.locking] !== 0, mayStep);
    }
  }

  /** Puts the ground under a foot into `point.y` and `normal`: level with the origin if there is none. */
  private probe(context: SolverContext, leg: Leg): boolean {
    const { ground, groundHit: hit, placement } = context;
    const { maxTilt } = this;
    let found = false;
    if (ground && context.grounded) {
      context.position(point, leg.foot);
      leg.lock?.shift(context, point);
      placement.pointToWorld(point);
      const top = ((placement.position.y + this.maxStep) * ONE) | 0;
      const bottom = ((placement.position.y - this.maxStep) * ONE) | 0;
      found = ground.groundAt(((point.x * ONE) | 0) as Fx, ((point.z * ONE) | 0) as Fx, top as Fx, bottom as Fx, hit);
    }
    point.y = found ? hit.height / 65536 - placement.position.y : 0;
    normal.copy(UP);
    if (!found || (hit.normal.x === 0 && hit.normal.z === 0)) return found;
    placement.vectorToSkeleton(normal.fromFixed(hit.normal)).normalize(UP);
    if (normal.y < maxTilt.cos) normal.setFromPolar(UP, normal.orthonormalize(UP), maxTilt);
    return true;
  }

  private follow(context: SolverContext, leg: Leg, travel: Vector, eases: boolean): boolean {
    const { state } = context;
    const found = this.probe(context, leg);
    // A leg's three slots are stored as one vector: the normal's x, the height, the normal's z.
    normal.y = point.y;
    let settled = true;
    if (eases) {
      point.load(state, leg.at);
      // A foot on the ground stays where it is when the body pops up or down a step.
      if (found) point.y = Math.max(-this.maxStep, Math.min(this.maxStep, point.y - travel.y));
      // Adding the distance walked lets it keep up with any slope of 45° or less.
      const maxRise = this.speed + Math.sqrt(travel.x * travel.x + travel.z * travel.z);
      settled = Math.abs(normal.y - point.y) <= maxRise;
      normal.x = Math.max(point.x - TILT_SPEED, Math.min(point.x + TILT_SPEED, normal.x));
      normal.y = Math.max(point.y - maxRise, Math.min(point.y + maxRise, normal.y));
      normal.z = Math.max(point.z - TILT_SPEED, Math.min(point.z + TILT_SPEED, normal.z));
    }
    normal.store(state, leg.at);
    return found && settled;
  }

  solve(context: SolverContext): boolean {
    const { legs } = this;
    const { state, weight } = context;
    let uneven = 0;
    let lowest = state[legs[0].at + 1];
    for (let i = 0; i < legs.length; i++) {
      const { at, lock } = legs[i];
      uneven |= state[at] | state[at + 1] | state[at + 2] | (lock?.isDisplaced(state) ? 1 : 0);
      lowest = Math.min(lowest, state[at + 1]);
    }
    const { y: scale } = context.placement.scale;
    if (uneven === 0 || !context.hasHistory || scale === 0) return true;
    point.set(0, 0, 0).y = ((lowest / 65536) * weight) / 65536 / scale;
    for (let i = 0; i < legs.length; i++) this.aimFoot(context, legs[i], point);
    context.move(this.pelvis, point);
    if (this.locking >= 0) this.sinkToReach(context);
    for (let i = 0; i < legs.length; i++) legs[i].limb.solve(context, legs[i].goal, ONE);
    return true;
  }

  /** Lowers the pelvis until every held foot is in reach. */
  private sinkToReach(context: SolverContext): void {
    point.set(0, 0, 0);
    for (let i = 0; i < this.legs.length; i++) {
      const { lock, goal } = this.legs[i];
      if (!lock) continue;
      lock.findSink(context, goal.position);
      point.y = Math.min(point.y, -lock.sink.length);
    }
    if (point.y < 0) context.move(this.pelvis, point);
  }

  /** `sink` is how far the pelvis is about to move. */
  private aimFoot(
    context: SolverContext,
    { at, limb, foot, goal, ankleHeight, length, lock }: Leg,
    sink: Vector,
  ): void {
    const height = normal.load(context.state, at).y / context.placement.scale.y;
    normal.y = Math.sqrt(Math.max(this.maxTilt.cos * this.maxTilt.cos, 1 - normal.x * normal.x - normal.z * normal.z));
    normal.normalize(UP);
    const lift = Math.max(0, context.position(goal.position, foot).y - ankleHeight);
    const tiltWeight = (context.weight * Math.max(0, 1 - lift / (LIFTED * length))) | 0;
    // An ankle stands further above a slope than above a floor, since its height is measured perpendicular to the sole.
    const rise = ((height + ankleHeight * (1 / normal.y - 1)) * context.weight) / 65536;
    // A lifted foot gives up some of its clearance rather than be pushed into the hip, which would whip the leg round.
    const room = Math.max(0, context.position(hip, limb.root).y - goal.position.y - MIN_HIP_CLEARANCE * length);
    goal.position.y += rise - Math.max(0, Math.min(MAX_LIFT_LOST * lift, rise - sink.y - room));
    tilt.identity().nlerp(slope.setFromUnitVectors(UP, normal, UP), tiltWeight as Fx);
    context.rotation(goal.rotation, foot);
    lock?.displace(context, goal);
    goal.rotation.multiply(tilt, goal.rotation);
  }
}

/**
 * Carries an animation made for a level floor onto slopes and steps: each foot rises or sinks to the ground under it
 * and tilts with it, and the pelvis follows the lowest. It has reached when every foot has settled on ground.
 */
export function plantedFeet(options: PlantedFeetOptions): IkModifier<PlantedFeetControl> {
  return defineModifier<PlantedFeetControl>('plantedFeet', options, (builder) => {
    const solver = new PlantedFeet(builder, options);
    const setLocking = (state: IkState, locking: boolean): void => {
      if (solver.locking < 0) builder.fail('it has no lock to switch; give it the option lock: true');
      state[solver.locking] = locking ? 1 : 0;
    };
    return { solver, control: { setLocking } };
  });
}
