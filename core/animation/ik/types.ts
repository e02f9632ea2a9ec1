import type { Fx, Real } from '../../base/math/scalar.ts';
import type { Quat, Transform, Triple, Vec3 } from '../../base/math/types.ts';

/** All that changes in an IK stack, as one flat list. Keep it in the game's state; use the stack to read and write it. */
export type IkState = number[];

/** What a target is measured from: the world, or the skeleton's origin, which moves with the character. */
export type IkSpace = 'world' | 'skeleton';

/** Another name for `Triple`. */
export type IkVector = Triple;

/** A direction in a bone's own space. */
export type IkAxis = 'x' | 'y' | 'z' | '-x' | '-y' | '-z' | Triple;

/** Where a ground query met the ground, in world space. */
export interface IkGroundHit {
  height: Fx;
  normal: Vec3;
}

/** The ground, as planted feet and jiggling bones see it. */
export interface IkGround {
  /** Writes the highest surface at (x, z) between `bottom` and `top` into `hit`. False if there is none. */
  groundAt(x: Fx, z: Fx, top: Fx, bottom: Fx, hit: IkGroundHit): boolean;
}

/** The skeleton's surroundings in one step. */
export interface IkScene {
  /** From skeleton space to the world. Left out, the two are the same. */
  readonly placement?: Transform;
  readonly ground?: IkGround;
  /** False while the character is in the air, so that planted feet let go. Default true. */
  readonly grounded?: boolean;
}

/** What every modifier takes. */
export interface IkModifierOptions {
  /** Whether it starts switched on. Default true. */
  readonly enabled?: boolean;
  /** From 0 to 1. Default 1. */
  readonly strength?: Real;
  /** The frames it takes to come in after `start` and to leave after `stop`. Default 0. */
  readonly fade?: Real;
  /** Solves it only when its bones are wanted. It then neither reports `reached` nor remembers the last step's twist. */
  readonly lazy?: boolean;
  /** Keeps its fade, roll, lengths, limits and iterations in the state, so that a game can change them. */
  readonly adjustable?: boolean;
}

/** The switch and strength of one modifier. */
export interface IkControl {
  /** Runs it from now until `stop`. */
  start(state: IkState): void;
  stop(state: IkState): void;
  /** Runs it, with no fade, in the next `advance` and in the poses of that step only. */
  runOnce(state: IkState): void;
  isRunning(state: Readonly<IkState>): boolean;
  /** Held between 0 and `fx.ONE`. */
  setStrength(state: IkState, strength: Fx): void;
  strength(state: Readonly<IkState>): Fx;
  /** Replaces the `fade` of an `adjustable` modifier. One that is running goes on from where it is. */
  setFade(state: IkState, frames: Fx): void;
  /** Whether it ran and met its target in the last `advance`. */
  reached(state: Readonly<IkState>): boolean;
  /** Forgets springs and smoothing, as after a cut. */
  reset(state: IkState): void;
}

/** A modifier that works toward a target, and does nothing without one. */
export interface IkTargetControl extends IkControl {
  /** `space` defaults to the world. Two-bone, FABRIK and held hands also take a rotation. */
  setTarget(state: IkState, position: Vec3, space?: IkSpace, rotation?: Quat): void;
  clearTarget(state: IkState): void;
}

/** A modifier that also bends toward a pole, which FABRIK calls its magnet. */
export interface IkPoleControl extends IkTargetControl {
  /** `space` defaults to the world. */
  setPole(state: IkState, position: Vec3, space?: IkSpace): void;
  /** Goes back to the definition's pole or, if it has none, to the animation's bend. */
  clearPole(state: IkState): void;
}

/** The handle of a `twoBoneIk` or a `heldHand`. Its own calls need `adjustable`. */
export interface IkLimbControl extends IkPoleControl {
  setRoll(state: IkState, roll: readonly [Fx, Fx]): void;
  /** With null, they are measured from each pose. */
  setLengths(state: IkState, lengths: readonly [Fx, Fx] | null): void;
}

/** A target or pole, for a debug view. */
export interface IkMarker {
  readonly modifier: string;
  readonly kind: 'target' | 'pole';
  /** In world space. */
  readonly position: Vec3;
  readonly reached: boolean;
}
