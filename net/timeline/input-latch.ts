import { AXIS_LEVELS, type InputLayout } from '../../core/simulation/input/input.ts';
import { MAX_QUEUED_CHANGES } from '../tuning/limits.ts';

/** An axis counts as pushed past three quarters and as let go within one, so that a trembling stick queues nothing. */
const PUSHED = (AXIS_LEVELS * 3) / 4;
const RELEASED = AXIS_LEVELS / 4;

/** Turns readings at any rate into one input a frame, so that each press and release gets a frame of its own. */
export class InputLatch<Input> {
  readonly #layout: InputLayout<Input>;
  /** For each field: -1, 0 or 1 as of the last reading. */
  readonly #sides: number[];
  /** For each field: its level at each press or release that no frame has had yet. */
  readonly #changes: number[][];
  #reading: Input;
  #lastTaken: Input;
  /** Whether `#lastTaken` is the last reading, with no change waiting. */
  #isUpToDate = true;

  constructor(layout: InputLayout<Input>) {
    this.#layout = layout;
    this.#sides = layout.names.map(() => 0);
    this.#changes = layout.names.map(() => []);
    this.#reading = this.#lastTaken = layout.neutral;
  }

  read(given: Partial<Input> | undefined): void {
    const layout = this.#layout;
    const input = layout.quantise(given, this.#reading);
    if (input === this.#reading) return;
    this.#reading = input;
    this.#isUpToDate = false;
    this.#changes.forEach((changes, field) => {
      const level = layout.level(input, field);
      const side = this.#sideOf(field, level);
      // Two are dropped together, so that a press still alternates with a release.
      if (side !== this.#sides[field] && changes.push(level) > MAX_QUEUED_CHANGES) changes.splice(0, 2);
      this.#sides[field] = side;
    });
  }

  /** The input for the next frame. It is the same object as the last if nothing differs. */
  take(): Input {
    return this.#take('press');
  }

  /**
   * As `take`, for a frame that another follows before the next reading. A new press waits for that later frame, since
   * a tap would otherwise last for both.
   */
  takeFiller(): Input {
    return this.#take('wait');
  }

  #sideOf(field: number, level: number): number {
    // An integer or an angle has no presses. Its last reading counts.
    if (this.#layout.codecs[field]) return 0;
    const size = Math.abs(level);
    if (field < this.#layout.buttonCount || size >= PUSHED) return Math.sign(level);
    return size <= RELEASED ? 0 : this.#sides[field];
  }

  #take(onNewPress: 'press' | 'wait'): Input {
    if (this.#isUpToDate) return this.#lastTaken;
    const layout = this.#layout;
    const levels = this.#changes.map((changes, field) => {
      if (onNewPress === 'wait' && changes.length === 1 && changes[0] !== 0) return 0;
      const level = changes.shift() ?? 0;
      return changes.length > 0 ? level : layout.level(this.#reading, field);
    });
    this.#isUpToDate = this.#changes.every((changes) => changes.length === 0);
    const input = this.#isUpToDate ? this.#reading : layout.fromLevels(levels);
    if (!layout.equal(input, this.#lastTaken)) this.#lastTaken = input;
    return this.#lastTaken;
  }
}
