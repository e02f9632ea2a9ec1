import { AXIS_LEVELS, type InputLayout } from '../../core/simulation/input/input.ts';
import { MAX_QUEUED_CHANGES } from '../tuning/limits.ts';

/** An axis counts as pushed past three quarters and as let go within one, so that a trembling stick queues nothing. */
const PUSHED = (AXIS_LEVELS * 3) / 4;
const RELEASED = AXIS_LEVELS / 4;

/** Turns readings at any rate into one input a frame, so that each press and release gets a frame of its own. */
export interface InputLatch<Input> {
  read(given: Partial<Input> | undefined): void;
  /**
   * The input for the next frame. It is the same object as the last if nothing differs.
   * A frame is `early` if another follows before the next reading. A new press waits for that one, or a tap would last both.
   */
  next(early: boolean): Input;
}

export function createInputLatch<Input>(layout: InputLayout<Input>): InputLatch<Input> {
  // For each field: -1, 0 or 1 as of the last reading, and the level at each change that no frame has had yet.
  const sides = layout.names.map(() => 0);
  const queues = sides.map((): number[] => []);
  let reading = layout.neutral;
  let taken = reading;
  let settled = true;

  return {
    read(given) {
      const input = layout.quantise(given, reading);
      if (input === reading) return;
      reading = input;
      settled = false;
      queues.forEach((queue, field) => {
        const level = layout.level(input, field);
        const size = Math.abs(level);
        const side =
          field < layout.buttonCount || size >= PUSHED ? Math.sign(level) : size <= RELEASED ? 0 : sides[field];
        // Two go together, so that a press still alternates with a release.
        if (side !== sides[field] && queue.push(level) > MAX_QUEUED_CHANGES) queue.splice(0, 2);
        sides[field] = side;
      });
    },
    next(early) {
      if (settled) return taken;
      const levels = queues.map((queue, field) => {
        if (early && queue.length === 1 && queue[0] !== 0) return 0;
        const level = queue.shift() ?? 0;
        return queue.length > 0 ? level : layout.level(reading, field);
      });
      settled = queues.every((queue) => queue.length === 0);
      const input = settled ? reading : layout.fromLevels(levels);
      if (!layout.equal(input, taken)) taken = input;
      return taken;
    },
  };
}
