import { fx, type StepContext } from 'tickback';
import { type CoopState, HERO_HEALTH, HEROES, heroOf, isUp } from './state.ts';
import type { Yard } from './yard.ts';

/** A hero gets up again after this long, if another is still fighting. */
export const DOWN_FRAMES = 480;
/** A hero who arrives or gets up is spared for this long. */
const SAFE_FRAMES = 120;

/** Gives each slot that is played a hero, and takes away those of players who have gone. That is all of drop-in. */
export function seatHeroes({ world, model }: Yard, state: CoopState, players: number, context: StepContext): void {
  for (let player = 0; player < players; player++) {
    const hero = heroOf(state, player);
    if (context.isDisconnected(player)) {
      if (hero) world.remove(state, hero.id);
    } else if (!hero) {
      // The last outfit is the enemies'.
      const wear = model.outfits[player % Math.max(1, model.outfits.length - 1)].items;
      const start = world.stage.points[`Start${player}`];
      world.spawn(state, 'hero', { ...start, team: HEROES, socket: 'hero', player, wear }).invulnerable = SAFE_FRAMES;
    } else if (!isUp(hero) && hero.character.downFrames >= DOWN_FRAMES && state.phase !== 'lost') {
      world.respawn(hero);
      hero.character.health = fx.mul(HERO_HEALTH, fx.HALF);
      hero.invulnerable = SAFE_FRAMES;
    }
  }
}
