import { type Actor, type Fx, fx, type WorldState } from 'tickback';

export const FULL_HEALTH: Fx = fx.from(120);
const WINS_NEEDED = 2;
export const ROUND_FRAMES = 60 * 60;

/** What a fighter has beyond being an actor. */
export interface FighterStatus {
  health: Fx;
  /** The hits that it has taken since it could last act. */
  combo: number;
}

export type Fighter = Actor<FighterStatus>;

/** What lasts from round to round. */
export interface Player {
  /** Indices into the model's `outfits` and `weapons`. */
  outfit: number;
  weapon: number;
  /** Whether it has confirmed its choice, or asked for a rematch. */
  ready: boolean;
  wins: number;
  /** The menu key that was down on the last frame, so that holding it counts once. */
  menuKey: string;
}

export type Phase = 'choose' | 'intro' | 'fight' | 'roundOver' | 'matchOver';

/**
 * The world's own fields sit at the top beside the match's, so that an ordinary step drafts only this one object.
 * `actors[slot]` is the fighter of `players[slot]`.
 */
export interface FightState extends WorldState<FighterStatus> {
  players: Player[];
  phase: Phase;
  /** The frames since the phase began. */
  phaseFrames: number;
  /** From 1. */
  round: number;
  /** Set in a match that began in a lobby, whose host chose it. */
  winsNeeded?: number;
  /** The frames left in the round. */
  timer: number;
  /** The slot that won the round in `roundOver`, or the match in `matchOver`. Null for a draw. */
  winner: number | null;
  /** The camera is on this side of the fighters: 0 is +z, and a quarter turn is +x. The controls follow it. */
  viewYaw: Fx;
}

export function winsNeeded(state: FightState): number {
  return state.winsNeeded ?? WINS_NEEDED;
}

export function opponentOf(fighter: Fighter, { actors }: Pick<FightState, 'actors'>): Fighter {
  return actors[1 - fighter.player];
}
