import { Grid } from './grid.ts';
import { Contact, measureContact, type Prism, topAt, type UprightCapsule } from './prism.ts';

/** 4 m: a few strides, so that most moves look at one cell. */
const CELL_SIZE = 4 * 65536;
/** A capsule within this many 65,536ths of a metre is in contact. The margin covers the rounding of a position. */
export const CONTACT_MARGIN = 2;
/** A slower approach than this is the rounding error of a slide along the surface. */
const MIN_APPROACH = 1e-3;
/** At worst, in a graze, each Newton step halves the gap, and a gap has 32 bits. */
const MAX_PASSES = 32;

const probe: UprightCapsule = { x: 0.5, y: 0.5, z: 0.5, radius: 0.5, spine: 0.5 };
const trial = /* @__PURE__ */ new Contact();

/**
 * Keeps the better of two contacts that come at the same moment. It goes by their geometry alone, since the order of
 * the solids would favour one side of a symmetric stage.
 */
function breakTie(best: Contact, other: Contact, dx: number): void {
  const order = other.ny - best.ny || other.nz - best.nz || (best.nx - other.nx) * dx || other.topY - best.topY;
  if (order > 0) best.copy(other);
  const length = Math.sqrt(best.ny * best.ny + best.nz * best.nz);
  if (order !== 0 || other.nx === best.nx) return;
  best.topX = (best.topX + other.topX) / 2;
  best.nx = 0;
  best.ny = length > 0 ? best.ny / length : 1;
  best.nz = length > 0 ? best.nz / length : 0;
}

/** Prisms that never move, with the queries on them. */
export class PrismSet {
  private readonly prisms: readonly Prism[];
  // The grid is a # field so that the development guard does not take its scratch space for a changed definition.
  readonly #grid = new Grid();

  constructor(prisms: readonly Prism[]) {
    this.prisms = prisms;
    for (const { x, z, sin, cos, halfWidth, halfLength } of prisms) {
      const reachX = Math.abs(cos) * halfWidth + Math.abs(sin) * halfLength + CONTACT_MARGIN;
      const reachZ = Math.abs(sin) * halfWidth + Math.abs(cos) * halfLength + CONTACT_MARGIN;
      this.#grid.add(x - reachX, z - reachZ, x + reachX, z + reachZ);
    }
    this.#grid.build(CELL_SIZE);
  }

  /** The prism with the highest top over a point, of those whose top there is from `low` to `high`. */
  highest(x: number, z: number, low: number, high: number): Prism | undefined {
    let best: Prism | undefined;
    let height = low;
    for (let i = this.#grid.query(x, z, x, z) - 1; i >= 0; i--) {
      const prism = this.prisms[this.#grid.found[i]];
      const top = topAt(prism, x, z);
      if (top > high || top < height || (top === height && best && best.flatness >= prism.flatness)) continue;
      best = prism;
      height = top;
    }
    return best;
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

  /** Whether the capsule is deeper than `CONTACT_MARGIN` in any prism. If so, `out` is the deepest contact. */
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

  /** The part of a move, from 0 to 1, after which the capsule first touches a prism, or -1 if it never does. */
  sweep(capsule: UprightCapsule, dx: number, dy: number, dz: number, out: Contact): number {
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
        if (!(approach > MIN_APPROACH)) break;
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
