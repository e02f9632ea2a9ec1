// Compresses a snapshot as it is written, field by field. Both ends guess each field from those before it, in the manner
// of LZP, and only the fields that they would guess wrong are sent. That takes one pass, which matters because a player
// does it between two frames, and a fraction of the code that deflate would add to every game.
//
// The format is the length of the plain data in bits, the lengths of the runs of wrong and of right guesses in turn,
// and the fields that were guessed wrong.
import { assertValid, BitReader, BitWriter } from '../../core/base/bytes/bits.ts';
import { encodeSnapshot, readSnapshot, type Snapshot } from '../../core/base/state/snapshot.ts';
import { MAX_FRAME, MAX_SNAPSHOT_BYTES } from '../tuning/limits.ts';
import { CONTEXT_SHIFT, HISTORY_MASK, HISTORY_SIZE, RUN_GROUP_BITS } from './constants.ts';

/** Guesses that the fields go on as they did at an earlier place, and looks for a better place when that is wrong. */
class Predictor {
  /** The last fields, in a ring. */
  readonly #history = new Uint32Array(HISTORY_SIZE);
  /** For a hash of the last few fields, the place that last followed them. */
  readonly #places = new Uint16Array(HISTORY_SIZE);
  #context = 0;
  #end = 0;
  #place = 0;

  guess(): number {
    return this.#history[this.#place];
  }

  learn(field: number): void {
    const history = this.#history;
    const wasRight = this.guess() === field;
    const previous = history[(this.#end - 1) & HISTORY_MASK];
    history[this.#end] = field;
    this.#end = (this.#end + 1) & HISTORY_MASK;
    this.#context = ((this.#context << CONTEXT_SHIFT) ^ (Math.imul(field + 1, 0x9e3779b1) >>> 16)) & HISTORY_MASK;
    const earlier = this.#places[this.#context];
    // A new value, such as a position, leaves the fields after it in line. So the place is kept unless there is a better.
    const isBetter =
      !wasRight &&
      history[(earlier - 1) & HISTORY_MASK] === field &&
      history[(earlier - 2) & HISTORY_MASK] === previous;
    this.#place = isBetter ? earlier : (this.#place + 1) & HISTORY_MASK;
    this.#places[this.#context] = this.#end;
  }
}

class CompressingWriter extends BitWriter {
  readonly #predictor = new Predictor();
  readonly #runs = new BitWriter();
  #plainBits = 0;
  #isRight = false;
  #run = 0;

  override bits(value: number, count: number): void {
    const field = (value << (32 - count)) >>> (32 - count);
    if ((this.#predictor.guess() === field) !== this.#isRight) this.#endRun();
    if (!this.#isRight) super.bits(field, count);
    this.#predictor.learn(field);
    this.#plainBits += count;
    this.#run++;
  }

  override finish(): Uint8Array {
    const out = new BitWriter();
    this.#endRun();
    out.uint(this.#plainBits);
    out.bytes(this.#runs.finish());
    out.bytes(super.finish());
    return out.finish();
  }

  #endRun(): void {
    this.#runs.uint(this.#run, RUN_GROUP_BITS);
    this.#run = 0;
    this.#isRight = !this.#isRight;
  }
}

/** It yields at most `MAX_SNAPSHOT_BYTES`, whatever it is given. */
class DecompressingReader extends BitReader {
  readonly #predictor = new Predictor();
  readonly #runs: BitReader;
  readonly #wrong: BitReader;
  #remaining: number;
  #isRight = true;
  #run = 0;

  constructor(compressed: Uint8Array) {
    super(compressed);
    const input = new BitReader(compressed);
    this.#remaining = input.uint();
    if (this.#remaining > MAX_SNAPSHOT_BYTES * 8) throw new RangeError(`it has more than ${MAX_SNAPSHOT_BYTES} bytes`);
    this.#runs = new BitReader(input.bytes());
    this.#wrong = new BitReader(input.bytes());
  }

  override get remaining(): number {
    return this.#remaining;
  }

  override bits(count: number): number {
    assertValid(count <= this.#remaining);
    this.#remaining -= count;
    while (this.#run === 0) {
      this.#run = this.#runs.uint(RUN_GROUP_BITS);
      this.#isRight = !this.#isRight;
    }
    this.#run--;
    const field = this.#isRight ? this.#predictor.guess() : this.#wrong.bits(count);
    this.#predictor.learn(field);
    return field;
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
