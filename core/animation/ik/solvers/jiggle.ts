import type { Real } from '../../../base/math/scalar.ts';
import type { Triple } from '../../../base/math/types.ts';
import { UP, Vector } from '../../../base/math/vector.ts';
import { requireFields } from '../../../base/support/checks.ts';
import type { BoneRef } from '../../skeleton/skeleton.ts';
import type { Angle } from '../math/angle.ts';
import { angleOf } from '../math/angle.ts';
import { Rotation } from '../math/rotation.ts';
import { SPRING_FIELDS } from '../stack/fields.ts';
import { defineModifier, type IkModifier, type ModifierBuilder, type Solver } from '../stack/modifier.ts';
import type { SolverContext } from '../stack/solver-context.ts';
import type { IkControl, IkModifierOptions } from '../types.ts';
import { type JiggleCollider, Obstacles } from './jiggle-obstacles.ts';

/** The spring at the end of a jiggling bone. */
export interface JiggleSpring {
  /** The share of its distance from the animated place that a mass of 1 gains as speed in a frame. Default 0.08. */
  readonly stiffness?: Real;
  /** A heavier end answers the spring more slowly, and sags further. Default 1. */
  readonly mass?: Real;
  /** The share of its speed lost in a frame, from 0 to 1. Default 0.15. */
  readonly damping?: Real;
  /** In the world, in metres a frame squared: the Earth's at 60 Hz is [0, -0.0027, 0]. Default none. */
  readonly gravity?: Triple;
  /** How far it may swing from the animation, in radians. Default 2. */
  readonly maxAngle?: Real;
}

/** The settings of `jiggleBones`. */
export interface JiggleOptions extends Omit<IkModifierOptions, 'lazy'>, JiggleSpring {
  /** The first bone that swings. */
  readonly root: BoneRef;
  /** The bone that ends the chain. By default the last that is found by following first children. */
  readonly tip?: BoneRef;
  /** Where `tip` ends, in its own space. With it, `tip` swings too. */
  readonly tipOffset?: Triple;
  /** Other springs for some of the bones. */
  readonly joints?: readonly (JiggleSpring & { readonly bone: BoneRef })[];
  readonly colliders?: readonly JiggleCollider[];
  /** Whether the scene's ground stops it too. Default false. */
  readonly ground?: boolean;
  /** The chain's own thickness against colliders and ground, in metres. Default 0. */
  readonly radius?: Real;
  /** A move of this many metres in one frame is a teleport, after which it starts again at rest. Default 1. */
  readonly teleportDistance?: Real;
}

// For each bone: the vector from its origin to its end, then the end's speed, both in world axes.
const SPEED = 3;
const LINK_SLOTS = 6;
/** Metres a frame below which an end counts as hanging still: 6 mm a second. */
const STILL = 0.0001;
/** Short of half a turn, where the shortest way round is not defined. */
const WIDEST_SWING = 3;

const origin = /* @__PURE__ */ new Vector();
const lastEnd = /* @__PURE__ */ new Vector();
const from = /* @__PURE__ */ new Vector();
const to = /* @__PURE__ */ new Vector();
const animated = /* @__PURE__ */ new Vector();
const reach = /* @__PURE__ */ new Vector();
const speed = /* @__PURE__ */ new Vector();
const turn = /* @__PURE__ */ new Rotation();
const rotation = /* @__PURE__ */ new Rotation();

class SpringBone {
  readonly bone: number;
  /** The bone, and the point in it, where this one ends. */
  readonly endBone: number;
  readonly endOffset: Vector;
  readonly at: number;
  readonly pull: number;
  readonly keep: number;
  readonly gravity: Vector;
  readonly maxAngle: Angle;
  /** Its direction in skeleton space, while solving. */
  readonly aim = new Vector();

  constructor(builder: ModifierBuilder, bone: number, endBone: number, endOffset: Vector, spring: JiggleSpring) {
    const { stiffness = 0.08, mass = 1, damping = 0.15, maxAngle = 2 } = spring;
    this.bone = bone;
    this.endBone = endBone;
    this.endOffset = endOffset;
    this.at = builder.allocateZeros(LINK_SLOTS);
    this.pull = builder.number('stiffness', stiffness, 0) / builder.number('mass', mass, 0.001);
    this.keep = 1 - builder.number('damping', damping, 0, 1);
    this.gravity = builder.vector('gravity', spring.gravity);
    this.maxAngle = angleOf(builder.number('maxAngle, in radians,', maxAngle, 0, WIDEST_SWING));
  }
}

function lastDescendant({ skeleton: { parents } }: ModifierBuilder, root: number): number {
  let bone = root;
  while (parents.includes(bone)) bone = parents.indexOf(bone);
  return bone;
}

function buildSpringBones(builder: ModifierBuilder, options: JiggleOptions): SpringBone[] {
  const root = builder.bone('root', options.root);
  const tip = options.tip === undefined ? lastDescendant(builder, root) : builder.bone('tip', options.tip);
  const path = builder.path(root, tip);
  const bones = options.tipOffset ? path : path.slice(0, -1);
  if (bones.length === 0) builder.fail(`${builder.name(root)} has no length to swing; give a tipOffset`);
  const springs = new Map((options.joints ?? []).map((joint) => [builder.bone('joint', joint.bone), joint]));
  for (const [bone, spring] of springs) {
    requireFields(`a joint of ${builder.label}`, spring, ['bone', ...SPRING_FIELDS]);
    if (!bones.includes(bone)) builder.fail(`joint ${builder.name(bone)} is not one of the bones that swing`);
  }
  return bones.map((bone, i) => {
    const endOffset = builder.vector('tipOffset', bone === tip ? options.tipOffset : undefined);
    return new SpringBone(builder, bone, path[i + 1] ?? tip, endOffset, { ...options, ...springs.get(bone) });
  });
}

class Jiggle implements Solver {
  readonly reads: readonly number[];
  readonly writes: readonly number[];
  readonly passive = true;
  private readonly springBones: readonly SpringBone[];
  private readonly obstacles: Obstacles;
  /** The slots of where the chain started in the last step, in the world. */
  private readonly anchor: number;
  private readonly teleportDistance: number;

  constructor(builder: ModifierBuilder, options: JiggleOptions) {
    this.anchor = builder.allocateZeros(3);
    this.springBones = buildSpringBones(builder, options);
    this.obstacles = new Obstacles(builder, options.colliders ?? [], options.radius ?? 0, options.ground === true);
    this.teleportDistance = builder.number('teleportDistance', options.teleportDistance ?? 1, 0);
    this.writes = this.springBones.map(({ bone }) => bone);
    this.reads = [...this.springBones.map(({ endBone }) => endBone), ...this.obstacles.bones];
  }

  update(context: SolverContext): boolean {
    const { state, placement } = context;
    placement.pointToWorld(origin.copy(context.position(from, this.springBones[0].bone)));
    lastEnd.load(state, this.anchor);
    origin.store(state, this.anchor);
    origin.load(state, this.anchor);
    const continues =
      context.hasHistory && to.subVectors(origin, lastEnd).updateLength().length < this.teleportDistance;
    this.obstacles.place(context);
    let still = true;
    for (let i = 0; i < this.springBones.length; i++) {
      const springBone = this.springBones[i];
      placement.vectorToWorld(animated.subVectors(context.point(to, springBone.endBone, springBone.endOffset), from));
      from.copy(to);
      if (continues) this.swing(state, springBone);
      else reach.copy(animated);
      animated.normalize(UP);
      reach.normalize(animated).length = animated.length;
      if (reach.x * animated.x + reach.y * animated.y + reach.z * animated.z < springBone.maxAngle.cos) {
        reach.setFromPolar(animated, reach.orthonormalize(animated), springBone.maxAngle).length = animated.length;
      }
      this.obstacles.avoid(context, origin, reach);
      still = this.record(state, springBone, continues) && still;
    }
    return still;
  }

  /** Sets `reach` to where the end would go if it were free. The step is implicit, so no spring can blow up. */
  private swing(state: readonly number[], { at, pull, keep, gravity }: SpringBone): void {
    lastEnd.add(reach.load(state, at));
    speed.load(state, at + SPEED);
    reach.subVectors(lastEnd, origin).add(gravity);
    reach.x = (reach.x + speed.x * keep + animated.x * pull) / (1 + pull);
    reach.y = (reach.y + speed.y * keep + animated.y * pull) / (1 + pull);
    reach.z = (reach.z + speed.z * keep + animated.z * pull) / (1 + pull);
  }

  /** Stores `reach`, moves `origin` on to the next bone, and returns whether the end stood still. */
  private record(state: number[], { at }: SpringBone, continues: boolean): boolean {
    to.set(0, 0, 0).addScaled(reach, reach).store(state, at);
    origin.add(to.load(state, at));
    speed.subVectors(origin, continues ? lastEnd : origin).store(state, at + SPEED);
    return speed.updateLength().length < STILL;
  }

  solve(context: SolverContext): boolean {
    if (!context.hasHistory) return false;
    const { springBones } = this;
    for (let i = 0; i < springBones.length; i++) {
      const { bone, endBone, endOffset, at, aim } = springBones[i];
      animated.subVectors(context.point(to, endBone, endOffset), context.position(from, bone)).normalize(UP);
      context.placement.vectorToSkeleton(reach.load(context.state, at)).normalize(animated);
      aim.copy(animated).blend(reach, context.weight).normalize(animated);
    }
    for (let i = 0; i < springBones.length; i++) {
      const { bone, endBone, endOffset, aim } = springBones[i];
      animated.subVectors(context.point(to, endBone, endOffset), context.position(from, bone)).normalize(aim);
      context.setRotation(
        bone,
        rotation.multiply(turn.setFromUnitVectors(animated, aim, UP), context.rotation(rotation, bone)),
      );
    }
    return true;
  }
}

/** Lets a chain of bones swing behind the animation on springs. It has reached while it hangs still. */
export function jiggleBones(options: JiggleOptions): IkModifier {
  return defineModifier<IkControl>('jiggle', options, (builder) => ({
    solver: new Jiggle(builder, options),
    control: {},
  }));
}
