import {
  breakTie,
  CONTACT_MARGIN,
  Contact,
  type Ground,
  MAX_PASSES,
  MIN_APPROACH,
  type Solids,
  type UprightCapsule,
} from './contact.ts';
import { Grid } from './grid.ts';
import { measureContact, type Prism, topAt } from './prism.ts';

/** 4 m: a few strides, so that most moves look at one cell. */
const CELL_SIZE = 4 * 65536;

const probe: UprightCapsule = { x: 0.5, y: 0.5, z: 0.5, radius: 0.5, spine: 0.5 };
const trial = /* @__PURE__ */ new Contact();

export function addPrism(grid: Grid, { x, z, sin, cos, halfWidth, halfLength }: Prism): void {
  const reachX = Math.abs(cos) * halfWidth + Math.abs(sin) * halfLength + CONTACT_MARGIN;
  const reachZ = Math.abs(sin) * halfWidth + Math.abs(cos) * halfLength + CONTACT_MARGIN;
  grid.add(x - reachX, z - reachZ, x + reachX, z + reachZ);
}

/** Prisms that never move, with the queries on them. */
export class PrismSet implements Solids {
  readonly hasTriangles = false;
  private readonly prisms: readonly Prism[];
  // The grid is a # field so that the development guard does not take its scratch space for a changed definition.
  readonly #grid = new Grid();

  constructor(prisms: readonly Prism[]) {
    this.prisms = prisms;
    for (const prism of prisms) addPrism(this.#grid, prism);
    this.#grid.build(CELL_SIZE);
  }

  highest(x: number, z: number, low: number, high: number, out: Ground): boolean {
    let best: Prism | undefined;
    let height = low;
    for (let i = this.#grid.query(x, z, x, z) - 1; i >= 0; i--) {
      const prism = this.prisms[this.#grid.found[i]];
      const top = topAt(prism, x, z);
      if (top > high || top < height || (top === height && best && best.flatness >= prism.flatness)) continue;
      best = prism;
      height = top;
    }
    if (!best) return false;
    const lean = -best.rise * best.flatness;
    out.height = height;
    out.nx = lean * best.sin;
    out.ny = best.flatness;
    out.nz = lean * best.cos;
    return true;
  }

  /** How far a point is below the top of the prisms that hold it, or 0. */
  depthAt(x: number, y: number, z: number): number {
    let depth = 0;
    for (let i = this.#grid.query(x, z, x, z) - 1; i >= 0; i--) {
      const prism = this.prisms[this.#grid.found[i]];
      if (y >= prism.bottom) depth = Math.max(depth, topAt(prism, x, z) - y);
    }
    return depth;
  }

  overlaps(capsule: UprightCapsule, out: Contact): boolean {
    const { x, z, radius } = capsule;
    let found = false;
    for (let i = this.#grid.query(x - radius, z - radius, x + radius, z + radius) - 1; i >= 0; i--) {
      measureContact(this.prisms[this.#grid.found[i]], capsule, trial);
      if (trial.gap >= -CONTACT_MARGIN) continue;
      if (!found || trial.gap < out.gap) out.copy(trial);
      else if (trial.gap === out.gap) breakTie(out, trial, 0);
      found = true;
    }
    return found;
  }

  sweep(capsule: UprightCapsule, dx: number, dy: number, dz: number, out: Contact, strict = false): number {
    const { x, y, z, radius } = capsule;
    probe.radius = radius;
    probe.spine = capsule.spine;
    let first = -1;
    const count = this.#grid.query(
      (dx < 0 ? x + dx : x) - radius,
      (dz < 0 ? z + dz : z) - radius,
      (dx > 0 ? x + dx : x) + radius,
      (dz > 0 ? z + dz : z) + radius,
    );
    for (let i = 0; i < count; i++) {
      const prism = this.prisms[this.#grid.found[i]];
      // The distance to a convex solid is convex along a line, so Newton's method never steps past the contact.
      for (let t = 0, pass = 0; t <= (first < 0 ? 1 : first); pass++) {
        probe.x = x + dx * t;
        probe.y = y + dy * t;
        probe.z = z + dz * t;
        measureContact(prism, probe, trial);
        const approach = -(trial.nx * dx + trial.ny * dy + trial.nz * dz);
        if (!(approach > MIN_APPROACH) && !(strict && trial.gap < 0)) break;
        if (trial.gap <= CONTACT_MARGIN || pass === MAX_PASSES) {
          if (t === first) breakTie(out, trial, dx);
          else out.copy(trial);
          first = t;
          break;
        }
        t += trial.gap / approach;
      }
    }
    return first;
  }
}
