import { FrameClock } from './frame-clock.ts';
import type { LiveMatch } from './match.ts';
import type { SettingsOption } from './settings.ts';
import { createSimulation, type Simulation, type SimulationOptions } from './simulation.ts';

/** A match on one machine, which runs on a clock. */
export interface LocalMatch<State, Input, Command = unknown> extends LiveMatch<State, Input> {
  /** Gives the next step a command from a slot, by default the first. */
  command(data: Command, player?: number): void;
  /** While true, `update` takes no steps. */
  paused: boolean;
}

/** Puts a simulation on a clock. */
export function runOnClock<State, Input, Command>(
  simulation: Simulation<State, Input, Command>,
): LocalMatch<State, Input, Command> {
  const { game, seed, settings, playerCount, on, command } = simulation;
  const clock = new FrameClock();
  let previousState = simulation.state;
  const match: LocalMatch<State, Input, Command> = {
    game,
    seed,
    settings,
    playerCount,
    on,
    command,
    paused: false,
    get frame() {
      return simulation.frame;
    },
    get state() {
      return simulation.state;
    },
    get confirmedSnapshot() {
      return simulation.confirmedSnapshot;
    },
    get previousState() {
      return previousState;
    },
    get alpha() {
      return clock.fraction;
    },
    update(nowMs, readInput) {
      for (let due = clock.stepsDue(nowMs, match.paused ? 0 : game.rate); due > 0; due--) {
        previousState = simulation.state;
        simulation.step(Array.from({ length: playerCount }, (_, player) => readInput(player)));
      }
    },
  };
  return match;
}

/** Creates a match whose players all sit at this machine. It is updated and drawn just as a session is. */
export function createLocalMatch<State, Input, Settings = unknown, Command = unknown>(
  options: SimulationOptions<State, Input, Settings, Command> & SettingsOption<NoInfer<Settings>>,
): LocalMatch<State, Input, Command> {
  return runOnClock(createSimulation<State, Input, Settings, Command>(options));
}
