import { show } from '../../core/base/support/errors.ts';

/**
 * How a message travels. `unreliable` may lose, repeat or reorder it, and never delays it behind another.
 * `reliable` delivers in order for as long as the link lasts; what is under way when a link breaks may be lost.
 */
export type Lane = 'unreliable' | 'reliable';

/** Which way a link goes: straight between the pages, through a TURN server, or through the signalling server. */
export type LinkPath = 'direct' | 'turn' | 'relay';

/** A message that has arrived. */
export interface Received {
  /** The id of the peer that sent it. */
  readonly from: string;
  readonly data: Uint8Array;
}

/** Carries bytes between peers. A session needs nothing more of a network. */
export interface Transport {
  /** The id by which other peers address this one. */
  readonly id: string;
  /** Sends without waiting. A peer that can't be reached is no error. */
  send(to: string, data: Uint8Array, lane: Lane): void;
  /** Drains what has arrived. */
  receive(): Iterable<Received>;
  /**
   * The ids of the other peers that may be playing now, if the transport can tell. A session asks them when the ids that
   * it knows have gone silent, and trusts them as it does those in `players`.
   */
  peers?(): Iterable<string>;
  /** Which way the link to a peer goes now, if there is one and the transport can tell. */
  pathTo?(peer: string): LinkPath | undefined;
  close(): void;
}

/** The largest message on either lane, in bytes: just under the 64 KiB that every data channel carries whole. */
export const MAX_MESSAGE_BYTES = 65_000;

/** Throws for a message that a real network would not carry, so that the simulated one refuses the same. */
export function checkMessage(data: Uint8Array, lane: Lane): void {
  if (lane !== 'unreliable' && lane !== 'reliable')
    throw new TypeError(`a lane is "unreliable" or "reliable", not ${show(lane)}`);
  if (!ArrayBuffer.isView(data)) throw new TypeError(`a message must be a Uint8Array, not ${show(data)}`);
  if (data.length > MAX_MESSAGE_BYTES)
    throw new RangeError(`a message has at most ${MAX_MESSAGE_BYTES} bytes, not ${data.length}; send it in parts`);
}
