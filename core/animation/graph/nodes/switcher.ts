import { ONE } from '../../../base/math/scalar.ts';
import { requireInteger } from '../../../base/support/errors.ts';
import type { Scope } from '../builder.ts';
import type { CrossFading } from '../definition/nodes.ts';
import { type Curve, linear } from '../runtime/fade-curve.ts';
import { Node } from '../runtime/node.ts';
import { FOREVER, fraction, times } from '../runtime/timing.ts';
import type { Run } from '../runtime/traversal.ts';

// Its memory, before the lanes.
const ELAPSED = 0;
/** The length of the fade that is running, or 0. */
const FADE = 1;
/** Twice the index of the fade's curve, plus 1 if the child that was left is playing out to its end. */
const STYLE = 2;
export const SWITCHER_SIZE = 3;

// A lane, before its child's memory.
/** The child's index plus 1, or 0 for an empty lane. */
const CHILD = 0;
/** Its part of the weight that the lanes which are fading out have between them. */
const SHARE = 1;
const LANE_HEADER = 2;

/** Enough for a hit in a fade, and another in that one's, while a state stays short. */
const DEFAULT_OVERLAP = 4;
const MOST_OVERLAP = 16;
/** A guess at how much more a pose changes when weight moves to other children than to the same at another time. */
const STRANGER_LOSS = 4;

/**
 * A node that shows one child at a time and cross-fades between them. Its memory has a few lanes, each as large as the
 * largest child: the current child is in the first, and those fading out follow, the latest first.
 */
export abstract class Switcher extends Node {
  protected readonly curves: Curve[] = [linear];
  private readonly laneCount: number;
  private readonly fadesMotion: boolean;
  private readonly lanesAt: number;
  private laneSize = 0;

  constructor(scope: Scope, type: string, options: CrossFading, ownSize: number) {
    super(scope, type, ownSize);
    this.lanesAt = ownSize;
    this.laneCount = requireInteger(
      `the overlap of ${scope.label}`,
      options.overlap ?? DEFAULT_OVERLAP,
      2,
      MOST_OVERLAP,
    );
    this.fadesMotion = options.fadeRootMotion === true;
    this.reacts = true;
  }

  protected adoptAll(children: readonly Node[]): void {
    for (const child of children) this.adopt(child, true);
    this.laneSize = LANE_HEADER + Math.max(...children.map((child) => child.size));
    this.size += this.laneCount * this.laneSize;
  }

  /** Makes a child current at once, from its start. Without `fade`, the node chooses. */
  abstract jump(run: Run, at: number, child: number, fade?: number): void;

  /** Heads for a node below, by the node's own rules. */
  abstract travel(run: Run, at: number, target: Node): void;

  cancelTravel(_state: number[], _at: number): void {}

  /** Moves on now, without waiting for an end or for a fade. */
  abstract next(run: Run, at: number): void;

  /** The index of the current child, or -1. */
  current(state: readonly number[], at: number): number {
    return this.childIn(state, at + this.lanesAt);
  }

  protected currentAt(at: number): number {
    return at + this.lanesAt + LANE_HEADER;
  }

  protected isFading(state: readonly number[], at: number): boolean {
    return state[at + FADE] > 0;
  }

  private childIn(state: readonly number[], lane: number): number {
    const child = state[lane + CHILD] - 1;
    return child >= 0 && child < this.children.length ? child : -1;
  }

  override childAt(state: readonly number[], at: number, child: number): number {
    return child === this.current(state, at) ? this.currentAt(at) : -1;
  }

  private fadedIn(state: readonly number[], at: number, elapsed: number): number {
    return this.isFading(state, at)
      ? (this.curves[state[at + STYLE] >> 1] ?? linear)(fraction(elapsed, state[at + FADE]))
      : ONE;
  }

  process(run: Run, at: number, delta: number, weight: number, motion: number): void {
    const { state } = run;
    const current = this.current(state, at);
    if (current < 0) return;
    if (this.isFading(state, at) && !run.settled) this.crossFade(run, at, delta, weight, motion);
    else run.visit(this.children[current], this.currentAt(at), delta, weight, motion);
  }

  private crossFade(run: Run, at: number, delta: number, weight: number, motion: number): void {
    const { state, advancing, leaving } = run;
    const current = this.children[this.current(state, at)];
    const elapsed = state[at + ELAPSED];
    const after = advancing ? Math.min(state[at + FADE], elapsed + Math.abs(delta)) : elapsed;
    // Keys and root motion are weighed in the middle of the step, so that its first and last still count.
    const level = this.fadedIn(state, at, elapsed + ((after - elapsed) >> 1));
    const amount = advancing ? Math.max(1, Math.min(ONE - 1, level)) : level;
    const playsOut = (state[at + STYLE] & 1) === 1;
    const first = at + this.lanesAt;
    const comingKeeps = advancing && this.keepsMotion(run, first);
    const goingKeeps = advancing && playsOut && this.keepsMotion(run, first + this.laneSize);
    const fadingMotion = comingKeeps || goingKeeps ? 0 : motion - times(motion, amount);
    const fadingWeight = weight - times(weight, amount);
    // The oldest goes first, since the last layer wins a discrete value.
    for (let i = this.laneCount - 1; i > 0; i--) {
      const lane = first + i * this.laneSize;
      const child = this.childIn(state, lane);
      if (child < 0) continue;
      const finishing = playsOut && i === 1;
      const laneMotion = finishing && goingKeeps ? motion : times(fadingMotion, state[lane + SHARE]);
      run.leaving = leaving || !finishing;
      run.visit(this.children[child], lane + LANE_HEADER, delta, times(fadingWeight, state[lane + SHARE]), laneMotion);
    }
    run.leaving = leaving;
    const currentMotion = comingKeeps ? motion : goingKeeps ? 0 : motion - fadingMotion;
    run.visit(current, first + LANE_HEADER, delta, weight - fadingWeight, currentMotion);
    if (!advancing) return;
    if (after < state[at + FADE]) state[at + ELAPSED] = after;
    else this.endFade(state, at);
  }

  /** Whether a lane holds something that plays once and has root motion to give, all of which should arrive. */
  private keepsMotion(run: Run, lane: number): boolean {
    const child = this.childIn(run.state, lane);
    if (this.fadesMotion || child < 0 || !this.children[child].moves) return false;
    this.children[child].time(run, lane + LANE_HEADER);
    return !run.timing.loops && run.timing.remaining > 0;
  }

  private endFade(state: number[], at: number): void {
    state[at + ELAPSED] = state[at + FADE] = state[at + STYLE] = 0;
    const first = at + this.lanesAt;
    for (let i = this.laneSize; i < this.laneCount * this.laneSize; i++) state[first + i] = 0;
  }

  /** Makes a child current, or none for -1. All that shows keeps its weight, and fades out from there. */
  protected switchTo(run: Run, at: number, child: number, fade: number, curve = 0, playsOut = false): void {
    const { state } = run;
    const first = at + this.lanesAt;
    if (child >= 0 && this.children[child].captures) run.capture();
    if (fade > 0 && this.current(state, at) >= 0) {
      const stays = this.retireCurrent(state, at);
      state[at + ELAPSED] = 0;
      state[at + FADE] = fade;
      state[at + STYLE] = curve * 2 + (playsOut && stays ? 1 : 0);
    } else this.endFade(state, at);
    for (let i = 0; i < this.laneSize; i++) state[first + i] = 0;
    state[first + CHILD] = child + 1;
    if (child >= 0) this.children[child].start(run, first + LANE_HEADER);
  }

  /** Frees the first lane, at the cost of another if none is empty. Returns whether the current child stays. */
  private retireCurrent(state: number[], at: number): boolean {
    const { laneSize } = this;
    const first = at + this.lanesAt;
    const end = first + this.laneCount * laneSize;
    const level = this.fadedIn(state, at, state[at + ELAPSED]);
    state[first + SHARE] = level;
    for (let lane = first + laneSize; lane < end; lane += laneSize) {
      state[lane + SHARE] = times(state[lane + SHARE], ONE - level);
    }
    const dropped = this.dropLane(state, first, end);
    for (let i = dropped + laneSize - 1; i >= first + laneSize; i--) state[i] = state[i - laneSize];
    let total = 0;
    for (let lane = first + laneSize; lane < end; lane += laneSize) total += state[lane + SHARE];
    for (let lane = first + laneSize; lane < end; lane += laneSize) {
      if (state[lane + SHARE] > 0) state[lane + SHARE] = fraction(state[lane + SHARE], total);
    }
    return dropped !== first;
  }

  /** Chooses the lane that will be missed least. Its share goes to a lane with the same child, if there is one. */
  private dropLane(state: number[], first: number, end: number): number {
    let dropped = first;
    let heir = -1;
    let least = FOREVER;
    for (let lane = first; lane < end; lane += this.laneSize) {
      let twin = -1;
      for (let other = first; other < end && (twin < 0 || other < lane); other += this.laneSize) {
        if (other !== lane && state[other + CHILD] === state[lane + CHILD]) twin = other;
      }
      const loss = state[lane + SHARE] * (twin < 0 ? STRANGER_LOSS : 1);
      if (loss > least) continue;
      least = loss;
      dropped = lane;
      heir = twin;
    }
    if (heir >= 0) state[heir + SHARE] += state[dropped + SHARE];
    return dropped;
  }

  protected reactCurrent(run: Run, at: number): void {
    const current = this.current(run.state, at);
    if (current >= 0 && this.children[current].reacts) this.children[current].react(run, this.currentAt(at));
  }

  override time(run: Run, at: number): void {
    const current = this.current(run.state, at);
    if (current >= 0) this.children[current].time(run, this.currentAt(at));
    else run.timing.setPlayhead(0, 0, false);
  }

  override caption({ state }: Run, at: number): string {
    return this.nameOf(this.current(state, at));
  }

  nameOf(child: number): string {
    return child < 0 ? '' : this.children[child].name;
  }
}

/** Makes `target` active below a node that has only just started, and so has nothing to fade from. */
export function openAt(run: Run, node: Node, at: number, target: Node): void {
  const child = node.toward(target);
  if (child < 0) return;
  if (node instanceof Switcher && node.current(run.state, at) !== child) node.jump(run, at, child, 0);
  const childAt = node.childAt(run.state, at, child);
  if (childAt >= 0) openAt(run, node.children[child], childAt, target);
}
