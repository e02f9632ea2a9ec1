/** A longer time between updates than this, and than a few steps, shows a device that can't keep up. */
const LONG_GAP_MS = 100;
const LONG_GAP_STEPS = 3;
/** Each update that falls short adds 1 to the overload, and each second takes 1 away. It takes a few to be slow. */
const SLOW_OVERLOAD = 2.5;
const MAX_OVERLOAD = 3;
/** One long sleep is no more evidence of recovery than this. */
const MAX_RECOVERY_MS = 250;

/** Limits the steps in one update to the time that the caller allows, and notices a device that keeps running out. */
export class StepBudget {
  /** Whether a step was refused in this update. */
  ranOut = false;
  isSlow = false;
  readonly #longGapMs: number;
  #hasTime: (() => boolean) | undefined;
  #isFirstStep = true;
  #overload = 0;

  constructor(rate: number, maxSteps: number) {
    const stepMs = 1000 / rate;
    // A gap is also too long if the most steps that an update may take can't fill it.
    this.#longGapMs = Math.min(Math.max(LONG_GAP_MS, LONG_GAP_STEPS * stepMs), (maxSteps + 0.5) * stepMs);
  }

  /** Begins an update, `elapsedMs` after the last. */
  begin(hasTime: (() => boolean) | undefined, elapsedMs: number): void {
    const fellShort = this.ranOut || elapsedMs > this.#longGapMs;
    const overload = this.#overload + (fellShort ? 1 : 0) - Math.min(elapsedMs, MAX_RECOVERY_MS) / 1000;
    this.#overload = Math.max(0, Math.min(MAX_OVERLOAD, overload));
    this.isSlow = this.#overload > (this.isSlow ? 0 : SLOW_OVERLOAD);
    this.#hasTime = hasTime;
    this.ranOut = false;
    this.grantStep();
  }

  /** Allows the next step whatever the time, so that work always moves on. */
  grantStep(): void {
    this.#isFirstStep = true;
  }

  /** Whether there is time for another step. After one no, the answer stays no until the next grant. */
  tryStep(): boolean {
    const allowed = this.#isFirstStep || (!this.ranOut && (this.#hasTime?.() ?? true));
    this.#isFirstStep = false;
    if (!allowed) this.ranOut = true;
    return allowed;
  }
}
