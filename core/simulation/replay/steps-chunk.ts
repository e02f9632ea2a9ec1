import { type BitReader, type BitWriter, DecodeError } from '../../base/bytes/bits.ts';
import { readData } from '../../base/state/data.ts';
import { writeValue } from '../../base/state/value-codec.ts';
import { MAX_COMMAND_BYTES } from '../game/commands.ts';
import type { InputLayout } from '../input/input.ts';
import { readInputChange, writeInputChange } from '../input/input-change.ts';
import { type Segment, stepAt } from './recording.ts';

/** A file that is cut off loses no more than this many whole steps. */
export const STEPS_PER_CHUNK = 120;
/** The varint group size, in bits. Most gaps between a player's changes are under 64 frames: one or two groups. */
const GAP_GROUP = 3;
const PLAYER_BITS = 3;

/** Run-length encodes `values`: each change is written after the count of unchanged steps before it. */
function writeRuns<T>(out: BitWriter, before: T, values: readonly T[], write: (previous: T, value: T) => void): void {
  let previous = before;
  let gap = 0;
  for (const value of values) {
    if (value === previous) {
      gap++;
      continue;
    }
    out.uint(gap, GAP_GROUP);
    write(previous, value);
    previous = value;
    gap = 0;
  }
  out.uint(gap, GAP_GROUP);
}

/** Reads what `writeRuns` wrote, and gives each change by the number of steps before it. */
function readRuns<T>(input: BitReader, before: T, count: number, read: (previous: T) => T): Map<number, T> {
  const changes = new Map<number, T>();
  for (let offset = 0, value = before; ; offset++) {
    offset += input.uint(GAP_GROUP);
    if (offset > count) throw new DecodeError('a run of steps is too long');
    if (offset === count) return changes;
    value = read(value);
    changes.set(offset, value);
  }
}

/** Writes the steps from `start` up to `end`, then their checksums, and then their commands. */
export function writeSteps<Input>(
  out: BitWriter,
  layout: InputLayout<Input>,
  segment: Segment<Input>,
  start: number,
  end: number,
): void {
  const steps = Array.from({ length: end - start }, (_, i) => stepAt(segment, start + i));
  const before = start > segment.start ? stepAt(segment, start - 1) : undefined;
  out.uint(steps.length);
  steps[0].inputs.forEach((_, player) => {
    const inputs = steps.map((step) => step.inputs[player]);
    writeRuns(out, before?.inputs[player] ?? layout.neutral, inputs, (previous, input) =>
      writeInputChange(out, layout, previous, input),
    );
  });
  const masks = steps.map((step) => step.disconnected);
  writeRuns(out, before?.disconnected ?? 0, masks, (_, mask) => out.bits(mask, 8));
  const checked = steps.map((_, i) => i + 1).filter((offset) => segment.checksums.has(start + offset));
  out.uint(checked.length, GAP_GROUP);
  checked.forEach((offset, i) => {
    out.uint(offset - (checked[i - 1] ?? 0) - 1, GAP_GROUP);
    out.bits(segment.checksums.get(start + offset) ?? 0, 32);
  });
  steps.forEach(({ commands }, offset) => {
    for (const { player, data } of commands) {
      out.uint(offset);
      out.bits(player, PLAYER_BITS);
      writeValue(out, data);
    }
  });
}

/** Reads the inputs and empty slots of `count` steps, at a cost that follows the changes and not the steps. */
function readChanges<Input>(
  input: BitReader,
  layout: InputLayout<Input>,
  count: number,
  segment: Segment<Input>,
): void {
  let last = segment.changes[segment.changes.length - 1];
  const byPlayer = last.inputs.map((before) =>
    readRuns(input, before, count, (previous) => readInputChange(input, layout, previous)),
  );
  const masks = readRuns(input, last.disconnected, count, () => input.bits(8));
  const offsets = new Set([...byPlayer, masks].flatMap((runs) => [...runs.keys()]));
  for (const offset of [...offsets].sort((a, b) => a - b)) {
    last = {
      frame: segment.end + offset,
      inputs: last.inputs.map((held, player) => byPlayer[player].get(offset) ?? held),
      disconnected: masks.get(offset) ?? last.disconnected,
    };
    segment.changes.push(last);
  }
}

/** Appends what `writeSteps` wrote to a segment, whose last change says what the step before was given. */
export function readSteps<Input>(input: BitReader, layout: InputLayout<Input>, segment: Segment<Input>): void {
  const count = input.uint();
  if (count > STEPS_PER_CHUNK) throw new DecodeError('a chunk holds too many steps');
  const start = segment.end;
  readChanges(input, layout, count, segment);
  segment.end += count;
  for (let frame = start, left = input.uint(GAP_GROUP); left > 0; left--) {
    frame += input.uint(GAP_GROUP) + 1;
    if (frame > segment.end) throw new DecodeError('a checksum is past its chunk');
    segment.checksums.set(frame, input.bits(32));
  }
  // Less than a byte is padding.
  while (input.remaining >= 8) {
    const [frame, player] = [start + input.uint(), input.bits(PLAYER_BITS)];
    if (frame >= segment.end || player >= segment.changes[0].inputs.length)
      throw new DecodeError('a command is outside its chunk');
    const commands = segment.commands.get(frame) ?? [];
    commands.push({ player, data: readData(input, MAX_COMMAND_BYTES) });
    segment.commands.set(frame, commands);
  }
}
