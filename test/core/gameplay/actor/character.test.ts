import { actorTracks, defineActor, defineWorld, exampleCharacter, fx, groundMovement } from 'tickback';
import { expect, expectTypeOf, test } from 'vitest';
import { groundGraph } from '../../../support/actor-rig.ts';
import { defineBoxer, duel, metres, startWorld } from '../../../support/actor-world.ts';

const character = exampleCharacter({
  health: 50,
  stamina: 10,
  poise: 12,
  regeneration: { health: 0.25, stamina: 1, poise: 0 },
  regenerationDelay: 10,
  items: { potion: { health: 20 } },
});
const actors = { boxer: defineBoxer({ character }) };

test('damage, healing, stamina and items stay within bounds', () => {
  const vitals = character.create();
  character.damage(vitals, fx.from(30));
  expect(character.use(vitals, 'potion')).toBe(false);
  character.give(vitals, 'potion', 2);
  const uses = [1, 2, 3].map(() => [character.use(vitals, 'potion'), metres(vitals.health)]);
  expect(uses).toEqual([
    [true, 40],
    [true, 50],
    [false, 50],
  ]);
  expect([6, 6, 4].map((amount) => character.spend(vitals, fx.from(amount)))).toEqual([true, false, true]);
  character.damage(vitals, fx.from(999));
  expect([vitals.health, character.isDefeated?.(vitals)]).toEqual([0, true]);
  character.heal(vitals, fx.from(999));
  expect(vitals.health).toBe(character.full.health);
  expect(() => character.give(vitals, 'potoin')).toThrow(/did you mean "potion"/);
});

test('gauges come back after the delay, except for the defeated', () => {
  const match = startWorld(duel(3), { actors });
  match.step(undefined, ({ actors: [first, second] }) => {
    character.damage(first.character, fx.from(20));
    character.spend(first.character, fx.from(10));
    character.damage(second.character, fx.from(50));
  });
  match.run(14);
  expect([match.health(0), metres(match.actor().character.stamina), match.health(1)]).toEqual([31, 4, 0]);
});

test('poise shrugs off hits until it breaks', () => {
  const match = startWorld(duel(1), { actors });
  const stunAfterHit = () => {
    match.act('uppercut');
    match.run(4);
    const { stun, velocity, character } = match.actor(1);
    match.run(30);
    return [stun, velocity.z > 0, metres(character.poise)];
  };
  expect([stunAfterHit(), stunAfterHit()]).toEqual([
    [0, false, 3],
    [10, true, 12],
  ]);
});

test('a character of your own takes the hits, with its own type', () => {
  const doll = defineActor({
    movement: [groundMovement({ graph: groundGraph })],
    character: {
      create: () => ({ bruises: [] as string[] }),
      takeHit: (state, hit) => void state.bruises.push(hit.attack),
    },
  });
  const dolls = defineWorld({ actors: { doll } });
  expectTypeOf(dolls.spawn(dolls.create(), 'doll').character).toEqualTypeOf<{ bruises: string[] }>();
  const [first, second] = duel(1);
  const match = startWorld([first, { ...second, kind: 'doll' }], { actors: { ...actors, doll: doll as never } });
  match.act('flurry');
  match.run(10);
  expect(match.actor(1).character).toEqual({ bruises: ['jab', 'jab'] });
});

test('actorTracks writes a key for each switch, and refuses what it cannot mean', () => {
  expect(actorTracks({ attack: { b: [4, 6], a: [0, 4] }, rooted: true })).toEqual([
    {
      type: 'value',
      path: 'actor:attack',
      keys: [
        { time: 0, value: 'a' },
        { time: 4, value: 'b' },
        { time: 6, value: '' },
      ],
    },
    { type: 'value', path: 'actor:rooted', keys: [{ time: 0, value: true }] },
  ]);
  expect(() => actorTracks({ attack: { a: [0, 5], b: [4, 6] } })).toThrow(/overlap at frame 4/);
  expect(() => actorTracks({ blocking: [5, 5] })).toThrow(/"actor:blocking".*\[5, 5\]/);
});
