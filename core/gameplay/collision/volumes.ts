import type { Vec3 } from '../../base/math/types.ts';
import type { Solids } from './contact.ts';
import { Grid } from './grid.ts';
import type { Prism } from './prism.ts';
import { addPrism, PrismSet } from './prism-set.ts';

/** 4 m: as wide as a small volume. */
const CELL_SIZE = 4 * 65536;
const NONE: readonly number[] = [];

/** A stage's trigger volumes, in order of name. */
export class Volumes {
  readonly names: readonly string[];
  readonly regions: readonly Solids[];
  // The grid is a # field so that the development guard does not take its scratch space for a changed definition.
  readonly #grid = new Grid();

  constructor(volumes: readonly { readonly name: string; readonly prism: Prism }[]) {
    this.names = volumes.map(({ name }) => name);
    this.regions = volumes.map(({ prism }) => new PrismSet([prism]));
    for (const { prism } of volumes) addPrism(this.#grid, prism);
    this.#grid.build(CELL_SIZE);
  }

  /** The indices, in order, of those that something of this radius may touch on its way. */
  near(from: Vec3, to: Vec3, radius: number): Iterable<number> {
    const count = this.#grid.queryPath(from, to, radius);
    return count === 0 ? NONE : this.#grid.found.slice(0, count).sort();
  }
}
