// LZ77 over the fields that a BitWriter is given. Snapshots are packed into bits, so their repeats fall on no byte
// boundary, and a compressor of bytes misses most of them. Data with no repeats grows by a few bytes only.
//
// The format is the length of the plain data in bits, and then pairs of: a count of literal fields, those fields as
// they are, the count of fields in a match, and how many fields back the match starts.
import { assertValid, BitReader, BitWriter } from '../../core/base/bytes/bits.ts';
import { encodeSnapshot, readSnapshot, type Snapshot } from '../../core/base/state/snapshot.ts';
import { MAX_FRAME, MAX_TRANSFER_BYTES } from '../tuning/limits.ts';

/** A match is looked for where the same few fields last stood together. */
const HASHED_FIELDS = 6;
const HASH_BITS = 16;
/** A shorter match would cost more to describe than to spell out. */
const MIN_MATCH_BITS = 40;

function lowBits(value: number, count: number): number {
  return count === 32 ? value | 0 : value & ~(-1 << count);
}

export class CompressingWriter extends BitWriter {
  readonly #values: number[] = [];
  readonly #widths: number[] = [];

  override bits(value: number, count: number): void {
    this.#values.push(lowBits(value, count));
    this.#widths.push(count);
    this.length += count;
  }

  override finish(): Uint8Array {
    const count = this.#values.length;
    const out = new BitWriter();
    out.uint(this.length);
    /** By hash, the last place at which it was seen, plus 1. */
    const lastSeen = new Int32Array(1 << HASH_BITS);
    let literalsFrom = 0;
    for (let at = 0; at + HASHED_FIELDS <= count; at++) {
      const hash = this.#hashAt(at);
      const earlier = lastSeen[hash] - 1;
      lastSeen[hash] = at + 1;
      const length = at < literalsFrom || earlier < 0 ? 0 : this.#matchLength(earlier, at);
      if (length === 0) continue;
      this.#writeLiterals(out, literalsFrom, at);
      out.uint(length, 5);
      out.uint(at - earlier);
      literalsFrom = at + length;
    }
    this.#writeLiterals(out, literalsFrom, count);
    return out.finish();
  }

  #hashAt(at: number): number {
    let hash = 0;
    for (let i = at; i < at + HASHED_FIELDS; i++)
      hash = Math.imul(hash + this.#values[i], 0x9e3779b1) + this.#widths[i];
    return hash >>> (32 - HASH_BITS);
  }

  /** The fields that are the same from two places on, or 0 if they are too few to be worth a match. */
  #matchLength(earlier: number, at: number): number {
    const values = this.#values;
    const widths = this.#widths;
    let length = 0;
    let bits = 0;
    for (; at + length < values.length; bits += widths[at + length++]) {
      if (values[earlier + length] !== values[at + length] || widths[earlier + length] !== widths[at + length]) break;
    }
    return bits < MIN_MATCH_BITS ? 0 : length;
  }

  #writeLiterals(out: BitWriter, from: number, to: number): void {
    out.uint(to - from, 3);
    for (let at = from; at < to; at++) out.bits(this.#values[at], this.#widths[at]);
  }
}

/** Reads what `CompressingWriter` wrote. It yields at most `MAX_TRANSFER_BYTES`, whatever it is given. */
export class DecompressingReader extends BitReader {
  readonly #input: BitReader;
  readonly #history: number[] = [];
  #remaining: number;
  #literalsLeft: number;
  #matchLeft = 0;
  #distance = 0;

  constructor(compressed: Uint8Array) {
    super(compressed);
    this.#input = new BitReader(compressed);
    this.#remaining = this.#input.uint();
    if (this.#remaining > MAX_TRANSFER_BYTES * 8) throw new RangeError(`it has more than ${MAX_TRANSFER_BYTES} bytes`);
    this.#literalsLeft = this.#input.uint(3);
  }

  override get remaining(): number {
    return this.#remaining;
  }

  override bits(count: number): number {
    assertValid(count <= this.#remaining);
    this.#remaining -= count;
    const value = this.#nextField(count);
    this.#history.push(value);
    return value >>> 0;
  }

  #nextField(count: number): number {
    const input = this.#input;
    const history = this.#history;
    if (this.#literalsLeft > 0) {
      this.#literalsLeft--;
      return input.bits(count) | 0;
    }
    if (this.#matchLeft === 0) {
      this.#matchLeft = input.uint(5);
      this.#distance = input.uint();
      assertValid(this.#matchLeft > 0 && this.#distance > 0 && this.#distance <= history.length);
    }
    if (--this.#matchLeft === 0) this.#literalsLeft = input.uint(3);
    return lowBits(history[history.length - this.#distance], count);
  }
}

export function compressSnapshot(snapshot: Snapshot<unknown>): Uint8Array {
  return encodeSnapshot(snapshot, new CompressingWriter());
}

/** Throws for bytes that are no snapshot, or that are too large. */
export function decompressSnapshot<State>(compressed: Uint8Array): Snapshot<State> {
  const snapshot = readSnapshot<State>(new DecompressingReader(compressed));
  assertValid(snapshot.frame < MAX_FRAME);
  return snapshot;
}
