import { BitReader, BitWriter } from '../../base/bytes/bits.ts';
import type { InputLayout } from '../input/input.ts';
import type { Segment, StepChange } from './recording.ts';
import { readSteps } from './steps-chunk.ts';

/** Steps take hundreds of times more memory once they are decoded, so only about this many bytes of them are. */
const PAGE_BYTES = 4096;

/** Some chunks of steps, and what the step before them was given. */
interface Page<Input> {
  readonly before: StepChange<Input>;
  readonly chunks: BitWriter;
}

/** What a segment's first chunk says. */
export interface SegmentStart {
  readonly start: number;
  readonly checksum: number;
  /** The encoded snapshot at `start`. Absent where `init` gives it. */
  readonly snapshot: Uint8Array | undefined;
}

/** A segment of a file. It keeps its steps encoded, so that its memory follows the size of the file. */
export class StoredSegment<Input> implements SegmentStart {
  readonly start: number;
  readonly checksum: number;
  readonly snapshot: Uint8Array | undefined;
  end: number;
  private readonly layout: InputLayout<Input>;
  private readonly pages: Page<Input>[] = [];
  /** What the last step was given. */
  private last: StepChange<Input>;

  constructor({ start, checksum, snapshot }: SegmentStart, layout: InputLayout<Input>, players: number) {
    this.start = this.end = start;
    this.checksum = checksum;
    this.snapshot = snapshot;
    this.layout = layout;
    this.last = { frame: start, inputs: new Array(players).fill(layout.neutral), disconnected: 0 };
  }

  /** Adds a chunk of steps. Throws `DecodeError` for a bad one. */
  append(chunk: Uint8Array): void {
    const before = { ...this.last, frame: this.end };
    const steps = emptySteps(before);
    readSteps(new BitReader(chunk), this.layout, steps);
    if (steps.end === this.end) return;
    if ((this.pages.at(-1)?.chunks.length ?? Infinity) >= PAGE_BYTES * 8)
      this.pages.push({ before, chunks: new BitWriter() });
    this.pages[this.pages.length - 1].chunks.bytes(chunk);
    this.last = steps.changes[steps.changes.length - 1];
    this.end = steps.end;
  }

  /** Decodes the steps around one, with the checksums that follow them. */
  stepsAround(frame: number): Segment<Input> {
    const next = this.pages.findIndex(({ before }) => before.frame > frame);
    const { before, chunks } = this.pages[(next < 0 ? this.pages.length : next) - 1];
    const steps = emptySteps(before);
    for (const input = new BitReader(chunks.finish()); input.remaining > 0; )
      readSteps(new BitReader(input.bytes()), this.layout, steps);
    return steps;
  }
}

function emptySteps<Input>(before: StepChange<Input>): Segment<Input> {
  return { start: before.frame, end: before.frame, changes: [before], commands: new Map(), checksums: new Map() };
}
