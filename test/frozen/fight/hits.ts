import { type Character, fx, type Hit, type WorldScene } from 'tickback';
import { HitLanded } from './events.ts';
import type { FighterGraph } from './graph.ts';
import { type Condition, FULL_HEALTH } from './state.ts';

/** Each further hit of a combo loses this share of its damage. */
const COMBO_SCALING = fx.from(0.12);
/** This hit knocks down whatever it is, so no combo goes on for ever in a corner. */
const LONGEST_COMBO = 5;
/** The long freeze that marks a knockout. */
const KO_HIT_STOP = 26;
/** Metres a frame: a fighter who is hit out of the air, or knocked out, is thrown up a little. */
const TOSS = fx.from(0.05);

function reactionTo({ blocked, reaction, target }: Hit, { health, combo }: Condition): string {
  if (health === 0) return 'ko';
  if (blocked) return target.crouching ? 'lowGuard' : 'blocked';
  if (reaction === 'knockDown' || !target.grounded || combo >= LONGEST_COMBO) return 'knockDown';
  return target.crouching ? 'hitLow' : reaction;
}

function takeHit(condition: Condition, hit: Hit, scene: WorldScene): void {
  const { target, blocked } = hit;
  const damage = fx.mul(hit.damage, fx.sub(fx.ONE, fx.mul(COMBO_SCALING, fx.from(condition.combo))));
  condition.health = fx.moveToward(condition.health, fx.ZERO, damage);
  if (!blocked) condition.combo++;
  hit.reaction = reactionTo(hit, condition);
  const floored = hit.reaction === 'ko' || hit.reaction === 'knockDown' ? hit.reaction : null;
  if (floored === 'ko') hit.hitStop = KO_HIT_STOP;
  if (floored === 'ko' || !target.grounded) hit.knockback.y = fx.max(hit.knockback.y, TOSS);
  scene.emit(HitLanded, {
    attacker: 1 - target.player,
    target: target.player,
    attack: hit.attack,
    point: hit.point,
    damage,
    result: floored ?? (blocked ? 'blocked' : 'hit'),
    combo: condition.combo,
  });
}

/** Health, combos, and how a fighter reels. */
export function fighterCharacter(graph: FighterGraph): Character<Condition> {
  return {
    settings: [FULL_HEALTH, COMBO_SCALING, LONGEST_COMBO, KO_HIT_STOP, TOSS],
    create: () => ({ health: FULL_HEALTH, combo: 0 }),
    update(condition, fighter) {
      if (fighter.stun === 0) condition.combo = 0;
    },
    takeHit(condition, hit, scene) {
      takeHit(condition, hit, scene);
      // The world plays the reaction after hit-stop. Its first frame shows now, so that the freeze looks like a blow.
      graph.jump(hit.target.graph, hit.reaction);
    },
    isDefeated: ({ health }) => health === 0,
  };
}
