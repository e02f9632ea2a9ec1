import { readFileSync } from 'node:fs';
import { createSimulation, deriveRig, fx, recordReplay, verifyReplay } from 'tickback';
import { loadRig } from 'tickback/gltf';
import { checkDeterminism } from 'tickback/testing';
import { describe, expect, test } from 'vitest';
import game from '../../sample-game/game.ts';
import { Announced, BOT_SKILL, createFightGame } from '../../sample-game/src/rules/index.ts';
import { chooseModel } from '../../sample-game/src/rules/models/choose.ts';
import { randomInputs } from '../../testing/random-inputs.ts';
import { modelPath, requireModels } from '../support/models.ts';
import { DOWN, duel, hold, LEFT, RIGHT, tap } from './duel.ts';
import { fight, fighterRig, MODELS } from './fights.ts';

const [LIGHT, HEAVY] = [{ light: true }, { heavy: true }];
const start = (seed = 'match') => createSimulation({ game: fight.game, players: 2, seed });

function playOut(sim, input) {
  const calls = [];
  while (sim.state.phase !== 'matchOver') {
    for (const event of sim.step(input(sim.state))) if (Announced.is(event)) calls.push(event.data.call);
  }
  return calls;
}

describe('the menu', () => {
  test('each press changes one choice, the fighter wears it, and the round waits for both players', () => {
    const sim = start();
    const press = (...pads) => {
      for (const held of [pads, pads, pads, []]) sim.step(held);
    };
    press(RIGHT, LEFT);
    press(DOWN, {});
    expect(sim.state.actors.map(({ worn }) => worn)).toEqual([
      { body: 'Robe', head: 'Straw_Hat', shoulders: 'Beads', weapon: 'Sword' },
      { body: 'Armour', head: 'Helmet', shoulders: 'Pauldrons', weapon: null },
    ]);
    press(LIGHT, {});
    press(RIGHT, {});
    press(HEAVY, {});
    press({}, LIGHT);
    expect(sim.state).toMatchObject({ phase: 'choose', players: [{ outfit: 1, ready: false }, { ready: true }] });
    press(LIGHT, {});
    expect(sim.state.phase).toBe('intro');
    expect(sim.state.actors[0].worn.weapon).toBe('Sword');
  });
});

describe('rounds', () => {
  function knockOut({ edit, play }) {
    edit(({ actors }) => {
      actors[1].character.health = fx.ONE;
      actors[0].position.x = fx.sub(actors[1].position.x, fx.from(1.2));
    });
    return play(200, tap(LIGHT));
  }

  test('two knockouts win the match, and a rematch takes both players', () => {
    const match = duel(fight);
    const { sim, play, moveOf } = match;
    const celebration = knockOut(match)[150];
    expect([moveOf(0, celebration), moveOf(1, celebration)]).toEqual(['victory', 'ko']);
    expect(sim.state).toMatchObject({ phase: 'intro', round: 2, players: [{ wins: 1 }, { wins: 0 }] });
    expect(sim.state.actors[1].character.health).toBe(fx.from(120));
    play(80);
    knockOut(match);
    expect(sim.state).toMatchObject({ phase: 'matchOver', winner: 0 });
    play(60, hold(LIGHT), hold(HEAVY));
    expect(sim.state).toMatchObject({ phase: 'matchOver', players: [{ ready: false }, { ready: false }] });
    const over = sim.snapshot();
    play(5, [[1, {}], ...tap(LIGHT)]);
    expect(sim.state.phase).toBe('matchOver');
    play(5, [], tap(LIGHT));
    expect(sim.state).toMatchObject({ phase: 'intro', round: 1, players: [{ wins: 0 }, { wins: 0 }] });
    sim.restore(over);
    play(5, [[1, {}], ...tap(HEAVY)]);
    expect(sim.state.phase).toBe('choose');
  });

  test('when time runs out the healthier fighter wins', () => {
    const { sim, play, edit } = duel(fight);
    edit((state) => {
      state.timer = 30;
    });
    play(30, [], tap(LIGHT));
    expect(sim.state).toMatchObject({ phase: 'roundOver', winner: 1, timer: 0 });
  });

  test('a double knockout counts for nobody, and draws cannot go on for ever', () => {
    const { sim, play, edit } = duel(fight);
    edit((state) => {
      state.round = 5;
      for (const { character } of state.actors) character.health = fx.ONE;
    });
    play(200, tap(LIGHT), tap(LIGHT));
    expect(sim.state).toMatchObject({ phase: 'matchOver', winner: null, players: [{ wins: 0 }, { wins: 0 }] });
  });

  test('swapping the slots swaps the outcome', () => {
    const results = [false, true].map((swapped) => {
      const { sim } = duel(fight, { swapped });
      const sides = ['left', 'right'].map((seed) => randomInputs(fight.game.input, seed));
      const views = [];
      for (let frame = 0; frame < 900; frame++) {
        const pads = sides.map((next, side) => ({
          ...next(),
          ...[RIGHT, LEFT][side],
          dodge: false,
          jump: false,
          bot: 0,
        }));
        sim.step(swapped ? pads.reverse() : pads);
        views.push(sim.state.viewYaw);
      }
      const fighters = sim.state.actors.map(({ position, character }) => ({ position, character }));
      return { views, fighters: swapped ? fighters.reverse() : fighters };
    });
    expect(results[0].fighters.every(({ character }) => character.health < fx.from(120))).toBe(true);
    expect(results[1]).toEqual(results[0]);
  });
});

describe('the bot', () => {
  test('a better bot beats a worse one from either slot', () => {
    for (const slot of [0, 1]) {
      const sim = start();
      const calls = playOut(sim, () => [0, 1].map((own) => ({ bot: own === slot ? BOT_SKILL.hard : BOT_SKILL.easy })));
      expect(sim.state.winner).toBe(slot);
      expect(calls).toEqual(['round', 'fight', 'ko', 'round', 'fight', 'ko', 'match']);
    }
  });

  test.for([
    ['easy', 0],
    ['hard', 1],
  ])('against the %s bot, walking up and mashing gives the match to slot %i', ([skill, winner]) => {
    const sim = start();
    playOut(sim, ({ actors, viewYaw }) => {
      const [x, z] = ['x', 'z'].map((axis) => fx.toNumber(actors[1].position[axis] - actors[0].position[axis]));
      const right = x * Math.cos(fx.toNumber(viewYaw)) - z * Math.sin(fx.toNumber(viewYaw));
      const walk = Math.abs(right) > 1.4 ? Math.sign(right) * fx.ONE : 0;
      const tapping = sim.frame % 12 < 2 && (walk === 0 || sim.state.phase === 'choose');
      return [{ x: walk, light: tapping }, { bot: BOT_SKILL[skill] }];
    });
    expect(sim.state.winner).toBe(winner);
  });

  test("a bot's match replays on the game that the command line loads", () => {
    const sim = start();
    const recorder = recordReplay(sim);
    playOut(sim, () => [{ bot: BOT_SKILL.normal }, { bot: BOT_SKILL.hard }]);
    expect(verifyReplay({ game, replay: recorder.save() })).toMatchObject({ mismatch: null });
  });
});

describe.for(MODELS)('with the %s', ([, load]) => {
  test('bots and random buttons survive the determinism check', { timeout: 60_000 }, async (context) => {
    const { game } = await load(context);
    const next = randomInputs(game.input, 'check');
    const input = (player, _, { phase }) =>
      player === 0 || phase === 'choose' ? { bot: BOT_SKILL.hard } : { ...next(), bot: 0 };
    expect(() => checkDeterminism(game, { players: 2, frames: 450, seed: 'check', input })).not.toThrow();
  });
});

describe('models', () => {
  test('a rig that fits no map is refused, with what it lacks', () => {
    const clips = Object.fromEntries(
      fighterRig.clips.filter(({ name }) => name !== 'Jab').map(({ name }) => [name, name]),
    );
    expect(() => createFightGame(deriveRig(fighterRig, { clips }))).toThrow(/"Martial artist".*no clip "Jab"/);
  });

  test.for(['Knight', 'Rogue'])(
    'the %s is told by its meshes, and each rigid one is an item',
    async (name, context) => {
      requireModels(context);
      const path = modelPath(`kaykit/${name}.glb`);
      const file = readFileSync(path);
      const { nodes } = JSON.parse(file.subarray(20, 20 + file.readUInt32LE(12)).toString());
      const model = chooseModel(
        await loadRig(path),
        nodes.map((node) => node.name),
      );
      const rigid = nodes.filter(({ mesh, skin }) => mesh !== undefined && skin === undefined).map((node) => node.name);
      const items = Object.entries(model.wardrobe).flatMap(([item, { meshes = [item] }]) => meshes);
      expect(model.name).toBe(`KayKit ${name}`);
      expect(items.sort()).toEqual(rigid.sort());
    },
  );
});
