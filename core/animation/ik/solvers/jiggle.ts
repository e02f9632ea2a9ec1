import type { Real } from '../../../base/math/scalar.ts';
import { type Angle, UP, Vector } from '../../../base/math/vector.ts';
import { checkFields } from '../../clip/check.ts';
import type { BoneRef } from '../../skeleton/skeleton.ts';
import { Rotation } from '../math/rotation.ts';
import { SPRING_FIELDS } from '../stack/fields.ts';
import { angleOf, blueprint, type IkModifier, LARGEST, type Site, type Solver } from '../stack/modifier.ts';
import type { Posing } from '../stack/solver-context.ts';
import type { IkControl, IkModifierOptions, IkVector } from '../types.ts';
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
  readonly gravity?: IkVector;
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
  readonly tipOffset?: IkVector;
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

class Link {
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

  constructor(site: Site, bone: number, endBone: number, endOffset: Vector, spring: JiggleSpring) {
    const { stiffness = 0.08, mass = 1, damping = 0.15, maxAngle = 2 } = spring;
    this.bone = bone;
    this.endBone = endBone;
    this.endOffset = endOffset;
    this.at = site.reserve(LINK_SLOTS);
    this.pull = site.number('stiffness', stiffness, 0, LARGEST) / site.number('mass', mass, 0.001, LARGEST);
    this.keep = 1 - site.number('damping', damping, 0, 1);
    this.gravity = site.vector('gravity', spring.gravity);
    this.maxAngle = angleOf(site.number('maxAngle, in radians,', maxAngle, 0, WIDEST_SWING));
  }
}

function lastDescendant({ skeleton: { parents } }: Site, root: number): number {
  let bone = root;
  while (parents.includes(bone)) bone = parents.indexOf(bone);
  return bone;
}

function buildLinks(site: Site, options: JiggleOptions): Link[] {
  const root = site.bone('root', options.root);
  const tip = options.tip === undefined ? lastDescendant(site, root) : site.bone('tip', options.tip);
  const path = site.path(root, tip);
  const bones = options.tipOffset ? path : path.slice(0, -1);
  if (bones.length === 0) site.fail(`${site.name(root)} has no length to swing; give a tipOffset`);
  const springs = new Map((options.joints ?? []).map((joint) => [site.bone('joint', joint.bone), joint]));
  for (const [bone, spring] of springs) {
    checkFields(`a joint of ${site.label}`, spring, ['bone', ...SPRING_FIELDS]);
    if (!bones.includes(bone)) site.fail(`joint ${site.name(bone)} is not one of the bones that swing`);
  }
  return bones.map((bone, i) => {
    const endOffset = site.vector('tipOffset', bone === tip ? options.tipOffset : undefined);
    return new Link(site, bone, path[i + 1] ?? tip, endOffset, { ...options, ...springs.get(bone) });
  });
}

class Jiggle implements Solver {
  readonly reads: readonly number[];
  readonly writes: readonly number[];
  readonly passive = true;
  private readonly links: readonly Link[];
  private readonly obstacles: Obstacles;
  /** The slots of where the chain started in the last step, in the world. */
  private readonly anchor: number;
  private readonly teleportDistance: number;

  constructor(site: Site, options: JiggleOptions) {
    this.anchor = site.reserve(3);
    this.links = buildLinks(site, options);
    this.obstacles = new Obstacles(site, options.colliders ?? [], options.radius ?? 0, options.ground === true);
    this.teleportDistance = site.number('teleportDistance', options.teleportDistance ?? 1, 0, LARGEST);
    this.writes = this.links.map(({ bone }) => bone);
    this.reads = [...this.links.map(({ endBone }) => endBone), ...this.obstacles.bones];
  }

  update(posing: Posing): boolean {
    const { state, placement } = posing;
    placement.pointToWorld(origin.copy(posing.position(from, this.links[0].bone)));
    lastEnd.load(state, this.anchor);
    origin.store(state, this.anchor);
    origin.load(state, this.anchor);
    const carriesOn = posing.primed && to.difference(origin, lastEnd).measure().length < this.teleportDistance;
    this.obstacles.place(posing);
    let still = true;
    for (let i = 0; i < this.links.length; i++) {
      const link = this.links[i];
      placement.vectorToWorld(animated.difference(posing.point(to, link.endBone, link.endOffset), from));
      from.copy(to);
      if (carriesOn) this.swing(state, link);
      else reach.copy(animated);
      animated.normalize(UP);
      reach.normalize(animated).length = animated.length;
      if (reach.x * animated.x + reach.y * animated.y + reach.z * animated.z < link.maxAngle.cos) {
        reach.lean(animated, reach.squareTo(animated), link.maxAngle).length = animated.length;
      }
      this.obstacles.avoid(posing, origin, reach);
      still = this.record(state, link, carriesOn) && still;
    }
    return still;
  }

  /** Sets `reach` to where the end would go if it were free. The step is implicit, so no spring can blow up. */
  private swing(state: readonly number[], { at, pull, keep, gravity }: Link): void {
    lastEnd.add(reach.load(state, at));
    speed.load(state, at + SPEED);
    reach.difference(lastEnd, origin).add(gravity);
    reach.x = (reach.x + speed.x * keep + animated.x * pull) / (1 + pull);
    reach.y = (reach.y + speed.y * keep + animated.y * pull) / (1 + pull);
    reach.z = (reach.z + speed.z * keep + animated.z * pull) / (1 + pull);
  }

  /** Stores `reach`, moves `origin` on to the next bone, and returns whether the end stood still. */
  private record(state: number[], { at }: Link, carriesOn: boolean): boolean {
    to.set(0, 0, 0).advance(reach, reach).store(state, at);
    origin.add(to.load(state, at));
    speed.difference(origin, carriesOn ? lastEnd : origin).store(state, at + SPEED);
    return speed.measure().length < STILL;
  }

  solve(posing: Posing): boolean {
    if (!posing.primed) return false;
    const { links } = this;
    for (let i = 0; i < links.length; i++) {
      const { bone, endBone, endOffset, at, aim } = links[i];
      animated.difference(posing.point(to, endBone, endOffset), posing.position(from, bone)).normalize(UP);
      posing.placement.vectorToSkeleton(reach.load(posing.state, at)).normalize(animated);
      aim.copy(animated).blend(reach, posing.weight).normalize(animated);
    }
    for (let i = 0; i < links.length; i++) {
      const { bone, endBone, endOffset, aim } = links[i];
      animated.difference(posing.point(to, endBone, endOffset), posing.position(from, bone)).normalize(aim);
      posing.setRotation(bone, rotation.product(turn.between(animated, aim, UP), posing.rotation(rotation, bone)));
    }
    return true;
  }
}

/** Lets a chain of bones swing behind the animation on springs. It has reached while it hangs still. */
export function jiggleBones(options: JiggleOptions): IkModifier {
  return blueprint<IkControl>('jiggle', options, (site) => ({ solver: new Jiggle(site, options), control: {} }));
}
