import { Vector3 } from 'three';
import { importRig } from 'tickback/gltf';
import { createSession, createSimulatedNetwork } from 'tickback/net';
import { createWorldView } from 'tickback/render';
import { createFightGame, INTRO_FRAMES, type Pad } from '../../sample-game/src/rules/index.ts';
import { randomInputs } from '../../testing/random-inputs.ts';
import type { Figures } from './measure.ts';
import { benchModel, loadWithThree } from './model.ts';

const ROUND_TRIP_MS = 150;
const FRAMES = INTRO_FRAMES + 30 * 60;
const SEED = 'correction';

/** Returns a function that draws a frame, and gives the farthest that a fighter has yet moved between two frames. */
function jumpMeter(view: ReturnType<typeof createWorldView>): () => number {
  const last = new Map<number, { at: Vector3; teleports: number }>();
  let largest = 0;
  return () => {
    view.update(1 / 60);
    for (const [id, { state, model }] of view.actors) {
      const before = last.get(id);
      // A new round is meant to snap.
      if (before?.teleports === state.teleports)
        largest = Math.max(largest, before.at.distanceTo(model.object.position));
      last.set(id, { at: new Vector3().copy(model.object.position), teleports: state.teleports });
    }
    return largest;
  };
}

/**
 * Two sessions with default settings play the sample with random held keys. Each is drawn twice at 60 Hz, with the
 * default smoothing and with none. A jump is all that a fighter moves in a frame, its own speed included.
 */
export default async function (): Promise<Figures> {
  const { bytes } = benchModel();
  const [rig, fighter] = await Promise.all([importRig(bytes), loadWithThree(bytes)]);
  const { game, world } = createFightGame(rig);
  const network = createSimulatedNetwork({ seed: SEED, latency: ROUND_TRIP_MS / 2 });
  const players = ['a', 'b'];
  const peers = players.map((id) => {
    const session = createSession({ game, players, seed: SEED, transport: network.connect(id) });
    const options = { world, state: (state: typeof session.state) => state, models: { fighter } };
    return {
      session,
      // Without the `bot` axis: a bot is part of the simulation, and is never mispredicted.
      keys: randomInputs<Pad>({ buttons: game.input.buttons, axes: ['x', 'depth'] }, SEED + id),
      smoothed: jumpMeter(createWorldView(session, options)),
      plain: jumpMeter(createWorldView(session, { ...options, fadeSeconds: 0 })),
    };
  });

  let [withSmoothing, without] = [0, 0];
  for (let frame = 0; frame < FRAMES; frame++) {
    network.advance(1000 / 60);
    for (const { session, keys, smoothed, plain } of peers) {
      const input = session.state.phase === 'choose' ? { light: true } : keys();
      session.update(network.now, () => input);
      withSmoothing = Math.max(withSmoothing, smoothed());
      without = Math.max(without, plain());
    }
  }
  return {
    'render.correctionRatio': { value: withSmoothing / without, unit: 'ratio' },
    'render.largestJumpMm': { value: withSmoothing * 1000, unit: 'mm' },
    'render.largestUnsmoothedJumpMm': { value: without * 1000, unit: 'mm' },
  };
}
