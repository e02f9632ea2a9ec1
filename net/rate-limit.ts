/** Allows so many a second, and a second's worth at once. */
export class RateLimit {
  private readonly intervalMs: number;
  /** When all that was allowed so far will have been paid for. */
  private paidAt = 0;

  constructor(perSecond: number) {
    this.intervalMs = 1000 / perSecond;
  }

  allows(now: number): boolean {
    if (this.paidAt - now >= 1000) return false;
    this.paidAt = Math.max(this.paidAt, now) + this.intervalMs;
    return true;
  }
}
