import { encodeData } from '../../core/base/state/data.ts';
import { COMMAND_BYTES_PER_FRAME, MAX_COMMANDS_KEPT } from '../tuning/limits.ts';
import type { QueuedCommand } from './input-queue.ts';

/** A command of this peer's. Without a `player`, it is for the peer's first slot. */
export interface OwnCommand extends QueuedCommand {
  readonly player: number | undefined;
}

/** The frames from a command to the next that its peer may give. */
export function framesTakenBy({ data }: QueuedCommand): number {
  return Math.ceil(encodeData(data).length / COMMAND_BYTES_PER_FRAME);
}

/** Holds this peer's commands until they have a frame, and again if a split has taken that frame back. */
export class CommandOutbox {
  /** In order: the last ones that were sent, and then those that wait. */
  readonly #commands: OwnCommand[] = [];
  #sentCount = 0;
  #freeAt = 0;

  add(command: OwnCommand): void {
    if (this.#commands.length - this.#sentCount >= MAX_COMMANDS_KEPT)
      throw new RangeError(`${MAX_COMMANDS_KEPT} commands are waiting to be sent; give fewer`);
    this.#commands.push(command);
  }

  /** The command for this frame, if there is one and the rate allows it. */
  take(frame: number): OwnCommand | undefined {
    const command = this.#commands[this.#sentCount];
    if (!command || frame < this.#freeAt) return undefined;
    this.#freeAt = frame + framesTakenBy(command);
    if (this.#sentCount < MAX_COMMANDS_KEPT) this.#sentCount++;
    else this.#commands.shift();
    return command;
  }

  /** Call on entering a group, with the last command that it has had from each slot. The later ones are sent again. */
  resumeAfter(lastIds: readonly number[]): void {
    this.#sentCount = this.#commands.map(({ id }) => lastIds.includes(id)).lastIndexOf(true) + 1;
    this.#freeAt = 0;
  }
}
