import type { CommandOutbox } from './command-outbox.ts';
import { InputLatch } from './input-latch.ts';
import type { InputQueue } from './input-queue.ts';

export type ReadInput<Input> = (player: number) => Partial<Input> | undefined;

/** Reads this peer's players, and adds their inputs and commands to their queues. */
export class LocalInputs<Input> {
  readonly #players: readonly { slot: number; queue: InputQueue<Input>; latch: InputLatch<Input> }[];
  readonly #outbox: CommandOutbox;
  /** The first frame that they play. */
  readonly firstFrame: number;

  constructor(slots: readonly number[], queues: readonly InputQueue<Input>[], outbox: CommandOutbox) {
    this.#players = slots.map((slot) => ({ slot, queue: queues[slot], latch: new InputLatch(queues[slot].layout) }));
    this.firstFrame = queues[slots[0]].end;
    this.#outbox = outbox;
    outbox.resumeAfter(slots.map((slot) => queues[slot].lastCommandId));
  }

  /** Reads the devices for the frame `target`. What a joiner presses before its first frame is not kept. */
  read(readInput: ReadInput<Input>, target: number): void {
    if (target < this.firstFrame) return;
    for (const { slot, latch } of this.#players) latch.read(readInput(slot));
  }

  /**
   * Fills the queues up to and including the frame `target`. After the delay has risen that is several frames. After
   * it has fallen it is none, and the presses are kept for later.
   */
  commit(target: number): void {
    const [first] = this.#players;
    if (target < first.queue.end) return;
    const command = this.#outbox.take(target);
    for (const { slot, queue, latch } of this.#players) {
      if (queue.end === this.firstFrame) while (queue.end < target) queue.push(queue.layout.neutral);
      while (queue.end < target) queue.push(latch.takeFiller());
      queue.push(latch.take(), slot === (command?.player ?? first.slot) ? command : undefined);
    }
  }
}
