import { type ControlSocket, type Fx, fx, vec3 } from 'tickback';
import { type Command, commandFor, type FightScene, fighterSocket } from './controls.ts';
import type { FighterGraph } from './graph.ts';
import { NEUTRAL, type Pad } from './input.ts';
import type { FighterModel } from './models/model.ts';
import { ATTACKS, FIREBALL } from './moves.ts';
import { type Condition, type Fighter, opponentOf } from './state.ts';

// The bot presses the same buttons as a player, as if it faced right. It sees only what a player
// sees, it is slow to react, and once it has begun a plan it mostly goes through with it.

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

const QUARTER_CIRCLE: Step[] = [[2, NEAR], [2, { ...NEAR, ...FORWARD }], ...tap({ ...FORWARD, light: true }, 40)];
const ONE_TWO: Step[] = [...tap({ light: true }, 7), ...tap({ light: true }, 12)];

const PLANS = {
  wait: [[26, {}]],
  approach: [[14, FORWARD]],
  run: [
    [2, { ...FORWARD, dodge: true }],
    [26, FORWARD],
  ],
  retreat: [[22, BACK]],
  circleAway: [[24, AWAY]],
  circleNear: [[24, NEAR]],
  backDodge: tap({ dodge: true }, 22),
  sideDodge: tap({ ...AWAY, dodge: true }, 22),
  guard: [[26, { block: true }]],
  lowGuard: [[22, { block: true, crouch: true }]],
  jumpIn: [[4, FORWARD], [23, { ...FORWARD, jump: true }], ...tap({ kick: true }, 22)],
  jab: tap({ light: true }, 18),
  kick: tap({ kick: true }, 32),
  heavy: tap({ heavy: true }, 42),
  sweep: tap({ crouch: true, kick: true }, 36),
  fireball: QUARTER_CIRCLE,
  oneTwo: [...ONE_TWO, [12, {}]],
  lowCombo: [...tap({ crouch: true, light: true }, 7), ...tap({ crouch: true, kick: true }, 40)],
  heavyCombo: [...ONE_TWO, ...tap({ heavy: true }, 44)],
  fireballCombo: [...ONE_TWO, ...tap({ kick: true }, 10), ...QUARTER_CIRCLE],
} satisfies Record<string, Step[]>;

type Plan = keyof typeof PLANS;
const PLAN_NAMES = Object.keys(PLANS) as Plan[];
/** Each plan as one pad for each frame. */
const PADS = Object.values<Step[]>(PLANS).map((steps) =>
  steps.flatMap(([frames, held]) => Array.from({ length: frames }, (): Pad => ({ ...NEUTRAL, ...held }))),
);

/** A plan that stands twice is twice as likely. */
const CHOICES: Record<'simple' | 'close' | 'middle' | 'far' | 'keepAway', Plan[]> = {
  simple: ['jab', 'jab', 'oneTwo', 'kick', 'heavy', 'retreat'],
  close: ['heavyCombo', 'heavyCombo', 'fireballCombo', 'lowCombo', 'oneTwo', 'kick', 'sweep', 'guard', 'backDodge'],
  middle: ['approach', 'approach', 'approach', 'approach', 'approach', 'jumpIn', 'circleAway', 'circleNear', 'retreat'],
  far: ['approach', 'approach', 'approach', 'run', 'run', 'fireball', 'fireball'],
  keepAway: ['retreat', 'circleAway', 'circleNear'],
};

/** It notices an attack on this frame of it, which is too late for a jab. */
const REACTION_FRAME = fx.from(7);
/** It notices a fireball with this much of its life left. */
const FIREBALL_NOTICED = FIREBALL.life - 4;

/** The bot's places in `fighter.memory`. */
const PLAN = 0;
const FRAME = 1;

export function botSocket(model: FighterModel, graph: FighterGraph): ControlSocket<Condition, Command> {
  const close = fx.from(model.radius * 2 + 0.4);
  const far = fx.from(model.radius * 2 + 1.8);

  /** A defence against what has just started, if it has seen anything. */
  function reflex(fighter: Fighter, scene: FightScene): Plan | null {
    const opponent = opponentOf(fighter, scene);
    if (fighter.stun === 1) return 'guard';

    if (scene.projectiles.some(({ owner, life }) => owner === opponent.id && life === FIREBALL_NOTICED))
      return 'sideDodge';
    if (opponent.hitStop > 0 || graph.position(opponent.graph) !== REACTION_FRAME) return null;
    const move = graph.current(opponent.graph);
    if (move === 'sweep') return 'lowGuard';
    return move in ATTACKS ? 'guard' : null;
  }

  function nextPlan(fighter: Fighter, scene: FightScene, skill: Fx): Plan {
    const { random } = scene;
    const opponent = opponentOf(fighter, scene);
    const distance = vec3.distance(fighter.position, opponent.position);
    if (random.chance(fx.mul(fx.sub(fx.ONE, skill), fx.HALF))) return 'wait';
    if (graph.current(opponent.graph) === 'knockDown' && distance < far) return random.pick(CHOICES.keepAway);
    if (distance < close) return random.pick(random.chance(skill) ? CHOICES.close : CHOICES.simple);
    return random.pick(distance < far ? CHOICES.middle : CHOICES.far);
  }

  return fighterSocket((fighter, scene) => {
    const { memory } = fighter;
    const skill = scene.inputs[fighter.player].bot;
    const defence = reflex(fighter, scene);
    const defends = defence !== null && !fighter.rooted && scene.random.chance(skill);
    if (defends || !PADS[memory[PLAN]]?.[memory[FRAME]]) {
      memory[PLAN] = PLAN_NAMES.indexOf(defends ? defence : nextPlan(fighter, scene, skill));
      memory[FRAME] = 0;
    }
    return commandFor(PADS[memory[PLAN]][memory[FRAME]++], fx.sub(fighter.yaw, fx.HALF_PI));
  });
}
