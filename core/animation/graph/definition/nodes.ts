import type { Fx, Real } from '../../../base/math/scalar.ts';
import type { Triple } from '../../../base/math/types.ts';
import type { Actions } from '../../../simulation/actions/action-queue.ts';
import type { BoneRef } from '../../skeleton/skeleton.ts';
import type { GraphNodeType } from './custom-nodes.ts';
import type { Amount, Flag, GraphParameters, NameOf, ParameterTests, ParameterValues } from './parameters.ts';

/** A graph as plain data. Times are in frames. */
export interface GraphDefinition<P extends GraphParameters = GraphParameters> {
  readonly parameters?: P;
  readonly root: GraphNode<NoInfer<P>>;
}

/** A node. A string is a clip's name; as an input inside a blend tree, it is first of all a node of that tree. */
export type GraphNode<P = GraphParameters> =
  | string
  | ClipNode
  | OneShotNode<P>
  | MixNode<P>
  | Blend2Node<P>
  | Blend3Node<P>
  | Blend4Node<P>
  | TimeScaleNode<P>
  | TimeSeekNode<P>
  | TransitionNode<P>
  | BlendSpace1DNode<P>
  | BlendSpace2DNode<P>
  | BlendTreeNode<P>
  | StateMachineNode<P>
  | CustomGraphNode<P>;

/** Nodes by name, in order. */
export type NamedNodes<P> = { readonly [name: string]: GraphNode<P> };

/**
 * What a filter does to an input of weight w. `pass`: the listed get w and the others 0. `stop`: the listed get 0 and
 * the others w. `blend`: the listed get w and the others 1. `ignore`: all get w.
 */
export type GraphFilterMode = 'ignore' | 'pass' | 'stop' | 'blend';

/** A list of bones and tracks, and what a node does with them. */
export interface GraphFilter {
  readonly bones?: readonly BoneRef[];
  /** Bones, each with all that is below it. */
  readonly branches?: readonly BoneRef[];
  /** The paths of tracks other than transform tracks. */
  readonly tracks?: readonly string[];
  /** Default `pass`, and `stop` on a clip node. It acts on a node's second input, and the first fills the rest. */
  readonly mode?: GraphFilterMode;
}

/** The options that every graph node has. */
export interface NodeBase {
  /** Where an editor draws the node. Travel prefers routes that are short by this measure. */
  readonly position?: readonly [Real, Real];
  /** In it and below it, a clip with less of the pose than this fires no keys. Default: as the node above, or 0. */
  readonly minKeyWeight?: Real;
}

/** The shape of a fade. */
export interface Fading {
  /** The shape of fades: an easing exponent as on a clip's key, or weights at even steps. Default linear. */
  readonly curve?: Real | readonly Real[];
}

/** What root motion does during a fade. */
export interface MotionFading {
  /** Weighs root motion as the pose is weighed. By default what plays once keeps all of its motion through fades. */
  readonly fadeRootMotion?: boolean;
}

/** The options of a node that cross-fades between its children. */
export interface CrossFading extends MotionFading {
  /** How many inputs or states can show at once when fades are interrupted, from 2 to 16. Default 4. */
  readonly overlap?: number;
  /** Makes its fades inertial: only the new child plays, and the old pose's difference from it dies away. */
  readonly inertial?: boolean;
}

/** Plays a clip. */
export interface ClipNode extends NodeBase {
  readonly type: 'clip';
  readonly clip: string;
  /** Default: as the clip says. */
  readonly loop?: boolean;
  /** Default 1. A clip with a negative speed starts at its end. */
  readonly speed?: Real;
  readonly filter?: GraphFilter;
}

/** Plays `shot` once over `base`. */
export interface OneShotNode<P> extends NodeBase, Fading, MotionFading {
  readonly type: 'oneShot';
  readonly base?: GraphNode<P>;
  readonly shot?: GraphNode<P>;
  /** Starts the shot. A trigger restarts one that is playing, and a boolean waits for it to end. */
  readonly start?: Flag<P>;
  /** Fades the shot out, and cancels a restart. */
  readonly stop?: Flag<P>;
  /** A parameter is read as the shot starts. */
  readonly fadeIn?: Amount<P>;
  /** A parameter is followed until the fade-out begins. */
  readonly fadeOut?: Amount<P>;
  /** Adds the shot's difference from the rest pose, and leaves `base` at full weight. */
  readonly additive?: boolean;
  /** Plays again after `delay` and up to `randomDelay` more frames, until stopped, and only while `when` is set. */
  readonly autoRestart?: { readonly delay?: Amount<P>; readonly randomDelay?: Amount<P>; readonly when?: Flag<P> };
  readonly filter?: GraphFilter;
}

/** Adds to `base` the difference of `add` from the rest pose. */
export interface MixNode<P> extends NodeBase {
  readonly type: 'mix';
  readonly base?: GraphNode<P>;
  readonly add?: GraphNode<P>;
  readonly amount: Amount<P>;
  readonly filter?: GraphFilter;
}

/** `a` at 0, and `b` at 1. */
export interface Blend2Node<P> extends NodeBase {
  readonly type: 'blend2';
  readonly a?: GraphNode<P>;
  readonly b?: GraphNode<P>;
  readonly amount: Amount<P>;
  readonly filter?: GraphFilter;
}

/** `minus` at -1, `base` at 0, and `plus` at 1. */
export interface Blend3Node<P> extends NodeBase {
  readonly type: 'blend3';
  readonly minus?: GraphNode<P>;
  readonly base?: GraphNode<P>;
  readonly plus?: GraphNode<P>;
  readonly amount: Amount<P>;
}

/** Blends `a` to `b` by `x`, and adds the difference from the rest pose of `c` blended to `d` by `y`. */
export interface Blend4Node<P> extends NodeBase {
  readonly type: 'blend4';
  readonly a?: GraphNode<P>;
  readonly b?: GraphNode<P>;
  readonly c?: GraphNode<P>;
  readonly d?: GraphNode<P>;
  readonly x: Amount<P>;
  readonly y: Amount<P>;
}

/** Plays its input faster, slower or backwards. What plays once starts at its end if the scale is negative then. */
export interface TimeScaleNode<P> extends NodeBase {
  readonly type: 'timeScale';
  readonly input?: GraphNode<P>;
  readonly scale: Amount<P>;
}

/** Moves its input to the frame `to`: as it starts, and on each advance while `when` is set. */
export interface TimeSeekNode<P> extends NodeBase {
  readonly type: 'timeSeek';
  readonly input?: GraphNode<P>;
  readonly to: Amount<P>;
  /** With this, the input starts at 0 as usual. */
  readonly when?: Flag<P>;
}

/** Shows one of its inputs, at first the first, and cross-fades when that changes. */
export interface TransitionNode<P> extends NodeBase, Fading, CrossFading {
  readonly type: 'transition';
  readonly inputs: { readonly [name: string]: GraphNode<P> | undefined };
  /** A choice parameter that names the input, or an integer one that counts from 0. The node follows its changes. */
  readonly select?: NameOf<P, readonly string[] | { readonly integer: number }>;
  /** A parameter is read as the fade starts. */
  readonly fade?: Amount<P>;
  /** The inputs that give way to the next as they end. The last gives way to the first. */
  readonly autoAdvance?: readonly string[];
}

/** The options that 1D and 2D blend spaces share. */
export interface BlendSpace extends NodeBase {
  /** Whether all points go through their cycles together, so that feet don't skate. Default true. */
  readonly inPhase?: boolean;
}

/** A point of a blend space. */
export interface BlendPoint<P, At> {
  readonly at: At;
  readonly node: GraphNode<P>;
  /** With false, it keeps its own pace and does not slow the others, as an idle should. Default true. */
  readonly inPhase?: boolean;
}

/** Blends the two points on either side of `x`. */
export interface BlendSpace1DNode<P> extends BlendSpace {
  readonly type: 'blendSpace1D';
  readonly x: Amount<P>;
  readonly points: readonly BlendPoint<P, Real>[];
}

/** Blends the corners of the triangle around (`x`, `y`), or the ends of the nearest edge. */
export interface BlendSpace2DNode<P> extends BlendSpace {
  readonly type: 'blendSpace2D';
  readonly x: Amount<P>;
  readonly y: Amount<P>;
  readonly points: readonly BlendPoint<P, readonly [Real, Real]>[];
  /** Indices into `points`. Default: a Delaunay triangulation. */
  readonly triangles?: readonly (readonly [number, number, number])[];
}

/** Named nodes whose inputs name each other. */
export interface BlendTreeNode<P = GraphParameters> extends NodeBase {
  readonly type: 'blendTree';
  readonly nodes: NamedNodes<P>;
  /** What the tree shows. */
  readonly output?: GraphNode<P>;
}

/** Shows one state at a time. */
export interface StateMachineNode<P = GraphParameters> extends NodeBase, CrossFading {
  readonly type: 'stateMachine';
  readonly states: NamedNodes<P>;
  /** Default: the first state. */
  readonly start?: string;
  /** States whose end is the machine's end, for a parent that waits for it. Default: those with no way out. */
  readonly end?: readonly string[];
  readonly transitions?: readonly StateTransition<P>[];
}

/** What a condition may read. It may be asked more than once, so it must change nothing. */
export interface GraphConditionContext<P = GraphParameters> {
  readonly parameters: ParameterValues<P>;
  /** `check(name, true)` consumes the action only if the transition is taken. */
  readonly actions: Pick<Actions, 'check'>;
  /** The frame that the current state is at. */
  readonly position: Fx;
}

/** A way from one state to another. */
export interface StateTransition<P = GraphParameters> extends Fading {
  /** A state, several, or `'*'` for all but `to`. */
  readonly from: string | readonly string[];
  readonly to: string;
  readonly when?: ParameterTests<P> | ((context: GraphConditionContext<P>) => boolean);
  /** An action that must be waiting. Taking the transition consumes it. */
  readonly action?: string;
  /** The first and last frame of `from` on which the conditions can hold. */
  readonly window?: readonly [Real, Real];
  /** `sync` starts `to` at the position of `from`. `atEnd` waits until `fade` frames are left. Default `immediate`. */
  readonly switch?: 'immediate' | 'sync' | 'atEnd';
  /** `auto` fires by itself, and `travel` serves only travel. Default `auto` with a condition or `atEnd`. */
  readonly advance?: 'auto' | 'travel' | 'disabled';
  /** Of those whose conditions hold, the lowest wins, and then the last declared. Default 1. */
  readonly priority?: Real;
  /** A parameter is read as the fade starts. */
  readonly fade?: Amount<P>;
  /** Whether its fade is inertial. `atEnd` then waits for the very end. Default: as the machine says. */
  readonly inertial?: boolean;
  /** Whether it may be taken during a cross-fade. Default false. */
  readonly interrupt?: boolean;
  /** With false, `to` goes on from where it was left. Default true. */
  readonly reset?: boolean;
  /** Whether the end of a loop's cycle counts for `atEnd`. Default true. */
  readonly breakLoop?: boolean;
}

/** A node of a type made with `defineGraphNode`. */
export interface CustomGraphNode<P = GraphParameters> extends NodeBase {
  readonly type: GraphNodeType;
  readonly inputs?: { readonly [name: string]: GraphNode<P> | undefined };
  /** For each of the type's parameters: another default, or `{ parameter }` to share one of the graph's. */
  readonly parameters?: {
    readonly [name: string]: Real | boolean | string | Triple | { readonly parameter: keyof P & string };
  };
  readonly filter?: GraphFilter;
}
