import { AXIS_LEVELS, type InputLayout } from '../../core/input/input.ts';

/** Eight presses of each button. More would be felt as lag once a wait is over. */
const MOST_QUEUED = 16;
/** An axis counts as pushed past three quarters and as let go within one, so that a trembling stick queues nothing. */
const PUSHED = (AXIS_LEVELS * 3) / 4;
const RELEASED = AXIS_LEVELS / 4;

/** Turns readings at any rate into one input a frame, so that each press and release gets a frame of its own. */
export class InputLatch<Input> {
  readonly #layout: InputLayout<Input>;
  #reading: Input;
  #taken: Input;
  /** For each field: -1, 0 or 1 as of the last reading, and the level at each change that no frame has had yet. */
  readonly #sides: number[];
  readonly #queues: number[][];
  #queued = 0;

  constructor(layout: InputLayout<Input>) {
    this.#layout = layout;
    this.#reading = this.#taken = layout.neutral;
    this.#sides = layout.names.map(() => 0);
    this.#queues = layout.names.map(() => []);
  }

  read(given: Partial<Input> | undefined): void {
    const input = this.#layout.quantise(given, this.#reading);
    if (input === this.#reading) return;
    this.#reading = input;
    this.#queues.forEach((queue, field) => {
      const level = this.#layout.level(input, field);
      const size = Math.abs(level);
      let side = this.#sides[field];
      if (field < this.#layout.buttonCount || size >= PUSHED) side = Math.sign(level);
      else if (size <= RELEASED) side = 0;
      if (side === this.#sides[field]) return;
      this.#sides[field] = side;
      if (queue.length >= MOST_QUEUED) this.#queued -= queue.splice(0, 2).length;
      queue.push(level);
      this.#queued++;
    });
  }

  /** The input for the next frame. It is the same object as the last if nothing differs. */
  take(): Input {
    const layout = this.#layout;
    const reading = this.#reading;
    let input = reading;
    if (this.#queued > 0) {
      const levels = this.#queues.map((queue, field) => {
        const level = queue.shift();
        if (level !== undefined) this.#queued--;
        return queue.length > 0 ? (level as number) : layout.level(reading, field);
      });
      if (this.#queued > 0) input = layout.fromLevels(levels);
    }
    if (!layout.equal(input, this.#taken)) this.#taken = input;
    return this.#taken;
  }
}
