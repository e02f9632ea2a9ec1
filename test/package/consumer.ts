// A user's program: copied into a project outside the checkout, type-checked there and run.
import { createSimulation, defineGame, fx, recordReplay } from 'tickback';
import { loadRig } from 'tickback/gltf';
import { createSession, createSimulatedNetwork } from 'tickback/net';
import * as peerjs from 'tickback/peerjs';
import * as render from 'tickback/render';
import { checkDeterminism } from 'tickback/testing';

export const game = defineGame({
  id: 'tag@1',
  input: { buttons: ['jump'], axes: ['x'] },
  init: ({ players }) => ({ x: Array.from({ length: players }, () => fx.ZERO) }),
  step(state, inputs, ctx) {
    inputs.forEach((input, p) => {
      state.x[p] = fx.add(state.x[p], input.jump ? ctx.random.range(fx.ZERO, fx.ONE) : input.x);
    });
  },
});

export function misuse() {
  const sim = createSimulation({ game, players: 2, seed: 'abc' });
  // @ts-expect-error the game has no such button
  sim.step([{ kick: true }]);
  // @ts-expect-error an axis is fixed point
  sim.step([{ x: 0.5 }]);
}

export async function play(model: string) {
  const network = createSimulatedNetwork({ seed: 1, latency: 50, loss: 0.1 });
  const players = ['a', 'b'];
  const sessions = players.map((id) => createSession({ game, players, seed: 'abc', transport: network.connect(id) }));
  const recorder = recordReplay(sessions[0]);
  const ends = sessions.map((session) => {
    const end: number[] = [];
    session.on('confirmed', ({ snapshot }) => snapshot.frame === 300 && end.push(...snapshot.state.x));
    return end;
  });
  for (let tick = 0; tick < 400; tick++) {
    const now = network.advance(1000 / 60);
    for (const session of sessions) session.update(now, (player) => ({ x: fx.ONE, jump: (tick + player) % 7 === 0 }));
  }
  checkDeterminism(game, { frames: 30 });
  return {
    ends,
    rollbacks: sessions[0].stats().rollbacks,
    bones: (await loadRig(model)).skeleton.names.length,
    functions: [typeof peerjs.host, typeof render.startLoop],
    replay: [...recorder.save()],
  };
}
