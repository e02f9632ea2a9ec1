// A parcel between servers: for a relay frame, the length of its room's name, that name and the frame; else JSON.
import { decodeRelayFrame, encodeRelayFrame } from '../../net/wire/relay-frame.ts';
import type { Parcel } from './store.ts';

/** No room's name is this long. */
const JSON_MARK = '{'.charCodeAt(0);

export function encodeParcel(parcel: Parcel): Buffer | string {
  if (parcel.kind !== 'relay') return JSON.stringify(parcel);
  const { room, frame } = parcel;
  return Buffer.concat([Buffer.from(String.fromCharCode(room.length) + room, 'latin1'), encodeRelayFrame(frame)]);
}

export function decodeParcel(bytes: Buffer): Parcel | undefined {
  if (bytes[0] === JSON_MARK) return JSON.parse(bytes.toString());
  const frameAt = 1 + bytes[0];
  const frame = decodeRelayFrame(bytes.subarray(frameAt));
  return frame && { kind: 'relay', room: bytes.toString('latin1', 1, frameAt), frame };
}
