import { angleToward, type ControlSocket, type Fx, fx, playerSocket, type Vec3, vec3, type WorldScene } from 'tickback';
import type { Pad } from './input.ts';
import { type Fighter, type FighterStatus, opponentOf } from './state.ts';
import type { RulesVersion } from './version.ts';

/** A pad as the world sees it, with the stick turned from the screen's axes into the world's. */
export interface Command extends Pick<Pad, 'light' | 'heavy' | 'kick' | 'dodge' | 'block' | 'bot'> {
  /** Block and light together. */
  readonly grab: boolean;
  /** Where to walk. Its y is 1 to jump and -1 to crouch. */
  readonly move: Vec3;
  /** The stick's up and down, for motions. Either way of pressing down starts a quarter circle. */
  readonly up: Fx;
}

export type FightScene = WorldScene<FighterStatus, Command>;

/** A press waits this many frames for its move to become possible, which is what makes combos forgiving. */
const BUFFER_FRAMES = 10;
/** The camera turns at most this far in a frame. It is a little faster than fighters can circle each other. */
const VIEW_TURN = fx.from(0.06);
/** Nearer than this, one is jumping over the other and the line between them means nothing. */
const OVERHEAD = fx.from(0.8);
const DOWN = fx.neg(fx.ONE);

/** Keeps the camera perpendicular to the line between the fighters, on whichever side it already is. */
export function followFighters(actors: readonly Fighter[], viewYaw: Fx, version: RulesVersion): Fx {
  const line = vec3.sub(actors[1].position, actors[0].position);
  // Half a turn does not round evenly, so the line is taken in one direction, whichever slot is at which end.
  const { x, z } = version > 1 && (line.x || line.z) < 0 ? vec3.neg(line) : line;
  if (vec3.length(vec3.of(x, fx.ZERO, z)) < OVERHEAD) return viewYaw;
  const toOneSide = fx.wrapAngle(fx.sub(fx.atan2(fx.neg(z), x), viewYaw));
  const turn = fx.abs(toOneSide) > fx.HALF_PI ? fx.wrapAngle(fx.add(toOneSide, fx.PI)) : toOneSide;
  return fx.wrapAngle(fx.add(viewYaw, fx.clamp(turn, fx.neg(VIEW_TURN), VIEW_TURN)));
}

function desiredMove({ x, depth, block, crouch, jump }: Pad, viewYaw: Fx): Vec3 {
  const rise = crouch ? DOWN : jump && !block ? fx.ONE : fx.ZERO;
  if (block || (x === 0 && depth === 0)) return vec3.of(fx.ZERO, rise, fx.ZERO);
  const sin = fx.sin(viewYaw);
  const cos = fx.cos(viewYaw);
  return vec3.of(fx.sub(fx.mul(x, cos), fx.mul(depth, sin)), rise, fx.neg(fx.add(fx.mul(x, sin), fx.mul(depth, cos))));
}

/** What a pad means to someone who looks at the fight from the side `viewYaw`. */
export function commandFor(pad: Pad, viewYaw: Fx): Command {
  const { light, heavy, kick, dodge, block, bot } = pad;
  return {
    light,
    heavy,
    kick,
    dodge,
    block,
    bot,
    grab: block && light,
    move: desiredMove(pad, viewYaw),
    up: pad.crouch ? DOWN : pad.depth,
  };
}

/** The controls of a fighter. A bot uses the same ones, by giving its own `input`. */
export function fighterSocket(
  version: RulesVersion,
  input?: (fighter: Fighter, scene: FightScene) => Command,
): ControlSocket<FighterStatus, Command> {
  return playerSocket<Command, FighterStatus>({
    input,
    move: ({ move }) => move,
    turn: (_, fighter, scene) => angleToward(fighter, opponentOf(fighter, scene).position),
    buffer: BUFFER_FRAMES,
    press: { light: 'light', heavy: 'heavy', kick: 'kick', dodge: 'dodge', ...(version > 1 && { grab: 'grab' }) },
    hold: { block: 'block' },
    motionUp: ({ up }) => up,
    motions: {
      fireball: { motion: 'quarterCircleForward', button: 'light', within: 22 },
      run: { motion: 'doubleTapForward', within: 18 },
    },
  });
}
