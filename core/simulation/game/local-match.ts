import { FrameClock } from './frame-clock.ts';
import type { LiveMatch } from './match.ts';
import { createSimulation, type Simulation, type SimulationOptions } from './simulation.ts';

/** A match on one machine, which runs on a clock. */
export interface LocalMatch<State, Input> extends LiveMatch<State, Input> {
  /** While true, `update` takes no steps. */
  paused: boolean;
}

/** Puts a simulation on a clock. */
export function runOnClock<State, Input>(simulation: Simulation<State, Input>): LocalMatch<State, Input> {
  const { game, seed, playerCount, on } = simulation;
  const clock = new FrameClock();
  let previousState = simulation.state;
  const match: LocalMatch<State, Input> = {
    game,
    seed,
    playerCount,
    on,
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
export function createLocalMatch<State, Input>(options: SimulationOptions<State, Input>): LocalMatch<State, Input> {
  return runOnClock(createSimulation(options));
}
