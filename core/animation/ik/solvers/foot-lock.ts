import { type Fx, ONE, type Real } from '../../../base/math/scalar.ts';
import { seriesSin } from '../../../base/math/series.ts';
import { UNIT, UP, Vector } from '../../../base/math/vector.ts';
import { requireFields, requireInteger } from '../../../base/support/checks.ts';
import { Rotation } from '../math/rotation.ts';
import type { ModifierBuilder } from '../stack/modifier.ts';
import type { SolverContext } from '../stack/solver-context.ts';
import type { Goal } from '../stack/target.ts';
import type { IkState } from '../types.ts';
import type { Limb } from './limb.ts';

/** How `plantedFeet` locks its feet. Distances are in metres of the skeleton, and default to shares of a leg's length. */
export interface FootLockOptions {
  /** A foot is planted while the animation has its heel or toe less than this above the floor. Default 3.5% of the leg. */
  readonly contactHeight?: Real;
  /** How far a foot may be held from where the animation has it, before it steps there. Default 25% of the leg. */
  readonly maxDistance?: Real;
  /** The same for its turn about y, in radians up to 1.5. Default 0.5. */
  readonly maxTurn?: Real;
  /** The frames that such a step takes. Default 8. */
  readonly stepFrames?: number;
  /** How high it lifts the foot. Default 8% of the hip's height. */
  readonly stepHeight?: Real;
}

// A foot's slots. The first three are what a pose needs: how far the ankle is held from the animation along the
// skeleton's x, the sine of half of its turn from the animation, and how far along z.
const TURN = 1;
/** `PLANTED`, `LIFTED`, or the frames of a step so far. */
const PHASE = 3;
/** The frames for which it has been held in one way. */
const STILL = 4;
/** 1 if it stood on its toe, and 0 on its heel. */
const ON_TOE = 5;
// In the world, in the last step: its heel, its toe, its sideways axis, and the skeleton's x axis turned as it is.
const HEEL = 6;
const TOE = 9;
const SIDE = 12;
const BODY_SIDE = 15;
const SLOTS = 18;

const PLANTED = 0;
const LIFTED = -1;

/** The share of its offset that a foot keeps in a frame, once the animation has lifted it. */
const RELEASE = 0.75;
/** A foot waits for the others to be planted before it steps, until it is this many times past its limits. */
const MAX_STRAIN = 2;
/** A foot that is past this share of its limits, and has been still for this many frames, steps back into the stance. */
const SETTLE_STRAIN = 0.2;
const SETTLE_FRAMES = 12;
/** The change in a frame of that share under which a foot counts as still. */
const STILL_STRAIN = 0.01;
/** The share of a leg's length by which the pelvis sinks to keep a held foot in reach, before that foot wants to step. */
const MAX_SINK = 0.06;
/** A held leg straightens to this share of its length at most, unless the animation has it straighter. */
const MAX_EXTENSION = 0.99;

const ankle = /* @__PURE__ */ new Vector();
const toToe = /* @__PURE__ */ new Vector();
const side = /* @__PURE__ */ new Vector();
const wanted = /* @__PURE__ */ new Vector();
const offset = /* @__PURE__ */ new Vector();
const hip = /* @__PURE__ */ new Vector();
const knee = /* @__PURE__ */ new Vector();
const point = /* @__PURE__ */ new Vector();
const turn = /* @__PURE__ */ new Rotation();
const NO_TURN = /* @__PURE__ */ new Rotation();

function loadTurn(state: Readonly<IkState>, at: number): Rotation {
  turn.identity().y = Math.max(-1, Math.min(1, state[at + TURN] / 65536));
  turn.w = Math.sqrt(1 - turn.y * turn.y);
  return turn;
}

/**
 * Holds one foot where it was planted. It keeps the toe in place, or the heel while the toe is up, so the foot still rolls and pivots
 * as animated. When the body has left it too far behind, it lifts the foot and steps, rather than let it slide.
 */
export class FootLock {
  /** How far the pelvis must sink for this foot, in `length`, after `findSink`. */
  readonly sink = { length: 0 };
  private readonly at: number;
  private readonly limb: Limb;
  private readonly foot: number;
  /** In the foot's own space: its first child or else its origin, and the axis that is the skeleton's x at rest. */
  private readonly toe = new Vector();
  private readonly side = new Vector();
  private readonly ankleHeight: number;
  private readonly toeHeight: number;
  private readonly contactHeight: number;
  private readonly maxDistance: number;
  /** As the sine of its half. */
  private readonly maxTurn: number;
  private readonly maxSink: number;
  private readonly stepFrames: number;
  private readonly stepHeight: number;

  constructor(builder: ModifierBuilder, limb: Limb, length: number, options: FootLockOptions) {
    const { rest, skeleton } = builder;
    requireFields(`the lock of ${builder.label}`, options, [
      'contactHeight',
      'maxDistance',
      'maxTurn',
      'stepFrames',
      'stepHeight',
    ]);
    this.limb = limb;
    this.foot = limb.effector.bone;
    this.at = builder.allocateZeros(SLOTS);
    const toe = skeleton.parents.indexOf(this.foot);
    if (toe >= 0) rest.localPosition(this.toe, toe);
    rest.toBone(this.side.set(1, 0, 0), this.foot);
    this.ankleHeight = rest.position(point, this.foot).y;
    this.toeHeight = rest.point(point, this.foot, this.toe).y;
    this.contactHeight = builder.number('contactHeight', options.contactHeight ?? 0.035 * length, 0);
    this.maxDistance = builder.number('maxDistance', options.maxDistance ?? Math.max(UNIT, 0.25 * length), UNIT);
    this.maxTurn = seriesSin(builder.number('maxTurn, in radians,', options.maxTurn ?? 0.5, UNIT, 1.5) / 2);
    this.maxSink = MAX_SINK * length;
    this.stepFrames = requireInteger(`the stepFrames of ${builder.label}`, options.stepFrames ?? 8, 3, 600);
    this.stepHeight = builder.number(
      'stepHeight',
      options.stepHeight ?? 0.08 * Math.max(length, rest.position(hip, limb.root).y),
      0,
    );
  }

  isPlanted(state: Readonly<IkState>): boolean {
    return state[this.at + PHASE] === PLANTED;
  }

  /** Whether it is anywhere but where the animation has it. */
  isDisplaced(state: Readonly<IkState>): boolean {
    const { at } = this;
    return (state[at] | state[at + TURN] | state[at + 2]) !== 0 || state[at + PHASE] > 0;
  }

  /** `continues` is false after a cut. `mayHold` is false in the air. `mayStep` is false while another foot is up. */
  update(context: SolverContext, continues: boolean, mayHold: boolean, mayStep: boolean): void {
    const { state } = context;
    const { at, contactHeight } = this;
    context.position(ankle, this.foot);
    context.point(toToe, this.foot, this.toe).subVectors(toToe, ankle);
    const heelLift = ankle.y - this.ankleHeight;
    const toeLift = ankle.y + toToe.y - this.toeHeight;
    const touches = mayHold && Math.min(heelLift, toeLift) < contactHeight;
    const toeIsDown = toeLift < contactHeight || toeLift < heelLift;
    // A foot that lands on its heel turns about that until the toe has come down.
    const onToe = toeIsDown && (state[at + ON_TOE] !== 0 || heelLift >= contactHeight);
    const isFlat = heelLift < contactHeight || !onToe;
    const phase = state[at + PHASE];
    const steps = phase > 0 && phase < this.stepFrames - 1;

    if (!continues) for (let i = 0; i < HEEL; i++) state[at + i] = 0;
    else if (steps) this.hold(context, onToe, isFlat).step(state, phase + 1);
    else if (touches) this.hold(context, onToe, isFlat).plant(context, mayStep);
    else {
      for (let i = 0; i < PHASE; i++) state[at + i] = (state[at + i] * RELEASE) | 0;
      state[at + PHASE] = LIFTED;
    }
    this.remember(context, continues && this.isPlanted(state), onToe, isFlat);
    state[at + ON_TOE] = toeIsDown ? 1 : 0;
  }

  /** Sets `offset` and `turn` to what keeps the foot where it was in the last step. */
  private hold(context: SolverContext, onToe: boolean, isFlat: boolean): this {
    const { state, placement } = context;
    // On its toe, the foot may pivot as the animation has it, and only the body's turn is undone.
    if (isFlat) context.fromBone(side.copy(this.side), this.foot);
    else side.set(1, 0, 0);
    placement.vectorToSkeleton(wanted.load(state, this.at + (isFlat ? SIDE : BODY_SIDE)));
    turn.setFromUnitVectors(side.orthonormalize(UP), wanted.orthonormalize(UP), UP);
    placement.pointToSkeleton(offset.load(state, this.at + (onToe ? TOE : HEEL))).subVectors(offset, ankle);
    if (onToe) offset.subVectors(offset, point.copy(toToe).rotate(turn));
    offset.y = 0;
    return this;
  }

  private plant(context: SolverContext, mayStep: boolean): void {
    const { state } = context;
    const { at, maxDistance, maxTurn } = this;
    this.findSink(context, point.copy(ankle).add(offset));
    const away = Math.max(offset.updateLength().length / maxDistance, Math.abs(turn.y) / maxTurn);
    const strain = Math.max(away, this.sink.length / this.maxSink);
    point.load(state, at);
    const turned = Math.abs(turn.y - point.y) / maxTurn;
    point.y = 0;
    const isStill = turned + point.subVectors(point, offset).updateLength().length / maxDistance < STILL_STRAIN;
    const still = isStill ? Math.min(SETTLE_FRAMES, state[at + STILL] + 1) : 0;
    const wantsStep = strain > 1 || (still === SETTLE_FRAMES && away > SETTLE_STRAIN);
    state[at + STILL] = still;
    state[at + PHASE] = strain > MAX_STRAIN || (wantsStep && mayStep) ? 1 : PLANTED;
    offset.y = turn.y;
    offset.store(state, at);
  }

  /** The foot rises in a step's first frame, and is in place by its last but one, so it moves only while it is up. */
  private step(state: IkState, phase: number): void {
    const before = (phase - 2) / (this.stepFrames - 2);
    const after = (phase - 1) / (this.stepFrames - 2);
    const kept = (1 - after * after * (3 - 2 * after)) / (1 - before * before * (3 - 2 * before));
    // A quick body drags it along, so that the leg is never wrung.
    const strain = Math.max(offset.updateLength().length / this.maxDistance, Math.abs(turn.y) / this.maxTurn);
    offset.y = turn.y;
    offset.scale(((kept * Math.min(1, MAX_STRAIN / strain) * ONE) | 0) as Fx).store(state, this.at);
    state[this.at + PHASE] = phase;
    state[this.at + STILL] = 0;
  }

  /** Stores where the foot now is. What is being held stays as it was stored, so that rounding can't make it creep. */
  private remember(context: SolverContext, held: boolean, onToe: boolean, isFlat: boolean): void {
    const { state, placement } = context;
    const { at } = this;
    loadTurn(state, at);
    ankle.x += state[at] / 65536;
    ankle.z += state[at + 2] / 65536;
    if (!held || onToe) placement.pointToWorld(point.copy(ankle)).store(state, at + HEEL);
    if (!held || !onToe) placement.pointToWorld(toToe.rotate(turn).add(ankle)).store(state, at + TOE);
    if (!held || isFlat) placement.vectorToWorld(side.set(1, 0, 0).rotate(turn)).store(state, at + BODY_SIDE);
    if (held && isFlat) return;
    placement.vectorToWorld(context.fromBone(side.copy(this.side), this.foot).rotate(turn)).store(state, at + SIDE);
  }

  /** Sets `sink` to how far the hip must come down for the ankle to reach `goal`. */
  findSink(context: SolverContext, goal: Vector): void {
    context.position(hip, this.limb.root);
    context.position(knee, this.limb.middle);
    context.position(side, this.foot);
    const upper = wanted.subVectors(knee, hip).updateLength().length;
    const lower = wanted.subVectors(side, knee).updateLength().length;
    const reach = Math.max(MAX_EXTENSION * (upper + lower), wanted.subVectors(side, hip).updateLength().length);
    const { x, y, z } = wanted.subVectors(hip, goal);
    const sink = y - Math.sqrt(Math.max(0, reach * reach - x * x - z * z));
    // The cap is a little past the sink at which the foot must step.
    this.sink.length = Math.max(0, Math.min(sink, (MAX_STRAIN + 0.5) * this.maxSink));
  }

  /** Moves a point of skeleton space as the ankle is moved along the floor. */
  shift({ state, weight }: SolverContext, position: Vector): Vector {
    position.x += (state[this.at] / 65536) * (weight / 65536);
    position.z += (state[this.at + 2] / 65536) * (weight / 65536);
    return position;
  }

  /** Moves, turns and lifts the foot's goal. */
  displace(context: SolverContext, goal: Goal): void {
    const { state, weight } = context;
    const done = Math.max(0, Math.min(1, state[this.at + PHASE] / this.stepFrames));
    // Half an ellipse, which leaves the floor at once.
    this.shift(context, goal.position).y += 2 * Math.sqrt(done * (1 - done)) * this.stepHeight * (weight / 65536);
    goal.rotation.multiply(loadTurn(state, this.at).nlerp(NO_TURN, (ONE - weight) as Fx), goal.rotation);
  }
}
