import type { BitWriter } from '../../core/base/bytes/bits.ts';
import { mixWord } from '../../core/base/state/hash.ts';
import { MAX_PACKET_BYTES } from '../tuning/limits.ts';
import { CHECKSUM_BYTES, POLYNOMIAL } from './constants.ts';

/** A CRC that starts from a key. Over a whole packet, its checksum included, it comes to 0. */
function crc24(bytes: Uint8Array, length: number, key: number): number {
  let crc = key;
  for (let i = 0; i < length; i++) {
    crc ^= bytes[i] << 16;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (((crc << 8) >> 31) & POLYNOMIAL);
  }
  return crc & 0xffffff;
}

/** The key of one direction of one link, in one match. */
export function linkKey(fromToken: number, toToken: number): number {
  return mixWord(mixWord(0, fromToken), toToken);
}

/** Finishes a packet with three bytes that show damage, and that tie it to its link and its match. */
export function finishPacket(out: BitWriter, key: number): Uint8Array {
  out.bits(0, CHECKSUM_BYTES * 8);
  const packet = out.finish();
  const end = packet.length - CHECKSUM_BYTES;
  const crc = crc24(packet, end, key);
  for (let i = 0; i < CHECKSUM_BYTES; i++) packet[end + i] = crc >>> (16 - 8 * i);
  return packet;
}

export function hasChecksum(packet: Uint8Array, key: number): boolean {
  return packet.length > CHECKSUM_BYTES && packet.length <= MAX_PACKET_BYTES && crc24(packet, packet.length, key) === 0;
}

/** Whether a reader stopped where a writer would have: before the padding and the checksum. */
export function endsAtChecksum(remainingBits: number): boolean {
  return remainingBits >>> 3 === CHECKSUM_BYTES;
}

/** A number that no other session will draw, and never 0. It feeds no simulation. */
export function createNonce(): number {
  const word = globalThis.crypto?.getRandomValues(new Uint32Array(1))[0] ?? Math.random() * 0x100000000;
  return word >>> 0 || 1;
}
