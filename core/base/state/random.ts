import type { Fx } from '../math/scalar.ts';
import { requireInteger } from '../support/checks.ts';
import { show } from '../support/errors.ts';
import { nextState, type RandomState } from './tychei.ts';

export { type RandomState, seedState } from './tychei.ts';

/** Random draws that every peer agrees on and that roll back with the state. */
export interface Random {
  /** A whole number from `min` to `max`, both included. */
  int(min: number, max: number): number;
  /** A fixed-point number from `min` up to, but not including, `max`. */
  range(min: Fx, max: Fx): Fx;
  /** True with this probability, from `fx.ZERO` to `fx.ONE`. */
  chance(probability: Fx): boolean;
  /** One of the items. */
  pick<T>(items: readonly T[]): T;
  /** Shuffles the array in place, and returns it. */
  shuffle<T>(items: T[]): T[];
}

const WORD_RANGE = 0x100000000;

/** Draws from a saved state. */
export class SeededRandom implements Random {
  state: RandomState;

  constructor(start: RandomState) {
    this.state = start;
  }

  #below(count: number): number {
    // Words past the last whole multiple of `count` would favour the low results.
    const unbiasedLimit = WORD_RANGE - (WORD_RANGE % count);
    for (;;) {
      this.state = nextState(this.state);
      const word = this.state[0] >>> 0;
      if (word < unbiasedLimit) return word % count;
    }
  }

  int(min: number, max: number): number {
    requireInteger('random.int: min', min, -0x80000000, 0x7fffffff);
    requireInteger('random.int: max', max, min, 0x7fffffff);
    return (min + this.#below(max - min + 1)) | 0;
  }

  range(min: Fx, max: Fx): Fx {
    requireInteger('random.range: fixed-point min', min, -0x80000000, 0x7fffffff);
    requireInteger('random.range: fixed-point max', max, min, 0x7fffffff);
    return ((min + this.#below(Math.max(1, max - min))) | 0) as Fx;
  }

  chance(probability: Fx): boolean {
    if (!Number.isInteger(probability)) {
      throw new TypeError(`random.chance needs a fixed-point number; use fx.from(${show(probability)})`);
    }
    return this.#below(65536) < probability;
  }

  pick<T>(items: readonly T[]): T {
    if (items.length === 0) throw new RangeError('random.pick needs at least one item');
    return items[this.#below(items.length)];
  }

  shuffle<T>(items: T[]): T[] {
    for (let last = items.length - 1; last > 0; last--) {
      const other = this.#below(last + 1);
      [items[last], items[other]] = [items[other], items[last]];
    }
    return items;
  }
}
