import type { Message, MessageOf } from '../protocol/messages.ts';
import { CHUNK_BYTES, MAX_CHUNKS_WANTED } from '../tuning/limits.ts';
import { REBUILD_MS } from '../tuning/transfers.ts';

/** Serves one peer's downloads, holding the data of one at a time. An `UploadPacer` decides when its chunks go. */
export class Upload {
  readonly #build: (topic: number) => Uint8Array | undefined;
  readonly #send: (chunk: Message) => void;
  /** The chunks to send, each with the time to echo and the time that its request came. */
  readonly #wanted = new Map<number, { readonly askedAt: number; readonly since: number }>();
  #data: Uint8Array = new Uint8Array(0);
  #id = 0;
  #builtAt = -Infinity;
  /** Each request comes twice. */
  #lastAskedAt = -1;

  /** `build` returns undefined for a topic that it does not have. */
  constructor(build: (topic: number) => Uint8Array | undefined, send: (chunk: Message) => void) {
    this.#build = build;
    this.#send = send;
  }

  receive({ transfer, topic, askedAt, chunks }: MessageOf<'want'>, now: number): void {
    if (transfer > this.#id && now - this.#builtAt >= REBUILD_MS) this.#begin(transfer, topic, now);
    if (transfer !== this.#id || askedAt === this.#lastAskedAt) return;
    this.#lastAskedAt = askedAt;
    for (const index of chunks) {
      const hasRoom = this.#wanted.size < 2 * MAX_CHUNKS_WANTED;
      if (hasRoom && index * CHUNK_BYTES < this.#data.length) this.#wanted.set(index, { askedAt, since: now });
    }
  }

  /** Sends the chunk that has waited longest. Returns its size, or 0 if none is wanted. */
  sendChunk(now: number): number {
    const [next] = this.#wanted;
    if (!next) return 0;
    const [index, { askedAt, since }] = next;
    const heldMs = Math.round(now - since);
    const data = this.#data.subarray(index * CHUNK_BYTES, (index + 1) * CHUNK_BYTES);
    this.#wanted.delete(index);
    this.#send({ kind: 'chunk', transfer: this.#id, size: this.#data.length, askedAt, heldMs, index, data });
    return data.length;
  }

  #begin(id: number, topic: number, now: number): void {
    let data: Uint8Array | undefined;
    try {
      data = this.#build(topic);
    } catch {
      // The state can't be encoded. A byte that can't be decoded makes the other peer give up, and this one plays on.
      data = new Uint8Array(1);
    }
    if (!data) return;
    this.#builtAt = now;
    this.#id = id;
    this.#data = data;
    this.#lastAskedAt = -1;
    this.#wanted.clear();
  }
}
