import { botSocket, createSimulation, defineGame, defineWorld, fx, type InputFor, playerSocket, vec3 } from 'tickback';
import { expect, test } from 'vitest';
import { groundGraph } from '../../../support/actor-rig.ts';
import { at, defineBoxer, metres } from '../../../support/actor-world.ts';

type Pad = InputFor<'jab' | 'block' | 'auto', 'y' | 'z'>;
const BACK = fx.neg(fx.ONE);

const world = defineWorld({
  actors: { boxer: defineBoxer() },
  sockets: {
    player: playerSocket<Pad>({
      move: (pad) => vec3.of(fx.ZERO, pad.y, pad.z),
      faceEnemy: true,
      press: { jab: 'jab' },
      hold: { block: 'block' },
      motions: { cast: { motion: 'quarterCircleForward', button: 'jab' } },
    }),
    bot: botSocket({ actions: ['jab'] }),
  },
});

const game = defineGame({
  id: 'sockets@1',
  input: { buttons: ['jab', 'block', 'auto'], axes: ['y', 'z'] },
  init() {
    const arena = world.create();
    world.spawn(arena, 'boxer', at(0, 0, 0, { socket: 'player' }));
    world.spawn(arena, 'boxer', at(0, 0, 5, { socket: 'player', player: 1, yaw: fx.PI }));
    return { arena };
  },
  step({ arena }, inputs, context) {
    arena.actors[0].socket = inputs[0].auto ? 'bot' : 'player';
    world.step(arena, inputs, context);
  },
});

function start(seed = '') {
  const sim = createSimulation({ game, players: 2, seed });
  /** Gives both players the same input, and returns the states that their graphs are then in. */
  function hold(input: Partial<Pad>, frames = 1) {
    for (let frame = 0; frame < frames; frame++) sim.step([input, input]);
    return sim.state.arena.actors.map((actor) => groundGraph.current(actor.graph));
  }
  return { sim, hold };
}

test('a held button is one press, and a parameter follows its button', () => {
  const { hold } = start();
  expect(hold({ jab: true })).toEqual(['jab', 'jab']);
  expect(hold({ jab: true }, 18)).toEqual(['stand', 'stand']);
  expect(hold({ block: true })).toEqual(['block', 'block']);
  expect(hold({}, 3)).toEqual(['stand', 'stand']);
});

test('a press waits for three frames, and serves once', () => {
  const stateAfterPressOn = (frame: number) => {
    const { hold } = start();
    hold({ jab: true });
    hold({}, frame - 1);
    hold({ jab: true });
    return [hold({}, 19 - frame)[0], hold({}, 16)[0]];
  };
  // The first jab ends on frame 16, so frame 17 is the first that can start another.
  expect(stateAfterPressOn(14)).toEqual(['stand', 'stand']);
  expect(stateAfterPressOn(15)).toEqual(['jab', 'stand']);
});

test.each([
  ['toward its facing is', fx.ONE, ['cast', 'jab']],
  ['away from its facing is not', BACK, ['jab', 'cast']],
])('a quarter circle %s the forward motion', (_, z, expected) => {
  const { hold } = start();
  hold({ y: BACK }, 2);
  hold({ y: BACK, z }, 2);
  expect(hold({ z, jab: true })).toEqual(expected);
});

test('a bot takes over from a player, fights the same way each time, and hands back', () => {
  const play = (seed: string) => {
    const { sim, hold } = start(seed);
    hold({ z: BACK }, 5);
    // The bot must not inherit the player's guard.
    hold({ block: true }, 5);
    hold({ auto: true }, 300);
    return { sim, hold, checksum: sim.checksum() };
  };
  const { sim, hold, checksum } = play('a');
  const health = () => metres(sim.state.arena.actors[1].character.health);
  expect(health()).toBeLessThanOrEqual(85);
  expect([play('a').checksum === checksum, play('b').checksum === checksum]).toEqual([true, false]);
  hold({}, 20);
  const before = health();
  hold({}, 100);
  expect([health(), sim.state.arena.actors[0].memory]).toEqual([before, []]);
});
