// What an online room's lobby hands to the fight. It all comes from other pages, so each shape has a check.
import type { Arena } from './arena.ts';
import type { Player } from './state.ts';

/** Indices into the model's `outfits` and `weapons`. */
export interface Gear {
  readonly outfit: number;
  readonly weapon: number;
}

/** What the host chooses. */
export interface MatchRules {
  readonly winsNeeded: number;
}

/** A match with rules starts at its first round, in this gear. One without starts at the choice of gear. */
export type FightSettings =
  { readonly room: MatchRules | null; readonly players: readonly (Gear | null)[] } | undefined;

/** The command that shows a choice which was made elsewhere. */
export interface Dress extends Gear {
  readonly ready?: boolean;
}

export const MAX_WINS_NEEDED = 3;

export function isGear(data: unknown): data is Gear {
  const { outfit, weapon } = (data ?? {}) as Partial<Gear>;
  return Number.isInteger(outfit) && Number.isInteger(weapon);
}

export function isMatchRules(data: unknown): data is MatchRules {
  const { winsNeeded = 0 } = (data ?? {}) as Partial<MatchRules>;
  return Number.isInteger(winsNeeded) && winsNeeded >= 1 && winsNeeded <= MAX_WINS_NEEDED;
}

/** Gear that the model lacks becomes its first. */
export function giveGear({ model }: Arena, player: Player, { outfit, weapon }: Gear): void {
  player.outfit = model.outfits[outfit] ? outfit : 0;
  player.weapon = model.weapons[weapon] ? weapon : 0;
}
