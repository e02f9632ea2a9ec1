import { requireInteger } from '../core/base/support/checks.ts';
import type { Game } from '../core/simulation/game/game.ts';
import { createSimulation } from '../core/simulation/game/simulation.ts';
import { type ReplayRecorder, recordReplay } from '../core/simulation/replay/recorder.ts';
import type { NetworkConditions } from '../net/index.ts';
import { DeterminismError } from './error.ts';
import { createGuard, type GuardOptions } from './guard.ts';
import { checkOverNetwork } from './network-check.ts';
import { randomInputs } from './random-inputs.ts';
import { Resimulation } from './resimulation.ts';
import { DEFAULT_ROLLBACK_FRAMES } from './sync-test.ts';

/** How `checkDeterminism` plays a game. */
export interface CheckOptions<State, Input> extends GuardOptions {
  /** Default 2. */
  readonly players?: number;
  /** The length of each of the two matches. Default 600. */
  readonly frames?: number;
  /** It seeds the game, the inputs and the network. Default `'check'`. */
  readonly seed?: string;
  /** A player's input. Where it is left out or returns nothing, the input is random. */
  readonly input?: (player: number, frame: number, state: State) => Partial<Input> | undefined;
  /** False skips the networked match. Default: a 150 ms round trip, with jitter, 15% loss, duplication and reordering. */
  readonly network?: NetworkConditions | false;
}

/** What a check that passed has covered. */
export interface CheckResult<State> {
  /** The end of the offline match, to see that the inputs got somewhere. */
  readonly state: State;
  readonly checksum: number;
  /** The offline match. */
  readonly replay: Uint8Array;
  /** The rollbacks in the networked match. */
  readonly rollbacks: number;
}

const BAD_NETWORK: NetworkConditions = { latency: 75, jitter: 25, loss: 0.15, duplication: 0.05, reordering: 0.1 };

/**
 * Plays a game under the guard and the sync test with seeded random inputs, and then over a simulated bad network.
 * Throws a `DeterminismError` at the first fault. Given a function, it makes a new game for each peer.
 */
export function checkDeterminism<State, Input>(
  game: Game<State, Input> | (() => Game<State, Input>),
  options: CheckOptions<State, Input> = {},
): CheckResult<State> {
  const { players = 2, frames = 600, seed = 'check', network = BAD_NETWORK } = options;
  requireInteger('frames', frames, 1, 0x7fffffff);
  const build = typeof game === 'function' ? game : (): Game<State, Input> => game;
  const { guarded, checkDefinitions } = createGuard(build(), options);
  Resimulation.checkInit(guarded, players, seed);

  const random = Array.from({ length: players }, (_, player) =>
    randomInputs<Input>(guarded.input, `${player} ${seed}`),
  );
  const input = (player: number, frame: number, state: State): Partial<Input> =>
    options.input?.(player, frame, state) ?? random[player]();
  const simulation = createSimulation({ game: guarded, players, seed });
  const offline = recordReplay(simulation);
  let recorder: ReplayRecorder = offline;
  new Resimulation(simulation, DEFAULT_ROLLBACK_FRAMES);

  try {
    while (simulation.frame < frames)
      simulation.step(random.map((_, player) => input(player, simulation.frame, simulation.state)));
    checkDefinitions();
    const makeGame = (): Game<State, Input> => createGuard(build(), options).guarded;
    const onRecording = (next: ReplayRecorder): void => {
      recorder = next;
    };
    const rollbacks = network
      ? checkOverNetwork({ makeGame, players, frames, seed, conditions: network, input, onRecording })
      : 0;
    return { state: simulation.state, checksum: simulation.checksum(), replay: offline.save(), rollbacks };
  } catch (error) {
    if (error instanceof DeterminismError) error.replay = recorder.save();
    throw error;
  }
}
