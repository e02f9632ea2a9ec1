import { type Fx, fx, type InputFor } from 'tickback';

/**
 * `x` is right on the screen, and `depth` is into it. `bot` hands a slot to the bot, at that skill. Since it is an
 * input like any other, a replay of a bot's match needs nothing more to play.
 */
export const INPUT = {
  buttons: ['light', 'heavy', 'kick', 'block', 'dodge', 'jump', 'crouch'],
  axes: ['x', 'depth', 'bot'],
} as const;

export type Pad = InputFor<(typeof INPUT.buttons)[number], (typeof INPUT.axes)[number]>;

export const NEUTRAL: Pad = {
  light: false,
  heavy: false,
  kick: false,
  block: false,
  dodge: false,
  jump: false,
  crouch: false,
  x: fx.ZERO,
  depth: fx.ZERO,
  bot: fx.ZERO,
};

/** Values for the `bot` axis. */
export const BOT_SKILL: Readonly<Record<'easy' | 'normal' | 'hard', Fx>> = {
  easy: fx.from(0.125),
  normal: fx.from(0.5),
  hard: fx.from(0.9375),
};
