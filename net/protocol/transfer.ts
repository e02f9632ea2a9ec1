import { assertValid } from '../../core/base/bytes/bits.ts';
import { CHUNK_RETRY_MS, REBUILD_MS, TRANSFER_STALL_MS, WANT_INTERVAL_MS } from '../tuning/intervals.ts';
import { CHUNK_BYTES, MAX_CHUNKS_WANTED, MAX_TRANSFER_BYTES } from '../tuning/limits.ts';
import type { Message, MessageOf } from './messages.ts';

export type DownloadResult =
  { readonly status: 'pending' | 'stalled' } | { readonly status: 'done'; readonly data: Uint8Array };

/** Asks for the chunks of something large until it has them all, so that neither lane need be reliable. */
export class Download {
  readonly #id: number;
  readonly #topic: number;
  readonly #chunks: Uint8Array[] = [];
  readonly #askedAt: number[] = [];
  /** 0 until the first chunk has come. */
  #size = 0;
  #received = 0;
  #requestedAt = -Infinity;
  #progressAt: number;

  /** `id` must rise from one download to the next. */
  constructor(id: number, topic: number, now: number) {
    this.#id = id;
    this.#topic = topic;
    this.#progressAt = now;
  }

  receive({ transfer, size, index, data }: MessageOf<'chunk'>, now: number): void {
    if (transfer !== this.#id || this.#chunks[index]) return;
    assertValid(data.length > 0 && data.length === Math.min(CHUNK_BYTES, size - index * CHUNK_BYTES));
    this.#size ||= size;
    assertValid(this.#size === size && size <= MAX_TRANSFER_BYTES);
    this.#chunks[index] = data;
    this.#received += data.length;
    this.#progressAt = now;
  }

  /** Sends the request that is due. Throws if the data is too large. */
  update(now: number, send: (want: Message) => void): DownloadResult {
    if (this.#size > MAX_TRANSFER_BYTES) throw new RangeError(`it has more than ${MAX_TRANSFER_BYTES} bytes`);
    if (this.#size > 0 && this.#received === this.#size) return { status: 'done', data: this.#join() };
    if (now - this.#progressAt > TRANSFER_STALL_MS) return { status: 'stalled' };
    if (now - this.#requestedAt >= WANT_INTERVAL_MS) this.#request(now, send);
    return { status: 'pending' };
  }

  #request(now: number, send: (want: Message) => void): void {
    this.#requestedAt = now;
    const chunks = this.#size > 0 ? [] : [0];
    for (let index = 0; index * CHUNK_BYTES < this.#size && chunks.length < MAX_CHUNKS_WANTED; index++) {
      if (this.#chunks[index] || now - this.#askedAt[index] < CHUNK_RETRY_MS) continue;
      this.#askedAt[index] = now;
      chunks.push(index);
    }
    if (chunks.length > 0) send({ kind: 'want', transfer: this.#id, topic: this.#topic, chunks });
  }

  #join(): Uint8Array {
    const whole = new Uint8Array(this.#size);
    for (const [index, chunk] of this.#chunks.entries()) whole.set(chunk, index * CHUNK_BYTES);
    return whole;
  }
}

/** Serves one peer's downloads, holding the data of one at a time. */
export class Upload {
  readonly #build: (topic: number) => Uint8Array | undefined;
  #data: Uint8Array | undefined;
  #id = 0;
  #builtAt = -Infinity;

  /** `build` returns undefined for a topic that it does not have. */
  constructor(build: (topic: number) => Uint8Array | undefined) {
    this.#build = build;
  }

  /** The chunks that answer a request. */
  answer({ transfer, topic, chunks }: MessageOf<'want'>, now: number): Message[] {
    if (transfer > this.#id && now - this.#builtAt >= REBUILD_MS) this.#begin(transfer, topic, now);
    const whole = this.#data;
    if (!whole || transfer !== this.#id) return [];
    return chunks.flatMap((index): Message[] => {
      const data = whole.subarray(index * CHUNK_BYTES, (index + 1) * CHUNK_BYTES);
      return data.length > 0 ? [{ kind: 'chunk', transfer, size: whole.length, index, data }] : [];
    });
  }

  #begin(id: number, topic: number, now: number): void {
    this.#builtAt = now;
    try {
      this.#data = this.#build(topic);
    } catch {
      // The state can't be encoded. A byte that can't be decoded makes the other peer give up, and this one plays on.
      this.#data = new Uint8Array(1);
    }
    if (this.#data) this.#id = id;
  }
}
