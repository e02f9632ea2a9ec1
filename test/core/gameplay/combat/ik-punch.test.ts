import {
  createSimulation,
  defineGame,
  defineIkStack,
  defineWorld,
  type InputFor,
  playerSocket,
  twoBoneIk,
  vec3,
} from 'tickback';
import { createSession, createSimulatedNetwork } from 'tickback/net';
import { expect, test } from 'vitest';
import { skeleton } from '../../../support/actor-rig.ts';
import { at, defineBoxer, metres } from '../../../support/actor-world.ts';

const PUNCH_FRAME = 30;
const FRAMES = 60;

/** The target stands 0.55 m to the side of a straight punch, which the fist and the body together span only 0.35 m of. */
function definePunch(enabled: boolean, lazy: boolean) {
  const ik = defineIkStack(skeleton, {
    arm: twoBoneIk({ root: 'shoulder', middle: 'elbow', tip: 'fist', enabled, lazy }),
  });
  const world = defineWorld({
    actors: { boxer: defineBoxer({ ik }) },
    sockets: { player: playerSocket<InputFor<'jab', never>>({ press: { jab: 'jab' } }) },
    aim(actor, scene) {
      const enemy = scene.nearestEnemy(actor);
      if (enemy && actor.attack) ik.modifiers.arm.setTarget(actor.ik, vec3.add(enemy.position, vec3.from(0, 1.3, 0)));
      else ik.modifiers.arm.clearTarget(actor.ik);
    },
  });
  return defineGame({
    id: 'punch@1',
    input: { buttons: ['jab'] },
    rigs: [world],
    init() {
      const arena = world.create();
      world.spawn(arena, 'boxer', at(0, 0, 0, { socket: 'player' }));
      world.spawn(arena, 'boxer', at(0.55, 0, 0.75));
      return { arena };
    },
    step: (state, inputs, context) => world.step(state.arena, inputs, context),
  });
}

test.each([
  ['misses without IK', false, false, 100],
  ['lands with IK', true, false, 95],
  ['lands with lazy IK', true, true, 95],
])('a punch %s, also on a peer that had to roll back', (_, enabled, lazy, health) => {
  const game = definePunch(enabled, lazy);
  const offline = createSimulation({ game, players: 2, seed: 'punch' });
  for (let frame = 0; frame < FRAMES; frame++) offline.step([{ jab: frame >= PUNCH_FRAME }]);
  expect(metres(offline.state.arena.actors[1].character.health)).toBe(health);

  // The press arrives after the frame on which the punch lands.
  const network = createSimulatedNetwork({ seed: 1, latency: 100 });
  const players = ['puncher', 'target'];
  const [puncher, target] = players.map((id) =>
    createSession({ game, players, seed: 'punch', inputDelay: 0, transport: network.connect(id) }),
  );
  const ends: unknown[] = [];
  for (const session of [puncher, target])
    session.on('confirmed', ({ snapshot }) => snapshot.frame === FRAMES && ends.push(snapshot.state));
  for (let update = 0; update < 200; update++) {
    const now = network.advance(1000 / 60);
    puncher.update(now, () => ({ jab: puncher.frame >= PUNCH_FRAME }));
    target.update(now, () => ({}));
  }
  expect(target.stats().rollbacks).toBeGreaterThan(0);
  expect(ends).toEqual([offline.state, offline.state]);
});
