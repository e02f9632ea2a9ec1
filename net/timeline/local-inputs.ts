import { InputLatch } from './input-latch.ts';
import type { InputTrack } from './input-track.ts';

export type ReadInput<Input> = (player: number) => Partial<Input> | undefined;

/** Reads this peer's players, and writes their inputs `delay` frames ahead. */
export class LocalInputs<Input> {
  readonly slots: readonly number[];
  readonly #tracks: readonly InputTrack<Input>[];
  readonly #latches: readonly InputLatch<Input>[];
  /** The first frame that this peer plays. */
  readonly #start: number;

  constructor(slots: readonly number[], allTracks: readonly InputTrack<Input>[]) {
    this.slots = Object.freeze(slots);
    this.#tracks = slots.map((slot) => allTracks[slot]);
    this.#latches = this.#tracks.map((track) => new InputLatch(track.layout));
    this.#start = this.#tracks[0].end;
  }

  /** Takes a reading for the frame `target`. What a joiner presses before its first frame is not kept. */
  read(readInput: ReadInput<Input>, target: number): void {
    if (target < this.#start) return;
    for (let i = 0; i < this.slots.length; i++) this.#latches[i].read(readInput(this.slots[i]));
  }

  /**
   * Writes inputs up to the frame `target`. When the delay has risen, that is several frames, through which a press is
   * held. When it has fallen it is none, and the latch keeps the presses for later.
   */
  commit(target: number): void {
    for (let i = 0; i < this.#tracks.length; i++) {
      const track = this.#tracks[i];
      if (track.end === this.#start) while (track.end < target) track.push(track.layout.neutral);
      while (track.end <= target) track.push(this.#latches[i].take());
    }
  }
}
