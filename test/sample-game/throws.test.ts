import { fx, vec3 } from 'tickback';
import { describe, expect, test } from 'vitest';
import { bonePosition, duel, hold, tap } from './duel.ts';
import { MODELS } from './fights.ts';
import { botBeatsJumpKicks } from './jump-kicker.ts';

const GRAB = tap({ block: true, light: true });

describe.for(MODELS)('with the %s', ([, load]) => {
  test.for([{}, { block: true }, { block: true, crouch: true }])(
    'a throw beats %j, and follows the hand',
    async (pad, context) => {
      const fight = await load(context);
      const { play, hits, moveOf } = duel(fight, { gap: 0.15 });
      const held = play(130, [...hold({}, 10), ...GRAB], hold(pad)).filter(({ actors }) => actors[1].hold?.frame > 8);
      expect(hits).toMatchObject([{ attack: 'grab', damage: fx.from(14), result: 'knockDown' }]);
      expect(moveOf(0)).toBe('stand');
      expect(held.length).toBeGreaterThan(20);
      for (const { actors } of held) {
        const [hand, bone] = [fight.model.grip.bone, fight.model.grip.victimBone].map((name, slot) =>
          bonePosition(fight, actors[slot], name),
        );
        // The victim's capsule can't go below the floor, so only its place over the ground is exact.
        expect(Math.hypot(hand[0] - bone[0], hand[2] - bone[2])).toBeLessThan(0.03);
      }
    },
  );

  test.for([
    [0, 0],
    [16, 0],
    [30, 1],
  ])('the same buttons, %i frames later, leave %i hits', async ([delay, count], context) => {
    const { play, hits, moveOf, sim } = duel(await load(context), { gap: 0.15 });
    play(200, GRAB, [...hold({}, delay), ...GRAB]);
    expect(hits).toHaveLength(count);
    expect([moveOf(0), moveOf(1)]).toEqual(['stand', 'stand']);
    expect(fx.toNumber(vec3.distance(...sim.state.actors.map(({ position }) => position)))).toBeGreaterThan(1.05);
  });

  test('the hard bot beats repeated jump kicks, however they are timed', async (context) => {
    const fight = await load(context);
    const styles = [2.2, 9].flatMap((from) => [3, 12, 20, 24, 28].map((kickAfter) => ({ from, kickAfter })));
    expect(styles.filter((style) => botBeatsJumpKicks(fight, 'jumps', style)).length).toBeGreaterThanOrEqual(9);
  });
});
