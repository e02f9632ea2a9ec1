/** The most by which the clock runs fast or slow: too little to see. */
const MAX_CHANGE = 0.04;
/** The change for each frame of advantage. Both ends act, so a gap falls to a third in under a second. */
const CHANGE_PER_FRAME = 0.012;
/** An advantage under this is noise. */
const DEAD_FRAMES = 0.1;
/** A small advantage that lasts means that this peer's clock runs fast. The drift is estimated, and subtracted. */
const DRIFT_UNDER_FRAMES = 0.6;
const DRIFT_PER_FRAME = 0.05;
const DRIFT_MEMORY_MS = 10_000;
/** The clock starts this far into a frame, so that a display at the game's rate does not update on a frame's boundary. */
const START_PHASE = 0.3;
/** The frames lost to a wait that are made up after it, so that short waits cost no speed. */
const DEBT_FRAMES = 5;
/** How far a step may come early or late, to keep an even number in each update. */
const SLACK_FRAMES = 0.12;

/** The clock of a match, in frames. A step is due when the clock is a whole frame past the last. */
export class Pace {
  clock = 0;
  speed = 1;
  readonly #rate: number;
  #drift = 0;

  constructor(rate: number) {
    this.#rate = rate;
  }

  reset(frame: number): void {
    this.clock = frame + START_PHASE;
  }

  /** Runs slow while ahead of the others, and fast while behind. */
  steer(advantage: number, elapsedMs: number): void {
    const lasting = Math.abs(advantage) < DRIFT_UNDER_FRAMES ? advantage * DRIFT_PER_FRAME : 0;
    this.#drift += ((lasting - this.#drift) * elapsedMs) / DRIFT_MEMORY_MS;
    const excess = Math.max(0, Math.abs(advantage) - DEAD_FRAMES);
    this.speed = 1 - this.#drift - Math.sign(advantage) * Math.min(MAX_CHANGE, excess * CHANGE_PER_FRAME);
  }

  /** Moves the clock, and returns the steps that are due. No more than a second or so is ever owed. */
  advance(elapsedMs: number, frame: number): number {
    const frames = (elapsedMs * this.#rate) / 1000;
    this.clock = Math.min(this.clock + frames * this.speed, frame + Math.max(60, this.#rate) + 1);
    const usual = Math.round(frames);
    const regular = usual > 0 && Math.abs(frames - usual) < 2 * SLACK_FRAMES;
    if (regular && Math.abs(this.clock - frame - usual - 0.5) < 0.5 + SLACK_FRAMES) return usual;
    return Math.floor(this.clock - frame);
  }

  /** Stops the clock a little past a frame that can't be stepped yet. */
  hold(frame: number): void {
    this.clock = Math.min(this.clock, frame + DEBT_FRAMES + START_PHASE);
  }

  /** Gives up the steps that there was no time for, so that a slow device does not take them later in a burst. */
  forgiveDebt(frame: number): void {
    this.clock = Math.min(this.clock, frame + 1 + START_PHASE);
  }

  alpha(frame: number): number {
    return Math.max(0, Math.min(1, this.clock - frame));
  }
}
