import type { Random } from '../../base/state/random.ts';
import { requireRate } from '../../base/support/checks.ts';
import { show } from '../../base/support/errors.ts';
import { type InputFor, InputLayout, type InputSchema } from '../input/input.ts';
import type { EventType } from './events.ts';

/** An immutable definition that peers and replays must agree on: a rig, a graph, a modifier stack, a world. */
export interface Hashed {
  /** A hash of its content. */
  readonly hash: string;
  /** The frames in a second of any clips in it. The game must step at that rate. */
  readonly rate?: number;
}

/** What `init` is given. */
export interface InitContext {
  /** The number of player slots. */
  readonly players: number;
  readonly random: Random;
}

/** What `step` is given beside the state and the inputs. It is valid only during that step. */
export interface StepContext {
  /** 0 in the first step. */
  readonly frame: number;
  /** Steps a second. */
  readonly rate: number;
  readonly random: Random;
  /** Records an effect for listeners. The data is copied, and must be plain. */
  emit<Data>(type: EventType<Data> | string, data?: Data): void;
  /** Whether nobody plays this slot on this frame. Its input is then neutral. Every peer agrees on it. */
  isDisconnected(player: number): boolean;
}

/** The rules of a game. */
export interface GameRules<State, Input> {
  /** Peers and replays must agree on it, so change it whenever the rules change. */
  readonly id: string;
  /** Steps a second. Default 60. */
  readonly rate?: number;
  /** The definitions that the rules read. Peers and replays compare their hashes. */
  readonly rigs?: readonly Hashed[];
  /** The state before the first step. */
  init(context: InitContext): State;
  /** Advances one frame by changing `state`, which is an immer draft. */
  step(state: State, inputs: readonly Input[], context: StepContext): void;
  /** Guesses a remote player's input, `framesAhead` (1 or more) after the last known one. Default: repeat it. */
  predict?(last: Input, context: { readonly player: number; readonly framesAhead: number }): Partial<Input>;
}

/** A game, as `defineGame` returns it. */
export interface Game<State, Input> extends GameRules<State, Input> {
  readonly rate: number;
  readonly rigs: readonly Hashed[];
  readonly input: Required<InputSchema>;
}

/** The state type of a game. */
export type StateOf<G> = G extends Game<infer State, infer _Input> ? State : never;

/** The input type of a game. */
export type InputOf<G> = G extends Game<infer _State, infer Input> ? Input : never;

export const MAX_PLAYERS = 8;

/** Checks a game's rules, and infers the types of its state and its input. */
export function defineGame<
  State extends object,
  const Button extends string = never,
  const Axis extends string = never,
>(
  definition: { readonly input: InputSchema<Button, Axis> } & GameRules<
    State,
    InputFor<NoInfer<Button>, NoInfer<Axis>>
  >,
): Game<State, InputFor<Button, Axis>> {
  const { id, rate = 60, rigs = [], input } = definition;
  if (typeof id !== 'string' || id === '') throw new TypeError(`a game needs an id such as "tag@1", not ${show(id)}`);
  for (const name of ['init', 'step'] as const) {
    if (typeof definition[name] !== 'function') throw new TypeError(`game ${show(id)} needs a function named ${name}`);
  }
  requireRate(`the rate of game ${show(id)}`, rate);
  rigs.forEach((rig, index) => {
    if (typeof rig?.hash !== 'string')
      throw new TypeError(`rigs[${index}] of game ${show(id)} has no hash; pass it compiled`);
    if ((rig.rate ?? rate) !== rate)
      throw new RangeError(`rigs[${index}] of game ${show(id)} has the rate ${rig.rate}; make it with rate: ${rate}`);
  });
  const { names, buttonCount } = new InputLayout(input ?? {});
  const schema = { buttons: names.slice(0, buttonCount), axes: names.slice(buttonCount) };
  return Object.freeze({ ...definition, rate, rigs: [...rigs], input: schema });
}
