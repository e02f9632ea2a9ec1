import { createSimulation } from 'tickback';
import { checkDeterminism } from 'tickback/testing';
import { expect, test } from 'vitest';
import { randomInputs } from '../../../../testing/random-inputs.ts';
import { actorScene, struck } from '../../../support/actor-scene.ts';

test('a scene with everything passes a forced rollback on every frame, and a bad network', () => {
  const { rollbacks } = checkDeterminism(actorScene, { players: 2, frames: 240, seed: 'scene' });
  expect(rollbacks).toBeGreaterThan(20);
}, 60_000);

test('the scene does use everything', () => {
  const sim = createSimulation({ game: actorScene, players: 2, seed: 'scene' });
  const pads = ['a', 'b'].map((seed) => randomInputs<object>(actorScene.input, seed));
  const seen = new Set<string>();
  for (let frame = 0; frame < 3000; frame++) {
    for (const event of sim.step(pads.map((pad) => pad()))) {
      seen.add(struck.is(event) ? (event.data.blocked ? 'blocked' : event.data.attack) : event.name);
    }
    const { actors, nextId } = sim.state.arena;
    for (const actor of actors) {
      seen.add(actor.movement).add(`${actor.id} ${actor.socket}`).add(`wears ${actor.worn.hand}`);
      if (actor.fading) seen.add('cross-fade');
      if (actor.crouching) seen.add('crouch');
      if (actor.teleports > 0) seen.add('respawn');
      if (actor.position.y < -2 * 65536) seen.add('fell through');
    }
    if (actors.length >= 5 && actors[3].id > 4 && nextId > 5) seen.add('removal');
  }
  expect(seen).not.toContain('fell through');
  const wanted = [
    'ground',
    'air',
    'swim',
    'cross-fade',
    'crouch',
    '1 player',
    '1 bot',
    'wears sword',
    'respawn',
    'removal',
  ];
  expect([...seen]).toEqual(
    expect.arrayContaining([...wanted, 'jab', 'uppercut', 'fireball', 'blocked', 'actorSound']),
  );
});
