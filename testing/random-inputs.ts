import { SeededRandom, seedState } from '../core/base/state/random.ts';
import type { InputSchema } from '../core/simulation/input/input.ts';

/** A field changes about this often, in frames: slowly enough to walk somewhere, often enough to hit every move. */
const FRAMES_PER_CHANGE = 12;

/** Makes seeded random inputs that are held for a while, as a player's are. Each call gives the next frame's. */
export function randomInputs<Input>({ buttons = [], axes = [] }: InputSchema, seed: string): () => Partial<Input> {
  const random = new SeededRandom(seedState(seed));
  const held: Record<string, boolean | number> = {};
  const changes = (): boolean => random.int(1, FRAMES_PER_CHANGE) === 1;
  return () => {
    // A button is up more than it is down, or a held block button would hide half of a game.
    for (const name of buttons) held[name] = held[name] ? random.int(0, 3) > 0 : changes() && random.int(0, 1) === 0;
    for (const name of axes) if (changes()) held[name] = random.pick([-65536, 0, 65536, random.int(-65536, 65536)]);
    return { ...held } as Partial<Input>;
  };
}
