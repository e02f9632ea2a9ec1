import { PRESSED } from './sources.ts';

/** Two keep a double tap within one slow frame, but do not play back a player's mashing during a pause. */
const MAX_WAITING_PRESSES = 2;

/** One button, or one direction of an axis. It keeps presses until they are read, however short they were. */
export class Latch {
  /** When it was last pressed, as a count of presses. */
  order = 0;
  private level = 0;
  private waiting = 0;
  private readAsDown = false;

  /** Returns whether this was a new press. */
  set(level: number): boolean {
    const pressed = level >= PRESSED && this.level < PRESSED;
    if (pressed) this.waiting = Math.min(MAX_WAITING_PRESSES, this.waiting + 1);
    this.level = level;
    return pressed;
  }

  read(): number {
    let level = this.level;
    // A game sees a second press only if a frame without one comes between.
    if (this.waiting > 0 && this.readAsDown) level = 0;
    else if (this.waiting > 0) {
      this.waiting--;
      if (level < PRESSED) level = 1;
    }
    this.readAsDown = level >= PRESSED;
    return level;
  }

  clear(): void {
    this.level = 0;
    this.waiting = 0;
  }
}
