import { type Fx, ONE, ZERO } from '../../../base/math/scalar.ts';
import { requireFields } from '../../../base/support/checks.ts';
import type { NodeScope } from '../builder.ts';
import type { OneShotNode } from '../definition/nodes.ts';
import type { GraphParameters } from '../definition/parameters.ts';
import { readDuration } from '../runtime/duration.ts';
import { compileFadeCurve, type FadeCurve } from '../runtime/fade-curve.ts';
import { compileFilter } from '../runtime/filter.ts';
import type { Operand, Parameter } from '../runtime/parameters.ts';
import { fraction, mulFixed } from '../runtime/timing.ts';
import type { Traversal } from '../runtime/traversal.ts';
import { PairBlender } from './blend.ts';

// A one-shot's memory: these three numbers, its inputs' memory, and then the frozen shot.
const MODE = 0;
/** The frames since the fade-in began. */
const ELAPSED = 1;
/** The frames until a stop has faded out, or until a restart. */
const COUNTDOWN = 2;
/** Two more numbers, only if a fade is a parameter: the lengths in force, so that a change never makes the weight jump. */
const FADE_IN = 3;
const FADE_OUT = 4;

const IDLE = 0;
const PLAYING = 1;
const STOPPING = 2;
const WAITING = 3;

export class OneShot extends PairBlender {
  private readonly fadeIn: Operand;
  private readonly fadeOut: Operand;
  private readonly fadesVary: boolean;
  private readonly curve: FadeCurve;
  private readonly startFlag: Parameter | undefined;
  private readonly stopFlag: Parameter | undefined;
  private readonly autoRestart:
    | { readonly delay: Operand; readonly randomDelay: Operand; readonly when: Parameter | undefined }
    | undefined;
  private readonly keepsRootMotion: boolean;
  /**
   * The offset of the frozen shot, or -1 with no fade-in. A restart freezes the pose that it cuts short, to fade it
   * out. It is stored as the frames left in that fade, and then a copy of the shot's memory.
   */
  private readonly frozenShotAt: number;

  constructor(scope: NodeScope, definition: OneShotNode<GraphParameters>) {
    super(scope, 'oneShot', 3);
    this.fadesVary = typeof definition.fadeIn === 'string' || typeof definition.fadeOut === 'string';
    if (this.fadesVary) this.size += 2;
    this.addChild(scope.input('base', definition.base));
    this.addChild(scope.input('shot', definition.shot));
    this.reacts = true;
    this.adds = definition.additive === true;
    this.filter = compileFilter(scope, definition.filter, 'pass');
    this.fadeIn = scope.duration('fadeIn', definition.fadeIn);
    this.fadeOut = scope.duration('fadeOut', definition.fadeOut);
    this.curve = compileFadeCurve(scope, definition.curve);
    this.startFlag = scope.flag('start', definition.start);
    this.stopFlag = scope.flag('stop', definition.stop);
    if (definition.autoRestart)
      requireFields(`the autoRestart of ${scope.label}`, definition.autoRestart, ['delay', 'randomDelay', 'when']);
    this.autoRestart = definition.autoRestart && {
      delay: scope.duration('delay', definition.autoRestart.delay),
      randomDelay: scope.duration('randomDelay', definition.autoRestart.randomDelay),
      when: scope.flag('autoRestart', definition.autoRestart.when),
    };
    this.keepsRootMotion = !definition.fadeRootMotion && this.children[1].hasRootMotion;
    this.frozenShotAt = !this.fadeIn.isConstant || this.fadeIn.read([]) > 0 ? this.size : -1;
    if (this.frozenShotAt >= 0) this.size += 1 + this.children[1].size;
  }

  private fadeInOf(state: readonly number[], at: number): number {
    return this.fadesVary ? state[at + FADE_IN] : this.fadeIn.read(state);
  }

  private fadeOutOf(state: readonly number[], at: number): number {
    return this.fadesVary ? state[at + FADE_OUT] : this.fadeOut.read(state);
  }

  /** Takes up a new fade-out, unless one has begun. One longer than what is left would make the weight drop. */
  private followFadeOut(traversal: Traversal, at: number): void {
    const { state } = traversal;
    if (!this.fadesVary || state[at + MODE] !== PLAYING) return;
    const [left, wanted] = [this.shotRemaining(traversal, at), readDuration(this.fadeOut, state)];
    if (left >= state[at + FADE_OUT]) state[at + FADE_OUT] = Math.min(left, wanted) | 0;
  }

  private restarts(state: readonly number[]): boolean {
    const when = this.autoRestart?.when;
    return when ? state[when.slot] !== 0 : this.autoRestart !== undefined;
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
    const fadeIn = this.fadeInOf(state, at);
    const liveWeight = left > 0 ? mulFixed(weight, this.curve(fraction(fadeIn - left, fadeIn))) : weight;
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
    const { state } = traversal;
    const elapsed = state[at + ELAPSED] + (state[at + MODE] === PLAYING ? ahead : 0);
    const fadedIn = fraction(elapsed, this.fadeInOf(state, at));
    if (this.fadeOutOf(state, at) === 0) return fadedIn;
    const left = this.shotRemaining(traversal, at);
    return Math.min(fadedIn, fraction(Math.max(left - ahead, left >> 1), this.fadeOutOf(state, at)));
  }

  process(traversal: Traversal, at: number, delta: number, weight: number, motion: number): void {
    const { state, advancing } = traversal;
    const playing = state[at + MODE] === PLAYING;
    const passed = advancing ? Math.abs(delta) : 0;
    if (advancing) this.followFadeOut(traversal, at);
    if (playing || (state[at + MODE] === STOPPING && !traversal.settled)) {
      // Keys and root motion are weighed in the middle of the step, so that its first and last still count.
      const amount = traversal.settled
        ? ONE
        : Math.max(advancing ? 1 : 0, this.curve(this.linearWeight(traversal, at, passed >> 1)));
      this.blendPair(traversal, at, delta, weight, motion, amount, playing && this.keepsRootMotion ? ONE : amount);
    } else traversal.visit(this.children[0], at + this.offsets[0], delta, weight, motion);
    if (!advancing) return;
    if (playing) state[at + ELAPSED] = Math.min(this.fadeInOf(state, at), state[at + ELAPSED] + passed);
    else state[at + COUNTDOWN] = Math.max(0, state[at + COUNTDOWN] - passed);
    if (this.frozenShotRemaining(state, at) > passed) state[at + this.frozenShotAt] -= passed;
    else if (this.frozenShotRemaining(state, at) !== 0) this.clearFrozenShot(state, at);
    if (this.isShowing(state, at) && this.shotRemaining(traversal, at) <= 0) this.finish(traversal, at, playing);
  }

  private finish({ state, random }: Traversal, at: number, ranOut: boolean): void {
    this.clear(state, at);
    if (!ranOut || !this.autoRestart || !this.restarts(state)) return;
    const delay = readDuration(this.autoRestart.delay, state);
    const randomDelay = readDuration(this.autoRestart.randomDelay, state);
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
    state[at + this.frozenShotAt] = this.fadeInOf(state, at);
    state.copyWithin(at + this.frozenShotAt + 1, at + this.offsets[1], at + this.frozenShotAt);
  }

  override react(traversal: Traversal, at: number): void {
    const { state } = traversal;
    const { startFlag, stopFlag } = this;
    const mode = state[at + MODE];
    if (stopFlag && state[stopFlag.slot]) this.stop(traversal, at, false);
    else if (startFlag && state[startFlag.slot] && (mode !== PLAYING || startFlag.kind === 'trigger'))
      this.fire(traversal, at);
    else if (mode === WAITING && !this.restarts(state)) this.clear(state, at);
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
    const weight = this.isShowing(state, at) ? this.linearWeight(traversal, at, 0) : 0;
    if (this.fadesVary) {
      // A frozen shot that is still fading is timed by the old fade-in.
      if (this.frozenShotRemaining(state, at) === 0) state[at + FADE_IN] = readDuration(this.fadeIn, state);
      state[at + FADE_OUT] = readDuration(this.fadeOut, state);
    }
    if (this.isShowing(state, at)) this.freezeShot(state, at);
    state[at + ELAPSED] = mulFixed(this.fadeInOf(state, at), weight);
    state[at + MODE] = PLAYING;
    state[at + COUNTDOWN] = 0;
    this.children[1].restart(traversal, at + this.offsets[1]);
  }

  stop(traversal: Traversal, at: number, now: boolean): void {
    const { state } = traversal;
    this.followFadeOut(traversal, at);
    if (now || this.fadeOutOf(state, at) === 0 || !this.isShowing(state, at)) this.clear(state, at);
    else if (state[at + MODE] === PLAYING) {
      state[at + COUNTDOWN] = mulFixed(this.fadeOutOf(state, at), this.linearWeight(traversal, at, 0));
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
