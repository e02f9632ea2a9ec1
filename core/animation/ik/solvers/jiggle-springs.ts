import type { Fx } from '../../../base/math/scalar.ts';
import { UP, Vector } from '../../../base/math/vector.ts';
import type { Angle } from '../math/angle.ts';
import type { SolverContext } from '../stack/solver-context.ts';
import { type ObstacleSettings, Obstacles } from './jiggle-obstacles.ts';

// A spring's slots in the state, in world axes: the vector from its bone's origin to its end, then the end's velocity.
const VELOCITY = 3;
export const SPRING_SLOTS = 6;
/** Metres a frame below which an end counts as hanging still: 6 mm a second. */
const REST_SPEED = 0.0001;

/** The spring at the end of one bone. */
export interface Spring {
  readonly bone: number;
  /** The bone, and the point in it, where this one ends. */
  readonly endBone: number;
  readonly endOffset: Vector;
  /** Its first slot in the state. */
  readonly at: number;
  readonly stiffnessPerMass: number;
  /** The fraction of its velocity that it keeps in a frame: 1 - damping. */
  readonly retention: number;
  readonly gravity: Vector;
  readonly maxAngle: Angle;
}

export interface SpringChain extends ObstacleSettings {
  readonly springs: readonly Spring[];
  /** The first slot of the chain's world position in the last step. */
  readonly anchor: number;
  readonly teleportDistance: number;
  readonly ignoredTravel: Fx;
  /** The first slot of the skeleton's world position in the last step, or -1 if it feels all of the travel. */
  readonly lastPlace: number;
}

/**
 * Steps a chain of springs. It is pooled, since its vectors are live during ground queries, which may run a game's
 * code.
 */
export class SpringIntegrator {
  private readonly chain: SpringChain;
  private readonly obstacles: Obstacles;
  /** In the world: where the current bone starts, and where it ended in the last step. */
  private readonly origin = new Vector();
  private readonly lastEnd = new Vector();
  /** In skeleton space: its two ends in the animation. */
  private readonly from = new Vector();
  private readonly to = new Vector();
  /** In world axes: the bone as animated, and as the spring has it. */
  private readonly animated = new Vector();
  private readonly simulated = new Vector();
  private readonly velocity = new Vector();

  constructor(chain: SpringChain) {
    this.chain = chain;
    this.obstacles = new Obstacles(chain);
  }

  /** Returns whether the whole chain hangs still. */
  step(context: SolverContext): boolean {
    const { state, placement } = context;
    const { origin, lastEnd, from, to, animated, simulated, obstacles } = this;
    const { springs, anchor, teleportDistance, ignoredTravel, lastPlace } = this.chain;
    placement.pointToWorld(origin.copy(context.position(from, springs[0].bone)));
    lastEnd.load(state, anchor);
    origin.store(state, anchor);
    origin.load(state, anchor);
    const continues = context.hasHistory && to.subVectors(origin, lastEnd).updateLength().length < teleportDistance;
    if (lastPlace >= 0) {
      // The chain is carried along, so its velocities are relative to the skeleton.
      lastEnd.add(to.subVectors(placement.position, to.load(state, lastPlace)).scale(ignoredTravel));
      placement.position.store(state, lastPlace);
    }
    obstacles.place(context);
    let still = true;
    for (let i = 0; i < springs.length; i++) {
      const spring = springs[i];
      placement.vectorToWorld(animated.subVectors(context.point(to, spring.endBone, spring.endOffset), from));
      from.copy(to);
      if (continues) this.integrate(state, spring);
      else simulated.copy(animated);
      animated.normalize(UP);
      simulated.normalize(animated).length = animated.length;
      if (simulated.x * animated.x + simulated.y * animated.y + simulated.z * animated.z < spring.maxAngle.cos) {
        simulated.setFromPolar(animated, simulated.orthonormalize(animated), spring.maxAngle).length = animated.length;
      }
      obstacles.avoid(context, origin, simulated);
      still = this.record(state, spring, continues) && still;
    }
    return still;
  }

  /** Sets `simulated` to where the end would go if it were free. The step is implicit, so no spring can blow up. */
  private integrate(state: readonly number[], { at, stiffnessPerMass, retention, gravity }: Spring): void {
    const { origin, lastEnd, animated, simulated, velocity } = this;
    lastEnd.add(simulated.load(state, at));
    velocity.load(state, at + VELOCITY);
    simulated.subVectors(lastEnd, origin).add(gravity);
    simulated.x = (simulated.x + velocity.x * retention + animated.x * stiffnessPerMass) / (1 + stiffnessPerMass);
    simulated.y = (simulated.y + velocity.y * retention + animated.y * stiffnessPerMass) / (1 + stiffnessPerMass);
    simulated.z = (simulated.z + velocity.z * retention + animated.z * stiffnessPerMass) / (1 + stiffnessPerMass);
  }

  /** Stores `simulated`, moves `origin` on to the next bone, and returns whether the end stood still. */
  private record(state: number[], { at }: Spring, continues: boolean): boolean {
    const { origin, lastEnd, to, simulated, velocity } = this;
    to.set(0, 0, 0).addScaled(simulated, simulated).store(state, at);
    origin.add(to.load(state, at));
    velocity.subVectors(origin, continues ? lastEnd : origin).store(state, at + VELOCITY);
    return velocity.updateLength().length < REST_SPEED;
  }
}
