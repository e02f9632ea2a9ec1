/** The speed changes by this much for each frame that the buffer is off, and smoothly, up to a few times as fast. */
const SPEED_PER_FRAME = 0.01;
const SLOWEST = 0.8;
const FASTEST = 4;
const SMOOTHING_MS = 250;
/** The speed of the last frames in hand. Slow motion bridges a short gap in the feed, which would otherwise be a freeze. */
const STARVED_SPEED = 0.35;

/** Sets a spectator's speed, so as to keep a number of frames in hand. */
export class PlaybackBuffer {
  readonly #target: number;
  #backlog = 0;

  constructor(frames: number) {
    this.#target = frames;
  }

  reset(): void {
    this.#backlog = 0;
  }

  /** The speed at which to play, where 1 is the game's rate. Once the match is over, nothing need be kept in hand. */
  speed(framesBehind: number, isOver: boolean, elapsedMs: number): number {
    const target = this.#target;
    this.#backlog += (framesBehind - this.#backlog) * Math.min(1, elapsedMs / SMOOTHING_MS);
    const excess = Math.min(this.#backlog, framesBehind + target) - target;
    const speed = Math.max(isOver ? 1 : SLOWEST, Math.min(FASTEST, 1 + excess * SPEED_PER_FRAME));
    const isStarved = !isOver && framesBehind < target / 2;
    return isStarved ? speed * Math.max(STARVED_SPEED, framesBehind / (target / 2)) : speed;
  }
}
