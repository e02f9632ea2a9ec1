import type { Fx } from '../../../base/math/scalar.ts';
import { type Random, type RandomState, SeededRandom } from '../../../base/state/random.ts';
import type { Actions } from '../../../simulation/actions/action-queue.ts';
import type { Clip, Cue } from '../../clip/clip.ts';
import { crossCues } from '../../clip/playhead.ts';
import { Layers } from '../../rig/layers.ts';
import type { Rig } from '../../rig/rig.ts';
import { rootDelta } from '../../rig/root-motion.ts';
import { createValues } from '../../rig/values.ts';
import type { GraphFilterMode } from '../definition/nodes.ts';
import type { Graph, GraphContext, GraphEvent } from '../graph-types.ts';
import { type Filter, FilterStack, filtered } from './filter.ts';
import type { Inertia } from './inertia.ts';
import type { Node } from './node.ts';
import { mulFixed, NodeTiming } from './timing.ts';

export const NO_ACTIONS: Pick<Actions, 'check'> = { check: () => false };

/** The seed is arbitrary, since a preview's draws are thrown away. */
const PREVIEW_SEED: RandomState = [1, 2, 3, 4];

/** Sees the actions of `context` without consuming them, and draws from a generator that is thrown away. */
export function previewContext({ actions = NO_ACTIONS }: GraphContext): GraphContext {
  return { actions: { check: (name) => actions.check(name, false) }, random: new SeededRandom(PREVIEW_SEED) };
}

export type Tracer = (node: Node, at: number, delta: number, weight: number, motion: number) => void;

/** One walk over a graph. It is scratch space: nothing in it outlasts the call that it serves. */
export class Traversal {
  readonly rig: Rig;
  state: number[] = [];
  /** Whether the walk moves the state. Otherwise it lists layers. */
  advancing = false;
  /** Whether to read as if every fade had finished. */
  settled = false;
  /** True below an input that is added. */
  additive = false;
  /** True below what was interrupted and is fading out. */
  leaving = false;
  /** True during a seek that the game asked for. */
  seeksExternally = false;
  /** The state before the first inertial switch of this walk, and the longest fade that one asked for. */
  outgoing: number[] | undefined = undefined;
  inertialFade = 0;
  actions = NO_ACTIONS;
  random: Random | undefined = undefined;
  /** Takes over each visit, to describe the graph. */
  tracer: Tracer | undefined = undefined;
  /**
   * Scratch objects by node id. They live here because a game's code may traverse the graph again while a node uses
   * one.
   */
  readonly nodeScratch: unknown[] = [];
  readonly timing = new NodeTiming();
  readonly filters = new FilterStack();
  readonly ownLayers = new Layers();
  layers = this.ownLayers;
  events: GraphEvent[] | undefined = undefined;
  /** Travel x, y, z and turn, each still multiplied by its weight so that the sum is rounded once. */
  readonly motion = new Float64Array(4);
  private readonly clipMotion = new Int32Array(4);
  private source = '';
  private sourceWeight = 0;
  private minKeyWeight = 0;

  /** What the value channels showed before a clip with a capture track was started, once `hasCaptured`. */
  readonly captured: Int32Array;
  hasCaptured = false;
  private readonly graph: Pick<Graph, 'values'> | undefined;
  readonly inertia: Inertia | undefined;

  /** Without `graph`, capture tracks start from the rest values. */
  constructor(rig: Rig, graph?: Pick<Graph, 'values'>, inertia?: Inertia) {
    this.rig = rig;
    this.graph = graph;
    this.inertia = inertia;
    this.captured = createValues(rig);
  }

  begin(state: number[], advancing: boolean): this {
    this.state = state;
    this.advancing = advancing;
    this.settled = this.additive = this.leaving = this.hasCaptured = false;
    this.actions = NO_ACTIONS;
    this.random = this.tracer = this.events = undefined;
    this.filters.depth = 0;
    return this;
  }

  /** Sets the actions and the generator that an advance may use. */
  setContext(context: GraphContext | undefined): this {
    this.actions = context?.actions ?? NO_ACTIONS;
    this.random = context?.random;
    return this;
  }

  /** Call this before changing the state to start a node that captures. Only the first call counts. */
  capture(): void {
    if (!this.hasCaptured) this.graph?.values(this.state, this.captured);
    this.hasCaptured = true;
  }

  /** Call this before changing the state for an inertial switch. */
  beginInertia(fade: number): void {
    this.inertialFade = this.outgoing ? Math.max(this.inertialFade, fade) : fade;
    this.outgoing ??= this.state.slice();
  }

  /** Call this once a walk has made all its switches. */
  finishInertia(): void {
    const { outgoing } = this;
    if (!outgoing) return;
    this.outgoing = undefined;
    this.inertia?.begin(outgoing, this.state, this.inertialFade);
  }

  seekExternally(node: Node, at: number, time: number): void {
    const { seeksExternally } = this;
    this.seeksExternally = true;
    node.seek(this, at, time);
    this.seeksExternally = seeksExternally;
  }

  visit(node: Node, at: number, delta: number, weight: number, motion: number): void {
    if (this.tracer) this.tracer(node, at, delta, weight, motion);
    else if (this.advancing || weight !== 0) node.process(this, at, delta, weight, motion);
  }

  /** Applies a filter until `filters.pop()`. Returns `motionAmount` as the filter leaves it on the root motion bone. */
  pushFilter(filter: Filter, mode: GraphFilterMode, amount: number, motionAmount: number): number {
    this.filters.push(filter.listed, filtered(mode, true, amount), filtered(mode, false, amount));
    return filtered(mode, filter.listsRoot, motionAmount);
  }

  /** Adds a clip to the pose's layers. `captured` holds the values that its capture tracks start from. */
  addLayer(clip: Clip, time: number, weight: number, captured: Int32Array | null = null): void {
    const { filters, layers } = this;
    const tracks = this.rig.tracks.length;
    const mask = filters.depth > 0 ? filters.writeMask(layerBuffer(layers, 0, tracks), tracks) : null;
    layers.add(clip, time as Fx, weight as Fx, mask, this.additive, captured);
  }

  /** Reports the keys and root motion of a clip that moves by `delta` from `from`. */
  reportClip(
    clip: Clip,
    loop: boolean,
    from: number,
    delta: number,
    first: boolean,
    weight: number,
    motion: number,
    minKeyWeight: number,
  ): void {
    if (clip.cues.length > 0 && weight !== 0) {
      this.source = clip.name;
      this.sourceWeight = weight;
      this.minKeyWeight = minKeyWeight;
      crossCues(clip, from as Fx, delta as Fx, Traversal.report, this, first, loop);
    }
    if (clip.rootPath === null || motion === 0) return;
    rootDelta(clip, from as Fx, delta as Fx, this.clipMotion, loop);
    for (let i = 0; i < 4; i++) this.motion[i] += this.clipMotion[i] * motion;
  }

  private static report(cue: Cue, traversal: Traversal): void {
    const filterWeight = traversal.filters.weightOf(cue.track);
    if (filterWeight === 0) return;
    const weight = mulFixed(traversal.sourceWeight, filterWeight) as Fx;
    if (Math.abs(weight) < traversal.minKeyWeight) return;
    traversal.events ??= [];
    traversal.events.push({ ...cue, source: traversal.source, weight, leaving: traversal.leaving });
  }
}

const scratch = /* @__PURE__ */ new WeakMap<Layers, Int32Array[][]>();

/**
 * A buffer for the next layer of a list: `use` is 0 for its mask, and 1 for its captured values. Buffers are kept for
 * each list, since a list holds them by reference and may hold the layers of several graphs.
 */
export function layerBuffer(layers: Layers, use: 0 | 1, length: number): Int32Array {
  let uses = scratch.get(layers);
  if (!uses) {
    uses = [[], []];
    scratch.set(layers, uses);
  }
  const buffers = uses[use];
  if (!(buffers[layers.count]?.length >= length)) buffers[layers.count] = new Int32Array(length);
  return buffers[layers.count];
}
