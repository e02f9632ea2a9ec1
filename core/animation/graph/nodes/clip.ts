import { ONE } from '../../../base/math/scalar.ts';
import type { Clip } from '../../clip/clip.ts';
import { getClip } from '../../rig/rig.ts';
import type { Scope } from '../builder.ts';
import type { ClipNode } from '../definition/nodes.ts';
import { compileFilter, type Filter } from '../runtime/filter.ts';
import { Node } from '../runtime/node.ts';
import { playheadTime, times } from '../runtime/timing.ts';
import { type Run, scratchFor } from '../runtime/traversal.ts';

/** Memory: the playhead, then the values that its capture tracks start from. */
export class ClipPlayer extends Node {
  readonly clip: Clip;
  private readonly loop: boolean;
  private readonly speed: number;
  private readonly filter: Filter | null;
  private readonly captureSlots: readonly number[];
  /** Whether it has no memory of its own, and follows the playhead and cycle length of a blend space at `at`. */
  private phased = false;

  constructor(scope: Scope, definition: ClipNode) {
    super(scope, 'clip');
    this.clip = getClip(scope.rig, definition.clip, scope.label);
    this.loop = definition.loop ?? this.clip.loop;
    this.speed = scope.number('speed', definition.speed ?? 1);
    this.filter = compileFilter(scope, definition.filter, 'stop');
    this.captureSlots = this.clip.captures ? scope.build.captureSlots : [];
    this.size = 1 + this.captureSlots.length;
    this.captures = this.clip.captures;
    this.moves = this.clip.rootPath !== null;
  }

  /** Gives up its memory to follow a blend space, if it is plain enough to. */
  followPhase(loop: boolean): boolean {
    if (this.speed !== ONE || this.size > 1 || this.loop !== loop || this.clip.length === 0) return false;
    this.phased = true;
    this.size = 0;
    return true;
  }

  private playhead(state: readonly number[], at: number): number {
    return this.phased ? inProportion(state[at], state[at + 1], this.clip.length) : state[at];
  }

  override start({ state, captured }: Run, at: number): void {
    if (this.speed < 0 && !this.loop) state[at] = this.clip.length;
    for (let i = 0; i < this.captureSlots.length; i++) state[at + 1 + i] = captured[this.captureSlots[i]];
  }

  override seek({ state }: Run, at: number, time: number): void {
    if (!this.phased) state[at] = playheadTime(time, this.clip.length, this.loop);
  }

  process(run: Run, at: number, delta: number, weight: number, motion: number): void {
    const { filter, clip } = this;
    const share = filter ? run.pushFilter(filter, filter.mode, ONE, ONE) : ONE;
    const playhead = this.playhead(run.state, at);
    if (run.advancing) this.move(run, at, playhead, times(delta, this.speed), weight, times(motion, share));
    else run.show(clip, playheadTime(playhead, clip.length, this.loop), weight, this.captured(run, at));
    if (filter) run.filters.pop();
  }

  private move(run: Run, at: number, playhead: number, delta: number, weight: number, motion: number): void {
    if (delta === 0) return;
    const { clip, loop } = this;
    // A blend space has moved its playhead already.
    const from = playheadTime(this.phased ? playhead - delta : playhead, clip.length, loop);
    if (!this.phased) run.state[at] = (from + delta) | 0;
    run.play(clip, loop, from, delta, playhead === 0, weight, motion);
  }

  private captured(run: Run, at: number): Int32Array | null {
    const slots = this.captureSlots;
    if (slots.length === 0) return null;
    const values = scratchFor(run.layers, 1, run.rig.restValues.length);
    for (let i = 0; i < slots.length; i++) values[slots[i]] = run.state[at + 1 + i];
    return values;
  }

  override time({ state, timing }: Run, at: number): void {
    timing.setPlayhead(this.playhead(state, at), this.clip.length, this.loop);
    timing.scale(this.speed);
  }

  override moved(state: readonly number[], at: number, delta: number): number {
    const scaled = times(delta, this.speed);
    if (this.loop) return scaled;
    const playhead = this.playhead(state, at);
    return playheadTime(playhead, this.clip.length, false) - playheadTime(playhead - scaled, this.clip.length, false);
  }

  override playsOnce(): boolean {
    return !this.loop;
  }

  override caption(): string {
    return this.clip.name;
  }
}

/** The time that is as far through `length` as `time` is through `whole`, rounded down. */
export function inProportion(time: number, whole: number, length: number): number {
  if (whole <= 0) return 0;
  // The product is not exact for very long clips, but these two cases must be.
  if (whole === length) return time;
  return time === whole ? length : Math.floor((time * length) / whole) | 0;
}
