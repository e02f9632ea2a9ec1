import { CHUNK_BYTES, MAX_UPLOAD_BYTES_PER_SECOND } from '../tuning/limits.ts';
import {
  BURST_MS,
  DECAY_MS,
  FIRST_UPLOAD_RATE,
  GROWTH_MS,
  INPUT_QUEUE_MS,
  MIN_UPLOAD_RATE,
} from '../tuning/transfers.ts';
import type { Upload } from './upload.ts';

/** Shares one peer's uplink between its uploads, in turn, at a rate that does not delay its inputs. */
export class UploadPacer {
  /** Those that may have chunks to send, the next first. */
  readonly #active = new Set<Upload>();
  #rate = FIRST_UPLOAD_RATE;
  #credit = CHUNK_BYTES;

  add(upload: Upload): void {
    this.#active.add(upload);
  }

  /** `inputDelayMs` is the time that this peer's inputs now wait in a queue on their way out. */
  update(now: number, elapsedMs: number, inputDelayMs: number): void {
    const active = this.#active;
    const burst = Math.max(CHUNK_BYTES, (this.#rate * BURST_MS) / 1000);
    this.#credit = Math.min(burst, this.#credit + (this.#rate * elapsedMs) / 1000);
    for (const upload of active) {
      if (this.#credit <= 0) break;
      const sent = upload.sendChunk(now);
      this.#credit -= sent;
      active.delete(upload);
      if (sent > 0) active.add(upload);
    }
    if (inputDelayMs > INPUT_QUEUE_MS) this.#rate = Math.max(MIN_UPLOAD_RATE, this.#rate / (1 + elapsedMs / DECAY_MS));
    else if (active.size > 0)
      this.#rate = Math.min(MAX_UPLOAD_BYTES_PER_SECOND, this.#rate * (1 + Math.min(elapsedMs, BURST_MS) / GROWTH_MS));
  }
}
