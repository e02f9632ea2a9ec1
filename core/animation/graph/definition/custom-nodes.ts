import type { Fx } from '../../../base/math/scalar.ts';
import type { Triple, Vec3 } from '../../../base/math/types.ts';
import type { Random } from '../../../base/state/random.ts';
import type { Actions } from '../../../simulation/actions/action-queue.ts';
import type { BoneRef } from '../../skeleton/skeleton.ts';
import type { GraphTime } from '../graph-types.ts';
import type { GraphFilterMode, GraphNode } from './nodes.ts';
import type { GraphParameters, GraphParameterValue, NameOf } from './parameters.ts';

/** How a node of your own blends an input, a child or a clip. */
export interface GraphBlendOptions {
  /** How far it moves. Default: the node's own `delta`. */
  readonly delta?: Fx;
  /** How the node's filter applies to it. Default `ignore`. */
  readonly filter?: GraphFilterMode;
  /** Adds its difference from the rest pose. */
  readonly additive?: boolean;
  /** Its share of root motion. Default: its weight. */
  readonly motion?: Fx;
}

/** One use of a node of your own. It is valid only during the call that it is given to. */
export interface GraphNodeContext<P = GraphParameters, Input extends string = string> {
  /** Frames to move by. 0 when `testOnly`. */
  readonly delta: Fx;
  /** True when the graph is only being read, as for a pose. `set`, `seek` and `restart` then do nothing. */
  readonly testOnly: boolean;
  /** Nothing is waiting when `testOnly`. */
  readonly actions: Pick<Actions, 'check'>;
  /** The game's generator. Undefined when `testOnly`, or if the advance was given none. */
  readonly random: Random | undefined;
  get<Name extends keyof P & string>(parameter: Name): GraphParameterValue<P[Name]>;
  /** Sets a vector, also where the types of the parameters are not known. */
  set(parameter: NameOf<P, { readonly vector: Triple }>, value: Vec3): void;
  set<Name extends keyof P & string>(parameter: Name, value: GraphParameterValue<P[Name]>): void;
  /** Moves an input or a child, and shows it with this weight. One that is not blended stands still. */
  blend(input: Input, weight: Fx, options?: GraphBlendOptions): void;
  /**
   * Shows a clip at `time`, and reports the keys and root motion of the `delta` frames that led there. Let `time` run
   * past the end: it is wrapped or held for you.
   */
  blendClip(clip: string, weight: Fx, time: Fx, options?: GraphBlendOptions): void;
  /** Moves an input or a child to a frame, and fires no keys. */
  seek(input: Input, time: Fx): void;
  /** Puts an input or a child back as it was at first. */
  restart(input: Input): void;
  /** Where an input or a child is, or would be after `delta` more frames. It changes nothing. */
  time(input: Input, delta?: Fx): GraphTime;
  /** Whether the node's filter lists this bone or track. */
  isFiltered(track: BoneRef): boolean;
}

/** A kind of node of your own. */
export interface GraphNodeType<P = GraphParameters, Input extends string = string, Child extends string = string> {
  /** A graph's hash covers this name in place of the functions, so change it when they change: `sway@2`. */
  readonly name: string;
  /** The inputs that each use must connect. */
  readonly inputs?: readonly Input[];
  /** Nodes that are part of it. */
  readonly children?: { readonly [Name in Child]: GraphNode };
  /** Each use has its own, named `path/parameter` in the graph. */
  readonly parameters?: P;
  /** The parameters that only the node may set: its memory. They go back to their defaults whenever it starts. */
  readonly readOnly?: readonly NoInfer<keyof P & string>[];
  /** Called for each advance, and with `testOnly` for each pose. Keep all memory in parameters. */
  process(node: GraphNodeContext<NoInfer<P>, NoInfer<Input | Child>>): void;
  /**
   * Default: seeks every input and child. `external` is true for a seek that the game asked for, by `graph.seek` or a
   * `timeSeek` node, and false for one that a `sync` transition or another node's `process` made.
   */
  seek?(node: GraphNodeContext<NoInfer<P>, NoInfer<Input | Child>>, time: Fx, external?: boolean): void;
  /** Default: the time of the first input or child. */
  time?(node: GraphNodeContext<NoInfer<P>, NoInfer<Input | Child>>): GraphTime;
  /** Text for debug views. */
  caption?(node: GraphNodeContext<NoInfer<P>, NoInfer<Input | Child>>): string;
}
