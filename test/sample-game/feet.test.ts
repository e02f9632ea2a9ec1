import { vec3 } from 'tickback';
import { describe, expect, test } from 'vitest';
import type { Fight } from '../../sample-game/src/rules/index.ts';
import { duel, hold, LEFT, type Script, tap, UP } from './duel.ts';
import { MODELS } from './fights.ts';
import { footSlide } from './foot-slide.ts';

const LIGHT = { light: true };
const CROUCH = { crouch: true };

/** What the fighter and its opponent do. */
const CASES: { name: string; gap: number; own?: Script; other?: Script; behind?: boolean }[] = [
  { name: 'a jab', gap: 2, own: tap(LIGHT) },
  { name: 'a jab and a cross', gap: 0.1, own: [...tap(LIGHT, 10), ...tap(LIGHT)] },
  { name: 'a crouching jab', gap: 1, own: [...hold(CROUCH, 12), ...tap({ ...CROUCH, ...LIGHT }), ...hold(CROUCH, 30)] },
  { name: 'an uppercut', gap: 1, own: tap({ heavy: true }) },
  { name: 'a turn after an opponent who circles', gap: 0.3, other: hold(UP) },
  { name: 'a jump at it or over it', gap: 0.1, other: [...hold(LEFT, 5), ...hold({ ...LEFT, jump: true }, 40)] },
  { name: 'an about-turn at full speed', gap: 1, behind: true },
];

function measure(fight: Fight, { gap, own = [], other = [], behind }: (typeof CASES)[number], middle: number) {
  const { sim, play, edit } = duel(fight, { gap, middle });
  if (behind)
    edit(({ actors }) => fight.world.teleport(actors[1], vec3.add(actors[0].position, vec3.from(-1.5, 0, 0.3))));
  const frames = [sim.state, ...play(70, own, other)].map(({ actors }) => actors[0]);
  return footSlide(fight, frames);
}

const unlocked = new Map<Fight, Fight>();

describe.for(MODELS)('a planted foot of the %s slides under 1 cm, on the level and on a slope', ([, load]) => {
  test.for(CASES)('in $name', async (moves, context) => {
    const fight = await load(context);
    for (const middle of [0, 4]) {
      const { slide, planted } = measure(fight, moves, middle);
      expect(slide).toBeLessThan(0.01);
      // Of 140, so that feet which hover don't pass.
      expect(planted).toBeGreaterThan(60);
    }
    // The first version of the rules has no lock, which shows that the case does drag the feet.
    if (!unlocked.has(fight)) unlocked.set(fight, fight.withId('tickback-fight@1') as Fight);
    expect(measure(unlocked.get(fight) as Fight, moves, 0).slide).toBeGreaterThan(0.05);
  });
});
