import { type Fx, ONE, ZERO } from '../../../base/math/scalar.ts';
import { checkFields } from '../../clip/check.ts';
import type { Scope } from '../builder.ts';
import type { OneShotNode } from '../definition/nodes.ts';
import type { GraphParameters } from '../definition/parameters.ts';
import { type Curve, compileCurve } from '../runtime/fade-curve.ts';
import { compileFilter } from '../runtime/filter.ts';
import type { Parameter } from '../runtime/parameters.ts';
import { fraction, times } from '../runtime/timing.ts';
import type { Run } from '../runtime/traversal.ts';
import { PairBlender } from './blend.ts';

// Its memory, before that of its inputs.
const MODE = 0;
/** How far the fade-in has come. */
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
  private readonly curve: Curve;
  private readonly starter: Parameter | undefined;
  private readonly stopper: Parameter | undefined;
  private readonly autoRestart: { readonly delay: number; readonly randomDelay: number } | undefined;
  private readonly keepsMotion: boolean;
  /**
   * Where the echo is, after the inputs, or -1 with no fade-in. It is the pose that a restart cut short: the frames
   * until it has faded, and then the shot's memory as it was.
   */
  private readonly echoAt: number;

  constructor(scope: Scope, definition: OneShotNode<GraphParameters>) {
    super(scope, 'oneShot', 3);
    this.adopt(scope.input('base', definition.base));
    this.adopt(scope.input('shot', definition.shot));
    this.reacts = true;
    this.adds = definition.additive === true;
    this.filter = compileFilter(scope, definition.filter, 'pass');
    this.fadeIn = scope.frames('fadeIn', definition.fadeIn);
    this.fadeOut = scope.frames('fadeOut', definition.fadeOut);
    this.curve = compileCurve(scope, definition.curve);
    this.starter = scope.flag('start', definition.start);
    this.stopper = scope.flag('stop', definition.stop);
    if (definition.autoRestart)
      checkFields(`the autoRestart of ${scope.label}`, definition.autoRestart, ['delay', 'randomDelay']);
    this.autoRestart = definition.autoRestart && {
      delay: scope.frames('delay', definition.autoRestart.delay),
      randomDelay: scope.frames('randomDelay', definition.autoRestart.randomDelay),
    };
    this.keepsMotion = !definition.fadeRootMotion && this.children[1].moves;
    this.echoAt = this.fadeIn > 0 ? this.size : -1;
    if (this.echoAt >= 0) this.size += 1 + this.children[1].size;
  }

  private shows(state: readonly number[], at: number): boolean {
    return state[at + MODE] === PLAYING || state[at + MODE] === STOPPING;
  }

  override childAt(state: readonly number[], at: number, child: number): number {
    return child === 0 || this.shows(state, at) ? at + this.offsets[child] : -1;
  }

  private echoLeft(state: readonly number[], at: number): number {
    return this.echoAt < 0 ? 0 : state[at + this.echoAt];
  }

  /** The echo stands still, so it fires no keys and has no root motion. */
  protected override visitSecond(
    run: Run,
    at: number,
    shot: number,
    delta: number,
    weight: number,
    motion: number,
  ): void {
    const { state, leaving } = run;
    const left = run.advancing || run.settled ? 0 : this.echoLeft(state, at);
    const own = left > 0 ? times(weight, this.curve(fraction(this.fadeIn - left, this.fadeIn))) : weight;
    if (left > 0) run.visit(this.children[shot], at + this.echoAt + 1, 0, weight - own, 0);
    run.leaving ||= state[at + MODE] === STOPPING;
    super.visitSecond(run, at, shot, delta, own, motion);
    run.leaving = leaving;
  }

  /** The frames until the shot is gone. */
  private left(run: Run, at: number): number {
    this.children[1].time(run, at + this.offsets[1]);
    const { left } = run.timing;
    return run.state[at + MODE] === STOPPING ? Math.min(left, run.state[at + COUNTDOWN]) : left;
  }

  /** How far the shot has faded in, from 0 to 1 and before the curve, `ahead` frames from now. */
  private level(run: Run, at: number, ahead: number): number {
    const risen = run.state[at + ELAPSED] + (run.state[at + MODE] === PLAYING ? ahead : 0);
    const fadedIn = fraction(risen, this.fadeIn);
    if (this.fadeOut === 0) return fadedIn;
    const left = this.left(run, at);
    return Math.min(fadedIn, fraction(Math.max(left - ahead, left >> 1), this.fadeOut));
  }

  process(run: Run, at: number, delta: number, weight: number, motion: number): void {
    const { state, advancing } = run;
    const playing = state[at + MODE] === PLAYING;
    const passed = advancing ? Math.abs(delta) : 0;
    if (playing || (state[at + MODE] === STOPPING && !run.settled)) {
      // Keys and root motion are weighed in the middle of the step, so that its first and last still count.
      const amount = run.settled ? ONE : Math.max(advancing ? 1 : 0, this.curve(this.level(run, at, passed >> 1)));
      this.blendPair(run, at, delta, weight, motion, amount, playing && this.keepsMotion ? ONE : amount);
    } else run.visit(this.children[0], at + this.offsets[0], delta, weight, motion);
    if (!advancing) return;
    if (playing) state[at + ELAPSED] = Math.min(this.fadeIn, state[at + ELAPSED] + passed);
    else state[at + COUNTDOWN] = Math.max(0, state[at + COUNTDOWN] - passed);
    if (this.echoLeft(state, at) > passed) state[at + this.echoAt] -= passed;
    else if (this.echoLeft(state, at) !== 0) this.clearEcho(state, at);
    if (this.shows(state, at) && this.left(run, at) <= 0) this.finish(run, at, playing);
  }

  private finish({ state, random }: Run, at: number, ranOut: boolean): void {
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
    this.clearEcho(state, at);
  }

  private clearEcho(state: number[], at: number): void {
    if (this.echoAt >= 0) state.fill(0, at + this.echoAt, at + this.size);
  }

  /** An echo that is still fading stays, since the shot has then only just left its first frame. */
  private keepEcho(state: number[], at: number): void {
    if (this.echoAt < 0 || this.echoLeft(state, at) > 0) return;
    state[at + this.echoAt] = this.fadeIn;
    state.copyWithin(at + this.echoAt + 1, at + this.offsets[1], at + this.echoAt);
  }

  override react(run: Run, at: number): void {
    const { state } = run;
    const { starter, stopper } = this;
    const mode = state[at + MODE];
    if (stopper && state[stopper.slot]) this.stop(run, at, false);
    else if (starter && state[starter.slot] && (mode !== PLAYING || starter.kind === 'trigger')) this.fire(run, at);
    else if (mode === WAITING && state[at + COUNTDOWN] === 0) this.fire(run, at);
    const base = this.children[0];
    const shot = this.children[1];
    if (base.reacts) base.react(run, at + this.offsets[0]);
    if (shot.reacts && state[at + MODE] === PLAYING) shot.react(run, at + this.offsets[1]);
  }

  /** Starts the shot. If it still shows, its weight carries on from where it is, and its pose fades over `fadeIn`. */
  fire(run: Run, at: number): void {
    const { state } = run;
    if (this.captures) run.capture();
    if (this.shows(state, at)) this.keepEcho(state, at);
    state[at + ELAPSED] = this.shows(state, at) ? times(this.fadeIn, this.level(run, at, 0)) : 0;
    state[at + MODE] = PLAYING;
    state[at + COUNTDOWN] = 0;
    this.children[1].restart(run, at + this.offsets[1]);
  }

  stop(run: Run, at: number, now: boolean): void {
    const { state } = run;
    if (now || this.fadeOut === 0 || !this.shows(state, at)) this.clear(state, at);
    else if (state[at + MODE] === PLAYING) {
      state[at + COUNTDOWN] = times(this.fadeOut, this.level(run, at, 0));
      state[at + MODE] = STOPPING;
    }
  }

  override seek(run: Run, at: number, time: number): void {
    this.children[0].seek(run, at + this.offsets[0], time);
  }

  /** The time of the base, which does not end while the shot plays. */
  override time(run: Run, at: number): void {
    const left = this.shows(run.state, at) && !this.adds ? this.left(run, at) : 0;
    super.time(run, at);
    if (left === 0) return;
    run.timing.remaining = Math.max(left, run.timing.remaining);
    run.timing.lapped = false;
  }

  override caption({ state }: Run, at: number): string {
    return ['idle', 'playing', 'stopping', 'waiting'][state[at + MODE]] ?? '';
  }
}
