import type { Link } from './link.ts';

/** Rollbacks this deep pass unseen, so no delay is spent on them. */
const UNSEEN_FRAMES = 3;
/** Past this, delay is worse than rollback. Lockstep has no such choice. */
const MOST_FRAMES = { rollback: 8, lockstep: 30 } as const;
/** Players feel each change, so the delay rises slowly and falls more slowly. */
const RISE_MS = 500;
const FALL_MS = 2000;

/** Chooses the input delay from the latency of the slowest link. */
export class AutoDelay {
  private changedAt = 0;

  next(delay: number, links: readonly Link[], window: number, rate: number, now: number): number {
    let oneWayMs = 0;
    for (const { meter } of links) oneWayMs = Math.max(oneWayMs, meter.roundTripMs / 2 + 2 * meter.jitterMs);
    const needed = (oneWayMs * rate) / 1000 + 1 - Math.min(window, UNSEEN_FRAMES);
    const wanted = Math.max(0, Math.min(needed, MOST_FRAMES[window > 0 ? 'rollback' : 'lockstep']));
    // The band is wider than a frame, so that a latency near its edge does not move the delay to and fro.
    const change = wanted > delay + 0.25 ? 1 : wanted < delay - 1.25 ? -1 : 0;
    if (change === 0) this.changedAt = now;
    if (now - this.changedAt < (change > 0 ? RISE_MS : FALL_MS)) return delay;
    this.changedAt = now;
    return delay + change;
  }
}
