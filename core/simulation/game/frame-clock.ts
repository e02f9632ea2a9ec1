import { show } from '../../base/support/errors.ts';

/** A longer gap between updates counts as a pause, so that a match does not race to make it up. */
const MAX_GAP_MS = 1000;
/** A tolerance, so that rounding in a caller's `frame * 1000 / 60` does not delay a step to the next update. */
const ROUNDING_FRAMES = 1e-6;

/** Turns the times given to `update` into whole steps, for a match that has no peers to keep pace with. */
export class FrameClock {
  private lastMs: number | undefined;
  /** The part of a step that is left over. */
  fraction = 0;

  stepsDue(nowMs: number, stepsPerSecond: number): number {
    if (!Number.isFinite(nowMs)) throw new TypeError(`update needs a time in milliseconds, not ${show(nowMs)}`);
    const gap = Math.min(Math.max(0, nowMs - (this.lastMs ?? nowMs)), MAX_GAP_MS);
    this.lastMs = nowMs;
    const due = this.fraction + (gap * stepsPerSecond) / 1000;
    const steps = Math.floor(due + ROUNDING_FRAMES);
    this.fraction = Math.max(0, due - steps);
    return steps;
  }
}
