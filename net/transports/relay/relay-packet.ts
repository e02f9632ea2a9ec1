// What the two ends of a relayed link put in a frame: a byte for the type, four for the link's number, and the rest.
import type { Channel } from '../link.ts';
import type { Segment } from './reliable-stream.ts';

export type RelayPacket =
  /** The dialler says hello, the other end welcomes it with its key, and the dialler confirms with its own. */
  | { readonly type: 'hello' | 'ping' | 'goodbye' }
  | { readonly type: 'welcome' | 'confirm'; readonly key: string; readonly hasWebRtc: boolean }
  | { readonly type: 'unreliable'; readonly data: Uint8Array }
  | { readonly type: 'segment'; readonly segment: Segment }
  /** The answer to a segment or a ping. */
  | { readonly type: 'ack'; readonly count: number };

const TYPES = ['hello', 'welcome', 'confirm', 'ping', 'goodbye', 'unreliable', 'segment', 'ack'] as const;
const CHANNELS: readonly Channel[] = ['reliable', 'room', 'unreliable'];
const HEADER_BYTES = 5;
const MAX_KEY_LENGTH = 32;

const bytesOf = (word: number): number[] => [word >>> 24, word >>> 16, word >>> 8, word];
const wordAt = (bytes: Uint8Array, at: number): number =>
  ((bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3]) >>> 0;

function bodyOf(packet: RelayPacket): [fields: number[], data: ArrayLike<number>] {
  switch (packet.type) {
    case 'welcome':
    case 'confirm':
      return [[Number(packet.hasWebRtc)], Array.from(packet.key, (letter) => letter.charCodeAt(0))];
    case 'unreliable':
      return [[], packet.data];
    case 'segment': {
      const { sequence, channel, isLast, data } = packet.segment;
      return [[...bytesOf(sequence), CHANNELS.indexOf(channel), Number(isLast)], data];
    }
    case 'ack':
      return [bytesOf(packet.count), []];
    default:
      return [[], []];
  }
}

export function encodeRelayPacket(link: number, packet: RelayPacket): Uint8Array {
  const [fields, data] = bodyOf(packet);
  const bytes = new Uint8Array(HEADER_BYTES + fields.length + data.length);
  bytes.set([TYPES.indexOf(packet.type), ...bytesOf(link), ...fields]);
  bytes.set(data, HEADER_BYTES + fields.length);
  return bytes;
}

function packetOf(type: RelayPacket['type'], body: Uint8Array): RelayPacket | undefined {
  switch (type) {
    case 'welcome':
    case 'confirm':
      if (body.length < 2 || body.length > 1 + MAX_KEY_LENGTH) return undefined;
      return { type, hasWebRtc: body[0] === 1, key: String.fromCharCode(...body.subarray(1)) };
    case 'unreliable':
      return { type, data: body.slice() };
    case 'segment': {
      const channel = CHANNELS[body[4]];
      if (body.length < 6 || !channel) return undefined;
      return { type, segment: { sequence: wordAt(body, 0), channel, isLast: body[5] === 1, data: body.subarray(6) } };
    }
    case 'ack':
      return { type, count: wordAt(body, 0) };
    default:
      return { type };
  }
}

/** Undefined for anything that is not a well-formed packet. */
export function decodeRelayPacket(bytes: Uint8Array): { link: number; packet: RelayPacket } | undefined {
  const type = TYPES[bytes[0]];
  const packet = type && bytes.length >= HEADER_BYTES ? packetOf(type, bytes.subarray(HEADER_BYTES)) : undefined;
  return packet && { link: wordAt(bytes, 1), packet };
}
