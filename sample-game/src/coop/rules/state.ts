import { type Actor, type Fx, fx, type Vec3, type WorldScene, type WorldState } from 'tickback';
import type { CoopPad } from './input.ts';

export const MAX_PLAYERS = 4;
export const HEROES = 0;
export const ENEMIES = 1;
export const HERO_HEALTH: Fx = fx.from(100);
export const MAX_SPARKS = 90;

/** The character of a hero or an enemy. */
export interface Vitals {
  health: Fx;
  /** The frames since its health ran out. */
  downFrames: number;
  /** A hero's ammunition. */
  sparks: number;
  /** The frames since a hero last fired, up to `AIM_FRAMES`. */
  sinceShot: number;
}

export type Combatant = Actor<Vitals>;
export type CoopScene = WorldScene<Vitals, CoopPad>;

export interface Pickup {
  readonly kind: 'health' | 'sparks';
  readonly position: Vec3;
  /** The frame on which it vanishes. A supply stays until the next wave. */
  readonly until: number | null;
}

export interface CoopState extends WorldState<Vitals> {
  phase: 'rest' | 'wave' | 'lost';
  phaseFrames: number;
  wave: number;
  /** The enemies of this wave that have yet to come out of the gates. */
  waiting: number;
  defeated: number;
  pickups: Pickup[];
}

export const isUp = ({ character }: Combatant): boolean => character.health > 0;

export function heroOf({ actors }: CoopState, player: number): Combatant | undefined {
  return actors.find((actor) => actor.team === HEROES && actor.player === player);
}

export function enemiesLeft({ actors, waiting }: CoopState): number {
  return waiting + actors.filter((actor) => actor.team === ENEMIES && isUp(actor)).length;
}
