import { type Fx, ONE, ZERO } from '../../../base/math/scalar.ts';
import { requireFields } from '../../../base/support/checks.ts';
import type { NodeScope } from '../builder.ts';
import type { OneShotNode } from '../definition/nodes.ts';
import type { GraphParameters } from '../definition/parameters.ts';
import { compileFadeCurve, type FadeCurve } from '../runtime/fade-curve.ts';
import { compileFilter } from '../runtime/filter.ts';
import type { Parameter } from '../runtime/parameters.ts';
import { fraction, mulFixed } from '../runtime/timing.ts';
import type { Traversal } from '../runtime/traversal.ts';
import { PairBlender } from './blend.ts';

// A one-shot's memory: these three numbers, its inputs' memory, and then the frozen shot.
const MODE = 0;
/** The frames since the fade-in began. */
const ELAPSED = 1;
/** The frames until a stop has faded out, or until a restart. */
const COUNTDOWN = 2;

const IDLE = 0;
const PLAYING = 1;
const STOPPING = 2;
const WAITING = 3;

export class OneShot extends PairBlender {
  private readonly fadeIn: number;
  private readonly fadeOut: number;
  private readonly curve: FadeCurve;
  private readonly startFlag: Parameter | undefined;
  private readonly stopFlag: Parameter | undefined;
  private readonly autoRestart: { readonly delay: number; readonly randomDelay: number } | undefined;
  private readonly keepsRootMotion: boolean;
  /**
   * The offset of the frozen shot, or -1 with no fade-in. A restart freezes the pose that it cuts short, to fade it
   * out. It is stored as the frames left in that fade, and then a copy of the shot's memory.
   */
  private readonly frozenShotAt: number;

  constructor(scope: NodeScope, definition: OneShotNode<GraphParameters>) {
    super(scope, 'oneShot', 3);
    this.addChild(scope.input('base', definition.base));
    this.addChild(scope.input('shot', definition.shot));
    this.reacts = true;
    this.adds = definition.additive === true;
    this.filter = compileFilter(scope, definition.filter, 'pass');
    this.fadeIn = scope.frames('fadeIn', definition.fadeIn);
    this.fadeOut = scope.frames('fadeOut', definition.fadeOut);
    this.curve = compileFadeCurve(scope, definition.curve);
    this.startFlag = scope.flag('start', definition.start);
    this.stopFlag = scope.flag('stop', definition.stop);
    if (definition.autoRestart)
      requireFields(`the autoRestart of ${scope.label}`, definition.autoRestart, ['delay', 'randomDelay']);
    this.autoRestart = definition.autoRestart && {
      delay: scope.frames('delay', definition.autoRestart.delay),
      randomDelay: scope.frames('randomDelay', definition.autoRestart.randomDelay),
    };
    this.keepsRootMotion = !definition.fadeRootMotion && this.children[1].hasRootMotion;
    this.frozenShotAt = this.fadeIn > 0 ? this.size : -1;
    if (this.frozenShotAt >= 0) this.size += 1 + this.children[1].size;
  }

  private isShowing(state: readonly number[], at: number): boolean {
    return state[at + MODE] === PLAYING || state[at + MODE] === STOPPING;
  }

  protected override startsLater(child: number): boolean {
    return child === 1;
  }

  override childAt(state: readonly number[], at: number, child: number): number {
    return child === 0 || this.isShowing(state, at) ? at + this.offsets[child] : -1;
  }

  private frozenShotRemaining(state: readonly number[], at: number): number {
    return this.frozenShotAt < 0 ? 0 : state[at + this.frozenShotAt];
  }

  /** The frozen shot does not advance, so it fires no keys and has no root motion. */
  protected override visitSecond(
    traversal: Traversal,
    at: number,
    shot: number,
    delta: number,
    weight: number,
    motion: number,
  ): void {
    const { state, leaving } = traversal;
    const left = traversal.advancing || traversal.settled ? 0 : this.frozenShotRemaining(state, at);
    const liveWeight = left > 0 ? mulFixed(weight, this.curve(fraction(this.fadeIn - left, this.fadeIn))) : weight;
    if (left > 0) traversal.visit(this.children[shot], at + this.frozenShotAt + 1, 0, weight - liveWeight, 0);
    traversal.leaving ||= state[at + MODE] === STOPPING;
    super.visitSecond(traversal, at, shot, delta, liveWeight, motion);
    traversal.leaving = leaving;
  }

  /** The frames until the shot ends or has faded out. */
  private shotRemaining(traversal: Traversal, at: number): number {
    this.timeToEnd(traversal, this.children[1], at + this.offsets[1]);
    const left = traversal.timing.remainingInCycle;
    return traversal.state[at + MODE] === STOPPING ? Math.min(left, traversal.state[at + COUNTDOWN]) : left;
  }

  /** The shot's weight before the fade curve, from 0 to 1, `ahead` frames from now. */
  private linearWeight(traversal: Traversal, at: number, ahead: number): number {
    const elapsed = traversal.state[at + ELAPSED] + (traversal.state[at + MODE] === PLAYING ? ahead : 0);
    const fadedIn = fraction(elapsed, this.fadeIn);
    if (this.fadeOut === 0) return fadedIn;
    const left = this.shotRemaining(traversal, at);
    return Math.min(fadedIn, fraction(Math.max(left - ahead, left >> 1), this.fadeOut));
  }

  process(traversal: Traversal, at: number, delta: number, weight: number, motion: number): void {
    const { state, advancing } = traversal;
    const playing = state[at + MODE] === PLAYING;
    const passed = advancing ? Math.abs(delta) : 0;
    if (playing || (state[at + MODE] === STOPPING && !traversal.settled)) {
      // Keys and root motion are weighed in the middle of the step, so that its first and last still count.
      const amount = traversal.settled
        ? ONE
        : Math.max(advancing ? 1 : 0, this.curve(this.linearWeight(traversal, at, passed >> 1)));
      this.blendPair(traversal, at, delta, weight, motion, amount, playing && this.keepsRootMotion ? ONE : amount);
    } else traversal.visit(this.children[0], at + this.offsets[0], delta, weight, motion);
    if (!advancing) return;
    if (playing) state[at + ELAPSED] = Math.min(this.fadeIn, state[at + ELAPSED] + passed);
    else state[at + COUNTDOWN] = Math.max(0, state[at + COUNTDOWN] - passed);
    if (this.frozenShotRemaining(state, at) > passed) state[at + this.frozenShotAt] -= passed;
    else if (this.frozenShotRemaining(state, at) !== 0) this.clearFrozenShot(state, at);
    if (this.isShowing(state, at) && this.shotRemaining(traversal, at) <= 0) this.finish(traversal, at, playing);
  }

  private finish({ state, random }: Traversal, at: number, ranOut: boolean): void {
    this.clear(state, at);
    if (!ranOut || !this.autoRestart) return;
    const { delay, randomDelay } = this.autoRestart;
    if (randomDelay > 0 && !random) {
      throw new Error(`one-shot "${this.path}" has a randomDelay; pass the step's context, or { random }, to advance`);
    }
    state[at + MODE] = WAITING;
    state[at + COUNTDOWN] = delay + (randomDelay > 0 && random ? random.range(ZERO, randomDelay as Fx) : 0);
  }

  private clear(state: number[], at: number): void {
    state[at + MODE] = IDLE;
    state[at + ELAPSED] = state[at + COUNTDOWN] = 0;
    this.clearFrozenShot(state, at);
  }

  private clearFrozenShot(state: number[], at: number): void {
    if (this.frozenShotAt >= 0) state.fill(0, at + this.frozenShotAt, at + this.size);
  }

  /** Keeps a frozen shot that is still fading, since the live shot has then barely left its first frame. */
  private freezeShot(state: number[], at: number): void {
    if (this.frozenShotAt < 0 || this.frozenShotRemaining(state, at) > 0) return;
    state[at + this.frozenShotAt] = this.fadeIn;
    state.copyWithin(at + this.frozenShotAt + 1, at + this.offsets[1], at + this.frozenShotAt);
  }

  override react(traversal: Traversal, at: number): void {
    const { state } = traversal;
    const { startFlag, stopFlag } = this;
    const mode = state[at + MODE];
    if (stopFlag && state[stopFlag.slot]) this.stop(traversal, at, false);
    else if (startFlag && state[startFlag.slot] && (mode !== PLAYING || startFlag.kind === 'trigger'))
      this.fire(traversal, at);
    else if (mode === WAITING && state[at + COUNTDOWN] === 0) this.fire(traversal, at);
    const base = this.children[0];
    const shot = this.children[1];
    if (base.reacts) base.react(traversal, at + this.offsets[0]);
    if (shot.reacts && state[at + MODE] === PLAYING) shot.react(traversal, at + this.offsets[1]);
  }

  /** Starts the shot. If it still shows, its weight carries on from where it is, and its pose fades over `fadeIn`. */
  fire(traversal: Traversal, at: number): void {
    const { state } = traversal;
    if (this.captures) traversal.capture();
    if (this.isShowing(state, at)) this.freezeShot(state, at);
    state[at + ELAPSED] = this.isShowing(state, at) ? mulFixed(this.fadeIn, this.linearWeight(traversal, at, 0)) : 0;
    state[at + MODE] = PLAYING;
    state[at + COUNTDOWN] = 0;
    this.children[1].restart(traversal, at + this.offsets[1]);
  }

  stop(traversal: Traversal, at: number, now: boolean): void {
    const { state } = traversal;
    if (now || this.fadeOut === 0 || !this.isShowing(state, at)) this.clear(state, at);
    else if (state[at + MODE] === PLAYING) {
      state[at + COUNTDOWN] = mulFixed(this.fadeOut, this.linearWeight(traversal, at, 0));
      state[at + MODE] = STOPPING;
    }
  }

  override seek(traversal: Traversal, at: number, time: number): void {
    this.children[0].seek(traversal, at + this.offsets[0], time);
  }

  /** The time of the base, which does not end while the shot plays. */
  override time(traversal: Traversal, at: number): void {
    const left = this.isShowing(traversal.state, at) && !this.adds ? this.shotRemaining(traversal, at) : 0;
    super.time(traversal, at);
    if (left === 0) return;
    const { timing } = traversal;
    // A negative scale above counts the time left from the other end.
    if (this.reversed && !timing.loops) timing.remaining = Math.min(timing.duration - left, timing.remaining);
    else timing.remaining = Math.max(left, timing.remaining);
    timing.wrapped = false;
  }

  override caption({ state }: Traversal, at: number): string {
    return ['idle', 'playing', 'stopping', 'waiting'][state[at + MODE]] ?? '';
  }
}
