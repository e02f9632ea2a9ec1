import { type ControlSocket, type Fx, fx, vec3 } from 'tickback';
import { PLAN_NAMES, PLAN_PADS, type Plan } from './bot-plans.ts';
import { type Command, commandFor, type FightScene, fighterSocket } from './controls.ts';
import type { FighterGraph } from './graph.ts';
import type { FighterModel } from './models/model.ts';
import { ATTACKS } from './moves.ts';
import { type Fighter, type FighterStatus, opponentOf } from './state.ts';
import type { RulesVersion } from './version.ts';

// The bot has a player's controls and sees only what a player sees. Its skill is the chance that it answers what it
// sees, and that it goes for a combo; the lower it is, the more it hesitates.

/** The gaps between the fighters, in metres, that a punch, a kick and a jump cover. */
const PUNCH_RANGE = fx.from(0.4);
const KICK_RANGE = fx.from(0.7);
const JUMP_RANGE = fx.from(1.9);
/** The bot notices an attack on this frame of the attack, which is too late for a jab. */
const REACTION_FRAME = fx.from(7);
/** On this frame of getting up, the bot decides whether to guard. */
const WAKING_FRAME = fx.from(20);

/** It notices a throw on this frame of the hold. */
const ESCAPE_FRAME = 10;
const JUMPING = new Set(['rise', 'fall', 'airKick', 'land']);
const AIR_KICK_END = fx.from(ATTACKS.airKick.active[1]);

/** A plan that is listed twice is twice as likely. */
const CHOICES: Record<'simple' | 'close' | 'poke' | 'middle' | 'far' | 'keepAway', Plan[]> = {
  simple: ['jab', 'jab', 'oneTwo', 'kick', 'heavy', 'retreat'],
  close: ['heavyCombo', 'heavyCombo', 'fireballCombo', 'fireballCombo', 'lowCombo', 'guard', 'backDodge'],
  poke: ['kick', 'sweep', 'heavy', 'approach', 'approach', 'guard', 'circleNear'],
  middle: ['approach', 'approach', 'approach', 'approach', 'dashIn', 'jumpIn', 'circleAway', 'circleNear', 'fireball'],
  far: ['approach', 'approach', 'run', 'run', 'fireball', 'fireball'],
  keepAway: ['retreat', 'circleAway', 'circleNear'],
};

/** Moves that leave a fighter open when they are blocked. */
const UNSAFE = new Set(['cross', 'kick', 'sweep', 'uppercut', 'slash', 'swing']);

/** The bot's slots in `fighter.memory`. */
const PLAN = 0;
const FRAME = 1;

export function botSocket(
  model: FighterModel,
  graph: FighterGraph,
  version: RulesVersion,
): ControlSocket<FighterStatus, Command> {
  const touching = fx.from(model.radius * 2);
  const gapBetween = (a: Fighter, b: Fighter): Fx => fx.sub(vec3.distance(a.position, b.position), touching);

  function answerTo(move: string, gap: Fx): Plan | null {
    if (move === 'cast' && gap > KICK_RANGE) return gap < JUMP_RANGE ? 'jumpIn' : 'slip';
    if (move === 'sweep') return 'lowGuard';
    return gap < JUMP_RANGE && (move in ATTACKS || move === 'cast') ? 'guard' : null;
  }

  /** What to do as a stun ends: punish a blocked move, or else cover up. */
  function afterStun(fighter: Fighter, opponent: Fighter): Plan {
    if (gapBetween(fighter, opponent) > JUMP_RANGE) return 'slip';
    const move = graph.current(opponent.graph);
    const isOpen = move === 'cast' || (opponent.connected && UNSAFE.has(move));
    if (!fighter.blocking || !isOpen) return 'guard';
    return gapBetween(fighter, opponent) < PUNCH_RANGE ? 'heavyCombo' : 'dashIn';
  }

  /** It guards against a jump, and strikes when the jumper can't: after the kick, or on the way up again. */
  function answerToJump(fighter: Fighter, opponent: Fighter): Plan | null {
    const [move, frame] = [graph.current(opponent.graph), graph.position(opponent.graph)];
    const gap = gapBetween(fighter, opponent);
    if (!JUMPING.has(move) || gap > JUMP_RANGE || !fighter.grounded) return null;
    const isTakingOff = move === 'land' || (move === 'rise' && frame < REACTION_FRAME);
    // That is too early to see, unless it is still guarding against the last one.
    if (isTakingOff && !fighter.blocking) return null;
    const isOpen = isTakingOff || (move === 'airKick' && frame >= AIR_KICK_END);
    return isOpen && gap < PUNCH_RANGE ? 'jab' : 'watchJump';
  }

  /** A plan that is worth dropping the present one for. */
  function reflex(fighter: Fighter, opponent: Fighter): Plan | null {
    if (fighter.hold?.role === 'victim' && fighter.hold.frame === ESCAPE_FRAME) return 'breakFree';
    if (fighter.rooted) {
      return graph.current(fighter.graph) === 'getUp' && graph.position(fighter.graph) === WAKING_FRAME
        ? 'guard'
        : null;
    }
    if (fighter.stun === 1) return afterStun(fighter, opponent);
    const antiAir = version > 1 && fighter.stun === 0 && answerToJump(fighter, opponent);
    if (antiAir) return antiAir;
    if (!opponent.rooted || opponent.hitStop > 0 || graph.position(opponent.graph) !== REACTION_FRAME) return null;
    return answerTo(graph.current(opponent.graph), gapBetween(fighter, opponent));
  }

  function nextPlan(fighter: Fighter, opponent: Fighter, { random }: FightScene, skill: Fx): Plan {
    const gap = gapBetween(fighter, opponent);
    if (random.chance(fx.mul(fx.sub(fx.ONE, skill), fx.HALF))) return 'wait';
    if (gap > JUMP_RANGE) return random.pick(CHOICES.far);
    if (graph.current(opponent.graph) === 'knockDown') return random.pick(CHOICES.keepAway);
    if (gap > KICK_RANGE) return random.pick(CHOICES.middle);
    if (gap > PUNCH_RANGE) return random.pick(CHOICES.poke);
    if (version > 1 && opponent.blocking && random.chance(fx.mul(skill, fx.HALF))) return 'grab';
    return random.pick(random.chance(skill) ? CHOICES.close : CHOICES.simple);
  }

  /** Whether its plan has run out, or a walk has brought it into range. */
  function isDone(fighter: Fighter, opponent: Fighter): boolean {
    const plan = fighter.memory[PLAN];
    const walking = PLAN_NAMES[plan] === 'approach' || PLAN_NAMES[plan] === 'run';
    return !PLAN_PADS[plan]?.[fighter.memory[FRAME]] || (walking && gapBetween(fighter, opponent) < PUNCH_RANGE);
  }

  return fighterSocket(version, (fighter, scene) => {
    const { memory } = fighter;
    const opponent = opponentOf(fighter, scene);
    const skill = scene.inputs[fighter.player].bot;
    const answer = reflex(fighter, opponent);
    const answers = answer !== null && scene.random.chance(skill);
    if (answers || isDone(fighter, opponent)) {
      memory[PLAN] = PLAN_NAMES.indexOf(answers ? answer : nextPlan(fighter, opponent, scene, skill));
      memory[FRAME] = 0;
    }
    return commandFor(PLAN_PADS[memory[PLAN]][memory[FRAME]++], fx.sub(fighter.yaw, fx.HALF_PI));
  });
}
