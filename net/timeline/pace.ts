/** The most by which the clock runs fast or slow: too little to see. */
const MOST_CHANGE = 0.04;
/** The change for each frame of advantage. Both ends act, so a gap falls to a third in about half a second. */
const CHANGE_PER_FRAME = 0.015;
/** An advantage under this is noise. */
const DEAD_FRAMES = 0.15;
/** The frames lost to a wait that are made up after it, so that short waits cost no speed. */
const DEBT_FRAMES = 5;
/** How far a step may come early or late, to keep an even number in each update. */
const SLACK_FRAMES = 0.12;

/** The clock of a match, in frames. A step is due when the clock is a whole frame past the last. */
export class Pace {
  clock = 0;
  speed = 1;
  private readonly rate: number;

  constructor(rate: number) {
    this.rate = rate;
  }

  /** Starts between two steps, so that a display at the game's own rate is far from the edge of one. */
  reset(frame: number): void {
    this.clock = frame + 0.5;
  }

  /** Runs slow while ahead of the others, and fast while behind. */
  steer(advantage: number): void {
    const excess = Math.max(0, Math.abs(advantage) - DEAD_FRAMES);
    this.speed = 1 - Math.sign(advantage) * Math.min(MOST_CHANGE, excess * CHANGE_PER_FRAME);
  }

  /** Moves the clock, and returns the steps that are due. No more than a second or so is ever owed. */
  advance(elapsedMs: number, frame: number): number {
    const frames = (elapsedMs * this.rate) / 1000;
    this.clock = Math.min(this.clock + frames * this.speed, frame + Math.max(60, this.rate) + 1);
    const usual = Math.round(frames);
    const regular = usual > 0 && Math.abs(frames - usual) < 2 * SLACK_FRAMES;
    if (regular && Math.abs(this.clock - frame - usual - 0.5) < 0.5 + SLACK_FRAMES) return usual;
    return Math.floor(this.clock - frame);
  }

  /** Stops the clock a little past a frame that can't be stepped yet. */
  hold(frame: number): void {
    this.clock = Math.min(this.clock, frame + DEBT_FRAMES + 0.5);
  }

  alpha(frame: number): number {
    return Math.max(0, Math.min(1, this.clock - frame));
  }
}
