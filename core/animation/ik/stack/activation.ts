import { clamp, type Fx, ONE, ZERO } from '../../../base/math/scalar.ts';
import { MAX_REAL, requireInteger } from '../../../base/support/checks.ts';
import type { IkControl, IkModifierOptions, IkState } from '../types.ts';
import type { ModifierBuilder } from './modifier.ts';
import { Setting } from './setting.ts';

// The state starts with the stack's own switch and strength.
export const STACK_ENABLED = 0;
export const STACK_STRENGTH = 1;

// Each modifier then has flags, a strength, and how far it has faded in.
const STRENGTH = 1;
const FADE = 2;

const ON = 1;
const ONCE_NEXT = 2;
const ONCE_NOW = 4;
export const REACHED = 8;
export const HAS_HISTORY = 16;

/** Ten minutes at 60 Hz. Beyond 65,536 frames a fade's step would be under the smallest fixed-point number. */
const MAX_FADE_FRAMES = 36000;

export function checkedStrength(what: string, strength: Fx): Fx {
  requireInteger(
    `the strength of ${what}, a fixed-point number such as fx.from(0.5),`,
    strength,
    -0x80000000,
    0x7fffffff,
  );
  return clamp((strength | 0) as Fx, ZERO, ONE);
}

function stepOfFade(frames: number): number {
  return Math.ceil(ONE / Math.max(1, frames)) | 0;
}

/** One modifier's switch, strength and fade. */
export class Activation {
  /** The slot of its flags. */
  readonly at: number;
  private readonly fadeStep: number;
  private readonly fadeSetting: Setting;

  constructor(builder: ModifierBuilder, { enabled = true, strength = 1, fade = 0 }: IkModifierOptions) {
    this.fadeStep = stepOfFade(builder.number('fade', fade, 0, MAX_FADE_FRAMES));
    const fixedStrength = (builder.number('strength', strength, 0, 1) * ONE + 0.5) | 0;
    this.at = builder.allocate([enabled ? ON : 0, fixedStrength, enabled ? ONE : 0]);
    this.fadeSetting = new Setting(builder, 'fade', [this.fadeStep]);
  }

  private stepOf(state: Readonly<IkState>): number {
    return this.fadeSetting.at < 0 ? this.fadeStep : state[this.fadeSetting.at];
  }

  private nextFade(state: Readonly<IkState>): number {
    const fade = state[this.at + FADE];
    const step = this.stepOf(state);
    return state[this.at] & ON ? Math.min(ONE, fade + step) : Math.max(0, fade - step);
  }

  /** Steps the fade and the flags. Returns whether the modifier's memory holds the previous step. */
  tick(state: IkState): boolean {
    const flags = state[this.at];
    if (flags === 0 && state[this.at + FADE] === 0) return false;
    state[this.at + FADE] = this.nextFade(state) | 0;
    state[this.at] = (flags & ON) | (flags & ONCE_NEXT ? ONCE_NOW : 0);
    return (flags & HAS_HISTORY) !== 0;
  }

  /** How much of the modifier shows: now, or after the next `tick`. */
  weight(state: Readonly<IkState>, next: boolean): Fx {
    const once = state[this.at] & (next ? ONCE_NEXT : ONCE_NOW);
    const fade = once ? ONE : next ? this.nextFade(state) : state[this.at + FADE];
    if (fade <= 0 || state[STACK_ENABLED] === 0) return ZERO;
    if (fade >= ONE && state[STACK_STRENGTH] === ONE) return clamp(state[this.at + STRENGTH] as Fx, ZERO, ONE);
    const t = Math.min(1, fade / ONE);
    const weight = (t * t * (3 - 2 * t) * state[this.at + STRENGTH] * state[STACK_STRENGTH]) / ONE;
    return (Math.max(0, Math.min(ONE, weight)) | 0) as Fx;
  }

  control(builder: ModifierBuilder): IkControl {
    const { at, fadeSetting } = this;
    const { label, lazy } = builder;
    const isInstant = (state: IkState): boolean => this.stepOf(state) === ONE;
    return {
      start(state: IkState): void {
        state[at] |= ON;
        if (isInstant(state)) state[at + FADE] = ONE;
      },
      stop(state: IkState): void {
        state[at] &= ~(ON | ONCE_NEXT | ONCE_NOW);
        if (isInstant(state)) state[at + FADE] = 0;
      },
      runOnce(state: IkState): void {
        state[at] = (state[at] & ~ON) | ONCE_NEXT;
        state[at + FADE] = 0;
      },
      isRunning: (state: Readonly<IkState>): boolean => (state[at] & ON) !== 0,
      setStrength(state: IkState, strength: Fx): void {
        state[at + STRENGTH] = checkedStrength(label, strength);
      },
      strength: (state: Readonly<IkState>): Fx => state[at + STRENGTH] as Fx,
      setFade(state: IkState, frames: Fx): void {
        fadeSetting.write(state, [stepOfFade(fadeSetting.fixed(frames, 0, MAX_REAL) / ONE)]);
      },
      reached(state: Readonly<IkState>): boolean {
        if (lazy)
          throw new Error(`${label} is lazy, so steps don't find out whether it reached; remove its lazy option`);
        return (state[at] & REACHED) !== 0;
      },
      reset(state: IkState): void {
        state[at] &= ~HAS_HISTORY;
      },
    };
  }
}
