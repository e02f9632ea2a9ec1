import type { Fx } from '../../../base/math/scalar.ts';
import type { NodeScope } from '../builder.ts';
import type { StateMachineNode } from '../definition/nodes.ts';
import { readDuration } from '../runtime/duration.ts';
import type { Node } from '../runtime/node.ts';
import type { Parameter } from '../runtime/parameters.ts';
import { FOREVER } from '../runtime/timing.ts';
import type { Traversal } from '../runtime/traversal.ts';
import { ConditionContext } from './conditions.ts';
import { activateBelow, CROSS_FADER_SIZE, CrossFader } from './cross-fader.ts';
import { compileEdges, type Edge, routesTo, stateIndex } from './edges.ts';

/** The slot for the id of the node that the machine is travelling to. 0, the root's id, means none. */
const GOAL = CROSS_FADER_SIZE;
const NONE: readonly number[] = [];

export class StateMachine extends CrossFader {
  private readonly nodes: readonly Node[];
  private readonly first: number;
  private readonly edges: readonly Edge[];
  /** For each state, its edges that fire by themselves, the winner first. */
  private readonly autoEdges: readonly (readonly Edge[])[];
  private readonly ends: readonly boolean[];
  /**
   * For each state, the offset at which its memory is saved for an edge with `reset: false`, or -1 if it has no such
   * edge.
   */
  private readonly savedAt: readonly number[];
  /** The result of `routesTo` for each goal, cached on first use. It depends only on the definition. */
  private readonly routes: (Edge | undefined)[][] = [];
  /** The parameters that its conditions can read. */
  private readonly parameters: readonly Parameter[];

  constructor(scope: NodeScope, definition: StateMachineNode) {
    super(scope, 'stateMachine', definition, GOAL + 1);
    const { states = {}, start, end } = definition;
    const names = Object.keys(states);
    if (names.length === 0) scope.fail('has no states; give it at least one');
    this.addChildren(names.map((name) => scope.child(name, states[name])));
    this.nodes = scope.builder.nodes;
    this.first = start === undefined ? 0 : stateIndex(scope, names, start, 'its start');
    const edges = compileEdges(scope, definition, this.curves);
    this.edges = edges;
    this.autoEdges = names.map((_, state) => edges.filter((edge) => edge.from === state && edge.auto));
    const ends = end?.map((name) => stateIndex(scope, names, name, 'its end'));
    this.ends = names.map((_, state) => ends?.includes(state) ?? !edges.some((edge) => edge.from === state));
    this.savedAt = this.children.map((child, state) => {
      if (!edges.some((edge) => edge.to === state && !edge.reset)) return -1;
      this.size += child.size;
      return this.size - child.size;
    });
    this.parameters = [...scope.builder.parameters.values()];
  }

  override start(traversal: Traversal, at: number): void {
    for (let i = 0; i < this.savedAt.length; i++)
      if (this.savedAt[i] >= 0) this.children[i].start(traversal, at + this.savedAt[i]);
    this.switchTo(traversal, at, this.first, 0);
  }

  /** With `child` -1, the machine stops and shows nothing. */
  jump(traversal: Traversal, at: number, child: number, fade = 0): void {
    traversal.state[at + GOAL] = 0;
    this.saveCurrent(traversal.state, at);
    this.switchTo(traversal, at, child, fade);
  }

  travel({ state }: Traversal, at: number, target: Node): void {
    const child = this.childToward(target);
    const again = target.parent === this && this.route(child, child) !== undefined;
    state[at + GOAL] = child !== this.current(state, at) || again ? target.id : 0;
  }

  override cancelTravel(state: number[], at: number): void {
    state[at + GOAL] = 0;
  }

  next(traversal: Traversal, at: number): void {
    this.step(traversal, at, NONE, NONE, true);
  }

  override react(traversal: Traversal, at: number): void {
    const from = this.current(traversal.state, at);
    const used = this.step(traversal, at, NONE, NONE, false);
    if (used) this.chain(traversal, at, [from], used);
    this.reactCurrent(traversal, at);
  }

  /** Goes on through edges with no fade, and stops before any state would come twice. */
  private chain(traversal: Traversal, at: number, visited: number[], used: readonly number[]): void {
    let spent: readonly number[] | undefined = used;
    while (spent && !this.isFading(traversal.state, at) && visited.length <= this.children.length) {
      visited.push(this.current(traversal.state, at));
      spent = this.step(traversal, at, visited, spent, false);
    }
  }

  /**
   * Takes one edge if it can. Returns the triggers spent so far, or undefined if no other edge may follow in this step.
   */
  private step(
    traversal: Traversal,
    at: number,
    visited: readonly number[],
    spent: readonly number[],
    now: boolean,
  ): readonly number[] | undefined {
    const { state } = traversal;
    const current = this.current(state, at);
    const goal = state[at + GOAL] > 0 ? this.nodes[state[at + GOAL]] : undefined;
    const fading = !now && this.isFading(state, at);
    const winner = current < 0 ? undefined : this.pick(traversal, at, current, spent, fading || goal !== undefined);
    if (winner && (now || this.isDue(traversal, at, winner)) && !visited.includes(winner.to)) {
      const used = this.consume(traversal, at, winner, spent);
      state[at + GOAL] = 0;
      this.take(traversal, at, winner, now);
      return used;
    }
    const destination = goal ? this.childToward(goal) : -1;
    if (!goal || destination < 0) return undefined;
    const edge = current < 0 ? undefined : this.route(current, destination);
    if (!edge) this.jump(traversal, at, destination);
    else if (now || ((edge.interrupt || !fading) && this.isDue(traversal, at, edge) && !visited.includes(edge.to))) {
      this.take(traversal, at, edge, now);
    } else return undefined;
    if (this.current(state, at) !== destination) return spent;
    state[at + GOAL] = 0;
    activateBelow(traversal, this, at, goal);
    // The machine has arrived, and shows the goal for at least this step.
    return undefined;
  }

  private route(from: number, goal: number): Edge | undefined {
    this.routes[goal] ??= routesTo(goal, this.edges, this.children.length);
    return this.routes[goal][from];
  }

  private pick(
    traversal: Traversal,
    at: number,
    current: number,
    spent: readonly number[],
    busy: boolean,
  ): Edge | undefined {
    const edges = this.autoEdges[current];
    for (let i = 0; i < edges.length; i++) {
      if ((edges[i].interrupt || !busy) && this.holds(traversal, at, edges[i], spent)) return edges[i];
    }
    return undefined;
  }

  private holds(traversal: Traversal, at: number, edge: Edge, spent: readonly number[]): boolean {
    const { ranges, window } = edge;
    for (let i = 0; i < ranges.length; i++) {
      const { slot, low, high, trigger } = ranges[i];
      if (traversal.state[slot] < low || traversal.state[slot] > high || (trigger && spent.includes(slot)))
        return false;
    }
    if (edge.action !== undefined && !traversal.actions.check(edge.action, false)) return false;
    if (window) {
      super.time(traversal, at);
      if (traversal.timing.position < window[0] || traversal.timing.position > window[1]) return false;
    }
    return !edge.condition || Boolean(edge.condition(this.conditionContext(traversal, at, spent, undefined)));
  }

  private conditionContext(
    traversal: Traversal,
    at: number,
    spent: readonly number[],
    seen: number[] | undefined,
  ): ConditionContext {
    traversal.nodeScratch[this.id] ??= new ConditionContext(this.parameters);
    const context = traversal.nodeScratch[this.id] as ConditionContext;
    super.time(traversal, at);
    context.position = traversal.timing.position as Fx;
    context.state = traversal.state;
    context.queue = traversal.actions;
    context.spent = spent;
    context.seen = seen;
    context.consuming = seen !== undefined;
    return context;
  }

  /** Consumes the actions of an edge that is being taken, and adds its triggers to those that are spent. */
  private consume(traversal: Traversal, at: number, edge: Edge, spent: readonly number[]): number[] {
    const used = spent.slice();
    for (const { slot, trigger } of edge.ranges) if (trigger) used.push(slot);
    edge.condition?.(this.conditionContext(traversal, at, spent, used));
    if (edge.action !== undefined) traversal.actions.check(edge.action, true);
    return used;
  }

  private isDue(traversal: Traversal, at: number, edge: Edge): boolean {
    if (edge.switch !== 'atEnd') return true;
    const ends = this.isEnding(traversal, at, readDuration(edge.fade, traversal.state), edge.inertial);
    return ends && (edge.breakLoop || !traversal.timing.loops);
  }

  private take(traversal: Traversal, at: number, edge: Edge, early: boolean): void {
    const { state } = traversal;
    const child = this.children[edge.to];
    const childAt = this.currentAt(at);
    super.time(traversal, at);
    const { position } = traversal.timing;
    this.saveCurrent(state, at);
    const fade = readDuration(edge.fade, state);
    this.switchTo(traversal, at, edge.to, fade, edge.curve, edge.switch === 'atEnd' && !early, edge.inertial);
    if (!edge.reset) for (let i = 0; i < child.size; i++) state[childAt + i] = state[at + this.savedAt[edge.to] + i];
    if (edge.switch === 'sync') child.seek(traversal, childAt, position);
  }

  private saveCurrent(state: number[], at: number): void {
    const current = this.current(state, at);
    if (current < 0 || this.savedAt[current] < 0) return;
    for (let i = 0; i < this.children[current].size; i++)
      state[at + this.savedAt[current] + i] = state[this.currentAt(at) + i];
  }

  /** The time of the current state. The machine only ends with one of its end states. */
  override time(traversal: Traversal, at: number): void {
    super.time(traversal, at);
    if (this.ends[this.current(traversal.state, at)] !== false) return;
    traversal.timing.remaining = FOREVER;
    traversal.timing.wrapped = false;
  }
}
