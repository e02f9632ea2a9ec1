import { botSocket, groundMovement, vec3 } from 'tickback';
import { expect, test } from 'vitest';
import { groundGraph } from '../../../support/actor-rig.ts';
import { at, defineBoxer, startWorld } from '../../../support/actor-world.ts';

test('the step never changes a vector that a hook has assigned', () => {
  const [push, dash, place, shot] = [0.1, 0.3, 0.6, 0.01].map((z) => Object.freeze(vec3.from(0, 0, z)));
  const ground = groundMovement({ graph: groundGraph });
  const boxer = defineBoxer({
    movement: [
      {
        ...ground,
        move(actor, step) {
          ground.move(actor, step);
          actor.velocity = dash;
        },
      },
    ],
  });
  const match = startWorld([at(0, 0, 0, { socket: 'script' })], {
    actors: { boxer },
    solids: [{ type: 'wall', from: [-5, 1], to: [5, 1] }],
    projectiles: { stone: { radius: 0.1, offset: [0, 5, 0], gravity: 0.01 } },
    sockets: {
      script(actor, scene) {
        actor.position = place;
        actor.velocity = push;
        for (const projectile of scene.projectiles) projectile.velocity = shot;
        scene.launch('stone', { owner: actor });
      },
    },
  });
  match.run(3);
  expect(match.position()[2]).toBeCloseTo(0.7, 3);
  expect(match.sim.state.arena.projectiles[0].velocity).toEqual(vec3.from(0, -0.01, 0.01));
});

test('a socket starts with no desires left from a script', () => {
  const match = startWorld([at(0, 0, 0)], { sockets: { bot: botSocket({ actions: [] }) } });
  match.want(0, 1, 0);
  match.step(({ actors }) => {
    actors[0].socket = 'bot';
  });
  expect(match.actor().desiredMove).toEqual(vec3.zero());
});
