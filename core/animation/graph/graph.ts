import { isDraft } from 'immer';
import { type Fx, MAX, MIN, nearest, ONE, ZERO } from '../../base/math/scalar.ts';
import type { Vec3 } from '../../base/math/types.ts';
import { undraft } from '../../base/state/plain.ts';
import { requireInteger } from '../../base/support/checks.ts';
import { show } from '../../base/support/errors.ts';
import { Pool } from '../../base/support/pool.ts';
import type { ChannelValue } from '../clip/clip.ts';
import { blendPose } from '../rig/blend-pose.ts';
import type { Layers } from '../rig/layers.ts';
import type { Rig } from '../rig/rig.ts';
import { blendValues, createValues, readChannel } from '../rig/values.ts';
import type { Pose } from '../skeleton/pose.ts';
import type { BoneSet } from '../skeleton/skeleton.ts';
import { type GraphBuilder, LAST_DELTA, PAUSED } from './builder.ts';
import { jumpTo, startNode, stopNode, travelTo } from './commands.ts';
import { describe } from './describe.ts';
import type {
  AnyParameterValue,
  Graph,
  GraphContext,
  GraphEvent,
  GraphNodeReport,
  GraphParameterInfo,
  GraphState,
  GraphStep,
  GraphTime,
} from './graph-types.ts';
import { findReadOnly, NodeIndex } from './node-index.ts';
import { Inertia } from './runtime/inertia.ts';
import { locateNode, type Node } from './runtime/node.ts';
import { type Parameter, readParameter, scalarsOf, writeParameter } from './runtime/parameters.ts';
import { FOREVER } from './runtime/timing.ts';
import { previewContext, Traversal } from './runtime/traversal.ts';

const NO_EVENTS: readonly GraphEvent[] = /* @__PURE__ */ Object.freeze([]);

function requireFixed(what: string, value: Fx, min: number = MIN, max: number = MAX): number {
  if ((value | 0) === value && value >= min && value <= max) return value | 0;
  return requireInteger(`${what}, in fixed-point frames,`, value, min, max);
}

function isScalar(parameter: Parameter): parameter is Parameter & GraphParameterInfo {
  return parameter.kind !== 'vector';
}

export class CompiledGraph implements Graph {
  readonly rig: Rig;
  readonly rate: number;
  readonly hash: string;
  readonly parameters: readonly (Parameter & GraphParameterInfo)[];
  readonly paths: readonly string[];
  // Traversals hold scratch space, which the development guard must not take for a changed definition.
  readonly #builder: GraphBuilder;
  readonly #root: Node;
  readonly #rootAt: number;
  readonly #size: number;
  readonly #nodeIndex: NodeIndex;
  readonly #triggers: readonly number[];
  readonly #values: Int32Array;
  readonly #inertia: Inertia | undefined;
  /** Each call acquires its own traversal, since a capture or a game's code may use the graph during another call. */
  readonly #traversals = new Pool(() => new Traversal(this.rig, this, this.#inertia));

  constructor(builder: GraphBuilder, hash: string) {
    this.rig = builder.rig;
    this.rate = builder.rig.rate;
    this.hash = hash;
    this.parameters = [...builder.parameters.values()].filter(isScalar);
    this.paths = [...new Set(builder.nodes.map(({ path }) => path))];
    this.#builder = builder;
    this.#root = builder.nodes[0];
    this.#rootAt = builder.size;
    this.#inertia = builder.hasInertia ? new Inertia(this, builder.size + this.#root.size) : undefined;
    this.#size = builder.size + this.#root.size + (this.#inertia?.size ?? 0);
    this.#nodeIndex = new NodeIndex(builder.nodes);
    this.#triggers = this.parameters.filter(({ kind }) => kind === 'trigger').map(({ slot }) => slot);
    this.#values = createValues(builder.rig);
  }

  #open(state: readonly number[], advancing: boolean): Traversal {
    const plain = !isDraft(state) ? state : advancing ? undraft(state).slice() : undraft(state);
    if (plain?.length !== this.#size) {
      throw new TypeError(
        `this graph needs a state from its own create(), of ${this.#size} numbers, not ${show(state)}`,
      );
    }
    return this.#traversals.acquire().begin(plain as number[], advancing);
  }

  /** Releases a traversal. If it worked on a copy of a draft, pass the draft as `changed` to write the changes back. */
  #close(traversal: Traversal, changed?: GraphState): void {
    this.#traversals.release(traversal);
    if (!changed || changed === traversal.state) return;
    const before = undraft(changed);
    for (let i = 0; i < before.length; i++) if (before[i] !== traversal.state[i]) changed[i] = traversal.state[i];
  }

  /** Runs a command on a node, if that is active. */
  #command(state: GraphState, node: Node, act: (traversal: Traversal, at: number) => unknown): boolean {
    const traversal = this.#open(state, true);
    const at = locateNode(node, traversal.state, this.#rootAt);
    const done = at >= 0 && act(traversal, at) !== false;
    traversal.finishInertia();
    this.#close(traversal, state);
    return done;
  }

  create(): GraphState {
    // The zeros are pushed, since V8 treats an array made with a length as holey, which is slower.
    const state: number[] = [];
    for (let i = 0; i < this.#size; i++) state.push(0);
    for (const { slot, initial } of this.parameters) state[slot] = initial;
    this.reset(state);
    return state;
  }

  reset(state: GraphState): void {
    this.#command(state, this.#root, (traversal, at) => {
      traversal.state[LAST_DELTA] = 0;
      traversal.captured.set(this.rig.restValues);
      traversal.hasCaptured = true;
      this.#inertia?.clear(traversal.state);
      this.#root.restart(traversal, at);
    });
  }

  pause(state: GraphState, paused = true): void {
    state[PAUSED] = paused ? 1 : 0;
  }

  isPaused(state: readonly number[]): boolean {
    return state[PAUSED] !== 0;
  }

  slot(name: string): number {
    return this.#builder.parameters.get(name)?.slot ?? -1;
  }

  get(state: readonly number[], name: string): never;
  get(state: readonly number[], name: string): AnyParameterValue | Vec3 {
    const parameter = this.#builder.parameters.get(name);
    if (parameter) return readParameter(parameter, state);
    const [node, own] = findReadOnly(this.#builder, name);
    const at = locateNode(node, state, this.#rootAt);
    if (at >= 0) return readParameter(own, state, at);
    return readParameter(
      own,
      scalarsOf(own).map(({ initial }) => initial),
      -own.slot,
    );
  }

  set(state: GraphState, name: string, value: AnyParameterValue | Vec3): void {
    const parameter = this.#builder.parameters.get(name);
    if (parameter) writeParameter(parameter, value, state);
    else
      throw new Error(
        `graph parameter ${show(name)} is read-only; only its ${findReadOnly(this.#builder, name)[0].type} sets it`,
      );
  }

  advance(state: GraphState, delta: Fx = ONE, context?: GraphContext, out?: GraphStep): GraphStep {
    const frames = requireFixed('the delta of an advance', delta, -FOREVER, FOREVER);
    const traversal = this.#open(state, true).setContext(context);
    const step = this.#step(
      traversal,
      frames,
      out ?? { travel: { x: ZERO, y: ZERO, z: ZERO }, turn: ZERO, events: NO_EVENTS },
    );
    this.#close(traversal, state);
    return step;
  }

  preview(state: readonly number[], delta: Fx = ONE, context: GraphContext = {}): GraphStep & { state: GraphState } {
    const copy = undraft(state).slice();
    return { ...this.advance(copy, delta, previewContext(context)), state: copy };
  }

  #step(traversal: Traversal, delta: number, out: GraphStep): GraphStep {
    const { state, motion } = traversal;
    const root = this.#root;
    motion[0] = motion[1] = motion[2] = motion[3] = 0;
    state[LAST_DELTA] = state[PAUSED] ? 0 : delta;
    if (state[LAST_DELTA] !== 0) {
      this.#inertia?.advance(state, delta);
      root.process(traversal, this.#rootAt, delta, ONE, ONE);
      traversal.hasCaptured = false;
      if (root.reacts) root.react(traversal, this.#rootAt);
      for (let i = 0; i < this.#triggers.length; i++) state[this.#triggers[i]] = 0;
      traversal.finishInertia();
    }
    out.travel.x = nearest(motion[0] / ONE, 'root motion');
    out.travel.y = nearest(motion[1] / ONE, 'root motion');
    out.travel.z = nearest(motion[2] / ONE, 'root motion');
    out.turn = nearest(motion[3] / ONE, 'root motion');
    out.events = traversal.events ?? NO_EVENTS;
    return out;
  }

  /** Moves a state on by one frame in the direction that it last moved, and takes no transition. */
  lookAhead(state: GraphState): void {
    const delta = state[LAST_DELTA] < 0 ? -ONE : ONE;
    const traversal = this.#open(state, true).setContext(previewContext({}));
    this.#inertia?.advance(state, delta);
    this.#root.process(traversal, this.#rootAt, delta, 0, 0);
    this.#close(traversal);
  }

  jump(state: GraphState, to: string, fade?: Fx): boolean {
    const target = this.#nodeIndex.destination(to);
    const frames = fade === undefined ? undefined : requireFixed('the fade of a jump', fade, 0, FOREVER);
    return this.#command(state, this.#root, (traversal, at) => jumpTo(traversal, at, target, frames));
  }

  travel(state: GraphState, to: string): boolean {
    const target = this.#nodeIndex.destination(to);
    return this.#command(state, this.#root, (traversal, at) => travelTo(traversal, at, target));
  }

  next(state: GraphState, machine?: string, context?: GraphContext): boolean {
    const fader = this.#nodeIndex.fader(machine);
    if (!fader) return false;
    return this.#command(state, fader, (traversal, at) => fader.next(traversal.setContext(context), at));
  }

  start(state: GraphState, name: string): boolean {
    const node = this.#nodeIndex.find(name);
    return this.#command(state, node, (traversal, at) => startNode(traversal, at, node));
  }

  stop(state: GraphState, name: string, now = false): boolean {
    const node = this.#nodeIndex.find(name);
    return this.#command(state, node, (traversal, at) => stopNode(traversal, at, node, now));
  }

  seek(state: GraphState, time: Fx, name = ''): boolean {
    const node = this.#nodeIndex.find(name);
    const frame = requireFixed('the time of a seek', time);
    return this.#command(state, node, (traversal, at) => traversal.seekExternally(node, at, frame));
  }

  has(name: string): boolean {
    return this.#nodeIndex.has(name);
  }

  hasState(name: string): boolean {
    return this.#nodeIndex.hasState(name);
  }

  current(state: readonly number[], machine?: string): string {
    const fader = this.#nodeIndex.fader(machine);
    const at = fader ? locateNode(fader, state, this.#rootAt) : -1;
    return fader && at >= 0 ? fader.nameOf(fader.current(state, at)) : '';
  }

  isIn(state: readonly number[], name: string): boolean {
    return locateNode(this.#nodeIndex.find(name), state, this.#rootAt) >= 0;
  }

  #nodeOrMain(name: string | undefined): Node {
    return name === undefined ? (this.#nodeIndex.main ?? this.#root) : this.#nodeIndex.find(name);
  }

  position(state: readonly number[], name?: string): Fx {
    const node = this.#nodeOrMain(name);
    const traversal = this.#open(state, false);
    const at = locateNode(node, traversal.state, this.#rootAt);
    if (at >= 0) node.time(traversal, at);
    this.#close(traversal);
    return (at < 0 ? 0 : traversal.timing.position) as Fx;
  }

  time(state: readonly number[], name?: string): (GraphTime & { readonly delta: Fx }) | undefined {
    const node = this.#nodeOrMain(name);
    const at = locateNode(node, state, this.#rootAt);
    if (at < 0) return undefined;
    const traversal = this.#open(state, false);
    let delta = ZERO;
    describe(traversal, this.#root, this.#rootAt, (other, otherAt, report) => {
      if (other === node && otherAt === at) delta = report.delta;
    });
    node.time(traversal, at);
    this.#close(traversal);
    return { ...traversal.timing.report(), delta };
  }

  describe(state: readonly number[]): GraphNodeReport {
    const traversal = this.#open(state, false);
    const report = describe(traversal, this.#root, this.#rootAt);
    this.#close(traversal);
    return report;
  }

  /** Adds what a state shows to a list of layers. With no list, it fills its own, which is valid until the next call. */
  layers(state: readonly number[], weight: number, settled: boolean, list?: Layers): Layers {
    const traversal = this.#open(state, false);
    if (!list) traversal.ownLayers.clear();
    traversal.layers = list ?? traversal.ownLayers;
    traversal.settled = settled;
    this.#root.process(traversal, this.#rootAt, 0, weight, 0);
    if (!settled) this.#inertia?.addTo(traversal.layers, traversal.state, weight);
    this.#close(traversal);
    return traversal.layers;
  }

  pose(state: readonly number[], local: Pose, bones?: BoneSet): void {
    const { length } = this.rig.skeleton.rest;
    if (!(local?.length >= length))
      throw new TypeError(`a pose needs ${length} integers; use createPose(rig.skeleton)`);
    blendPose(this.rig, this.layers(state, ONE, false), local, bones);
  }

  values(state: readonly number[], values: Int32Array, settled = false): void {
    blendValues(this.rig, this.layers(state, ONE, settled), values);
  }

  value(state: readonly number[], path: string, settled = false): ChannelValue {
    this.values(state, this.#values, settled);
    return readChannel(this.rig, this.#values, path);
  }
}

/** Adds what a state shows to a list of layers, to blend several graphs of one rig. */
export function addGraphLayers(
  graph: Graph,
  state: readonly number[],
  layers: Layers,
  weight: number,
  settled = false,
): void {
  (graph as CompiledGraph).layers(state, weight, settled, layers);
}
