import { fx, vec3 } from 'tickback';
import { describe, expect, test } from 'vitest';
import { bonePosition, DOWN, duel, hold, LEFT, quarterCircle, RIGHT, tap, UP } from './duel.ts';
import { MODELS, fight as ownFight } from './fights.ts';

const [LIGHT, HEAVY, KICK] = [{ light: true }, { heavy: true }, { kick: true }];
const [CROUCH, BLOCK, DODGE] = [{ crouch: true }, { block: true }, { dodge: true }];
const crouching = (pad) => [...hold(CROUCH, 8), ...hold({ ...CROUCH, ...pad }, 40)];
const MASH = Array.from({ length: 60 }, () => tap(LIGHT, 2)).flat();
const ONE_TWO = [...tap(LIGHT, 7), ...tap(LIGHT, 12)];

/** Each attack: its buttons, a gap that it covers, its damage, and the guards that stop it. */
const ATTACKS = [
  { name: 'jab', script: tap(LIGHT), gap: 0.3, damage: 4 },
  { name: 'kick', script: tap(KICK), gap: 0.6, damage: 9 },
  { name: 'crouchJab', script: crouching(LIGHT), gap: 0.3, damage: 3 },
  { name: 'sweep', script: crouching(KICK), gap: 0.6, damage: 8, beats: 'standing', floors: true },
  { name: 'uppercut', script: tap(HEAVY), gap: 0.5, damage: 17, floors: true },
  { name: 'slash', script: tap(HEAVY), weapon: 1, gap: 1, damage: 14, beats: 'crouching', floors: true },
  { name: 'swing', script: tap(HEAVY), weapon: 2, gap: 1.2, damage: 13, floors: true },
  {
    name: 'airKick',
    script: [...hold({ ...RIGHT, jump: true }, 24), ...tap(KICK)],
    gap: 1.2,
    damage: 8,
    beats: 'crouching',
  },
  { name: 'fireball', script: quarterCircle(CROUCH), gap: 1.8, damage: 8 },
];

const metres = (state, slot = 0) => vec3.toNumbers(state.actors[slot].position);

describe.for(MODELS)('the moves of the %s', ([, load]) => {
  describe.for(ATTACKS)('$name', ({ name, script, gap, weapon, damage, beats, floors }) => {
    test('lands once, on the level and up and down a slope', async (context) => {
      for (const middle of [0, 3.6, -3.6]) {
        const { play, hits, sim } = duel(await load(context), { gap, weapon, middle });
        play(90, script);
        expect(hits, `at x = ${middle}`).toMatchObject([
          { attack: name, target: 1, result: floors ? 'knockDown' : 'hit' },
        ]);
        expect(fx.toNumber(sim.state.actors[1].character.health)).toBe(120 - damage);
      }
    });

    test('is stopped by the right guard', async (context) => {
      for (const [stance, pad] of Object.entries({ standing: BLOCK, crouching: { ...BLOCK, ...CROUCH } })) {
        const { play, hits } = duel(await load(context), { gap, weapon });
        play(90, script, hold(pad));
        expect(
          hits.map(({ result }) => result === 'blocked'),
          stance,
        ).toEqual([stance !== beats]);
      }
    });

    test('misses from far away, and the fighter recovers', async (context) => {
      const { play, hits, moveOf } = duel(await load(context), { gap: 9.5, weapon });
      play(110, script);
      expect(hits.filter(({ attack }) => attack !== 'fireball')).toEqual([]);
      expect(moveOf(0)).toBe('stand');
    });
  });

  test.for([
    { attacks: ['jab', 'cross', 'uppercut'], script: [...ONE_TWO, ...tap(HEAVY)] },
    { attacks: ['jab', 'cross', 'slash'], script: [...ONE_TWO, ...tap(HEAVY)], weapon: 1 },
    { attacks: ['jab', 'cross', 'swing'], script: [...ONE_TWO, ...tap(HEAVY)], weapon: 2 },
    { attacks: ['jab', 'cross', 'kick', 'fireball'], script: [...ONE_TWO, ...tap(KICK, 10), ...quarterCircle(CROUCH)] },
    {
      attacks: ['crouchJab', 'sweep'],
      script: [...hold({ ...CROUCH, ...LIGHT }, 8), ...hold({ ...CROUCH, ...KICK }, 30)],
    },
  ])('$attacks is a combo that a late guard cannot break', async ({ attacks, script, weapon }, context) => {
    const { play, hits } = duel(await load(context), { weapon });
    play(110, script, [[7, {}], ...hold(BLOCK)]);
    expect(hits.map(({ attack, combo }) => [attack, combo])).toEqual(attacks.map((attack, i) => [attack, i + 1]));
  });

  test('a dodge covers ground in the direction held', async (context) => {
    const fight = await load(context);
    for (const [pad, x, z] of [
      [{}, -1.3, 0],
      [RIGHT, 1.3, 0],
      [UP, 0, -1.3],
      [DOWN, 0, 1.3],
    ]) {
      const { play, sim } = duel(fight, { gap: 1.5 });
      const before = metres(sim.state);
      const after = metres(play(30, tap({ ...DODGE, ...pad })).at(-1));
      expect(Math.hypot(after[0] - before[0] - x, after[2] - before[2] - z)).toBeLessThan(0.1);
    }
  });

  test('feet stand on a slope, each at its own height', async (context) => {
    const fight = await load(context);
    const { sim } = duel(fight, { middle: 4 });
    const flat = duel(fight).sim.state;
    for (const foot of ['foot.l', 'foot.r']) {
      const [x, y] = bonePosition(fight, sim.state.actors[0], foot);
      const [, ankleHeight] = bonePosition(fight, flat.actors[0], foot);
      expect(Math.abs(y - ankleHeight - (x - 2) * 0.2)).toBeLessThan(0.015);
    }
  });
});

describe('the controls', () => {
  test('walking follows the screen, and two taps forward break into a run', () => {
    const speed = (script) => {
      const states = duel(ownFight, { gap: 2.8 }).play(30, script);
      const [from, to] = [metres(states[28]), metres(states[29])];
      return [to[0] - from[0], to[2] - from[2]];
    };
    expect(speed(hold(RIGHT))[0]).toBeCloseTo(0.0325, 3);
    expect(speed(hold(LEFT))[0]).toBeCloseTo(-0.0325, 2);
    expect(speed(hold(UP))[1]).toBeCloseTo(-0.0325, 2);
    expect(speed([...tap(RIGHT, 3), ...hold(RIGHT)])[0]).toBeCloseTo(0.075, 3);
    expect(speed([...tap({ ...RIGHT, ...DODGE }), ...hold(RIGHT)])[0]).toBeCloseTo(0.075, 3);
    expect(speed(hold({ ...RIGHT, ...BLOCK }))).toEqual([0, 0]);
  });

  test('the view circles with the fighters, so right still leads to the opponent', () => {
    const { play, sim } = duel(ownFight, { gap: 0.6 });
    play(90, hold(UP));
    expect(Math.abs(fx.toNumber(sim.state.viewYaw))).toBeGreaterThan(1);
    const [first, second] = play(60, hold(RIGHT)).at(-1).actors;
    expect(fx.toNumber(vec3.distance(first.position, second.position))).toBeCloseTo(2 * ownFight.model.radius, 1);
  });

  test('a jump over the opponent swaps sides without swinging the view', () => {
    const { play, hits } = duel(ownFight, { gap: 0 });
    const states = play(90, hold({ ...RIGHT, jump: true }, 35));
    expect(metres(states[89], 0)[0]).toBeGreaterThan(metres(states[89], 1)[0]);
    expect(Math.max(...states.map(({ viewYaw }) => Math.abs(fx.toNumber(viewYaw))))).toBeLessThan(0.05);
    play(60, quarterCircle(DOWN, LEFT));
    expect(hits).toMatchObject([{ attack: 'fireball' }]);
  });

  test('a side step or a dodge avoids a fireball, and two fireballs cancel out', () => {
    for (const answer of [
      [[22, {}], ...hold(UP)],
      [[26, {}], ...tap({ ...DODGE, ...UP })],
      quarterCircle(CROUCH, LEFT),
    ]) {
      const { play, hits } = duel(ownFight, { gap: 3 });
      const states = play(100, quarterCircle(CROUCH), answer);
      expect(states.some(({ projectiles }) => projectiles.length > 0)).toBe(true);
      expect(hits).toEqual([]);
    }
  });

  test('a whiffed attack cannot be cancelled', () => {
    const { play, moveOf } = duel(ownFight, { gap: 3 });
    const moves = play(40, [...tap(LIGHT, 2), ...tap(KICK)]).map((state) => moveOf(0, state));
    expect(new Set(moves)).toEqual(new Set(['jab', 'stand']));
  });

  test('hit-stop freezes both fighters', () => {
    const states = duel(ownFight).play(20, tap(LIGHT));
    const frozen = states.filter(({ actors }) => actors[1].hitStop > 0);
    expect(frozen).toHaveLength(6);
    for (const slot of [0, 1]) expect(frozen[5].actors[slot].graph).toEqual(frozen[0].actors[slot].graph);
  });

  test('a jab bends down by IK to reach a crouching opponent', () => {
    const fistHeight = (answer) => {
      const states = duel(ownFight).play(30, [[10, {}], ...tap(LIGHT)], answer);
      return bonePosition(ownFight, states.find(({ actors }) => actors[1].hitStop > 0).actors[0], 'handslot.l')[1];
    };
    expect(fistHeight([]) - fistHeight(hold(CROUCH))).toBeGreaterThan(0.3);
  });

  test('mashing light is no combo beyond the cross, and a blocked cross can be punished', () => {
    const mashed = duel(ownFight, { gap: 0 });
    mashed.play(90, MASH, [[7, {}], ...hold(BLOCK)]);
    expect(mashed.hits.slice(0, 3).map(({ result }) => result)).toEqual(['hit', 'hit', 'blocked']);
    const punished = duel(ownFight, { gap: 0 });
    punished.play(50, MASH, [...hold(BLOCK, 28), ...tap(LIGHT)]);
    expect(punished.hits[2]).toMatchObject({ attacker: 1, result: 'hit' });
  });

  test('the fifth hit of a combo knocks down, and nothing hits the fallen', () => {
    const { play, edit, hits, moveOf } = duel(ownFight, { gap: 0, middle: 4.9 });
    edit(({ actors }) => {
      actors[1].character.combo = 4;
      actors[1].stun = 20;
    });
    const down = play(100, MASH).filter((state) => ['knockDown', 'getUp'].includes(moveOf(1, state)));
    expect(hits[0]).toMatchObject({ attack: 'jab', result: 'knockDown', combo: 5 });
    expect(down.length).toBeGreaterThan(60);
    expect(new Set(down.map(({ actors }) => actors[1].character.health)).size).toBe(1);
  });

  test('the same attack from both sides is an even trade', () => {
    for (const pad of [LIGHT, KICK, HEAVY]) {
      const { play, hits, sim } = duel(ownFight);
      play(100, tap(pad), tap(pad));
      expect(hits).toHaveLength(2);
      expect(sim.state.actors[0].character).toEqual(sim.state.actors[1].character);
      expect(metres(sim.state, 0)[0]).toBeCloseTo(-metres(sim.state, 1)[0], 3);
    }
  });
});
