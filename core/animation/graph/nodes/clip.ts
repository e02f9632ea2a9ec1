import { ONE } from '../../../base/math/scalar.ts';
import type { Clip } from '../../clip/clip.ts';
import { getClip } from '../../rig/rig.ts';
import type { NodeScope } from '../builder.ts';
import type { ClipNode } from '../definition/nodes.ts';
import { compileFilter, type Filter } from '../runtime/filter.ts';
import { Node } from '../runtime/node.ts';
import { mulFixed, playheadTime } from '../runtime/timing.ts';
import { layerBuffer, type Traversal } from '../runtime/traversal.ts';

/** Plays a clip. Its memory is the playhead, and then the values that its capture tracks start from. */
export class ClipPlayer extends Node {
  readonly clip: Clip;
  private readonly loop: boolean;
  private readonly speed: number;
  private readonly minKeyWeight: number;
  private readonly filter: Filter | null;
  private readonly captureSlots: readonly number[];
  /** True if it has no memory of its own. `at` is then its blend space's memory: the playhead and the cycle length. */
  private phased = false;

  constructor(scope: NodeScope, definition: ClipNode) {
    super(scope, 'clip');
    this.clip = getClip(scope.rig, definition.clip, scope.label);
    this.loop = definition.loop ?? this.clip.loop;
    this.speed = scope.number('speed', definition.speed ?? 1);
    this.minKeyWeight = scope.minKeyWeight;
    this.filter = compileFilter(scope, definition.filter, 'stop');
    this.captureSlots = this.clip.captures ? scope.builder.captureSlots : [];
    this.size = 1 + this.captureSlots.length;
    this.captures = this.clip.captures;
    this.hasRootMotion = this.clip.rootPath !== null;
  }

  /** Makes it follow its blend space's playhead, if it has normal speed, no captures and the same loop mode. */
  followPhase(loop: boolean): boolean {
    if (this.speed !== ONE || this.size > 1 || this.loop !== loop || this.clip.length === 0) return false;
    this.phased = true;
    this.size = 0;
    return true;
  }

  private playhead(state: readonly number[], at: number): number {
    return this.phased ? rescaleTime(state[at], state[at + 1], this.clip.length) : state[at];
  }

  override start({ state, captured }: Traversal, at: number): void {
    const backwards = this.speed !== 0 && this.speed < 0 !== this.startsAtEnd(state);
    if (backwards && !this.loop && !this.phased) state[at] = this.clip.length;
    for (let i = 0; i < this.captureSlots.length; i++) state[at + 1 + i] = captured[this.captureSlots[i]];
  }

  override seek({ state }: Traversal, at: number, time: number): void {
    if (!this.phased) state[at] = playheadTime(time, this.clip.length, this.loop);
  }

  process(traversal: Traversal, at: number, delta: number, weight: number, motion: number): void {
    const { filter, clip } = this;
    const motionAmount = filter ? traversal.pushFilter(filter, filter.mode, ONE, ONE) : ONE;
    const playhead = this.playhead(traversal.state, at);
    if (traversal.advancing)
      this.move(traversal, at, playhead, mulFixed(delta, this.speed), weight, mulFixed(motion, motionAmount));
    else traversal.addLayer(clip, playheadTime(playhead, clip.length, this.loop), weight, this.captured(traversal, at));
    if (filter) traversal.filters.pop();
  }

  private move(
    traversal: Traversal,
    at: number,
    playhead: number,
    delta: number,
    weight: number,
    motion: number,
  ): void {
    if (delta === 0) return;
    const { clip, loop } = this;
    // A blend space has moved its playhead already.
    const from = playheadTime(this.phased ? playhead - delta : playhead, clip.length, loop);
    if (!this.phased) traversal.state[at] = (from + delta) | 0;
    traversal.reportClip(clip, loop, from, delta, playhead === 0, weight, motion, this.minKeyWeight);
  }

  private captured(traversal: Traversal, at: number): Int32Array | null {
    const slots = this.captureSlots;
    if (slots.length === 0) return null;
    const values = layerBuffer(traversal.layers, 1, traversal.rig.restValues.length);
    for (let i = 0; i < slots.length; i++) values[slots[i]] = traversal.state[at + 1 + i];
    return values;
  }

  override time({ state, timing }: Traversal, at: number): void {
    timing.setPlayhead(this.playhead(state, at), this.clip.length, this.loop);
    timing.scale(this.speed);
  }

  override moved(state: readonly number[], at: number, delta: number): number {
    const scaled = mulFixed(delta, this.speed);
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

/** `time * length / whole`, rounded down: the same phase in a cycle of another length. */
export function rescaleTime(time: number, whole: number, length: number): number {
  if (whole <= 0) return 0;
  // The product is not exact for very long clips, but these two cases must be.
  if (whole === length) return time;
  return time === whole ? length : Math.floor((time * length) / whole) | 0;
}
