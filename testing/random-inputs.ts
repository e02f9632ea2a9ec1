import { HALF_PI, PI } from '../core/base/math/trigonometry.ts';
import { SeededRandom, seedState } from '../core/base/state/random.ts';
import { type FieldFormat, type FieldSchema, fieldFormats, type InputSchema } from '../core/simulation/input/input.ts';

/** A field changes about this often, in frames: slowly enough to walk somewhere, often enough to hit every move. */
const FRAMES_PER_CHANGE = 12;

/** The ends of a range and the quarter turns are where faults hide, so they are drawn often. */
function drawField(random: SeededRandom, format: FieldFormat): number {
  if (format[0] === 'angle') return random.pick([random.int(-1, 2) * HALF_PI, random.int(-PI, PI)]);
  const [, min, max] = format;
  return random.pick([min, max, random.int(min, max), random.int(min, max)]);
}

/** Makes seeded random inputs that are held for a while, as a player's are. Each call gives the next frame's. */
export function randomInputs<Input>(schema: InputSchema & FieldSchema, seed: string): () => Partial<Input> {
  const { buttons = [], axes = [] } = schema;
  const fields = fieldFormats(schema);
  const random = new SeededRandom(seedState(seed));
  const held: Record<string, boolean | number> = {};
  const changes = (): boolean => random.int(1, FRAMES_PER_CHANGE) === 1;
  return () => {
    // A button is up more than it is down, or a held block button would hide half of a game.
    for (const name of buttons) held[name] = held[name] ? random.int(0, 3) > 0 : changes() && random.int(0, 1) === 0;
    for (const name of axes) if (changes()) held[name] = random.pick([-65536, 0, 65536, random.int(-65536, 65536)]);
    for (const [name, format] of fields) if (changes()) held[name] = drawField(random, format);
    return { ...held } as Partial<Input>;
  };
}
