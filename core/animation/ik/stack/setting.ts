import { type Fx, from } from '../../../base/math/scalar.ts';
import { requireInteger } from '../../../base/support/checks.ts';
import { show } from '../../../base/support/errors.ts';
import type { IkState } from '../types.ts';
import { MAX_ITERATIONS, type ModifierBuilder } from './modifier.ts';

/** Numbers of a modifier's options that a game may change. Only an `adjustable` modifier has them in the state. */
export class Setting {
  /** The first of its slots, or -1. */
  readonly at: number;
  private readonly builder: ModifierBuilder;
  private readonly role: string;

  constructor(builder: ModifierBuilder, role: string, initial: readonly number[], adjustable = builder.adjustable) {
    this.at = adjustable ? builder.allocate(initial) : -1;
    this.builder = builder;
    this.role = role;
  }

  /** Returns whether that changed anything. */
  write(state: IkState, values: readonly number[]): boolean {
    if (this.at < 0) this.builder.fail(`its ${this.role} can't change in a match; give it the option adjustable: true`);
    const changes = values.some((value, i) => state[this.at + i] !== value);
    for (let i = 0; changes && i < values.length; i++) state[this.at + i] = values[i] | 0;
    return changes;
  }

  /** Checks a fixed-point number against a range of ordinary ones. */
  fixed(value: Fx, min: number, max: number): Fx {
    if (Number.isInteger(value) && value >= from(min) && value <= from(max)) return value;
    return this.builder.fail(
      `its ${this.role} must be in fixed point, from fx.from(${min}) to fx.from(${max}), not ${show(value)}`,
    );
  }

  pair(values: readonly [Fx, Fx], min: number, max: number): Fx[] {
    if (values?.length !== 2) this.builder.fail(`its ${this.role} must be a pair of numbers, not ${show(values)}`);
    return values.map((value) => this.fixed(value, min, max));
  }
}

/** The most iterations of a chain solver. */
export class Iterations extends Setting {
  private readonly count: number;
  private readonly what: string;

  constructor(builder: ModifierBuilder, count = 10) {
    const what = `the iterations of ${builder.label}`;
    super(builder, 'iterations', [requireInteger(what, count, 1, MAX_ITERATIONS)]);
    this.count = count;
    this.what = what;
  }

  get(state: Readonly<IkState>): number {
    return this.at < 0 ? this.count : Math.min(state[this.at], MAX_ITERATIONS);
  }

  readonly set = (state: IkState, count: number): void => {
    this.write(state, [requireInteger(this.what, count, 1, MAX_ITERATIONS)]);
  };
}
