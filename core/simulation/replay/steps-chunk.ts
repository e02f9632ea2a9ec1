import { type BitReader, type BitWriter, DecodeError } from '../../base/bytes/bits.ts';
import type { InputLayout } from '../input/input.ts';
import { readInputChange, writeInputChange } from '../input/input-change.ts';
import { appendStep, type Segment, stepAt } from './recording.ts';

/** A file that is cut off loses no more than this many whole steps. */
export const STEPS_PER_CHUNK = 120;
/** The varint group size, in bits. Most gaps between a player's changes are under 64 frames: one or two groups. */
const GAP_GROUP = 3;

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

function readRuns<T>(input: BitReader, before: T, count: number, read: (previous: T) => T): T[] {
  const values: T[] = [];
  for (let value = before; ; values.push(value)) {
    const gap = input.uint(GAP_GROUP);
    if (values.length + gap > count) throw new DecodeError('a run of steps is too long');
    for (let i = 0; i < gap; i++) values.push(value);
    if (values.length === count) return values;
    value = read(value);
  }
}

/** Writes the steps from `start` up to `end`, and the checksums after them. */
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
}

/** Appends what `writeSteps` wrote to a segment. */
export function readSteps<Input>(
  input: BitReader,
  layout: InputLayout<Input>,
  players: number,
  segment: Segment<Input>,
): void {
  const count = input.uint();
  if (count > STEPS_PER_CHUNK) throw new DecodeError('a chunk holds too many steps');
  const before = segment.changes.at(-1);
  const byPlayer = Array.from({ length: players }, (_, player) =>
    readRuns(input, before?.inputs[player] ?? layout.neutral, count, (previous) =>
      readInputChange(input, layout, previous),
    ),
  );
  const masks = readRuns(input, before?.disconnected ?? 0, count, () => input.bits(8));
  let frame = segment.end;
  masks.forEach((mask, i) => {
    appendStep(
      segment,
      byPlayer.map((inputs) => inputs[i]),
      mask,
    );
  });
  for (let left = input.uint(GAP_GROUP); left > 0; left--) {
    frame += input.uint(GAP_GROUP) + 1;
    if (frame > segment.end) throw new DecodeError('a checksum is past its chunk');
    segment.checksums.set(frame, input.bits(32));
  }
}
