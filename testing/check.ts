import { requireInteger } from '../core/base/support/checks.ts';
import { warnOfUnknownOptions } from '../core/base/support/options.ts';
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
export interface CheckOptions<State, Input, Settings = unknown, Command = unknown> extends GuardOptions {
  /** Default 2. */
  readonly players?: number;
  /** The length of each of the two matches. Default 600. */
  readonly frames?: number;
  /** It seeds the game, the inputs and the network. Default `'check'`. */
  readonly seed?: string;
  /** The settings of both matches. */
  readonly settings?: Settings;
  /** A player's command on this frame. Where it is left out or returns nothing, there is none. */
  readonly command?: (player: number, frame: number, state: State) => Command | undefined;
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

const OPTIONS = [
  'players',
  'frames',
  'seed',
  'settings',
  'command',
  'input',
  'network',
  'definitions',
  'allowOverflow',
] as const;
const BAD_NETWORK: NetworkConditions = { latency: 75, jitter: 25, loss: 0.15, duplication: 0.05, reordering: 0.1 };

/**
 * Plays a game under the guard and the sync test with seeded random inputs, and then over a simulated bad network.
 * Throws a `DeterminismError` at the first fault. Given a function, it makes a new game for each peer.
 */
export function checkDeterminism<State, Input, Settings = unknown, Command = unknown>(
  game: Game<State, Input, Settings, Command> | (() => Game<State, Input, Settings, Command>),
  options: CheckOptions<State, Input, NoInfer<Settings>, NoInfer<Command>> = {},
): CheckResult<State> {
  warnOfUnknownOptions('checkDeterminism', options, OPTIONS);
  const {
    players = 2,
    frames = 600,
    seed = 'check',
    network = BAD_NETWORK,
    settings,
    command = () => undefined,
  } = options;
  requireInteger('frames', frames, 1, 0x7fffffff);
  const build = typeof game === 'function' ? game : (): Game<State, Input> => game;
  const { guarded, checkDefinitions } = createGuard<State, Input>(build(), options);
  Resimulation.checkInit(guarded, players, seed, settings);

  const random = Array.from({ length: players }, (_, player) =>
    randomInputs<Input>(guarded.input, `${player} ${seed}`),
  );
  const input = (player: number, frame: number, state: State): Partial<Input> =>
    options.input?.(player, frame, state) ?? random[player]();
  const simulation = createSimulation({ game: guarded, players, seed, settings });
  const offline = recordReplay(simulation);
  let recorder: ReplayRecorder = offline;
  new Resimulation(simulation, DEFAULT_ROLLBACK_FRAMES);

  try {
    while (simulation.frame < frames) {
      const { frame, state } = simulation;
      for (let player = 0; player < players; player++) {
        const data = command(player, frame, state);
        if (data !== undefined) simulation.command(data, player);
      }
      simulation.step(random.map((_, player) => input(player, frame, state)));
    }
    checkDefinitions();
    const makeGame = (): Game<State, Input> => createGuard<State, Input>(build(), options).guarded;
    const onRecording = (next: ReplayRecorder): void => {
      recorder = next;
    };
    const rollbacks = network
      ? checkOverNetwork({
          makeGame,
          players,
          frames,
          seed,
          settings,
          conditions: network,
          input,
          command,
          onRecording,
        })
      : 0;
    return { state: simulation.state, checksum: simulation.checksum(), replay: offline.save(), rollbacks };
  } catch (error) {
    if (error instanceof DeterminismError) error.replay = recorder.save();
    throw error;
  }
}
