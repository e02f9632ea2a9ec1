export { Announced, FighterActed, HitLanded, MenuUsed } from './events.ts';
export { createFightGame, type Fight } from './game.ts';
export { BOT_SKILL, type Pad } from './input.ts';
export { type Gear, isGear, isMatchRules, MAX_WINS_NEEDED, type MatchRules } from './lobby.ts';
export { REMATCH_DELAY } from './menus.ts';
export type { FighterModel } from './models/model.ts';
export type { Effect } from './moves.ts';
export { INTRO_FRAMES, ROUND_OVER_FRAMES } from './rounds.ts';
export { ARENA } from './stage.ts';
export {
  type Fighter,
  type FightState,
  FULL_HEALTH,
  type Phase,
  type Player,
  ROUND_FRAMES,
  winsNeeded,
} from './state.ts';
