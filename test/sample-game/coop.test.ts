import { readFileSync } from 'node:fs';
import { createSimulation, decodeStage, fx, vec3 } from 'tickback';
import { checkDeterminism } from 'tickback/testing';
import { describe, expect, test } from 'vitest';
import { coop as game } from '../../sample-game/game.ts';
import { createCoopGame, Fired, heroOf, PickedUp } from '../../sample-game/src/coop/rules/index.ts';
import { ENEMIES } from '../../sample-game/src/coop/rules/state.ts';
import { bakeLevel, buildLevel } from '../../scripts/level/document.ts';
import { sendRunners } from '../support/runners.ts';
import { coopPad } from './coop-player.ts';
import { fight, MODELS } from './fights.ts';

const [glb, baked] = ['glb', 'stage'].map((kind) => readFileSync(`sample-game/public/level.${kind}`));
const stage = decodeStage(baked);

function start(players = 1, { graph, model } = fight) {
  const { game, world } = createCoopGame(graph.rig, model, stage);
  const sim = createSimulation({ game, players, seed: 'yard' });
  sim.step();
  const hero = () => heroOf(sim.state, 0);
  const edit = (change) => {
    const snapshot = structuredClone(sim.snapshot());
    change(snapshot.state, heroOf(snapshot.state, 0));
    sim.restore(snapshot);
  };
  const run = (frames, pad = {}) => Array.from({ length: frames }, () => sim.step([pad])).flat();
  const enemies = () => sim.state.actors.filter(({ team }) => team === ENEMIES);
  return { sim, world, hero, edit, run, enemies };
}

describe('the level', () => {
  test('the committed files are what `npm run level` makes', async () => {
    expect(glb.equals(await buildLevel()), 'run `npm run level`').toBe(true);
    expect(baked.equals(await bakeLevel(glb)), 'run `npm run level`').toBe(true);
  });

  test('runners pass through nothing', () => {
    const { crossings, deepest, metres } = sendRunners(stage, 'yard', 20, 600);
    expect([crossings, deepest < 0.002, metres > 300]).toEqual([[], true, true]);
  });

  test('the lift takes a hero up to the terrace', () => {
    const { sim, world, hero, edit, run } = start();
    edit((state, own) => world.teleport(own, vec3.add(state.platforms.Lift.position, vec3.from(0, 0.2, 0))));
    run(225);
    const { y, z } = sim.state.platforms.Lift.position;
    run(50, { z: fx.ONE, yaw: fx.PI });
    expect(fx.toNumber(y)).toBeGreaterThan(2);
    expect(fx.toNumber(hero().position.y - y)).toBeCloseTo(0, 1);
    expect(fx.toNumber(z - hero().position.z)).toBeGreaterThan(2.5);
  });

  test('all forty enemies find a hero who hides on the bridge', () => {
    const { world, hero, edit, run, enemies } = start();
    const { z } = stage.points.Supply0.position;
    const top = stage.cast(vec3.of(fx.ZERO, fx.from(20), z), fx.ZERO, vec3.from(0, -30, 0)).point;
    expect(fx.toNumber(top.y)).toBeGreaterThan(2);
    const climbed = new Set();
    for (let second = 0; second < 50; second++) {
      edit((_, own) => Object.assign(own, { invulnerable: 100 }) && world.teleport(own, top));
      run(60);
      for (const { id, position } of enemies()) if (position.y > hero().position.y - fx.HALF) climbed.add(id);
    }
    expect(climbed.size).toBe(40);
  });
});

describe.for(MODELS)('with the %s', ([, load]) => {
  /** A hero who faces -z, and an enemy who stands still so far ahead and to its right. */
  async function faceEnemy(context, ahead, right = 0) {
    const match = start(1, await load(context));
    match.edit((state, { position }) => {
      match.world.spawn(state, 'enemy', { position: vec3.add(position, vec3.from(right, 0, -ahead)), team: ENEMIES });
    });
    match.run(20, { yaw: fx.PI });
    return { ...match, health: () => fx.toNumber(match.enemies()[0].character.health) };
  }

  test('a spark lands under the crosshair, and costs one of ninety', async (context) => {
    const { run, health, hero } = await faceEnemy(context, 4, 0.6);
    expect(run(1, { fire: true, yaw: fx.PI, pitch: fx.from(-0.24) }).filter(Fired.is)).toHaveLength(1);
    expect([health(), hero().character.sparks]).toEqual([13, 89]);
    run(30, { fire: true, yaw: fx.PI, pitch: fx.from(0.5) });
    expect(health()).toBe(13);
  });

  test('a throw defeats an enemy', async (context) => {
    const { run, health, enemies } = await faceEnemy(context, 1.1);
    run(20, { grab: true, yaw: fx.PI });
    expect([enemies()[0].hold?.role, health()]).toEqual(['victim', 20]);
    run(30, { yaw: fx.PI });
    expect(health()).toBe(0);
  });

  test('two scripted players clear a wave', async (context) => {
    const { sim } = start(2, await load(context));
    while (sim.state.wave < 2 && sim.frame < 6000)
      sim.step([0, 1].map((player) => coopPad(sim.state, player, sim.frame, stage)));
    expect(sim.state).toMatchObject({ wave: 2, defeated: 40 });
  });
});

test.for(['health', 'sparks'])('a supply of %s is taken once, and only by a hero who needs it', (kind) => {
  const { sim, world, hero, edit, run } = start();
  const { position } = sim.state.pickups.find((pickup) => pickup.kind === kind);
  edit((_, own) => world.teleport(own, position));
  expect(run(5).filter(PickedUp.is)).toEqual([]);
  edit((_, own) => Object.assign(own.character, { [kind]: 1 }));
  expect(run(5).filter(PickedUp.is)).toMatchObject([{ data: { kind } }]);
  expect(hero().character[kind]).toBeGreaterThan(1);
});

test('a hero who stands idle loses, and Jump starts again', () => {
  const { sim, run, hero } = start();
  while (sim.state.phase !== 'lost' && sim.frame < 5000) run(1);
  expect(hero().character.health).toBe(0);
  run(125, { jump: true });
  expect([sim.state.phase, sim.state.actors.length, fx.toNumber(hero().character.health)]).toEqual(['rest', 1, 100]);
});

test('it is deterministic', () => {
  expect(() => checkDeterminism(game, { players: 2, frames: 330, seed: 'check' })).not.toThrow();
}, 60_000);
