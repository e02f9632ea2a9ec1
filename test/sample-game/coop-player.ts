// No Node or web API here: this also runs in pages, and in a bare JavaScriptCore shell.
import { fx, vec3 } from 'tickback';
import { type CoopState, heroOf, isUp, shoulderOf } from '../../sample-game/src/coop/rules/index.ts';
import { ENEMIES } from '../../sample-game/src/coop/rules/state.ts';

const metresBetween = (a, b) => fx.toNumber(vec3.distance(a.position, b.position));

/** A scripted player. It shoots the nearest enemy, backs away, kicks or throws what is close, and fetches sparks. */
export function coopPad(state: CoopState, player: number, frame: number, stage) {
  const hero = heroOf(state, player);
  if (!hero || state.phase === 'lost') return { jump: true };
  const nearest = (list) => [...list].sort((a, b) => metresBetween(a, hero) - metresBetween(b, hero))[0];
  const enemy = nearest(state.actors.filter((actor) => actor.team === ENEMIES && isUp(actor) && !actor.invulnerable));
  const sparks = nearest(state.pickups.filter(({ kind, position }) => kind === 'sparks' && position.y < fx.ONE));
  const isClose = enemy && metresBetween(enemy, hero) < 1.25;
  const fetches = sparks && hero.character.sparks < 10 && !isClose;
  const goal = fetches ? sparks : enemy;
  if (!goal) return { yaw: hero.yaw };
  const from = fetches || isClose ? hero.position : shoulderOf(hero.position, hero.yaw, stage);
  const { x, y, z } = vec3.sub(vec3.add(goal.position, vec3.from(0, 1.35, 0)), from);
  const look = { yaw: fx.atan2(x, z), pitch: fx.atan2(y, vec3.length(vec3.of(x, fx.ZERO, z))) };
  if (fetches) return { ...look, z: fx.ONE, jump: frame % 50 === 0 };
  if (isClose) return { yaw: look.yaw, kick: frame % 20 === 0, grab: frame % 20 === 10 };
  return { ...look, fire: metresBetween(enemy, hero) < 12, z: metresBetween(enemy, hero) < 4 ? fx.neg(fx.ONE) : 0 };
}
