import { assertValid } from '../../core/base/bytes/bits.ts';
import { CHUNK_RETRY_MS, REBUILD_MS, TRANSFER_STALL_MS, WANT_INTERVAL_MS } from '../tuning/intervals.ts';
import { CHUNK_BYTES, MAX_CHUNKS_WANTED, MAX_TRANSFER_BYTES } from '../tuning/limits.ts';
import type { Message, MessageOf } from './messages.ts';

export interface Download {
  receive(chunk: MessageOf<'chunk'>, now: number): void;
  /** Sends the request that is due. Returns the data once it is whole, and null if it stalled. Throws if it is too large. */
  update(now: number, send: (want: Message) => void): Uint8Array | null | undefined;
}

/**
 * Asks for the chunks of something large until it has them all, so that neither lane need be reliable.
 * `transfer` must rise from one download to the next.
 */
export function download(transfer: number, topic: number, startedAt: number): Download {
  const parts: Uint8Array[] = [];
  const askedAt: number[] = [];
  let size = 0;
  let received = 0;
  let wantedAt = -Infinity;
  let progressAt = startedAt;

  return {
    receive({ index, data, ...chunk }, now) {
      if (chunk.transfer !== transfer || parts[index]) return;
      assertValid(data.length > 0 && data.length === Math.min(CHUNK_BYTES, chunk.size - index * CHUNK_BYTES));
      size ||= chunk.size;
      assertValid(size === chunk.size && size <= MAX_TRANSFER_BYTES);
      parts[index] = data;
      received += data.length;
      progressAt = now;
    },
    update(now, send) {
      if (size > MAX_TRANSFER_BYTES) throw new RangeError(`it has more than ${MAX_TRANSFER_BYTES} bytes`);
      if (size > 0 && received === size) {
        const whole = new Uint8Array(size);
        for (let index = 0; index < parts.length; index++) whole.set(parts[index], index * CHUNK_BYTES);
        return whole;
      }
      if (now - progressAt > TRANSFER_STALL_MS) return null;
      if (now - wantedAt < WANT_INTERVAL_MS) return undefined;
      wantedAt = now;
      const chunks = size > 0 ? [] : [0];
      for (let index = 0; index * CHUNK_BYTES < size && chunks.length < MAX_CHUNKS_WANTED; index++) {
        if (parts[index] || now - askedAt[index] < CHUNK_RETRY_MS) continue;
        askedAt[index] = now;
        chunks.push(index);
      }
      if (chunks.length > 0) send({ kind: 'want', transfer, topic, chunks });
      return undefined;
    },
  };
}

/** The chunks that answer a request. */
export type Upload = (want: MessageOf<'want'>, now: number) => Message[];

/** Serves one peer, holding one thing at a time. `build` returns undefined for what it does not have. */
export function upload(build: (topic: number) => Uint8Array | undefined): Upload {
  let held: Uint8Array | undefined;
  let heldTransfer = 0;
  let builtAt = -Infinity;

  return ({ transfer, topic, chunks }, now) => {
    if (transfer > heldTransfer && now - builtAt >= REBUILD_MS) {
      builtAt = now;
      try {
        held = build(topic);
      } catch {
        // A state that can't be encoded is the asker's problem: it gets a byte that it can't decode.
        held = new Uint8Array(1);
      }
      if (held) heldTransfer = transfer;
    }
    return chunks.flatMap((index): Message[] => {
      const data = transfer === heldTransfer && held?.subarray(index * CHUNK_BYTES, (index + 1) * CHUNK_BYTES);
      return held && data && data.length > 0 ? [{ kind: 'chunk', transfer, size: held.length, index, data }] : [];
    });
  };
}
