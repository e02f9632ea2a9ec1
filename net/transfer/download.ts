import { assertValid } from '../../core/base/bytes/bits.ts';
import type { Message, MessageOf } from '../protocol/messages.ts';
import type { DownloadProgress } from '../session/session-types.ts';
import { CHUNK_BYTES, MAX_CHUNKS_WANTED, MAX_SNAPSHOT_BYTES, MAX_TRANSFER_BYTES } from '../tuning/limits.ts';
import {
  FIRST_CHUNK_WINDOW,
  FIRST_ROUND_TRIP_MS,
  MAX_CHUNK_WINDOW,
  MAX_HELD_MS,
  RETRY_MS,
  TARGET_DELAY_MS,
  TRANSFER_STALL_MS,
  WANT_INTERVAL_MS,
  WINDOW_STEP,
} from '../tuning/transfers.ts';
import { QueueDelay } from './queue-delay.ts';

export type DownloadResult =
  { readonly status: 'pending' | 'stalled' } | { readonly status: 'done'; readonly data: Uint8Array };

/**
 * Asks for the chunks of something large until it has them all, so that neither lane need be reliable. As LEDBAT does,
 * it asks for only as many at once as the path carries with no queue, and so yields to inputs at both ends.
 */
export class Download {
  readonly #id: number;
  readonly #topic: number;
  readonly #send: (want: Message) => void;
  readonly #chunks: Uint8Array[] = [];
  /** When each chunk that is on its way was asked for. */
  readonly #askedAt = new Map<number, number>();
  readonly #queueDelay = new QueueDelay();
  #window = FIRST_CHUNK_WINDOW;
  #roundTripMs = FIRST_ROUND_TRIP_MS;
  /** 0 until the first chunk has come. */
  #size = 0;
  #received = 0;
  #requestedAt = -Infinity;
  #progressAt: number;

  /** `id` must rise from one download to the next. */
  constructor(id: number, topic: number, send: (want: Message) => void, now: number) {
    this.#id = id;
    this.#topic = topic;
    this.#send = send;
    this.#progressAt = now;
  }

  get progress(): DownloadProgress {
    return { receivedBytes: this.#received, totalBytes: this.#size };
  }

  receive({ transfer, size, askedAt, heldMs, index, data }: MessageOf<'chunk'>, now: number): void {
    if (transfer !== this.#id || this.#chunks[index]) return;
    assertValid(data.length > 0 && data.length === Math.min(CHUNK_BYTES, size - index * CHUNK_BYTES));
    this.#size ||= size;
    assertValid(this.#size === size && size <= MAX_TRANSFER_BYTES);
    this.#chunks[index] = data;
    this.#received += data.length;
    this.#askedAt.delete(index);
    this.#progressAt = now;
    this.#roundTripMs = Math.max(0, now - askedAt);
    this.#queueDelay.add(Math.max(0, this.#roundTripMs - heldMs), now);
    const headroom = Math.max(-2, 1 - this.#queueDelay.ms / TARGET_DELAY_MS);
    this.#growWindow(heldMs > MAX_HELD_MS ? Math.min(0, headroom) : headroom);
  }

  /** Sends the request that is due. Throws if the data is too large. */
  update(now: number): DownloadResult {
    if (this.#size > MAX_TRANSFER_BYTES) throw new RangeError(`it has more than ${MAX_SNAPSHOT_BYTES} bytes`);
    if (this.#size > 0 && this.#received === this.#size) return { status: 'done', data: this.#join() };
    if (now - this.#progressAt > TRANSFER_STALL_MS) return { status: 'stalled' };
    if (now - this.#requestedAt >= WANT_INTERVAL_MS) this.#request(now);
    return { status: 'pending' };
  }

  #growWindow(steps: number): void {
    this.#window = Math.max(2, Math.min(MAX_CHUNK_WINDOW, this.#window + steps * WINDOW_STEP));
  }

  #request(now: number): void {
    const asked = this.#askedAt;
    for (const [index, askedAt] of asked) {
      if (now - askedAt < RETRY_MS + 1.5 * this.#roundTripMs) continue;
      asked.delete(index);
      this.#growWindow(-1);
    }
    const count = this.#size > 0 ? this.#size / CHUNK_BYTES : 1;
    const chunks: number[] = [];
    for (let index = 0; index < count && asked.size < this.#window && chunks.length < MAX_CHUNKS_WANTED; index++) {
      if (this.#chunks[index] || asked.has(index)) continue;
      asked.set(index, now);
      chunks.push(index);
    }
    if (chunks.length === 0) return;
    this.#requestedAt = now;
    const want: Message = { kind: 'want', transfer: this.#id, topic: this.#topic, askedAt: Math.round(now), chunks };
    // Twice, since it is small and its loss would look like the loss of all its chunks.
    this.#send(want);
    this.#send(want);
  }

  #join(): Uint8Array {
    const whole = new Uint8Array(this.#size);
    for (const [index, chunk] of this.#chunks.entries()) whole.set(chunk, index * CHUNK_BYTES);
    return whole;
  }
}
