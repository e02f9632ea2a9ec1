import { fx } from 'tickback';
import { NEUTRAL, type Pad } from './input.ts';

// What the bot can do, as the buttons that a player who faced right would press.

type Step = readonly [frames: number, held: Partial<Pad>];

const FORWARD = { x: fx.ONE };
const BACK = { x: fx.neg(fx.ONE) };
const AWAY = { depth: fx.ONE };
const NEAR = { depth: fx.neg(fx.ONE) };

function tap(held: Partial<Pad>, pause: number): Step[] {
  return [
    [2, held],
    [pause, { crouch: held.crouch ?? false }],
  ];
}

const QUARTER_CIRCLE: Step[] = [[2, NEAR], [2, { ...NEAR, ...FORWARD }], ...tap({ ...FORWARD, light: true }, 48)];
const ONE_TWO: Step[] = [...tap({ light: true }, 7), ...tap({ light: true }, 12)];

const PLANS = {
  wait: [[26, {}]],
  approach: [[14, FORWARD]],
  run: [
    [2, { ...FORWARD, dodge: true }],
    [26, FORWARD],
  ],
  retreat: [[22, BACK]],
  slip: [[30, { ...FORWARD, ...AWAY }]],
  circleAway: [[24, AWAY]],
  circleNear: [[24, NEAR]],
  backDodge: tap({ dodge: true }, 22),
  guard: [[26, { block: true }]],
  lowGuard: [[22, { block: true, crouch: true }]],
  jumpIn: [[4, FORWARD], [23, { ...FORWARD, jump: true }], ...tap({ kick: true }, 16)],
  jab: tap({ light: true }, 14),
  kick: tap({ kick: true }, 32),
  heavy: tap({ heavy: true }, 42),
  sweep: tap({ crouch: true, kick: true }, 36),
  fireball: QUARTER_CIRCLE,
  oneTwo: [...ONE_TWO, [12, {}]],
  lowCombo: [...tap({ crouch: true, light: true }, 7), ...tap({ crouch: true, kick: true }, 40)],
  heavyCombo: [...ONE_TWO, ...tap({ heavy: true }, 30)],
  dashIn: [...tap({ ...FORWARD, dodge: true }, 12), ...ONE_TWO, ...tap({ heavy: true }, 30)],
  fireballCombo: [...ONE_TWO, ...tap({ kick: true }, 10), ...QUARTER_CIRCLE],
  grab: tap({ block: true, light: true }, 32),
  breakFree: tap({ block: true, light: true }, 12),
  watchJump: [[4, { block: true }]],
} satisfies Record<string, Step[]>;

export type Plan = keyof typeof PLANS;
export const PLAN_NAMES = Object.keys(PLANS) as Plan[];
/** Each plan as one pad for each frame. */
export const PLAN_PADS = Object.values<Step[]>(PLANS).map((steps) =>
  steps.flatMap(([frames, held]) => new Array<Pad>(frames).fill({ ...NEUTRAL, ...held })),
);
