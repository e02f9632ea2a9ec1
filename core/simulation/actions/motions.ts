import type { Fx } from '../../base/math/scalar.ts';
import { contentHash } from '../../base/state/hash.ts';
import { requireFields, requireInteger } from '../../base/support/checks.ts';
import { show, suggest } from '../../base/support/errors.ts';

/**
 * Directions in order, written as on a number pad: 5 is neutral, 6 forward, 4 back, 2 down and 8 up. A list in place of
 * a direction accepts any of them.
 */
export type MotionSteps = readonly (number | readonly number[])[];

/** A movement of the stick that stands for an action. */
export interface MotionDefinition<Button extends string = string> {
  readonly motion:
    | 'quarterCircleForward'
    | 'quarterCircleBack'
    | 'dragonPunch'
    | 'doubleTapForward'
    | 'doubleTapBack'
    | 'chargeBackForward'
    | 'chargeDownUp'
    | MotionSteps;
  /** The press that ends it. Without one, it ends on reaching its last direction. */
  readonly button?: Button;
  /** The most frames from leaving the first direction to the end. Default 15. */
  readonly within?: number;
  /** The frames for which the first direction must be held. Default 40 for the charge motions, and otherwise 1. */
  readonly charge?: number;
  /** Whether a stray direction between two steps spoils it. Default true for double taps, and otherwise false. */
  readonly strict?: boolean;
}

/** Recognises motions. It holds no state: that is in a history, which starts as `[]` and belongs in the game's state. */
export interface Motions<Name extends string = string, Button extends string = string> {
  readonly hash: string;
  /**
   * Call it once a frame with the stick relative to facing and the buttons that went down on this frame. Returns the
   * motion that ended, or null. If several did, the first that was defined wins. A motion serves once.
   */
  read(history: number[], forward: Fx, up: Fx, pressed?: readonly Button[]): Name | null;
}

type Preset = { steps: MotionSteps; charge?: number; strict?: boolean };
const DEFAULT_CHARGE = 40;
const PRESETS: Record<Extract<MotionDefinition['motion'], string>, Preset> = {
  quarterCircleForward: { steps: [2, 3, 6] },
  quarterCircleBack: { steps: [2, 1, 4] },
  dragonPunch: { steps: [6, 2, 3] },
  // The first step starts the clock at the first tap, so that a pause in a long walk is not a double tap.
  doubleTapForward: { steps: [[1, 2, 4, 5, 7, 8], 6, 5, 6], strict: true },
  doubleTapBack: { steps: [[2, 3, 5, 6, 8, 9], 4, 5, 4], strict: true },
  chargeBackForward: {
    steps: [
      [1, 4, 7],
      [3, 6, 9],
    ],
    charge: DEFAULT_CHARGE,
  },
  chargeDownUp: {
    steps: [
      [1, 2, 3],
      [7, 8, 9],
    ],
    charge: DEFAULT_CHARGE,
  },
};

/** A history is run-length encoded, oldest first. Each entry is `direction + frames * ONE_FRAME`. */
const ONE_FRAME = 16;
const NEUTRAL = 5;
/** Ten seconds at 60 Hz. The limit bounds the length of a history. */
const MAX_FRAMES = 600;
/** sin(22.5°), which gives a round stick eight equal sectors. */
const STICK_THRESHOLD = 25080;

interface Motion {
  readonly name: string;
  /** For each step, a bit for each direction that it accepts. */
  readonly steps: readonly number[];
  readonly button: string | null;
  readonly within: number;
  readonly charge: number;
  readonly strict: boolean;
}

function compileMotion(name: string, definition: MotionDefinition): Motion {
  const what = `motion ${show(name)}`;
  requireFields(what, definition, ['motion', 'button', 'within', 'charge', 'strict']);
  const { motion, button, within = 15, charge, strict } = definition;
  if (typeof motion === 'string' && !Object.hasOwn(PRESETS, motion))
    throw new Error(`${what} uses the unknown motion ${show(motion)}${suggest(motion, Object.keys(PRESETS))}`);
  const preset = typeof motion === 'string' ? PRESETS[motion] : { steps: motion };
  if (!Array.isArray(preset.steps) || preset.steps.length === 0)
    throw new TypeError(`${what} needs a name such as "quarterCircleForward", or directions such as [2, 3, 6]`);
  const bit = (direction: number): number => 1 << requireInteger(`each direction of ${what}`, direction, 1, 9);
  return {
    name,
    steps: preset.steps.map((step) => [step].flat().reduce((bits, direction) => bits | bit(direction), 0)),
    button: button ?? null,
    within: requireInteger(`"within" of ${what}`, within, 1, MAX_FRAMES),
    charge: requireInteger(`the charge of ${what}`, charge ?? preset.charge ?? 1, 1, MAX_FRAMES),
    strict: strict ?? preset.strict ?? false,
  };
}

const framesOf = (entry: number): number => entry >> 4;
const accepts = (step: number, entry: number): boolean => ((step >> (entry & (ONE_FRAME - 1))) & 1) === 1;
const axisSign = (value: Fx): number => (value >= STICK_THRESHOLD ? 1 : value <= -STICK_THRESHOLD ? -1 : 0);

/** Adds a frame to the history, and drops entries older than `horizon` frames, which no motion reads. */
function record(history: number[], direction: number, horizon: number): void {
  if (history.length === 0) history.push(NEUTRAL + ONE_FRAME);
  const last = history.length - 1;
  if (!accepts(1 << direction, history[last])) history.push(direction + ONE_FRAME);
  else if (framesOf(history[last]) <= horizon) history[last] += ONE_FRAME;
  let age = 0;
  let oldest = history.length - 1;
  for (; oldest > 0; oldest--) {
    age += framesOf(history[oldest]);
    if (age > horizon) break;
  }
  if (oldest > 0) history.splice(0, oldest);
}

function heldFor(history: readonly number[], end: number, step: number): number {
  let frames = 0;
  for (let index = end; index >= 0 && accepts(step, history[index]); index--) frames += framesOf(history[index]);
  return frames;
}

function matches({ steps, button, within, charge, strict }: Motion, history: readonly number[]): boolean {
  const last = steps.length - 1;
  if (button === null && heldFor(history, history.length - 1, steps[last]) !== (last === 0 ? charge : 1)) return false;
  for (let index = history.length - 1, step = last, age = 0; index >= 0 && age <= within; index--) {
    if (!accepts(steps[step], history[index])) {
      if (strict && step < last && !accepts(steps[step + 1], history[index])) return false;
    } else if (step > 0) step--;
    else if (heldFor(history, index, steps[0]) >= charge) return true;
    age += framesOf(history[index]);
  }
  return false;
}

/** Compiles motion inputs, each named after the action that it stands for. */
export function defineMotions<const Name extends string, const Button extends string = never>(
  definitions: Readonly<Record<Name, MotionDefinition<Button>>>,
): Motions<Name, Button> {
  const motions = Object.entries<MotionDefinition>(definitions).map(([name, motion]) => compileMotion(name, motion));
  const horizon = Math.max(0, ...motions.map(({ within, charge }) => within + charge));
  return {
    hash: contentHash(motions),
    read(history, forward, up, pressed: readonly string[] = []) {
      const direction = NEUTRAL + axisSign(forward) + 3 * axisSign(up);
      record(history, direction, horizon);
      for (const motion of motions) {
        if ((motion.button !== null && !pressed.includes(motion.button)) || !matches(motion, history)) continue;
        history.splice(0, history.length - 1);
        return motion.name as Name;
      }
      return null;
    },
  };
}
