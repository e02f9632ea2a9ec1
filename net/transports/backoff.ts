const FIRST_WAIT_MS = 250;
/** So that the pages of a server that has restarted don't all come back at one moment. */
const JITTER = 0.4;

/** Waits that double after each failure. */
export class Backoff {
  private readonly longestMs: number;
  private waitMs = FIRST_WAIT_MS;
  private dueAt = 0;

  constructor(longestMs: number) {
    this.longestMs = longestMs;
  }

  get isDue(): boolean {
    return performance.now() >= this.dueAt;
  }

  fail(): void {
    this.dueAt = performance.now() + this.waitMs * (1 + JITTER * (Math.random() - 0.5));
    this.waitMs = Math.min(this.waitMs * 2, this.longestMs);
  }

  reset(): void {
    this.waitMs = FIRST_WAIT_MS;
    this.dueAt = 0;
  }
}
