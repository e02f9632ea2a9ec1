/** The shortest round trip is forgotten after one or two of these, so that a slower route is not taken for a queue. */
const BASE_PERIOD_MS = 3000;
/** A queue delays every packet, so it shows in the least of a few round trips. A stray late one does not. */
const RECENT_SAMPLES = 3;
const JITTER_SMOOTHING = 0.1;

/** Estimates, from round trips, how long packets wait in queues on their way. */
export class QueueDelay {
  /** The round trip with empty queues, or 0 before any is measured. */
  baseMs = 0;
  /** The delay that jitter does not explain. */
  ms = 0;
  readonly #recent: number[] = [];
  /** The shortest round trip of this period, and of the one before. */
  #shortest = Infinity;
  #shortestBefore = Infinity;
  #periodStartedAt = 0;
  /** The mean change from one round trip to the next. */
  #jitterMs = 0;

  add(roundTripMs: number, now: number): void {
    if (now - this.#periodStartedAt > BASE_PERIOD_MS) {
      this.#shortestBefore = this.#shortest;
      this.#shortest = Infinity;
      this.#periodStartedAt = now;
    }
    this.#shortest = Math.min(this.#shortest, roundTripMs);
    // One leap, as when a queue fills, says little about jitter.
    const change = Math.min(Math.abs(roundTripMs - (this.#recent.at(-1) ?? roundTripMs)), 2 * this.#jitterMs + 10);
    this.#jitterMs += (change - this.#jitterMs) * JITTER_SMOOTHING;
    if (this.#recent.push(roundTripMs) > RECENT_SAMPLES) this.#recent.shift();
    this.baseMs = Math.min(this.#shortest, this.#shortestBefore);
    this.ms = Math.max(0, Math.min(...this.#recent) - this.baseMs - 2 * this.#jitterMs);
  }
}
