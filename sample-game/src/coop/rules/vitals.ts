import { type Character, type Fx, fx, type Hit } from 'tickback';
import { Struck } from './events.ts';
import { type CoopScene, HEROES, MAX_SPARKS, type Vitals } from './state.ts';
import { AIM_FRAMES, useWeapon } from './weapon.ts';

/** A hero who is hit is spared for this long, or a crowd would never let it move again. */
const MERCY_FRAMES = 45;

function takeHit(vitals: Vitals, hit: Hit, scene: CoopScene): void {
  const { target, point } = hit;
  vitals.health = fx.moveToward(vitals.health, fx.ZERO, hit.damage);
  if (vitals.health === 0) hit.reaction = 'ko';
  else if (!target.grounded && target.team !== HEROES) hit.reaction = 'knockDown';
  if (target.team === HEROES) target.invulnerable = MERCY_FRAMES;
  const isFloored = hit.reaction === 'ko' || hit.reaction === 'knockDown';
  scene.emit(Struck, { target: target.id, point, result: isFloored ? 'knockDown' : 'hit' });
}

/** Health and, for a hero, the weapon. */
export function combatant(health: Fx): Character<Vitals> {
  return {
    settings: [health, MERCY_FRAMES],
    create: () => ({ health, downFrames: 0, sparks: MAX_SPARKS, sinceShot: AIM_FRAMES }),
    update(vitals, actor, scene) {
      const own = scene as CoopScene;
      if (vitals.health === 0) vitals.downFrames++;
      if (actor.team === HEROES) useWeapon(actor, own.inputs[actor.player], own);
    },
    takeHit: (vitals, hit, scene) => takeHit(vitals, hit, scene as CoopScene),
    isDefeated: (vitals) => vitals.health === 0,
  };
}
