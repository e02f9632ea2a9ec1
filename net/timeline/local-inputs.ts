import { createInputLatch } from './input-latch.ts';
import type { InputQueue } from './input-queue.ts';

export type ReadInput<Input> = (player: number) => Partial<Input> | undefined;

/** Reads this peer's players. If `commits`, also writes their inputs up to the frame `target`. */
export type LocalInputs<Input> = (readInput: ReadInput<Input>, target: number, commits: boolean) => void;

export function createLocalInputs<Input>(
  slots: readonly number[],
  queues: readonly InputQueue<Input>[],
): LocalInputs<Input> {
  const { end: start, layout } = queues[slots[0]];
  const latches = slots.map(() => createInputLatch(layout));

  return (readInput, target, commits) => {
    // What a joiner presses before its first frame is not kept.
    if (target < start) return;
    for (let i = 0; i < slots.length; i++) latches[i].read(readInput(slots[i]));
    for (let i = 0; commits && i < slots.length; i++) {
      const queue = queues[slots[i]];
      if (queue.end === start) while (queue.end < target) queue.push(layout.neutral);
      // After the delay has risen this is several frames. After it has fallen it is none, and the latch keeps
      // the presses for later.
      while (queue.end <= target) queue.push(latches[i].next(queue.end < target));
    }
  };
}
