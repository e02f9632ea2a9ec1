import { requireFlag, requireInteger } from '../../../base/support/checks.ts';
import type { NodeScope } from '../builder.ts';
import type { BlendSpace1DNode, BlendSpace2DNode } from '../definition/nodes.ts';
import type { GraphParameters } from '../definition/parameters.ts';
import { Node } from '../runtime/node.ts';
import type { Operand } from '../runtime/parameters.ts';
import { FOREVER, mulFixed, playheadTime } from '../runtime/timing.ts';
import type { Traversal } from '../runtime/traversal.ts';
import { ClipPlayer, rescaleTime } from './clip.ts';
import { SpaceLayout } from './space-layout.ts';
import { type Point, type Triangle, triangulate } from './triangulate.ts';

type Definition = BlendSpace1DNode<GraphParameters> | BlendSpace2DNode<GraphParameters>;

// The memory of an in-phase space. Its plain clips read these too, and have no memory of their own.
const PLAYHEAD = 0;
/** The length of the blended cycle when the playhead last moved. */
const CYCLE = 1;

/** The limit is low because `triangulate` tries every triple of points. */
const MAX_POINTS = 64;

function compileLayout(scope: NodeScope, definition: Definition): SpaceLayout {
  const count = requireInteger(`the number of points of ${scope.label}`, definition.points?.length, 1, MAX_POINTS);
  const points = definition.points.map(({ at }, i): Point => {
    const [x, y] = definition.type === 'blendSpace1D' ? [at, 0] : [at].flat();
    return [scope.number(`x of point ${i}`, x), scope.number(`y of point ${i}`, y)];
  });
  points.forEach(([x, y], i) => {
    const first = points.findIndex((other) => other[0] === x && other[1] === y);
    if (first < i) scope.fail(`has its points ${first} and ${i} in the same place; move or remove one`);
  });
  if (definition.type === 'blendSpace1D') return new SpaceLayout(points, []);
  const triangles: readonly Triangle[] = definition.triangles ?? triangulate(points);
  for (const triangle of triangles) {
    for (const i of [0, 1, 2]) requireInteger(`a corner of a triangle of ${scope.label}`, triangle[i], 0, count - 1);
    if (new Set(triangle).size !== 3) scope.fail(`has the triangle [${triangle}]; give it three different points`);
  }
  return new SpaceLayout(points, triangles);
}

export class BlendSpace extends Node {
  private readonly layout: SpaceLayout;
  private readonly x: Operand;
  private readonly y: Operand;
  private readonly inPhase: boolean;
  private readonly loop: boolean;
  /** For each point, whether it keeps its own pace and has no say in the cycle. */
  private readonly outOfPhase: readonly boolean[];
  /** For each point, the length of its clip if that follows the space's own playhead, or else 0. */
  private readonly phasedLengths: number[] = [];

  constructor(scope: NodeScope, definition: Definition) {
    super(scope, definition.type, definition.inPhase === false ? 0 : 2);
    this.layout = compileLayout(scope, definition);
    this.outOfPhase = definition.points.map(
      ({ inPhase = true }, i) => !requireFlag(`the inPhase of point ${i} of ${scope.label}`, inPhase),
    );
    this.inPhase = definition.inPhase !== false;
    this.x = scope.operand('x', definition.x);
    this.y = scope.operand('y', definition.type === 'blendSpace2D' ? definition.y : 0);
    const children = definition.points.map(({ node }, i) => scope.child(String(i), node));
    this.loop = !children.every((child, i) => this.outOfPhase[i] || child.playsOnce());
    children.forEach((child, i) => {
      const phased = this.inPhase && !this.outOfPhase[i] && child instanceof ClipPlayer && child.followPhase(this.loop);
      this.phasedLengths.push(phased ? child.clip.length : 0);
      this.addChild(child);
      if (phased) this.offsets[i] = 0;
    });
  }

  override start(traversal: Traversal, at: number): void {
    super.start(traversal, at);
    const { state } = traversal;
    if (!this.inPhase || this.loop || !this.startsAtEnd(state)) return;
    state[at + PLAYHEAD] = state[at + CYCLE] = this.blendedCycle(traversal, at, this.weigh(traversal));
  }

  private weigh({ state, nodeScratch }: Traversal): Int32Array {
    nodeScratch[this.id] ??= new Int32Array(this.children.length);
    return this.layout.weigh(this.x.read(state), this.y.read(state), nodeScratch[this.id] as Int32Array);
  }

  /** The length of a point's cycle, or 0 if it has none and so runs at its own pace. */
  private cycleOf(traversal: Traversal, at: number, point: number): number {
    if (this.phasedLengths[point] > 0) return this.phasedLengths[point];
    if (this.outOfPhase[point]) return 0;
    this.children[point].time(traversal, at + this.offsets[point]);
    return traversal.timing.duration < FOREVER ? traversal.timing.duration : 0;
  }

  /** The weighted mean of the cycles. While only still poses show, the playhead keeps its pace. */
  private blendedCycle(traversal: Traversal, at: number, weights: Int32Array): number {
    let sum = 0;
    let total = 0;
    for (let i = 0; i < weights.length; i++) {
      const cycle = weights[i] > 0 ? this.cycleOf(traversal, at, i) : 0;
      sum += cycle * weights[i];
      if (cycle > 0) total += weights[i];
    }
    return total > 0 ? (sum / total) | 0 : traversal.state[at + CYCLE];
  }

  /** The playhead, rescaled from the stored cycle length to `cycle`. */
  private timeIn(state: readonly number[], at: number, cycle: number): number {
    const last = state[at + CYCLE];
    return rescaleTime(playheadTime(state[at + PLAYHEAD], last, this.loop), last, cycle);
  }

  process(traversal: Traversal, at: number, delta: number, weight: number, motion: number): void {
    const { state, advancing } = traversal;
    const weights = this.weigh(traversal);
    const lastCycle = this.inPhase ? state[at + CYCLE] : 0;
    const lastTime = this.inPhase ? this.timeIn(state, at, lastCycle) : 0;
    const movesPlayhead = this.inPhase && advancing && delta !== 0;
    if (movesPlayhead) {
      const cycle = this.blendedCycle(traversal, at, weights);
      // Rounding up here undoes the rounding down, so that a change of cycle never takes a clip backwards.
      const time = cycle === lastCycle || lastCycle <= 0 ? lastTime : Math.ceil((lastTime * cycle) / lastCycle);
      state[at + PLAYHEAD] = (time + delta) | 0;
      state[at + CYCLE] = cycle;
    }
    for (let i = 0; i < weights.length; i++) {
      // A point with its own playhead must advance even at weight 0.
      if (weights[i] === 0 && (this.phasedLengths[i] > 0 || !advancing) && !traversal.tracer) continue;
      const cycle = movesPlayhead || (this.inPhase && traversal.tracer) ? this.cycleOf(traversal, at, i) : 0;
      let step = delta;
      if (cycle > 0 && !movesPlayhead) step = rescaleTime(delta, lastCycle, cycle);
      else if (cycle > 0 && state[at + CYCLE] > 0) {
        step = rescaleTime(state[at + PLAYHEAD], state[at + CYCLE], cycle) - rescaleTime(lastTime, lastCycle, cycle);
      }
      traversal.visit(
        this.children[i],
        at + this.offsets[i],
        step,
        mulFixed(weight, weights[i]),
        mulFixed(motion, weights[i]),
      );
    }
  }

  override seek(traversal: Traversal, at: number, time: number): void {
    if (!this.inPhase) {
      super.seek(traversal, at, time);
      return;
    }
    const cycle = this.blendedCycle(traversal, at, this.weigh(traversal));
    const playhead = playheadTime(time, cycle, this.loop);
    traversal.state[at + PLAYHEAD] = playhead;
    traversal.state[at + CYCLE] = cycle;
    for (let i = 0; i < this.children.length; i++) {
      this.children[i].time(traversal, at + this.offsets[i]);
      const to = this.outOfPhase[i] ? time : rescaleTime(playhead, cycle, traversal.timing.length);
      this.children[i].seek(traversal, at + this.offsets[i], to);
    }
  }

  private showsAnyInPhase(weights: Int32Array): boolean {
    for (let i = 0; i < weights.length; i++) if (weights[i] > 0 && !this.outOfPhase[i]) return true;
    return false;
  }

  /** The blended cycle or, if no point that shows is in phase, the time of the heaviest. */
  override time(traversal: Traversal, at: number): void {
    const { state, timing } = traversal;
    const weights = this.weigh(traversal);
    if (this.inPhase && this.showsAnyInPhase(weights)) {
      const cycle = this.blendedCycle(traversal, at, weights);
      const playhead = state[at + PLAYHEAD];
      timing.setPlayhead(this.timeIn(state, at, cycle), cycle, this.loop);
      timing.wrapped = this.loop && playhead !== playheadTime(playhead, state[at + CYCLE], true);
      return;
    }
    let heaviest = 0;
    for (let i = 1; i < weights.length; i++) if (weights[i] > weights[heaviest]) heaviest = i;
    this.children[heaviest].time(traversal, at + this.offsets[heaviest]);
  }
}
