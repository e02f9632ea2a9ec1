/** Allows so many a second, and a second's worth at once. */
export class RateLimit {
  readonly #intervalMs: number;
  /** The time by which all that was allowed so far would have passed at the steady rate. */
  #paidUntil = 0;

  constructor(perSecond: number) {
    this.#intervalMs = 1000 / perSecond;
  }

  /** Counts one more, if it is allowed. */
  tryTake(now: number): boolean {
    if (this.#paidUntil - now >= 1000) return false;
    this.#paidUntil = Math.max(this.#paidUntil, now) + this.#intervalMs;
    return true;
  }
}
