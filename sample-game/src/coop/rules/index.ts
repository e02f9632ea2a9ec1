export { Fired, PhaseBegan, PickedUp, Struck } from './events.ts';
export { type Coop, createCoopGame } from './game.ts';
export { DOWN_FRAMES } from './heroes.ts';
export type { CoopPad } from './input.ts';
export {
  type Combatant,
  type CoopState,
  enemiesLeft,
  HERO_HEALTH,
  HEROES,
  heroOf,
  isUp,
  MAX_PLAYERS,
  type Pickup,
} from './state.ts';
export { RESTART_DELAY } from './waves.ts';
export { SHOULDER, shoulderOf } from './weapon.ts';
