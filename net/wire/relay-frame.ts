// A binary message on the socket: a byte for `isDroppable`, a byte for the id's length, the id in ASCII, and the payload.

export interface RelayFrame {
  /** On the way to the server, the receiver; on the way from it, the sender. */
  readonly peer: string;
  /** Whether it is better lost than late, as inputs are. */
  readonly isDroppable: boolean;
  /** The server does not read it. */
  readonly payload: Uint8Array;
}

const HEADER_BYTES = 2;

export function encodeRelayFrame({ peer, isDroppable, payload }: RelayFrame): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(HEADER_BYTES + peer.length + payload.length);
  bytes[0] = Number(isDroppable);
  bytes[1] = peer.length;
  for (let i = 0; i < peer.length; i++) bytes[HEADER_BYTES + i] = peer.charCodeAt(i);
  bytes.set(payload, HEADER_BYTES + peer.length);
  return bytes;
}

/** Undefined for anything that is not a frame. The payload shares the memory of `bytes`. */
export function decodeRelayFrame(bytes: Uint8Array): RelayFrame | undefined {
  const payloadAt = HEADER_BYTES + bytes[1];
  if (!(bytes[0] <= 1 && bytes[1] > 0 && payloadAt <= bytes.length)) return undefined;
  const peer = String.fromCharCode.apply(null, bytes.subarray(HEADER_BYTES, payloadAt) as unknown as number[]);
  return { peer, isDroppable: bytes[0] === 1, payload: bytes.subarray(payloadAt) };
}
