import { expect } from './protocol/codec.ts';
import { MAX_CHUNKS_WANTED, type Message, type MessageOf } from './protocol/messages.ts';

/** What can be asked for. The snapshot of frame `f` is `TOPIC.frame + f`. */
export const TOPIC = { latest: 0, welcome: 1, history: 2, frame: 3 } as const;
/** About three seconds of transfer, and the most that a peer can make this one hold. */
export const MAX_TRANSFER_BYTES = 2 * 1024 * 1024;
/** Fits one datagram, so that a loss costs only itself. */
const CHUNK_BYTES = 1024;
const WANT_INTERVAL_MS = 45;
/** A chunk that has not come in a long round trip is asked for again. */
const RETRY_MS = 250;
/** A transfer that brings nothing for this long has failed. */
const STALL_MS = 3000;
/** Encoding a snapshot is work, which a peer may not cause at will. */
const REBUILD_MS = 200;

/** Asks for the chunks of something large until it has them all, so that neither lane need be reliable. */
export class Download {
  /** Set once it is whole. */
  result: Uint8Array | undefined;
  /** In bytes, once a chunk has told it. */
  size = 0;
  private readonly transfer: number;
  private readonly topic: number;
  private readonly chunks: (Uint8Array | undefined)[] = [];
  private readonly askedAt: number[] = [];
  private received = 0;
  private wantedAt = -Infinity;
  private progressAt: number;

  /** `transfer` must rise from one download to the next. */
  constructor(transfer: number, topic: number, now: number) {
    this.transfer = transfer;
    this.topic = topic;
    this.progressAt = now;
  }

  stalled(now: number): boolean {
    return now - this.progressAt > STALL_MS;
  }

  /** The request that is due, if any. */
  want(now: number): Message | undefined {
    if (now - this.wantedAt < WANT_INTERVAL_MS || this.size > MAX_TRANSFER_BYTES) return undefined;
    const chunks: number[] = [];
    const count = Math.ceil(this.size / CHUNK_BYTES);
    for (let index = 0; index < count && chunks.length < MAX_CHUNKS_WANTED; index++) {
      if (this.chunks[index] || now - this.askedAt[index] < RETRY_MS) continue;
      this.askedAt[index] = now;
      chunks.push(index);
    }
    if (count === 0) chunks.push(0);
    if (chunks.length === 0) return undefined;
    this.wantedAt = now;
    return { kind: 'want', transfer: this.transfer, topic: this.topic, chunks };
  }

  receive({ transfer, size, index, data }: MessageOf<'chunk'>, now: number): void {
    if (transfer !== this.transfer || this.chunks[index]) return;
    expect(data.length > 0 && data.length === Math.min(CHUNK_BYTES, size - index * CHUNK_BYTES));
    this.size ||= size;
    expect(size === this.size);
    if (size > MAX_TRANSFER_BYTES) return;
    this.chunks[index] = data;
    this.received += data.length;
    this.progressAt = now;
    if (this.received < size) return;
    this.result = new Uint8Array(size);
    for (const [i, chunk] of this.chunks.entries()) this.result.set(chunk as Uint8Array, i * CHUNK_BYTES);
  }
}

/** Answers one peer's requests, holding one thing at a time. */
export class Upload {
  private transfer = 0;
  private data: Uint8Array | undefined;
  private builtAt = -Infinity;

  answer(want: MessageOf<'want'>, now: number, build: (topic: number) => Uint8Array | undefined): Message[] {
    if (want.transfer > this.transfer && now - this.builtAt >= REBUILD_MS) {
      this.builtAt = now;
      this.data = build(want.topic);
      this.transfer = this.data ? want.transfer : this.transfer;
    }
    const { data, transfer } = this;
    if (!data || want.transfer !== transfer) return [];
    return want.chunks
      .filter((index) => index * CHUNK_BYTES < data.length)
      .map((index) => {
        const part = data.subarray(index * CHUNK_BYTES, (index + 1) * CHUNK_BYTES);
        return { kind: 'chunk', transfer, size: data.length, index, data: part };
      });
  }
}
