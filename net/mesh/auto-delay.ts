import type { Link } from './link.ts';

/** Rollbacks this deep pass unseen, so no delay is spent on them. */
const UNSEEN_FRAMES = 3;
/** Past this, delay is worse than rollback. Lockstep has no such choice. */
const MAX_FRAMES = 8;
const MAX_LOCKSTEP_FRAMES = 30;
/** Players feel each change, so the delay rises slowly and falls more slowly. */
const RISE_MS = 500;
const FALL_MS = 2000;

/** Chooses the input delay from the latency of the slowest link. */
export class AutoDelay {
  readonly #rate: number;
  /** When the delay last changed, or was last found to be right. */
  #settledAt = 0;

  constructor(rate: number) {
    this.#rate = rate;
  }

  /** The delay to use after `delay`, with this prediction window. */
  next(delay: number, links: readonly Link[], window: number, now: number): number {
    const oneWayMs = Math.max(0, ...links.map(({ meter }) => meter.roundTripMs / 2 + 2 * meter.jitterMs));
    const needed = (oneWayMs * this.#rate) / 1000 + 1 - Math.min(window, UNSEEN_FRAMES);
    const wanted = Math.max(0, Math.min(needed, window > 0 ? MAX_FRAMES : MAX_LOCKSTEP_FRAMES));
    // The band is wider than a frame, so that a latency near its edge does not move the delay to and fro.
    const change = wanted > delay + 0.25 ? 1 : wanted < delay - 1.25 ? -1 : 0;
    if (change !== 0 && now - this.#settledAt < (change > 0 ? RISE_MS : FALL_MS)) return delay;
    this.#settledAt = now;
    return delay + change;
  }
}
