import type { InputLayout } from '../../core/simulation/input/input.ts';

/** The inputs kept for each slot: `HISTORY_FRAMES` on each side of the confirmed frame. A power of two. */
export const QUEUE_FRAMES = 8192;
/** Over a minute at 60 Hz, so that whoever downloads a snapshot on a slow link can still catch up from it. */
export const HISTORY_FRAMES = 4000;
/** More than two of the largest windows and delays, and a joiner's head start, can put between players. */
export const REACH_FRAMES = 510;

/** A command as peers keep it. */
export interface QueuedCommand {
  /** Tells its sender, after a split, which of its commands the match has had. */
  readonly id: number;
  readonly data: unknown;
}

/** One slot's inputs on consecutive frames. */
export interface InputRun<Input> {
  /** Null is a frame on which nobody played the slot. */
  readonly inputs: readonly (Input | null)[];
  /** By the index of the input. Most have none. */
  readonly commands: (QueuedCommand | undefined)[];
}

/** The recent inputs of one slot, without gaps. Null is a frame on which nobody played it. */
export class InputQueue<Input> {
  readonly layout: InputLayout<Input>;
  /** The first frame whose input has not arrived. */
  end: number;
  /** Nobody plays the slot from `end` on. */
  vacant = false;
  /** The id of the slot's newest command, however long ago that was, or 0. */
  lastCommandId = 0;
  readonly #ring: (Input | null)[];
  readonly #commands: (QueuedCommand | undefined)[] = new Array(QUEUE_FRAMES);

  constructor(layout: InputLayout<Input>, start = 0) {
    this.layout = layout;
    this.end = start;
    this.#ring = new Array(QUEUE_FRAMES).fill(null);
  }

  /** The input of a recent frame; null from `end` on, and before the first frame. */
  at(frame: number): Input | null {
    return frame < this.end ? this.#ring[frame & (QUEUE_FRAMES - 1)] : null;
  }

  commandAt(frame: number): QueuedCommand | undefined {
    return frame < this.end ? this.#commands[frame & (QUEUE_FRAMES - 1)] : undefined;
  }

  knows(frame: number): boolean {
    return this.vacant || frame < this.end;
  }

  push(input: Input | null, command?: QueuedCommand): void {
    if (command) this.lastCommandId = command.id;
    this.#commands[this.end & (QUEUE_FRAMES - 1)] = command;
    this.#ring[this.end++ & (QUEUE_FRAMES - 1)] = input;
  }

  /** Takes what is new in a run that begins at `start`, up to the frame `limit`. */
  extend(start: number, { inputs, commands }: InputRun<Input>, limit: number): void {
    if (start > this.end) return;
    const end = Math.min(start + inputs.length, limit);
    while (this.end < end) this.push(inputs[this.end - start], commands[this.end - start]);
  }

  /** Gives a vacant slot a player from the frame `start`. */
  occupy(start: number): void {
    this.end = Math.max(this.end, start - QUEUE_FRAMES);
    while (this.end < start) this.push(null);
    this.vacant = false;
  }
}
