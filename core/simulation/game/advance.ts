import { Immer } from 'immer';
import { clone } from '../../base/state/plain.ts';
import { SeededRandom, seedState } from '../../base/state/random.ts';
import type { Snapshot } from '../../base/state/snapshot.ts';
import { requireInteger } from '../../base/support/checks.ts';
import { show } from '../../base/support/errors.ts';
import { NO_COMMANDS } from './commands.ts';
import type { GameEvent } from './events.ts';
import { type Game, MAX_PLAYERS, type StepContext } from './game.ts';
import type { StepInputs } from './match.ts';

// An instance of our own leaves immer's global settings alone. Freezing is left to the development guard.
const immer = /* @__PURE__ */ new Immer({ autoFreeze: false });

/** The key on a game under which the guard stores its check of each finished state. `step` sees only a draft. */
export const INSPECT: unique symbol = /* @__PURE__ */ Symbol.for('tickback.inspect');
export interface Inspected {
  readonly [INSPECT]?: (state: unknown, frame: number) => void;
}

/** The key on a step's context for the engine's callbacks. They run after `step` returns, while its drafts are live. */
export const AFTER_STEP: unique symbol = /* @__PURE__ */ Symbol.for('tickback.afterStep');
export interface Deferring {
  readonly [AFTER_STEP]?: ((root: unknown) => void)[];
}

/** Checks what every kind of match is created with, and runs `init`. */
export function firstSnapshot<State, Input>(
  game: Game<State, Input>,
  players: number,
  seed: string,
  settings: unknown,
): Snapshot<State> {
  if (typeof game?.step !== 'function' || !game.rigs)
    throw new TypeError(`game must come from defineGame, not ${show(game)}`);
  requireInteger('the number of players', players, 1, MAX_PLAYERS);
  if (typeof seed !== 'string') throw new TypeError(`the seed must be a string, not ${show(seed)}`);
  const random = new SeededRandom(seedState(seed));
  const state = game.init({ players, random, settings: clone(settings) });
  if (typeof state !== 'object' || state === null) {
    throw new TypeError(`init of game ${show(game.id)} must return an object, not ${show(state)}`);
  }
  return { frame: 0, state, random: random.state };
}

/** One step, as a pure function. What the step emits is pushed onto `events`. */
export function advance<State, Input>(
  game: Game<State, Input>,
  from: Snapshot<State>,
  { inputs, disconnected, commands }: StepInputs<Input>,
  events: GameEvent[],
): Snapshot<State> {
  const { frame } = from;
  const random = new SeededRandom(from.random);
  const afterStep: ((root: unknown) => void)[] = [];
  const context: StepContext & Deferring = {
    frame,
    rate: game.rate,
    random,
    // The step may change them or put them in the state, and may be taken again.
    commands: commands.length > 0 ? clone(commands) : NO_COMMANDS,
    emit(type, data): void {
      events.push({ name: typeof type === 'string' ? type : type.name, data: clone(data ?? null), frame });
    },
    isDisconnected: (player) => (disconnected & (1 << player)) !== 0,
    [AFTER_STEP]: afterStep,
  };
  const state = immer.produce(from.state, (draft) => {
    game.step(draft as State, inputs, context);
    for (const finish of afterStep) finish(draft);
  });
  (game as Inspected)[INSPECT]?.(state, frame);
  return { frame: frame + 1, state, random: random.state };
}
