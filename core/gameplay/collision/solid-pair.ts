import { Contact, Ground, keepNearer, type Solids, type UprightCapsule } from './contact.ts';

/** Two sets of solids as one. Pairs nest, so each has its own scratch space. */
export class SolidPair implements Solids {
  readonly hasTriangles: boolean;
  private readonly first: Solids;
  private readonly second: Solids;
  readonly #contact = new Contact();
  readonly #ground = new Ground();

  constructor(first: Solids, second: Solids) {
    this.hasTriangles = first.hasTriangles || second.hasTriangles;
    this.first = first;
    this.second = second;
  }

  highest(x: number, z: number, low: number, high: number, out: Ground): boolean {
    const other = this.#ground;
    const found = this.first.highest(x, z, low, high, out);
    if (!this.second.highest(x, z, found ? out.height : low, high, other)) return found;
    if (!found || other.height > out.height || other.ny > out.ny) Object.assign(out, other);
    return true;
  }

  overlaps(capsule: UprightCapsule, out: Contact): boolean {
    const other = this.#contact;
    const found = this.first.overlaps(capsule, out);
    if (!this.second.overlaps(capsule, other)) return found;
    if (!found || other.gap < out.gap) out.copy(other);
    return true;
  }

  sweep(capsule: UprightCapsule, dx: number, dy: number, dz: number, out: Contact, strict = false): number {
    const other = this.#contact;
    const first = this.first.sweep(capsule, dx, dy, dz, out, strict);
    const second = this.second.sweep(capsule, dx, dy, dz, other, strict);
    if (second < 0 || (first >= 0 && first < second)) return first;
    if (second === first) keepNearer(out, other, dx);
    else out.copy(other);
    return second;
  }
}
