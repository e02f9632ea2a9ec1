import { requireData } from '../../base/state/data.ts';
import { show } from '../../base/support/errors.ts';
import type { GameRules } from './game.ts';

/** A command as `step` gets it. */
export interface PlayerCommand<Command = unknown> {
  /** The slot that gave it. */
  readonly player: number;
  readonly data: Command;
}

/** A command is sent again in every packet until it is acknowledged, so it should fit one datagram. */
export const MAX_COMMAND_BYTES = 1024;

export const NO_COMMANDS: readonly PlayerCommand<never>[] = /* @__PURE__ */ Object.freeze([]);

type CommandRules = Pick<GameRules<unknown, unknown>, 'id' | 'isCommand'>;

/** A copy of a command that the game takes. Throws for any other. */
export function requireCommand(game: CommandRules, data: unknown): unknown {
  const command = requireData('command', data, MAX_COMMAND_BYTES);
  if (game.isCommand?.(command) ?? true) return command;
  throw new TypeError(`isCommand of game ${show(game.id)} refuses ${JSON.stringify(command)}`);
}

/** Whether the game takes a command from a peer or a file. A check that throws has refused it. */
export function acceptsCommand(game: CommandRules, data: unknown): boolean {
  try {
    requireCommand(game, data);
    return true;
  } catch {
    return false;
  }
}
