import { ONE } from '../../../base/math/scalar.ts';
import { requireInteger } from '../../../base/support/checks.ts';
import type { NodeScope } from '../builder.ts';
import type { CrossFading, Fading } from '../definition/nodes.ts';
import { type FadeCurve, linear } from '../runtime/fade-curve.ts';
import { Node } from '../runtime/node.ts';
import { FOREVER, fraction, mulFixed } from '../runtime/timing.ts';
import type { Traversal } from '../runtime/traversal.ts';

// A cross-fader's memory starts with the running fade. A subclass's own numbers follow, and then the playbacks.
const ELAPSED = 0;
/** The length of the fade that is running, or 0. */
const FADE = 1;
/** The index of the fade's curve times 2, plus 1 if the outgoing child is playing out to its end. Or `INERTIAL`. */
const FADE_MODE = 2;
/** An inertial fade shows only the current child. It is timed here too, so that it holds back the same transitions. */
const INERTIAL = -1;
export const CROSS_FADER_SIZE = 3;

// A playback is one child that is showing: these two numbers, and then the child's memory.
/** The child's index plus 1, or 0 if the playback is unused. */
const CHILD = 0;
/** Its weight relative to the other playbacks that are fading out. These weights sum to 1. */
const WEIGHT = 1;
const PLAYBACK_HEADER = 2;

/** Four playbacks let a fade be interrupted twice, and keep the state short. */
const DEFAULT_OVERLAP = 4;
const MAX_OVERLAP = 16;
/**
 * An estimate of how much more the pose jumps if a dropped playback's weight goes to other children, rather than to
 * another playback of the same child.
 */
const OTHER_CHILD_LOSS = 4;

/**
 * The base of state machines and transition nodes: it shows one child at a time, and cross-fades between them. Its
 * memory has room for `overlap` playbacks, each as large as the largest child. The first is the current child, and
 * those fading out follow, the latest first.
 */
export abstract class CrossFader extends Node {
  protected readonly curves: FadeCurve[] = [linear];
  /** Whether its fades are inertial, unless a transition says otherwise. */
  protected readonly inertial: boolean;
  private readonly playbackCount: number;
  private readonly fadesMotion: boolean;
  private readonly playbacksOffset: number;
  private playbackSize = 0;

  constructor(scope: NodeScope, type: string, options: CrossFading & Fading, ownSize: number) {
    super(scope, type, ownSize);
    this.playbacksOffset = ownSize;
    this.playbackCount = requireInteger(
      `the overlap of ${scope.label}`,
      options.overlap ?? DEFAULT_OVERLAP,
      2,
      MAX_OVERLAP,
    );
    this.fadesMotion = options.fadeRootMotion === true;
    this.inertial = scope.inertial('inertial flag', options.inertial, options.curve);
    this.reacts = true;
  }

  protected addChildren(children: readonly Node[]): void {
    for (const child of children) this.addChild(child, true);
    this.playbackSize = PLAYBACK_HEADER + Math.max(...children.map((child) => child.size));
    this.size += this.playbackCount * this.playbackSize;
  }

  /** Makes a child current at once, from its start. Without `fade`, the node chooses. */
  abstract jump(traversal: Traversal, at: number, child: number, fade?: number): void;

  /** Heads for a node below, by the node's own rules. */
  abstract travel(traversal: Traversal, at: number, target: Node): void;

  cancelTravel(_state: number[], _at: number): void {}

  /** Moves on now, without waiting for an end or for a fade. */
  abstract next(traversal: Traversal, at: number): void;

  /** The index of the current child, or -1. */
  current(state: readonly number[], at: number): number {
    return this.childIn(state, at + this.playbacksOffset);
  }

  protected currentAt(at: number): number {
    return at + this.playbacksOffset + PLAYBACK_HEADER;
  }

  protected isFading(state: readonly number[], at: number): boolean {
    return state[at + FADE] > 0;
  }

  private childIn(state: readonly number[], playbackAt: number): number {
    const child = state[playbackAt + CHILD] - 1;
    return child >= 0 && child < this.children.length ? child : -1;
  }

  protected override startsLater(): boolean {
    return true;
  }

  override childAt(state: readonly number[], at: number, child: number): number {
    return child === this.current(state, at) ? this.currentAt(at) : -1;
  }

  private fadedIn(state: readonly number[], at: number, elapsed: number): number {
    return this.isFading(state, at) && state[at + FADE_MODE] !== INERTIAL
      ? (this.curves[state[at + FADE_MODE] >> 1] ?? linear)(fraction(elapsed, state[at + FADE]))
      : ONE;
  }

  process(traversal: Traversal, at: number, delta: number, weight: number, motion: number): void {
    const { state } = traversal;
    const current = this.current(state, at);
    if (current < 0) return;
    const fades = this.isFading(state, at) && !traversal.settled;
    if (fades && state[at + FADE_MODE] !== INERTIAL) this.crossFade(traversal, at, delta, weight, motion);
    else traversal.visit(this.children[current], this.currentAt(at), delta, weight, motion);
    if (!fades || !traversal.advancing) return;
    const elapsed = state[at + ELAPSED] + Math.abs(delta);
    if (elapsed < state[at + FADE]) state[at + ELAPSED] = elapsed | 0;
    else this.endFade(state, at);
  }

  private crossFade(traversal: Traversal, at: number, delta: number, weight: number, motion: number): void {
    const { state, advancing, leaving } = traversal;
    const current = this.children[this.current(state, at)];
    const elapsed = state[at + ELAPSED];
    const after = advancing ? Math.min(state[at + FADE], elapsed + Math.abs(delta)) : elapsed;
    // Keys and root motion are weighed in the middle of the step, so that its first and last still count.
    const currentWeight = this.fadedIn(state, at, elapsed + ((after - elapsed) >> 1));
    const amount = advancing ? Math.max(1, Math.min(ONE - 1, currentWeight)) : currentWeight;
    const playsOut = (state[at + FADE_MODE] & 1) === 1;
    const first = at + this.playbacksOffset;
    const incomingKeepsMotion = advancing && this.keepsRootMotion(traversal, first);
    const outgoingKeepsMotion = advancing && playsOut && this.keepsRootMotion(traversal, first + this.playbackSize);
    const fadingMotion = incomingKeepsMotion || outgoingKeepsMotion ? 0 : motion - mulFixed(motion, amount);
    const fadingWeight = weight - mulFixed(weight, amount);
    // The oldest goes first, since the last layer wins a discrete value.
    for (let i = this.playbackCount - 1; i > 0; i--) {
      const playbackAt = first + i * this.playbackSize;
      const child = this.childIn(state, playbackAt);
      if (child < 0) continue;
      const finishing = playsOut && i === 1;
      const playbackMotion =
        finishing && outgoingKeepsMotion ? motion : mulFixed(fadingMotion, state[playbackAt + WEIGHT]);
      traversal.leaving = leaving || !finishing;
      traversal.visit(
        this.children[child],
        playbackAt + PLAYBACK_HEADER,
        delta,
        mulFixed(fadingWeight, state[playbackAt + WEIGHT]),
        playbackMotion,
      );
    }
    traversal.leaving = leaving;
    const currentMotion = incomingKeepsMotion ? motion : outgoingKeepsMotion ? 0 : motion - fadingMotion;
    traversal.visit(current, first + PLAYBACK_HEADER, delta, weight - fadingWeight, currentMotion);
  }

  /** Whether a playback keeps its full root motion through a fade, as an unfinished child that plays once does. */
  private keepsRootMotion(traversal: Traversal, playbackAt: number): boolean {
    const child = this.childIn(traversal.state, playbackAt);
    if (this.fadesMotion || child < 0 || !this.children[child].hasRootMotion) return false;
    this.timeToEnd(traversal, this.children[child], playbackAt + PLAYBACK_HEADER);
    return !traversal.timing.loops && traversal.timing.remaining > 0;
  }

  private endFade(state: number[], at: number): void {
    state[at + ELAPSED] = state[at + FADE] = state[at + FADE_MODE] = 0;
    const first = at + this.playbacksOffset;
    for (let i = this.playbackSize; i < this.playbackCount * this.playbackSize; i++) state[first + i] = 0;
  }

  /** Makes a child current, or none for -1. Whatever is showing keeps its weight, and fades out from there. */
  protected switchTo(
    traversal: Traversal,
    at: number,
    child: number,
    fade: number,
    curve = 0,
    playsOut = false,
    inertial = this.inertial,
  ): void {
    const { state } = traversal;
    const first = at + this.playbacksOffset;
    if (child >= 0 && this.children[child].captures) traversal.capture();
    if (fade <= 0 || this.current(state, at) < 0) {
      // A cut must show the new child as it is.
      if (state[at + FADE_MODE] === INERTIAL) traversal.inertia?.clear(state);
      this.endFade(state, at);
    } else if (inertial) {
      traversal.beginInertia(fade);
      this.endFade(state, at);
      state[at + FADE] = fade;
      state[at + FADE_MODE] = INERTIAL;
    } else {
      const stays = this.retireCurrent(state, at);
      state[at + ELAPSED] = 0;
      state[at + FADE] = fade;
      state[at + FADE_MODE] = curve * 2 + (playsOut && stays ? 1 : 0);
    }
    for (let i = 0; i < this.playbackSize; i++) state[first + i] = 0;
    state[first + CHILD] = child + 1;
    if (child >= 0) this.children[child].start(traversal, first + PLAYBACK_HEADER);
  }

  /**
   * Moves the current playback among those fading out, and drops one if none is unused. Returns false if it dropped the
   * current one.
   */
  private retireCurrent(state: number[], at: number): boolean {
    const { playbackSize } = this;
    const first = at + this.playbacksOffset;
    const end = first + this.playbackCount * playbackSize;
    const currentWeight = this.fadedIn(state, at, state[at + ELAPSED]);
    state[first + WEIGHT] = currentWeight;
    for (let playbackAt = first + playbackSize; playbackAt < end; playbackAt += playbackSize) {
      state[playbackAt + WEIGHT] = mulFixed(state[playbackAt + WEIGHT], ONE - currentWeight);
    }
    const dropped = this.dropPlayback(state, first, end);
    for (let i = dropped + playbackSize - 1; i >= first + playbackSize; i--) state[i] = state[i - playbackSize];
    let total = 0;
    for (let playbackAt = first + playbackSize; playbackAt < end; playbackAt += playbackSize)
      total += state[playbackAt + WEIGHT];
    for (let playbackAt = first + playbackSize; playbackAt < end; playbackAt += playbackSize) {
      if (state[playbackAt + WEIGHT] > 0) state[playbackAt + WEIGHT] = fraction(state[playbackAt + WEIGHT], total);
    }
    return dropped !== first;
  }

  /** Chooses the playback whose loss changes the pose least. Its weight goes to another of the same child, if any. */
  private dropPlayback(state: number[], first: number, end: number): number {
    let dropped = first;
    let receiver = -1;
    let minLoss = FOREVER;
    for (let playbackAt = first; playbackAt < end; playbackAt += this.playbackSize) {
      let sameChildAt = -1;
      for (
        let otherAt = first;
        otherAt < end && (sameChildAt < 0 || otherAt < playbackAt);
        otherAt += this.playbackSize
      ) {
        if (otherAt !== playbackAt && state[otherAt + CHILD] === state[playbackAt + CHILD]) sameChildAt = otherAt;
      }
      const loss = state[playbackAt + WEIGHT] * (sameChildAt < 0 ? OTHER_CHILD_LOSS : 1);
      if (loss > minLoss) continue;
      minLoss = loss;
      dropped = playbackAt;
      receiver = sameChildAt;
    }
    if (receiver >= 0) state[receiver + WEIGHT] += state[dropped + WEIGHT];
    return dropped;
  }

  protected reactCurrent(traversal: Traversal, at: number): void {
    const current = this.current(traversal.state, at);
    if (current >= 0 && this.children[current].reacts) this.children[current].react(traversal, this.currentAt(at));
  }

  override time(traversal: Traversal, at: number): void {
    const current = this.current(traversal.state, at);
    if (current >= 0) this.children[current].time(traversal, this.currentAt(at));
    else traversal.timing.setPlayhead(0, 0, false);
  }

  /**
   * Whether it is time to leave the current child at its end, or as its loop comes round. An inertial fade plays none of
   * what is left, so it waits for all of the child's keys and root motion.
   */
  protected isEnding(traversal: Traversal, at: number, fade: number, inertial: boolean): boolean {
    this.timeToEnd(traversal, this.children[this.current(traversal.state, at)], this.currentAt(at));
    return traversal.timing.remainingInCycle <= (inertial ? 0 : fade);
  }

  override caption({ state }: Traversal, at: number): string {
    return this.nameOf(this.current(state, at));
  }

  nameOf(child: number): string {
    return child < 0 ? '' : this.children[child].name;
  }
}

/** Makes `target` active below a node that has only just started, and so has nothing to fade from. */
export function activateBelow(traversal: Traversal, node: Node, at: number, target: Node): void {
  const child = node.childToward(target);
  if (child < 0) return;
  if (node instanceof CrossFader && node.current(traversal.state, at) !== child) node.jump(traversal, at, child, 0);
  const childAt = node.childAt(traversal.state, at, child);
  if (childAt >= 0) activateBelow(traversal, node.children[child], childAt, target);
}
