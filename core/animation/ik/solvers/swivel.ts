import type { Triple } from '../../../base/math/types.ts';
import { UP, Vector } from '../../../base/math/vector.ts';
import { Angle } from '../math/angle.ts';
import { Rotation } from '../math/rotation.ts';
import type { ModifierBuilder } from '../stack/modifier.ts';
import type { SolverContext } from '../stack/solver-context.ts';
import { readPoint } from '../stack/target.ts';
import type {} from '../types.ts';

// A swivel's memory: the last step's aim, hinge and weight.
const HINGE = 3;
const WEIGHT = 6;
const SLOTS = 7;

/** Radians of twist allowed for each radian that the aim moves. The half turn across a pole then takes 36° at most. */
const TWIST_PER_SWING = 5;
/** Radians a step at which a limb that is near its pole catches up with it. */
const CATCH_UP = 0.08;
/** A rest pose whose joints stand off the line by less than this share of the chain's length counts as straight. */
const STRAIGHT_AT_REST = 0.004;

const swing = /* @__PURE__ */ new Rotation();
const carried = /* @__PURE__ */ new Vector();
const ideal = /* @__PURE__ */ new Vector();
const last = /* @__PURE__ */ new Vector();
const side = /* @__PURE__ */ new Vector();
const maxTwist = /* @__PURE__ */ new Angle();

/**
 * Chooses how a limb is twisted about its aim. Any rule that looks at one step alone must spin the limb at some aim:
 * along the pole, or opposite the animation. So this remembers the last step, and limits the twist near those aims.
 */
export class Swivel {
  /** The result: the unit axis that the limb bends about, aim × the side that it bends to. */
  readonly hinge = new Vector();
  private readonly pole: number;
  private readonly memory: number;

  /** `pole` is the slot of a point, or -1. */
  constructor(builder: ModifierBuilder, pole: number, remembers: boolean) {
    this.pole = pole;
    this.memory = remembers ? builder.allocateZeros(SLOTS) : -1;
  }

  /** Returns the hinge for a limb that swings from `fromAim` to `aim`. All the vectors but `root` are unit vectors. */
  choose(context: SolverContext, root: Vector, fromAim: Vector, fromHinge: Vector, aim: Vector): Vector {
    carried
      .copy(fromHinge)
      .rotate(swing.setFromUnitVectors(fromAim, aim, fromHinge))
      .orthonormalize(aim);
    // The length of `ideal` is how well it is defined: 0 at the aims where it spins.
    carried.length = Math.min(1, 1.5 * swing.w);
    ideal.set(0, 0, 0).addScaled(carried, carried);
    if (this.pole >= 0 && readPoint(side, context, this.pole)) {
      ideal.lerp(side.cross(aim, side.subVectors(side, root).normalize(aim)), context.weight);
    }
    this.hinge.copy(ideal.normalize(carried));
    if (this.memory < 0) return this.hinge;
    if (context.stepping) {
      if (context.hasHistory) this.limitTwist(context, aim, true);
      aim.store(context.state, this.memory);
      this.hinge.store(context.state, this.memory + HINGE);
      context.state[this.memory + WEIGHT] = context.weight;
    }
    // A step reads back what it stored, so that a later pose from the same state has the same bits.
    if (context.stepping || context.hasHistory) this.limitTwist(context, aim, false);
    return this.hinge;
  }

  private limitTwist({ state, weight }: SolverContext, aim: Vector, timePasses: boolean): void {
    const moved = last.load(state, this.memory).subVectors(last, aim).updateLength().length;
    let allowed = TWIST_PER_SWING * (moved + Math.abs(weight - state[this.memory + WEIGHT]) / 65536);
    if (timePasses) {
      const cubed = ideal.length * ideal.length * ideal.length;
      allowed += CATCH_UP * ideal.length + Math.PI * cubed * cubed;
    }
    this.hinge.copy(ideal);
    if (!(allowed < Math.PI)) return;
    // Close to tan(allowed / 2).
    const t = allowed / 2 / (1 - (allowed * allowed) / (Math.PI * Math.PI));
    maxTwist.cos = (1 - t * t) / (1 + t * t);
    maxTwist.sin = (2 * t) / (1 + t * t);
    last.load(state, this.memory + HINGE).orthonormalize(aim);
    if (last.x * ideal.x + last.y * ideal.y + last.z * ideal.z >= maxTwist.cos) return;
    side.cross(aim, last);
    if (side.x * ideal.x + side.y * ideal.y + side.z * ideal.z < 0) maxTwist.sin = -maxTwist.sin;
    this.hinge.setFromPolar(last, side, maxTwist);
  }
}

/** The side to which a straight chain bends, in the space of its first bone. `points` are its joints and end at rest. */
export function restBendDirection(
  builder: ModifierBuilder,
  root: number,
  points: Vector[],
  bend?: Triple,
  pole?: Triple,
): Vector {
  const line = new Vector().subVectors(points[points.length - 1], points[0]);
  line.normalize(UP);
  const bow = new Vector();
  for (const point of points) bow.add(new Vector().subVectors(point, points[0]).projectOnPlane(line));
  if (bend) bow.copy(builder.axis('bend', bend));
  else if (bow.updateLength().length <= STRAIGHT_AT_REST * line.length) {
    // With no pole either, guess: an upright limb is a leg and bends forward, and any other is an arm and bends back.
    if (pole) bow.subVectors(builder.vector('pole', pole), points[0]);
    else bow.set(0, 0, Math.abs(line.y) > 0.9 ? 1 : -1);
  }
  return builder.rest.toBone(bow.orthonormalize(line), root);
}
