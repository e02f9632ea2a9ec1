import type { QueueDelay } from '../transfer/queue-delay.ts';
import {
  CONGESTED_DELAY_MS,
  CONGESTED_GAP_MS,
  GAP_RECOVERY_PER_MS,
  STALL_MS,
  STALLED_GAP_MS,
} from '../tuning/intervals.ts';

/** Spaces out one link's packets while its path is congested. Each carries all unacknowledged inputs, so none is lost. */
export class CongestionControl {
  /** The least time between two input packets. */
  gapMs = 0;
  #backoffMs = 0;

  /** `unansweredMs` is how long the other peer has been silent, or has left inputs unacknowledged. */
  update(queueDelay: QueueDelay, unansweredMs: number, elapsedMs: number): void {
    const isCongested = queueDelay.ms > CONGESTED_DELAY_MS;
    this.#backoffMs = isCongested ? CONGESTED_GAP_MS : Math.max(0, this.#backoffMs - elapsedMs * GAP_RECOVERY_PER_MS);
    this.gapMs = unansweredMs > queueDelay.baseMs + STALL_MS ? STALLED_GAP_MS : this.#backoffMs;
  }
}
