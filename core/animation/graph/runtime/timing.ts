import { type Fx, MAX, ONE } from '../../../base/math/scalar.ts';
import type { GraphTime } from '../graph-types.ts';

/** A time that never comes. It is the largest integer that every engine keeps unboxed. */
export const FOREVER = 0x3fffffff;

/** A node's position in time. Nodes fill in the traversal's one instance, so that asking makes no garbage. */
export class NodeTiming {
  /** In the node's own frames, as seeks are. */
  position = 0;
  length = 0;
  /** The length and the time left, in the caller's frames: divided by any time scales on the way up. */
  duration = 0;
  remaining = 0;
  loops = false;
  /** Whether the last advance wrapped a loop round to its start. */
  wrapped = false;

  setPlayhead(playhead: number, length: number, loop: boolean): void {
    this.position = playheadTime(playhead, length, loop);
    this.length = this.duration = length;
    this.remaining = length - this.position;
    this.loops = loop;
    this.wrapped = loop && playhead !== this.position;
  }

  /** Allows for a parent that plays the node at this speed. */
  scale(speed: number): void {
    if (speed === ONE) return;
    if (speed < 0 && this.remaining < FOREVER) {
      const behind = Math.max(0, this.duration - this.remaining);
      this.remaining = behind === 0 && this.loops ? this.duration : behind;
    }
    this.remaining = divideBySpeed(this.remaining, speed);
    this.duration = divideBySpeed(this.duration, speed);
  }

  /** As `remaining`, but 0 once a loop has wrapped. A parent that plays the node once takes that as its end. */
  get remainingInCycle(): number {
    return this.wrapped ? 0 : this.remaining;
  }

  report(): GraphTime {
    const remaining = (this.remaining < FOREVER ? this.remaining : MAX) as Fx;
    return { position: this.position as Fx, length: this.length as Fx, remaining, loops: this.loops };
  }
}

function divideBySpeed(time: number, speed: number): number {
  if (speed === 0 || time >= FOREVER) return FOREVER;
  return Math.min(FOREVER, Math.ceil((time * ONE) / Math.abs(speed))) | 0;
}

/**
 * The frame that a playhead shows. A playhead is stored as it was moved, before it is wrapped or clamped, so that one
 * number also tells whether the last move came to the end.
 */
export function playheadTime(playhead: number, length: number, loop: boolean): number {
  if (playhead >= 0 && playhead < length) return playhead;
  if (!loop || length === 0) return playhead < 0 ? 0 : length;
  return (((playhead % length) + length) % length) | 0;
}

/** The product of two fixed-point numbers, rounded toward zero and kept within ±`FOREVER`. */
export function mulFixed(a: number, b: number): number {
  return b === ONE ? a : Math.max(-FOREVER, Math.min(FOREVER, (a * b) / ONE)) | 0;
}

/** `part` over `whole`, from 0 to 1. It is 1 when `whole` is 0. */
export function fraction(part: number, whole: number): number {
  return part >= whole ? ONE : part <= 0 ? 0 : ((part * ONE) / whole) | 0;
}
