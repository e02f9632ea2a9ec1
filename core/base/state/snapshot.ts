import { assertValid, BitReader, BitWriter } from '../bytes/bits.ts';
import { hashValue } from './hash.ts';
import type { RandomState } from './random.ts';
import { readValue, writeValue } from './value-codec.ts';

/** All that is needed to resume a match. It never changes, so keeping one costs only a reference. */
export interface Snapshot<State> {
  /** The steps taken. */
  readonly frame: number;
  readonly state: State;
  /** The state of the random generator. */
  readonly random: RandomState;
}

/** A hash of the state and the generator. */
export function snapshotChecksum(snapshot: Snapshot<unknown>): number {
  return hashValue(snapshot.state, hashValue(snapshot.random));
}

export function encodeSnapshot(
  { frame, random, state }: Snapshot<unknown>,
  out: BitWriter = new BitWriter(),
): Uint8Array {
  out.uint(frame);
  for (const word of random) out.bits(word, 32);
  writeValue(out, state);
  return out.finish();
}

/** Throws `DecodeError` for bad bytes. It can't know whether the state has the shape that the game expects. */
export function decodeSnapshot<State>(bytes: Uint8Array): Snapshot<State> {
  return readSnapshot(new BitReader(bytes));
}

export function readSnapshot<State>(input: BitReader): Snapshot<State> {
  const frame = input.uint();
  const random: RandomState = [input.bits(32) | 0, input.bits(32) | 0, input.bits(32) | 0, input.bits(32) | 0];
  const state = readValue(input);
  assertValid(typeof state === 'object' && state !== null && input.remaining < 8);
  return { frame, state: state as State, random };
}
