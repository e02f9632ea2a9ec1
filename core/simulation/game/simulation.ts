import { type Snapshot, snapshotChecksum } from '../../base/state/snapshot.ts';
import { requireInteger } from '../../base/support/checks.ts';
import { show } from '../../base/support/errors.ts';
import { warnOfUnknownOptions } from '../../base/support/options.ts';
import { InputLayout } from '../input/input.ts';
import { advance, firstSnapshot } from './advance.ts';
import { EventAnnouncer } from './announcer.ts';
import { type PlayerCommand, requireCommand } from './commands.ts';
import type { GameEvent } from './events.ts';
import type { Game } from './game.ts';
import type { Match } from './match.ts';
import { requireSettings, type SettingsOption } from './settings.ts';

/** What an offline match is created with. */
export interface SimulationOptions<State, Input, Settings = unknown, Command = unknown> {
  readonly game: Game<State, Input, Settings, Command>;
  /** The number of player slots, from 1 to 8. */
  readonly players: number;
  readonly seed: string;
  /** Plain data of up to 8 kB, for `init`. */
  readonly settings?: NoInfer<Settings>;
}

/** A match with no clock and no network, stepped by hand. */
export interface Simulation<State, Input, Command = unknown> extends Match<State, Input> {
  /** Gives the next step a command from a slot, by default the first. */
  command(data: Command, player?: number): void;
  /**
   * Takes one step, and returns what it emitted. A field or player left out is neutral; the slots in `disconnected`
   * have no player. If the game's `step` throws, the simulation stays as it was.
   */
  step(inputs?: readonly (Partial<Input> | undefined)[], disconnected?: readonly number[]): readonly GameEvent[];
  /** A 32-bit hash of the whole state and the random generator. */
  checksum(): number;
  /** The present, to restore later. It costs nothing. */
  snapshot(): Snapshot<State>;
  /** Goes on from a snapshot of the same game. */
  restore(snapshot: Snapshot<State>): void;
}

/** Creates an offline match, for tests, bots and tools. */
export function createSimulation<State, Input, Settings = unknown, Command = unknown>(
  options: SimulationOptions<State, Input, Settings, Command> & SettingsOption<NoInfer<Settings>>,
): Simulation<State, Input, Command> {
  warnOfUnknownOptions<SimulationOptions<State, Input>>('a match', options, ['game', 'players', 'seed', 'settings']);
  const { game, players, seed } = options;
  const settings = requireSettings(options.settings);
  let present = firstSnapshot(game, players, seed, settings);
  let waiting: PlayerCommand[] = [];
  const layout = new InputLayout<Input>(game.input);
  const announcer = new EventAnnouncer<State, Input>();
  let lastInputs: readonly Input[] = Array.from({ length: players }, () => layout.neutral);

  return {
    game,
    seed,
    settings,
    playerCount: players,
    get frame() {
      return present.frame;
    },
    get state() {
      return present.state;
    },
    get confirmedSnapshot() {
      return present;
    },
    on: (name, listener) => announcer.on(name, listener),
    checksum: () => snapshotChecksum(present),
    snapshot: () => present,
    restore(snapshot) {
      if (!snapshot?.random) throw new TypeError(`restore needs what snapshot() returned, not ${show(snapshot)}`);
      present = snapshot;
      announcer.emit('restored', snapshot);
    },
    command(data, player = 0) {
      requireInteger('the player of a command', player, 0, players - 1);
      waiting.push({ player, data: requireCommand(game, data) });
    },
    step(given = [], emptySlots) {
      if (!Array.isArray(given))
        throw new TypeError(`step needs an array with an input for each player, not ${show(given)}`);
      if (given.length > players) throw new RangeError(`step was given ${given.length} inputs for ${players} players`);
      let disconnected = 0;
      if (emptySlots)
        for (const slot of emptySlots) disconnected |= 1 << requireInteger('a disconnected slot', slot, 0, players - 1);
      const inputs = lastInputs.map((last, p) => layout.quantise(disconnected & (1 << p) ? undefined : given[p], last));
      const events: GameEvent[] = [];
      const commands = waiting.filter(({ player }) => !(disconnected & (1 << player)));
      commands.sort((a, b) => a.player - b.player);
      present = advance(game, present, { inputs, disconnected, commands }, events);
      waiting = [];
      lastInputs = inputs;
      announcer.announce({ inputs, disconnected, commands, snapshot: present }, events);
      return events;
    },
  };
}
