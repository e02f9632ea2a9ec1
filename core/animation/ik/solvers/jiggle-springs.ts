import { UP, Vector } from '../../../base/math/vector.ts';
import type { Angle } from '../math/angle.ts';
import type { SolverContext } from '../stack/solver-context.ts';
import { type ObstacleSettings, Obstacles } from './jiggle-obstacles.ts';

// A spring's slots in the state: the vector from its bone's origin to its end, then the end's speed, in world axes.
const SPEED = 3;
export const SPRING_SLOTS = 6;
/** Metres a frame below which an end counts as hanging still: 6 mm a second. */
const STILL = 0.0001;

/** The spring at the end of one bone. */
export interface Spring {
  readonly bone: number;
  /** The bone, and the point in it, where this one ends. */
  readonly endBone: number;
  readonly endOffset: Vector;
  /** Its first slot in the state. */
  readonly at: number;
  /** Its stiffness over its mass. */
  readonly pull: number;
  /** The share of its speed that it keeps in a frame. */
  readonly keep: number;
  readonly gravity: Vector;
  readonly maxAngle: Angle;
}

export interface SpringChain extends ObstacleSettings {
  readonly springs: readonly Spring[];
  /** The slots of where the chain started in the last step, in the world. */
  readonly anchor: number;
  readonly teleportDistance: number;
}

/** Steps a chain of springs. Its vectors are scratch space, in use while it asks the ground, which may be a game's code. */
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
  private readonly reach = new Vector();
  private readonly speed = new Vector();

  constructor(chain: SpringChain) {
    this.chain = chain;
    this.obstacles = new Obstacles(chain);
  }

  /** Returns whether the whole chain hangs still. */
  step(context: SolverContext): boolean {
    const { state, placement } = context;
    const { origin, lastEnd, from, to, animated, reach, obstacles } = this;
    const { springs, anchor, teleportDistance } = this.chain;
    placement.pointToWorld(origin.copy(context.position(from, springs[0].bone)));
    lastEnd.load(state, anchor);
    origin.store(state, anchor);
    origin.load(state, anchor);
    const continues = context.hasHistory && to.subVectors(origin, lastEnd).updateLength().length < teleportDistance;
    obstacles.place(context);
    let still = true;
    for (let i = 0; i < springs.length; i++) {
      const spring = springs[i];
      placement.vectorToWorld(animated.subVectors(context.point(to, spring.endBone, spring.endOffset), from));
      from.copy(to);
      if (continues) this.swing(state, spring);
      else reach.copy(animated);
      animated.normalize(UP);
      reach.normalize(animated).length = animated.length;
      if (reach.x * animated.x + reach.y * animated.y + reach.z * animated.z < spring.maxAngle.cos) {
        reach.setFromPolar(animated, reach.orthonormalize(animated), spring.maxAngle).length = animated.length;
      }
      obstacles.avoid(context, origin, reach);
      still = this.record(state, spring, continues) && still;
    }
    return still;
  }

  /** Sets `reach` to where the end would go if it were free. The step is implicit, so no spring can blow up. */
  private swing(state: readonly number[], { at, pull, keep, gravity }: Spring): void {
    const { origin, lastEnd, animated, reach, speed } = this;
    lastEnd.add(reach.load(state, at));
    speed.load(state, at + SPEED);
    reach.subVectors(lastEnd, origin).add(gravity);
    reach.x = (reach.x + speed.x * keep + animated.x * pull) / (1 + pull);
    reach.y = (reach.y + speed.y * keep + animated.y * pull) / (1 + pull);
    reach.z = (reach.z + speed.z * keep + animated.z * pull) / (1 + pull);
  }

  /** Stores `reach`, moves `origin` on to the next bone, and returns whether the end stood still. */
  private record(state: number[], { at }: Spring, continues: boolean): boolean {
    const { origin, lastEnd, to, reach, speed } = this;
    to.set(0, 0, 0).addScaled(reach, reach).store(state, at);
    origin.add(to.load(state, at));
    speed.subVectors(origin, continues ? lastEnd : origin).store(state, at + SPEED);
    return speed.updateLength().length < STILL;
  }
}
