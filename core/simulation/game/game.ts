import type { Random } from '../../base/state/random.ts';
import { requireList, requireRate } from '../../base/support/checks.ts';
import { show } from '../../base/support/errors.ts';
import {
  type FieldSchema,
  type FieldValues,
  type InputField,
  type InputFor,
  InputLayout,
  type InputSchema,
} from '../input/input.ts';
import type { PlayerCommand } from './commands.ts';
import type { EventType } from './events.ts';

/** An immutable definition that peers and replays must agree on: a rig, a graph, a modifier stack, a world. */
export interface Hashed {
  /** A hash of its content. */
  readonly hash: string;
  /** The frames in a second of any clips in it. The game must step at that rate. */
  readonly rate?: number;
}

/** What `init` is given. Name the type of the game's settings here, and every match asks for them. */
export interface InitContext<Settings = unknown> {
  /** The number of player slots. */
  readonly players: number;
  readonly random: Random;
  /** A copy of the match's settings, with the keys of objects sorted. Undefined if it has none. */
  readonly settings: Settings;
}

/** What `step` is given beside the state and the inputs. It is valid only during that step. */
export interface StepContext<Command = unknown> {
  /** 0 in the first step. */
  readonly frame: number;
  /** Steps a second. */
  readonly rate: number;
  readonly random: Random;
  /** The commands that land on this frame, in the order of their slots. */
  readonly commands: readonly PlayerCommand<Command>[];
  /** Records an effect for listeners. The data is copied, and must be plain. */
  emit<Data>(type: EventType<Data> | string, data?: Data): void;
  /** Whether nobody plays this slot on this frame. Its input is then neutral. Every peer agrees on it. */
  isDisconnected(player: number): boolean;
}

/** The rules of a game. */
export interface GameRules<State, Input, Settings = unknown, Command = unknown> {
  /** Peers and replays must agree on it, so change it whenever the rules change. */
  readonly id: string;
  /** Steps a second. Default 60. */
  readonly rate?: number;
  /** The compiled rigs, graphs, IK stacks and worlds that the rules read. Peers and replays compare their hashes. */
  readonly definitions?: readonly Hashed[];
  /** Another name for `definitions`. */
  readonly rigs?: readonly Hashed[];
  /** The state before the first step. */
  init(context: InitContext<Settings>): State;
  /** Advances one frame by changing `state`, which is an immer draft. */
  step(state: State, inputs: readonly Input[], context: StepContext<Command>): void;
  /** Checks a command's shape. Every peer drops one that fails, or that makes it throw. It may read only `data`. */
  isCommand?(data: unknown): data is Command;
  /** Guesses a remote player's input, `framesAhead` (1 or more) after the last known one. Default: repeat it. */
  predict?(last: Input, context: { readonly player: number; readonly framesAhead: number }): Partial<Input>;
}

/** A game, as `defineGame` returns it. */
export interface Game<State, Input, Settings = unknown, Command = unknown>
  extends GameRules<State, Input, Settings, Command> {
  readonly rate: number;
  readonly definitions: readonly Hashed[];
  readonly rigs: readonly Hashed[];
  readonly input: Required<InputSchema> & FieldSchema;
}

/** The state type of a game. */
export type StateOf<G> = G extends Game<infer State, infer _Input> ? State : never;

/** The input type of a game. */
export type InputOf<G> = G extends Game<infer _State, infer Input> ? Input : never;

export const MAX_PLAYERS = 8;

/** The lists that `defineGame` has put in a game, under both names. */
const checkedLists = /* @__PURE__ */ new WeakSet<readonly Hashed[]>();

type Listing = Pick<GameRules<unknown, unknown>, 'id' | 'definitions' | 'rigs'>;

/**
 * Which field holds a game's definitions. A copy such as `{ ...game, rigs }` has both, and the one that `defineGame`
 * did not fill wins.
 */
function listName({ id, definitions, rigs }: Listing): 'definitions' | 'rigs' {
  if (definitions === undefined || checkedLists.has(definitions)) return 'rigs';
  if (rigs === undefined || rigs === definitions || checkedLists.has(rigs)) return 'definitions';
  throw new TypeError(`game ${show(id)} has both definitions and rigs; keep only definitions`);
}

export function definitionsOf(game: Listing): readonly Hashed[] {
  return game[listName(game)] ?? [];
}

function checkDefinitions(game: Listing, rate: number): readonly Hashed[] {
  const name = listName(game);
  const list = [...requireList(`the ${name} of game ${show(game.id)}`, definitionsOf(game))] as Hashed[];
  list.forEach((item, index) => {
    const what = `${name}[${index}] of game ${show(game.id)}`;
    if (typeof item?.hash !== 'string') throw new TypeError(`${what} has no hash; pass it compiled`);
    if ((item.rate ?? rate) !== rate)
      throw new RangeError(`${what} has the rate ${item.rate}; make it with rate: ${rate}`);
  });
  checkedLists.add(list);
  return list;
}

/** Checks a game's rules, and infers the types of its state and its input. */
export function defineGame<
  State extends object,
  const Button extends string = never,
  const Axis extends string = never,
  Fields extends Readonly<Record<string, InputField>> = Record<never, never>,
  Settings = unknown,
  Command = unknown,
>(
  definition: { readonly input: InputSchema<Button, Axis> & FieldSchema<Fields> } & GameRules<
    State,
    FieldValues<InputFor<NoInfer<Button>, NoInfer<Axis>>, NoInfer<Fields>>,
    Settings,
    Command
  >,
): Game<State, FieldValues<InputFor<Button, Axis>, Fields>, Settings, Command> {
  const { id, rate = 60, input } = definition;
  if (typeof id !== 'string' || id === '') throw new TypeError(`a game needs an id such as "tag@1", not ${show(id)}`);
  for (const name of ['init', 'step'] as const) {
    if (typeof definition[name] !== 'function') throw new TypeError(`game ${show(id)} needs a function named ${name}`);
  }
  requireRate(`the rate of game ${show(id)}`, rate);
  const definitions = checkDefinitions(definition, rate);
  const { schema } = new InputLayout(input ?? {});
  return Object.freeze({ ...definition, rate, definitions, rigs: definitions, input: schema });
}
