import { POSE_STRIDE, ROTATION } from '../../core/animation/skeleton/pose.ts';
import { show } from '../../core/base/support/errors.ts';
import type { Moment } from './moment.ts';
import { applyRotationVector, rotationVectorBetween, slerp } from './rotation.ts';

/** How rollbacks are hidden. */
export interface SmoothingOptions<State> {
  /** Seconds in which 95% of an error in place or heading fades; a pose takes half. Default 0.25. 0 turns it off. */
  readonly fadeSeconds?: number;
  /** A step or a correction longer than this is a teleport, and snaps. Default: 3 for models, or else no limit. */
  readonly snapDistance?: number;
  /** Everything snaps when this changes. Return the round's number, for example. */
  readonly snapKey?: (state: State) => number | string | boolean;
}

/** Something to draw, as a list of numbers: first its transforms, laid out as in a pose, then plain values. */
export interface Subject<State> {
  /** The number of transforms. The first is its place in the world, and the rest are bones. */
  readonly transforms: number;
  readonly values: number;
  /** Which values jump from one setting to the next. */
  readonly isDiscrete?: (value: number) => boolean;
  /** Writes it in ordinary numbers. Returns its count of teleports, or undefined if this state doesn't have it. */
  sample(state: State, out: Float64Array): number | undefined;
}

interface Sample<State> {
  readonly numbers: Float64Array;
  state?: State;
  /** Samples with different keys are never blended. */
  key?: string;
}

const DEFAULT_FADE_SECONDS = 0.25;
/** An error fades as (1 + t + t² / 2) × exp(-t), which has 5% left at this t. */
const SETTLING_TIME = 6.296;
/** A pose tells the player which attack is coming, so it is put right sooner than a position. */
const POSE_FADE_SPEEDUP = 2;

export function checkSmoothing({ fadeSeconds = 0, snapDistance = 1 }: SmoothingOptions<never>): void {
  if (!(fadeSeconds >= 0 && fadeSeconds < Infinity))
    throw new RangeError(`fadeSeconds must be 0 or more, not ${show(fadeSeconds)}`);
  if (!(snapDistance > 0)) throw new RangeError(`snapDistance must be more than 0, not ${show(snapDistance)}`);
}

/**
 * Interpolates one subject between steps. What a rollback changes is kept as an error, added to what is drawn, and
 * eased away by a critically damped filter of third order. That starts with neither speed nor acceleration, so it
 * adds little to the first and fastest frames of the jump or dash that caused the rollback.
 */
export class Smoother<State> {
  readonly shown: Float64Array;
  private readonly subject: Subject<State>;
  private readonly options: SmoothingOptions<State>;
  private previous: Sample<State>;
  private current: Sample<State>;
  private readonly before: Sample<State>;
  private readonly after: Sample<State>;
  /** Laid out like `shown`, with a rotation vector in place of each quaternion. */
  private readonly error: Float64Array;
  private readonly speed: Float64Array;
  private readonly acceleration: Float64Array;

  constructor(subject: Subject<State>, options: SmoothingOptions<State>) {
    const numbers = (): Float64Array => new Float64Array(subject.transforms * POSE_STRIDE + subject.values);
    this.subject = subject;
    this.options = options;
    this.shown = numbers();
    this.error = numbers();
    this.speed = numbers();
    this.acceleration = numbers();
    this.previous = { numbers: numbers() };
    this.current = { numbers: numbers() };
    this.before = { numbers: numbers() };
    this.after = { numbers: numbers() };
  }

  /** Brings `shown` up to date. Returns false if the subject is not there. */
  update(moment: Moment<State>): boolean {
    const { fadeSeconds = DEFAULT_FADE_SECONDS } = this.options;
    const drawnKey = this.current.key;
    const rolledBack = fadeSeconds > 0 && drawnKey !== undefined && moment.rollbacks.length > 0;
    // Between two steps, the error is that of the blend on the screen, not that of either state.
    const midStep = rolledBack && !moment.stepped;
    if (midStep) this.blend(this.before, moment.alpha);

    if (moment.previous === this.current.state) [this.previous, this.current] = [this.current, this.previous];
    this.sampleInto(this.previous, moment.previous);
    this.sampleInto(this.current, moment.current);
    if (this.current.key === undefined) return false;

    if (midStep) this.absorbCorrection(this.before, this.blend(this.after, moment.alpha));
    else if (rolledBack)
      for (const { before, after } of moment.rollbacks)
        this.absorbCorrection(this.sampleInto(this.before, before), this.sampleInto(this.after, after));

    if (moment.cut || drawnKey !== this.current.key || !this.isContinuous(this.previous, this.current))
      this.clearError();
    if (fadeSeconds > 0) this.fade((moment.seconds * SETTLING_TIME) / fadeSeconds);
    this.shown.set(this.blend(this.after, moment.alpha).numbers);
    this.addError(this.shown);
    return true;
  }

  private sampleInto(sample: Sample<State>, state: State): Sample<State> {
    if (sample.state === state) return sample;
    const teleports = this.subject.sample(state, sample.numbers);
    sample.state = state;
    sample.key = teleports === undefined ? undefined : `${teleports} ${this.options.snapKey?.(state)}`;
    return sample;
  }

  private isContinuous(a: Sample<State>, b: Sample<State>): boolean {
    const positionSize = this.subject.transforms > 0 ? ROTATION : this.subject.values;
    let squared = 0;
    for (let i = 0; i < positionSize; i++) squared += (a.numbers[i] - b.numbers[i]) ** 2;
    return a.key !== undefined && a.key === b.key && Math.sqrt(squared) <= (this.options.snapDistance ?? Infinity);
  }

  private blend(into: Sample<State>, alpha: number): Sample<State> {
    const { transforms, values, isDiscrete } = this.subject;
    const out = into.numbers;
    const b = this.current.numbers;
    const a = this.isContinuous(this.previous, this.current) ? this.previous.numbers : b;
    const firstValue = transforms * POSE_STRIDE;
    for (let i = 0; i < out.length; i++) out[i] = a[i] + (b[i] - a[i]) * alpha;
    for (let at = ROTATION; at < firstValue; at += POSE_STRIDE) slerp(out, a, b, at, alpha);
    for (let value = 0; value < values; value++)
      if (isDiscrete?.(value)) out[firstValue + value] = b[firstValue + value];
    into.state = undefined;
    into.key = this.current.key;
    return into;
  }

  /** Sets the error so that `after` is drawn exactly as `before` would have been. */
  private absorbCorrection(before: Sample<State>, after: Sample<State>): void {
    if (!this.isContinuous(before, after)) {
      this.clearError();
      return;
    }
    const { transforms, values, isDiscrete } = this.subject;
    const { error } = this;
    const firstValue = transforms * POSE_STRIDE;
    this.addError(before.numbers);
    before.state = undefined;
    for (let i = 0; i < error.length; i++) error[i] = before.numbers[i] - after.numbers[i];
    for (let at = ROTATION; at < firstValue; at += POSE_STRIDE) {
      rotationVectorBetween(error, after.numbers, before.numbers, at);
      error[at + 3] = 0;
    }
    for (let value = 0; value < values; value++) if (isDiscrete?.(value)) error[firstValue + value] = 0;
  }

  private addError(numbers: Float64Array): void {
    const firstValue = this.subject.transforms * POSE_STRIDE;
    for (let i = 0; i < numbers.length; i++) {
      if (i < firstValue && i % POSE_STRIDE === ROTATION) {
        applyRotationVector(numbers, this.error, i);
        i += 3;
      } else numbers[i] += this.error[i];
    }
  }

  private fade(time: number): void {
    const rootEnd = this.subject.transforms > 0 ? POSE_STRIDE : this.error.length;
    this.ease(0, rootEnd, time);
    this.ease(rootEnd, this.error.length, time * POSE_FADE_SPEEDUP);
  }

  /**
   * Steps the filter by its exact solution, so that the refresh rate makes no difference. `time` is the t of the
   * formula.
   */
  private ease(start: number, end: number, time: number): void {
    const { error, speed, acceleration } = this;
    const decay = Math.exp(-time);
    for (let i = start; i < end; i++) {
      // The error is (error + linear × t + square × t² / 2) × exp(-t).
      const linear = speed[i] + error[i];
      const square = acceleration[i] + 2 * speed[i] + error[i];
      const slope = (linear + square * time) * decay;
      error[i] = (error[i] + (linear + (square * time) / 2) * time) * decay;
      speed[i] = slope - error[i];
      acceleration[i] = square * decay - 2 * slope + error[i];
    }
  }

  private clearError(): void {
    this.error.fill(0);
    this.speed.fill(0);
    this.acceleration.fill(0);
  }
}
