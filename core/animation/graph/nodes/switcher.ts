import { ONE } from '../../../base/math/scalar.ts';
import { requireInteger } from '../../../base/support/checks.ts';
import type { NodeScope } from '../builder.ts';
import type { CrossFading } from '../definition/nodes.ts';
import { type FadeCurve, linear } from '../runtime/fade-curve.ts';
import { Node } from '../runtime/node.ts';
import { FOREVER, fraction, mulClamped } from '../runtime/timing.ts';
import type { Traversal } from '../runtime/traversal.ts';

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
const FADE_SLOT_HEADER = 2;

/** Enough for a hit in a fade, and another in that one's, while a state stays short. */
const DEFAULT_OVERLAP = 4;
const MAX_OVERLAP = 16;
/** A guess at how much more a pose changes when weight moves to other children than to the same at another time. */
const OTHER_CHILD_LOSS = 4;

/**
 * A node that shows one child at a time and cross-fades between them. Its memory has a few lanes, each as large as the
 * largest child: the current child is in the first, and those fading out follow, the latest first.
 */
export abstract class Switcher extends Node {
  protected readonly curves: FadeCurve[] = [linear];
  private readonly fadeSlotCount: number;
  private readonly fadesMotion: boolean;
  private readonly fadeSlotsAt: number;
  private fadeSlotSize = 0;

  constructor(scope: NodeScope, type: string, options: CrossFading, ownSize: number) {
    super(scope, type, ownSize);
    this.fadeSlotsAt = ownSize;
    this.fadeSlotCount = requireInteger(
      `the overlap of ${scope.label}`,
      options.overlap ?? DEFAULT_OVERLAP,
      2,
      MAX_OVERLAP,
    );
    this.fadesMotion = options.fadeRootMotion === true;
    this.reacts = true;
  }

  protected addChildren(children: readonly Node[]): void {
    for (const child of children) this.addChild(child, true);
    this.fadeSlotSize = FADE_SLOT_HEADER + Math.max(...children.map((child) => child.size));
    this.size += this.fadeSlotCount * this.fadeSlotSize;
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
    return this.childIn(state, at + this.fadeSlotsAt);
  }

  protected currentAt(at: number): number {
    return at + this.fadeSlotsAt + FADE_SLOT_HEADER;
  }

  protected isFading(state: readonly number[], at: number): boolean {
    return state[at + FADE] > 0;
  }

  private childIn(state: readonly number[], fadeSlot: number): number {
    const child = state[fadeSlot + CHILD] - 1;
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

  process(traversal: Traversal, at: number, delta: number, weight: number, motion: number): void {
    const { state } = traversal;
    const current = this.current(state, at);
    if (current < 0) return;
    if (this.isFading(state, at) && !traversal.settled) this.crossFade(traversal, at, delta, weight, motion);
    else traversal.visit(this.children[current], this.currentAt(at), delta, weight, motion);
  }

  private crossFade(traversal: Traversal, at: number, delta: number, weight: number, motion: number): void {
    const { state, advancing, leaving } = traversal;
    const current = this.children[this.current(state, at)];
    const elapsed = state[at + ELAPSED];
    const after = advancing ? Math.min(state[at + FADE], elapsed + Math.abs(delta)) : elapsed;
    // Keys and root motion are weighed in the middle of the step, so that its first and last still count.
    const level = this.fadedIn(state, at, elapsed + ((after - elapsed) >> 1));
    const amount = advancing ? Math.max(1, Math.min(ONE - 1, level)) : level;
    const playsOut = (state[at + STYLE] & 1) === 1;
    const first = at + this.fadeSlotsAt;
    const comingKeeps = advancing && this.keepsMotion(traversal, first);
    const goingKeeps = advancing && playsOut && this.keepsMotion(traversal, first + this.fadeSlotSize);
    const fadingMotion = comingKeeps || goingKeeps ? 0 : motion - mulClamped(motion, amount);
    const fadingWeight = weight - mulClamped(weight, amount);
    // The oldest goes first, since the last layer wins a discrete value.
    for (let i = this.fadeSlotCount - 1; i > 0; i--) {
      const fadeSlot = first + i * this.fadeSlotSize;
      const child = this.childIn(state, fadeSlot);
      if (child < 0) continue;
      const finishing = playsOut && i === 1;
      const slotMotion = finishing && goingKeeps ? motion : mulClamped(fadingMotion, state[fadeSlot + SHARE]);
      traversal.leaving = leaving || !finishing;
      traversal.visit(
        this.children[child],
        fadeSlot + FADE_SLOT_HEADER,
        delta,
        mulClamped(fadingWeight, state[fadeSlot + SHARE]),
        slotMotion,
      );
    }
    traversal.leaving = leaving;
    const currentMotion = comingKeeps ? motion : goingKeeps ? 0 : motion - fadingMotion;
    traversal.visit(current, first + FADE_SLOT_HEADER, delta, weight - fadingWeight, currentMotion);
    if (!advancing) return;
    if (after < state[at + FADE]) state[at + ELAPSED] = after;
    else this.endFade(state, at);
  }

  /** Whether a lane holds something that plays once and has root motion to give, all of which should arrive. */
  private keepsMotion(traversal: Traversal, fadeSlot: number): boolean {
    const child = this.childIn(traversal.state, fadeSlot);
    if (this.fadesMotion || child < 0 || !this.children[child].moves) return false;
    this.children[child].time(traversal, fadeSlot + FADE_SLOT_HEADER);
    return !traversal.timing.loops && traversal.timing.remaining > 0;
  }

  private endFade(state: number[], at: number): void {
    state[at + ELAPSED] = state[at + FADE] = state[at + STYLE] = 0;
    const first = at + this.fadeSlotsAt;
    for (let i = this.fadeSlotSize; i < this.fadeSlotCount * this.fadeSlotSize; i++) state[first + i] = 0;
  }

  /** Makes a child current, or none for -1. All that shows keeps its weight, and fades out from there. */
  protected switchTo(traversal: Traversal, at: number, child: number, fade: number, curve = 0, playsOut = false): void {
    const { state } = traversal;
    const first = at + this.fadeSlotsAt;
    if (child >= 0 && this.children[child].captures) traversal.capture();
    if (fade > 0 && this.current(state, at) >= 0) {
      const stays = this.retireCurrent(state, at);
      state[at + ELAPSED] = 0;
      state[at + FADE] = fade;
      state[at + STYLE] = curve * 2 + (playsOut && stays ? 1 : 0);
    } else this.endFade(state, at);
    for (let i = 0; i < this.fadeSlotSize; i++) state[first + i] = 0;
    state[first + CHILD] = child + 1;
    if (child >= 0) this.children[child].start(traversal, first + FADE_SLOT_HEADER);
  }

  /** Frees the first lane, at the cost of another if none is empty. Returns whether the current child stays. */
  private retireCurrent(state: number[], at: number): boolean {
    const { fadeSlotSize } = this;
    const first = at + this.fadeSlotsAt;
    const end = first + this.fadeSlotCount * fadeSlotSize;
    const level = this.fadedIn(state, at, state[at + ELAPSED]);
    state[first + SHARE] = level;
    for (let fadeSlot = first + fadeSlotSize; fadeSlot < end; fadeSlot += fadeSlotSize) {
      state[fadeSlot + SHARE] = mulClamped(state[fadeSlot + SHARE], ONE - level);
    }
    const dropped = this.dropFadeSlot(state, first, end);
    for (let i = dropped + fadeSlotSize - 1; i >= first + fadeSlotSize; i--) state[i] = state[i - fadeSlotSize];
    let total = 0;
    for (let fadeSlot = first + fadeSlotSize; fadeSlot < end; fadeSlot += fadeSlotSize)
      total += state[fadeSlot + SHARE];
    for (let fadeSlot = first + fadeSlotSize; fadeSlot < end; fadeSlot += fadeSlotSize) {
      if (state[fadeSlot + SHARE] > 0) state[fadeSlot + SHARE] = fraction(state[fadeSlot + SHARE], total);
    }
    return dropped !== first;
  }

  /** Chooses the lane that will be missed least. Its share goes to a lane with the same child, if there is one. */
  private dropFadeSlot(state: number[], first: number, end: number): number {
    let dropped = first;
    let receiver = -1;
    let least = FOREVER;
    for (let fadeSlot = first; fadeSlot < end; fadeSlot += this.fadeSlotSize) {
      let twin = -1;
      for (let other = first; other < end && (twin < 0 || other < fadeSlot); other += this.fadeSlotSize) {
        if (other !== fadeSlot && state[other + CHILD] === state[fadeSlot + CHILD]) twin = other;
      }
      const loss = state[fadeSlot + SHARE] * (twin < 0 ? OTHER_CHILD_LOSS : 1);
      if (loss > least) continue;
      least = loss;
      dropped = fadeSlot;
      receiver = twin;
    }
    if (receiver >= 0) state[receiver + SHARE] += state[dropped + SHARE];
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

  override caption({ state }: Traversal, at: number): string {
    return this.nameOf(this.current(state, at));
  }

  nameOf(child: number): string {
    return child < 0 ? '' : this.children[child].name;
  }
}

/** Makes `target` active below a node that has only just started, and so has nothing to fade from. */
export function openAt(traversal: Traversal, node: Node, at: number, target: Node): void {
  const child = node.toward(target);
  if (child < 0) return;
  if (node instanceof Switcher && node.current(traversal.state, at) !== child) node.jump(traversal, at, child, 0);
  const childAt = node.childAt(traversal.state, at, child);
  if (childAt >= 0) openAt(traversal, node.children[child], childAt, target);
}
