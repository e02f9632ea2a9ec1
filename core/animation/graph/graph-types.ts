import type { Fx } from '../../base/math/scalar.ts';
import type { Vec3 } from '../../base/math/types.ts';
import type { Random } from '../../base/state/random.ts';
import type { Actions } from '../../simulation/actions/action-queue.ts';
import type { ChannelValue, Cue } from '../clip/clip.ts';
import type { Rig } from '../rig/rig.ts';
import type { Pose } from '../skeleton/pose.ts';
import type { BoneSet } from '../skeleton/skeleton.ts';
import type { GraphParameters, GraphParameterValue } from './definition/parameters.ts';

/** All that changes as one actor plays a graph. Keep it in the game's state, and copy it with `slice()`. */
export type GraphState = number[];

/** What an advance may draw on. A step's context will do. */
export interface GraphContext {
  /** Without it, no action is ever waiting. */
  readonly actions?: Pick<Actions, 'check'>;
  /** Needed for a one-shot's `randomDelay`. */
  readonly random?: Random;
}

/** A key that an advance crossed. */
export type GraphEvent = Cue & {
  /** The name of the clip that was playing. */
  readonly source: string;
  readonly weight: Fx;
  /** Whether it came from something that was interrupted and is only fading out. */
  readonly leaving: boolean;
};

/** What came of one advance. */
export interface GraphStep {
  /** Root travel, in the character's own frame before the turn. */
  travel: Vec3;
  /** Root turn about y, in radians. */
  turn: Fx;
  events: readonly GraphEvent[];
}

/** Where a node is in its animation, in frames. */
export interface GraphTime {
  readonly position: Fx;
  readonly length: Fx;
  /** Until it ends or its loop comes round, allowing for time scales. `fx.MAX` for never. */
  readonly remaining: Fx;
  readonly loops: boolean;
}

/** An active node, for a debug view. */
export interface GraphNodeReport extends GraphTime {
  /** Its name in its parent. Empty for the root. */
  readonly name: string;
  readonly path: string;
  readonly type: string;
  /** Its clip, its current state or input, or what its own type says. */
  readonly caption: string;
  /** Its share of the pose, on the track where that is greatest. */
  readonly weight: Fx;
  /** How far the last advance moved it. */
  readonly delta: Fx;
  readonly children: readonly GraphNodeReport[];
}

/** A parameter of a compiled graph. */
export interface GraphParameterInfo {
  readonly name: string;
  readonly kind: 'number' | 'integer' | 'boolean' | 'trigger' | 'choice';
  /** Its index in a state, which holds an `Fx`, an integer, 0 or 1, or an index into `choices`. */
  readonly slot: number;
  readonly choices: readonly string[];
}

/** The value of a parameter whose kind is not known from its name. */
export type AnyParameterValue = Fx | number | boolean | string;

/**
 * A compiled graph. It is immutable, and serves any number of states, plain or drafts. A node is named by its path,
 * such as `moves/air/fall`, or by any end of the path that is unique. Commands return false if the node is not active.
 */
export interface Graph<P = GraphParameters> {
  readonly rig: Rig;
  /** The frames in a second, as the rig has it. */
  readonly rate: number;
  /** Of the rig and the definition. The code of functions is left out, since bundlers rewrite it. */
  readonly hash: string;
  /** A vector is listed as its three parts. */
  readonly parameters: readonly GraphParameterInfo[];
  /** The path of every node, parents first. The root's is empty. */
  readonly paths: readonly string[];

  /** A new state, with the default parameters. */
  create(): GraphState;
  /** Puts every node back at its start. Parameters keep their values. */
  reset(state: GraphState): void;
  /** While paused, `advance` does nothing. */
  pause(state: GraphState, paused?: boolean): void;
  isPaused(state: readonly number[]): boolean;

  get<Name extends keyof P & string>(state: readonly number[], parameter: Name): GraphParameterValue<P[Name]>;
  /** Reads a parameter of a node of your own, by `path/parameter`. Read a vector as `get<Vec3>(…)`. */
  get(state: readonly number[], parameter: `${string}/${string}`): AnyParameterValue;
  get<Value extends Vec3>(state: readonly number[], parameter: `${string}/${string}`): Value;
  set<Name extends keyof P & string>(state: GraphState, parameter: Name, value: GraphParameterValue<P[Name]>): void;
  /** Sets a parameter of a node of your own, by `path/parameter`. */
  set(state: GraphState, parameter: `${string}/${string}`, value: AnyParameterValue | Vec3): void;
  /** The index of a parameter in a state, or -1 if there is none of that name. */
  slot(parameter: string): number;

  /**
   * Moves by `delta` frames (default 1), and then takes transitions. With 0, nothing at all happens.
   * Pass `out` to have it filled in, and so make no garbage.
   */
  advance(state: GraphState, delta?: Fx, context?: GraphContext, out?: GraphStep): GraphStep;
  /** What `advance` would give, and the state after it. It consumes no action and leaves the generator alone. */
  preview(state: readonly number[], delta?: Fx, context?: GraphContext): GraphStep & { state: GraphState };

  /** Forces a state or a transition's input now, from its start, even if it is current. */
  jump(state: GraphState, to: string, fade?: Fx): boolean;
  /** Heads for a state along transitions, over the next advances. With no route it jumps. */
  travel(state: GraphState, to: string): boolean;
  /** Takes now the transition that a machine is waiting to take. Default: the main machine. */
  next(state: GraphState, machine?: string, context?: GraphContext): boolean;
  /** Fires a one-shot. Any other node goes back to its start. */
  start(state: GraphState, node: string): boolean;
  /** Fades a one-shot out, or with `now` cuts it. A state machine shows nothing until it is started. */
  stop(state: GraphState, node: string, now?: boolean): boolean;
  /** Moves a node, by default the root, to a frame. No key fires, and there is no root motion. */
  seek(state: GraphState, time: Fx, node?: string): boolean;

  /** Whether this names exactly one node. */
  has(node: string): boolean;
  /** @internal Whether that node is a state of a machine or an input of a transition node. */
  hasState(node: string): boolean;
  /** The current state of a machine or input of a transition, or `''`. Default: the main machine, the outermost. */
  current(state: readonly number[], machine?: string): string;
  /** Whether a node is active: within the current state of each machine, and the shot of no idle one-shot. */
  isIn(state: readonly number[], node: string): boolean;
  /** The frame that a node is at, or 0 if it is not active. Default: the main machine, or else the root. */
  position(state: readonly number[], node?: string): Fx;
  /** Where a node is, and how far it last moved. Undefined if it is not active. Default: as for `position`. */
  time(state: readonly number[], node?: string): (GraphTime & { readonly delta: Fx }) | undefined;
  /** Every node that is active or fading out, for a debug view. */
  describe(state: readonly number[]): GraphNodeReport;

  /** Writes the local pose of `bones`, by default all. It makes no garbage. */
  pose(state: readonly number[], local: Pose, bones?: BoneSet): void;
  /** Writes every value channel into a buffer from `createValues`. `settled` reads as if all fades were over. */
  values(state: readonly number[], values: Int32Array, settled?: boolean): void;
  /** One value channel. */
  value(state: readonly number[], path: string, settled?: boolean): ChannelValue;
}
