import { assertValid, BitReader, BitWriter } from '../../core/base/bytes/bits.ts';
import type { InputLayout } from '../../core/simulation/input/input.ts';
import { readInputChange, writeInputChange } from '../../core/simulation/input/input-change.ts';
import type { InputQueue } from '../timeline/input-queue.ts';
import { MAX_PACKET_BITS, MAX_PACKET_FRAMES, MAX_RUN_FRAMES } from '../tuning/limits.ts';

/** One slot's inputs on consecutive frames. Null is a frame on which nobody played it. */
export type InputRun<Input> = readonly (Input | null)[];

/** The frames that one packet may carry for this many slots, so that it stays under 8 kB whatever is pressed. */
export function framesPerPacket<Input>(layout: InputLayout<Input>, slots: number): number {
  return Math.min(MAX_PACKET_FRAMES, Math.floor(MAX_PACKET_BITS / (slots * (3 + 11 * layout.names.length))));
}

/**
 * Writes frames `start` to `end` of a queue: one bit for a frame that repeats `previous`, or else the change.
 * A change of no field marks where a player leaves.
 */
export function writeRun<Input>(
  out: BitWriter,
  queue: InputQueue<Input>,
  start: number,
  end: number,
  previous: Input | null,
): void {
  const { layout } = queue;
  let last = previous;
  for (let frame = start; frame < end; frame++) {
    const input = queue.at(frame);
    const changed = input && last ? !layout.equal(input, last) : input !== last;
    const from = last ?? layout.neutral;
    out.flag(changed);
    if (changed) writeInputChange(out, layout, from, input ?? from);
    last = input;
  }
}

export function readRun<Input>(
  input: BitReader,
  layout: InputLayout<Input>,
  count: number,
  previous: Input | null,
): InputRun<Input> {
  assertValid(count <= MAX_RUN_FRAMES);
  const run: (Input | null)[] = [];
  let last = previous;
  while (run.length < count) {
    if (input.flag()) {
      const next = readInputChange(input, layout, last ?? layout.neutral);
      last = last && layout.equal(next, last) ? null : next;
    }
    run.push(last);
  }
  return run;
}

/** A run that stands alone, for a reader who may not have the frame before it. */
export function encodeRun<Input>(queue: InputQueue<Input>, start: number, end: number): Uint8Array {
  const out = new BitWriter();
  out.uint(end - start);
  writeRun(out, queue, start, end, null);
  return out.finish();
}

export function decodeRun<Input>(layout: InputLayout<Input>, data: Uint8Array): InputRun<Input> {
  const input = new BitReader(data);
  return readRun(input, layout, input.uint(), null);
}
