import type { Graph } from '../../animation/graph/index.ts';
import type { IkStack } from '../../animation/ik/index.ts';
import type { Rig } from '../../animation/rig/rig.ts';
import type { Pose } from '../../animation/skeleton/pose.ts';
import type { Fx, Real } from '../../base/math/scalar.ts';
import type { Transform, Vec3 } from '../../base/math/types.ts';
import type { CapsuleDefinition } from '../collision/capsule.ts';
import type { AttackDefinition } from '../combat/attack.ts';
import type { BoneShapeDefinition } from '../combat/bone-shape.ts';
import type { MovementPackage } from '../movement/package.ts';
import type { Actor } from './actor.ts';
import type { Character } from './character.ts';
import type { ActorParts } from './parts.ts';
import type { Wearable, WearableDefinition } from './wardrobe.ts';

/** What a kind of actor is made of. */
export interface ActorDefinition<C> {
  /** The first is the default. A later one outranks an earlier one. Their graphs must be of one rig. */
  readonly movement: readonly MovementPackage<NoInfer<C>>[];
  readonly capsule?: CapsuleDefinition;
  /** Of two actors that overlap, the lighter gives more way. 0 neither pushes nor is pushed. Default 1. */
  readonly mass?: Real;
  /** Runs after the graph, and before hits. */
  readonly ik?: IkStack;
  /** Default: none, and `actor.character` is null. */
  readonly character?: Character<C>;
  /** Where it can be hit. Default: its capsule, under the name "capsule". */
  readonly hurtboxes?: Readonly<Record<string, BoneShapeDefinition>>;
  /** What it hits with. */
  readonly hitboxes?: Readonly<Record<string, BoneShapeDefinition>>;
  readonly attacks?: Readonly<Record<string, AttackDefinition>>;
  /** How far to each side of its facing it blocks, in radians. Default a quarter turn. */
  readonly blockAngle?: Real;
  /** The frames over which the graph fades into a hit's reaction. Default 2. */
  readonly reactionFade?: Real;
  readonly wardrobe?: Readonly<Record<string, WearableDefinition>>;
  /**
   * How far, along the ground, its hitboxes and hurtboxes ever get from its position. Beyond that no bones are worked
   * out and nothing is hit. The default is the full length of the bones, as far as any clip stretches them.
   */
  readonly reach?: { readonly hitboxes?: Real; readonly hurtboxes?: Real };
}

/** A sphere or capsule of an actor, in world space, for debug views. */
export interface ActorShape {
  readonly type: 'capsule' | 'hurtbox' | 'hitbox';
  readonly name: string;
  /** The centres of its ends. */
  readonly a: Vec3;
  readonly b: Vec3;
  readonly radius: Fx;
  readonly active: boolean;
}

/** A compiled kind of actor. It holds no state, and many actors share it. */
export interface ActorKind<C = unknown> {
  readonly hash: string;
  readonly rig: Rig;
  readonly ik: IkStack | null;
  readonly character: Character<C>;
  readonly capsule: { readonly radius: Fx; readonly height: Fx; readonly crouchHeight: Fx };
  readonly wardrobe: Readonly<Record<string, Wearable>>;
  /** Puts an item on, in place of whatever is in its slot. To take it off, set the slot of `actor.worn` to null. */
  wear(actor: Actor, item: string): void;
  /** The graph whose state is `actor.graph`. */
  graphOf(actor: Actor): Graph;
  /** Writes every bone after IK: the pose that the last step decided hits on. */
  pose(actor: Actor, local: Pose, model?: Pose): void;
  /** Writes the rig's value channels into a buffer from `createValues`. */
  values(actor: Actor, values: Int32Array): void;
  /** From the actor's skeleton to the world. */
  placement(actor: Actor): Transform;
  /** Its capsule, its hurtboxes, and its hitboxes with those of what it wears. */
  shapes(actor: Actor): ActorShape[];
  /** @internal */
  readonly parts: ActorParts;
}
