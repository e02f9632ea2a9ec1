import { diffSnapshots, diffValues } from '../core/base/state/difference.ts';
import { decodeSnapshot, encodeSnapshot, type Snapshot } from '../core/base/state/snapshot.ts';
import { advance, firstSnapshot } from '../core/simulation/game/advance.ts';
import { NO_COMMANDS } from '../core/simulation/game/commands.ts';
import type { GameEvent } from '../core/simulation/game/events.ts';
import type { Game } from '../core/simulation/game/game.ts';
import type { ConfirmedStep, Match } from '../core/simulation/game/match.ts';
import { requireSettings } from '../core/simulation/game/settings.ts';
import { InputLayout } from '../core/simulation/input/input.ts';
import { DeterminismError, requireSame } from './error.ts';
import { randomInputs } from './random-inputs.ts';
import { findFault } from './state-check.ts';

interface TakenStep<State, Input> extends ConfirmedStep<State, Input> {
  readonly from: Snapshot<State>;
  /** The events of its first resimulation, to compare later ones with. */
  events?: readonly GameEvent[];
}

const OUTSIDE_STATE_ADVICE =
  'The step reads something that is not in the state: a variable, a mutated definition, the clock or Math.random.';
const CACHE_ADVICE =
  'Something from the abandoned steps survived the rollback, such as a cache; or the step reads a variable outside the state.';
const IDENTITY_ADVICE =
  'The step relies on the identity of objects (a shared reference, or a cache keyed by object), which a snapshot sent to a peer loses.';

/** After each step of a match, takes its latest steps again as a networked match would, and throws if a result differs. */
export class Resimulation<State, Input> {
  private readonly game: Game<State, Input>;
  private readonly wrongInputs: () => Input[];
  private readonly history: TakenStep<State, Input>[] = [];

  constructor(match: Match<State, Input>, distance: number) {
    this.game = match.game;
    const layout = new InputLayout<Input>(match.game.input);
    const players = Array.from({ length: match.playerCount }, (_, player) =>
      randomInputs<Input>(match.game.input, `wrong ${player}`),
    );
    this.wrongInputs = () => players.map((next) => layout.quantise(next()));
    let present = match.confirmedSnapshot;
    match.on('restored', (snapshot) => {
      present = snapshot;
      this.history.length = 0;
    });
    match.on('confirmed', (step) => {
      this.history.push({ ...step, from: present });
      if (this.history.length > distance) this.history.shift();
      present = step.snapshot;
      this.check();
    });
  }

  /** Call before the match is created, since `init` may set up what the steps go on to use. */
  static checkInit<State, Input>(game: Game<State, Input>, players: number, seed: string, settings: unknown): void {
    const run = (): Snapshot<State> => firstSnapshot(game, players, seed, requireSettings(settings));
    requireSame(
      null,
      diffSnapshots(run(), run()),
      'when init ran again',
      'init may read only its argument and constants.',
    );
  }

  private check(): void {
    const oldest = this.history[0];
    const newest = this.history[this.history.length - 1];
    let snapshot = oldest.from;
    for (const step of this.history)
      snapshot = this.resimulate(step, snapshot, 'after a rollback', OUTSIDE_STATE_ADVICE);

    // The same inputs would leave the same values in a cache, so first step with wrong ones, as a misprediction does.
    snapshot = oldest.from;
    for (let i = 0; i < this.history.length; i++)
      snapshot = advance(
        this.game,
        snapshot,
        { inputs: this.wrongInputs(), disconnected: 0, commands: NO_COMMANDS },
        [],
      );
    this.resimulate(newest, newest.from, 'after a wrong prediction was rolled back', CACHE_ADVICE);

    this.resimulate(newest, serialiseAndRestore(newest.from), 'from a serialised snapshot', IDENTITY_ADVICE);
  }

  private resimulate(
    step: TakenStep<State, Input>,
    from: Snapshot<State>,
    when: string,
    advice: string,
  ): Snapshot<State> {
    const events: GameEvent[] = [];
    const result = advance(this.game, from, step, events);
    step.events ??= events;
    const differences = [...diffSnapshots(step.snapshot, result), ...diffValues('events', step.events, events)];
    requireSame(from.frame, differences, when, advice);
    return result;
  }
}

function serialiseAndRestore<State>(snapshot: Snapshot<State>): Snapshot<State> {
  try {
    return decodeSnapshot(encodeSnapshot(snapshot));
  } catch (cause) {
    throw new DeterminismError(snapshot.frame, findFault('state', snapshot.state) ?? String(cause), [], { cause });
  }
}
