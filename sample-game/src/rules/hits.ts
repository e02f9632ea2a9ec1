import { type Character, fx, type Hit, type WorldScene } from 'tickback';
import { HitLanded } from './events.ts';
import type { FighterGraph } from './graph.ts';
import { type FighterStatus, FULL_HEALTH } from './state.ts';

/** Each further hit of a combo loses this share of its damage. */
const COMBO_SCALING = fx.from(0.12);
/** The hit with this number in a combo always knocks down, so that no combo goes on for ever in a corner. */
const MAX_COMBO = 5;
/** The long freeze that marks a knockout. */
const KO_HIT_STOP = 26;
/** Metres a frame: a fighter who is hit out of the air, or knocked out, is thrown up a little. */
const LAUNCH_SPEED = fx.from(0.05);

function reactionTo({ blocked, reaction, target }: Hit, { health, combo }: FighterStatus): string {
  if (health === 0) return 'ko';
  if (blocked) return target.crouching ? 'lowGuard' : 'blocked';
  if (reaction === 'knockDown' || !target.grounded || combo >= MAX_COMBO) return 'knockDown';
  return target.crouching ? 'hitLow' : reaction;
}

function takeHit(status: FighterStatus, hit: Hit, scene: WorldScene): void {
  const { target, blocked } = hit;
  const damage = fx.mul(hit.damage, fx.sub(fx.ONE, fx.mul(COMBO_SCALING, fx.from(status.combo))));
  status.health = fx.moveToward(status.health, fx.ZERO, damage);
  if (!blocked) status.combo++;
  hit.reaction = reactionTo(hit, status);
  const floored = hit.reaction === 'ko' || hit.reaction === 'knockDown' ? hit.reaction : null;
  if (floored === 'ko') hit.hitStop = KO_HIT_STOP;
  if (floored === 'ko' || !target.grounded) hit.knockback.y = fx.max(hit.knockback.y, LAUNCH_SPEED);
  scene.emit(HitLanded, {
    attacker: 1 - target.player,
    target: target.player,
    attack: hit.attack,
    point: hit.point,
    damage,
    result: floored ?? (blocked ? 'blocked' : 'hit'),
    combo: status.combo,
  });
}

/** Health, combos, and which reaction a hit causes. */
export function fighterCharacter(graph: FighterGraph): Character<FighterStatus> {
  return {
    settings: [FULL_HEALTH, COMBO_SCALING, MAX_COMBO, KO_HIT_STOP, LAUNCH_SPEED],
    create: () => ({ health: FULL_HEALTH, combo: 0 }),
    update(status, fighter) {
      if (fighter.stun === 0) status.combo = 0;
    },
    takeHit(status, hit, scene) {
      takeHit(status, hit, scene);
      // The world plays the reaction after hit-stop. Its first frame shows now, so that the freeze looks like a blow.
      graph.jump(hit.target.graph, hit.reaction);
    },
    isDefeated: ({ health }) => health === 0,
  };
}
