import { from as fixed, type Real } from '../../../base/math/scalar.ts';
import type { Triple } from '../../../base/math/types.ts';
import { UP, Vector } from '../../../base/math/vector.ts';
import { requireFields } from '../../../base/support/checks.ts';
import { Pool } from '../../../base/support/pool.ts';
import type { BoneRef } from '../../skeleton/skeleton.ts';
import type { Angle } from '../math/angle.ts';
import { angleOf } from '../math/angle.ts';
import { Rotation } from '../math/rotation.ts';
import { SPRING_FIELDS } from '../stack/fields.ts';
import { defineModifier, type IkModifier, type ModifierBuilder, type Solver } from '../stack/modifier.ts';
import type { SolverContext } from '../stack/solver-context.ts';
import type { IkControl, IkModifierOptions } from '../types.ts';
import { compileCollider, type JiggleCollider } from './jiggle-obstacles.ts';
import { SPRING_SLOTS, type Spring, type SpringChain, SpringIntegrator } from './jiggle-springs.ts';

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
  /** The share of the skeleton's travel through the world that it does not feel, from 0 to 1; true is 1. Default 0. */
  readonly ignoreTravel?: Real | boolean;
}

/** Radians. It stays under half a turn, at which the shortest way round is undefined. */
const MAX_SWING = 3;

const from = /* @__PURE__ */ new Vector();
const to = /* @__PURE__ */ new Vector();
const animated = /* @__PURE__ */ new Vector();
const simulated = /* @__PURE__ */ new Vector();
const turn = /* @__PURE__ */ new Rotation();
const rotation = /* @__PURE__ */ new Rotation();

class SpringBone implements Spring {
  readonly bone: number;
  readonly endBone: number;
  readonly endOffset: Vector;
  readonly at: number;
  readonly stiffnessPerMass: number;
  readonly retention: number;
  readonly gravity: Vector;
  readonly maxAngle: Angle;
  /** Its direction in skeleton space, while solving. */
  readonly aim = new Vector();

  constructor(builder: ModifierBuilder, bone: number, endBone: number, endOffset: Vector, spring: JiggleSpring) {
    const { stiffness = 0.08, mass = 1, damping = 0.15, maxAngle = 2 } = spring;
    this.bone = bone;
    this.endBone = endBone;
    this.endOffset = endOffset;
    this.at = builder.allocateZeros(SPRING_SLOTS);
    this.stiffnessPerMass = builder.number('stiffness', stiffness, 0) / builder.number('mass', mass, 0.001);
    this.retention = 1 - builder.number('damping', damping, 0, 1);
    this.gravity = builder.vector('gravity', spring.gravity);
    this.maxAngle = angleOf(builder.number('maxAngle, in radians,', maxAngle, 0, MAX_SWING));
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
  readonly reportsInUpdate = true;
  private readonly springBones: readonly SpringBone[];
  private readonly integrators: Pool<SpringIntegrator>;

  constructor(builder: ModifierBuilder, options: JiggleOptions) {
    const anchor = builder.allocateZeros(3);
    const springs = buildSpringBones(builder, options);
    const colliders = (options.colliders ?? []).map((collider) => compileCollider(builder, collider));
    const { ignoreTravel = 0 } = options;
    const ignoredTravel = builder.number(
      'ignoreTravel',
      typeof ignoreTravel === 'boolean' ? Number(ignoreTravel) : ignoreTravel,
      0,
      1,
    );
    const chain: SpringChain = {
      ignoredTravel: fixed(ignoredTravel),
      lastPlace: ignoredTravel > 0 ? builder.allocateZeros(3) : -1,
      springs,
      anchor,
      colliders,
      thickness: builder.number('radius', options.radius ?? 0, 0),
      usesGround: options.ground === true,
      teleportDistance: builder.number('teleportDistance', options.teleportDistance ?? 1, 0),
    };
    this.springBones = springs;
    this.integrators = new Pool(() => new SpringIntegrator(chain));
    this.writes = springs.map(({ bone }) => bone);
    const colliderBones = colliders.map(({ bone }) => bone).filter((bone) => bone >= 0);
    this.reads = [...springs.map(({ endBone }) => endBone), ...colliderBones];
  }

  update(context: SolverContext): boolean {
    const integrator = this.integrators.acquire();
    const still = integrator.step(context);
    this.integrators.release(integrator);
    return still;
  }

  solve(context: SolverContext): boolean {
    if (!context.hasHistory) return false;
    const { springBones } = this;
    for (let i = 0; i < springBones.length; i++) {
      const { bone, endBone, endOffset, at, aim } = springBones[i];
      animated.subVectors(context.point(to, endBone, endOffset), context.position(from, bone)).normalize(UP);
      context.placement.vectorToSkeleton(simulated.load(context.state, at)).normalize(animated);
      aim.copy(animated).lerp(simulated, context.weight).normalize(animated);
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

/** Lets a chain of bones swing behind the animation on springs. `reached` is true while the chain hangs still. */
export function jiggleBones(options: JiggleOptions): IkModifier {
  return defineModifier<IkControl>('jiggle', options, (builder) => ({
    solver: new Jiggle(builder, options),
    control: {},
  }));
}
