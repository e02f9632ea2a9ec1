import { assertValid, BitReader, BitWriter } from '../../core/base/bytes/bits.ts';
import { readData } from '../../core/base/state/data.ts';
import { writeValue } from '../../core/base/state/value-codec.ts';
import { MAX_COMMAND_BYTES } from '../../core/simulation/game/commands.ts';
import type { InputLayout } from '../../core/simulation/input/input.ts';
import { readInputChange, writeInputChange } from '../../core/simulation/input/input-change.ts';
import type { InputQueue, InputRun } from '../timeline/input-queue.ts';
import { MAX_PACKET_BITS, MAX_PACKET_FRAMES, MAX_RUN_FRAMES } from '../tuning/limits.ts';

/** The frames that one packet may carry for this many slots, so that it stays under 8 kB whatever is pressed. */
export function framesPerPacket<Input>(layout: InputLayout<Input>, slots: number): number {
  const frameBits = layout.codecs.reduce((bits, codec) => bits + (codec ? 19 : 11), 3);
  return Math.min(MAX_PACKET_FRAMES, Math.floor(MAX_PACKET_BITS / (slots * frameBits)));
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
  return { inputs: run, commands: [] };
}

/** Writes the commands of frames `start` to `end`. They come last, so that their absence takes no bit. */
export function writeCommands<Input>(
  out: BitWriter,
  queues: readonly InputQueue<Input>[],
  start: number,
  end: number,
): void {
  for (let frame = start; frame < end; frame++) {
    for (let index = 0; index < queues.length; index++) {
      const command = queues[index].commandAt(frame);
      if (!command) continue;
      out.uint((frame - start) * queues.length + index);
      out.bits(command.id, 32);
      writeValue(out, command.data);
    }
  }
}

/** Reads what `writeCommands` wrote into the runs, up to the padding before the last `tailBytes`. */
export function readCommands<Input>(input: BitReader, runs: readonly InputRun<Input>[], tailBytes: number): void {
  while (input.remaining >>> 3 > tailBytes) {
    const place = input.uint();
    const { inputs, commands } = runs[place % runs.length];
    const offset = Math.floor(place / runs.length);
    assertValid(inputs[offset]);
    commands[offset] = { id: input.bits(32), data: readData(input, MAX_COMMAND_BYTES) };
  }
}

/** A run that stands alone, for a reader who may not have the frame before it. */
export function encodeRun<Input>(queue: InputQueue<Input>, start: number, end: number): Uint8Array {
  const out = new BitWriter();
  out.uint(end - start);
  writeRun(out, queue, start, end, null);
  writeCommands(out, [queue], start, end);
  return out.finish();
}

export function decodeRun<Input>(layout: InputLayout<Input>, data: Uint8Array): InputRun<Input> {
  const input = new BitReader(data);
  const run = readRun(input, layout, input.uint(), null);
  readCommands(input, [run], 0);
  return run;
}
