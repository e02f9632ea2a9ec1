import { diffSnapshots } from '../core/base/state/difference.ts';
import { advance, firstSnapshot } from '../core/simulation/game/advance.ts';
import type { Game } from '../core/simulation/game/game.ts';
import type { ConfirmedStep } from '../core/simulation/game/match.ts';
import { type ReplayRecorder, recordReplay } from '../core/simulation/replay/recorder.ts';
import { createSession, createSimulatedNetwork, type NetworkConditions } from '../net/index.ts';
import { requireSame } from './error.ts';

export interface NetworkRun<State, Input> {
  makeGame(): Game<State, Input>;
  readonly players: number;
  readonly frames: number;
  readonly seed: string;
  readonly settings: unknown;
  readonly conditions: NetworkConditions;
  input(player: number, frame: number, state: State): Partial<Input> | undefined;
  command(player: number, frame: number, state: State): unknown;
  onRecording(recorder: ReplayRecorder): void;
}

/** Past this many updates for each frame, the network is not letting the match through. */
const UPDATES_PER_FRAME = 50;
const HANDSHAKE_UPDATES = 1000;
const ADVICE = 'Something outside the state carried a predicted frame into a confirmed one, such as a cache.';

/** Plays a match between peers on a simulated network, compares each with an offline run, and counts the rollbacks. */
export function checkOverNetwork<State, Input>(run: NetworkRun<State, Input>): number {
  const { makeGame, frames, seed, settings } = run;
  const network = createSimulatedNetwork({ ...run.conditions, seed });
  const players = Array.from({ length: run.players }, (_, slot) => `player ${slot}`);
  const peers = players.map((id) => {
    // Checksums are off, since the comparison below names the fields that differ.
    const options = { players, seed, settings, inputDelay: 0, checksumInterval: 0, dropAfterMs: Infinity };
    const session = createSession({ ...options, game: makeGame(), transport: network.connect(id) });
    const steps: ConfirmedStep<State, Input>[] = [];
    session.on('confirmed', (step) => steps.push(step));
    return { session, steps, askedAt: -1 };
  });
  run.onRecording(recordReplay(peers[0].session));

  for (
    let left = HANDSHAKE_UPDATES + frames * UPDATES_PER_FRAME;
    peers.some(({ steps }) => steps.length < frames);
    left--
  ) {
    const refusal = peers.find(({ session }) => session.refusal)?.session.refusal;
    if (refusal) throw new Error(`two copies of the game refused each other: ${refusal.message}`);
    if (left === 0)
      throw new Error(`the match stalled at frame ${peers[0].steps.length}; choose milder network conditions`);
    const now = network.advance(1000 / peers[0].session.game.rate);
    peers.forEach((peer, slot) => {
      const { session } = peer;
      while (peer.askedAt < Math.min(session.frame, frames - 1)) {
        const command = run.command(slot, ++peer.askedAt, session.state);
        if (command !== undefined) session.command(command);
      }
      session.update(now, (player) => run.input(player, session.frame, session.state));
    });
  }

  const game = makeGame();
  let offline = firstSnapshot(game, players.length, seed, peers[0].session.settings);
  peers[0].steps.slice(0, frames).forEach((step, frame) => {
    offline = advance(game, offline, step, []);
    peers.forEach(({ steps }, slot) => {
      requireSame(
        frame,
        diffSnapshots(offline, steps[frame].snapshot),
        `on player ${slot}'s peer over a bad network`,
        ADVICE,
      );
    });
  });
  return peers.reduce((sum, { session }) => sum + session.stats().rollbacks, 0);
}
