/** How often sockets and links are looked after. */
export const TICK_MS = 250;

/** A link pings after this much silence, and is quiet when that has gone unanswered for the second time. */
export const LINK_PING_AFTER_MS = 500;
export const LINK_QUIET_AFTER_MS = 1250;

/**
 * Tells a dead connection from an idle one, since both look open. The wait for an answer is counted in ticks and not
 * by the clock, so that this page's own sleep is never held against the other end.
 */
export class Liveness {
  private heardAt = performance.now();
  private unansweredTicks = 0;

  get silentMs(): number {
    return performance.now() - this.heardAt;
  }

  get unansweredMs(): number {
    return this.unansweredTicks * TICK_MS;
  }

  heard(): void {
    this.heardAt = performance.now();
    this.unansweredTicks = 0;
  }

  /** Returns whether to ping now: after `pingAfterMs` of silence, and then every `repeatMs`. */
  tick(pingAfterMs: number, repeatMs: number): boolean {
    if (this.unansweredTicks === 0 && this.silentMs < pingAfterMs) return false;
    return (this.unansweredTicks++ * TICK_MS) % repeatMs === 0;
  }
}
