// Lengths here are doubles that count 65,536ths of a metre.

/** A capsule within this many 65,536ths of a metre is in contact. The margin covers the rounding of a position. */
export const CONTACT_MARGIN = 2;
/** A slower approach than this is the rounding error of a slide along the surface. */
export const MIN_APPROACH = 1e-3;
/** At worst, in a graze, each Newton step halves the gap, and a gap has 32 bits. */
export const MAX_PASSES = 32;
/** How deep a graze may dip into a triangle unnoticed: 0.12 mm, more than the rounding of corners and positions. */
export const SKIN = 8;
/** Two contacts whose normals agree this well, within 18°, are with one surface. */
const SAME_SURFACE = 0.95;

/** An upright capsule: the centre of its lower sphere and its radius. The upper sphere's centre is `spine` above. */
export interface UprightCapsule {
  x: number;
  y: number;
  z: number;
  radius: number;
  spine: number;
}

/** Where a capsule is nearest to a solid. The fields start as fractions so that V8 stores them as doubles. */
export class Contact {
  /** The distance from the solid to the capsule's surface. Negative inside. */
  gap = 0.5;
  /** The unit direction out of the solid. */
  nx = 0.5;
  ny = 0.5;
  nz = 0.5;
  /** The point of the solid's top that is above or below the nearest point. Of a triangle, the nearest point. */
  topX = 0.5;
  topY = 0.5;
  topZ = 0.5;
  /** The y of the normal of the solid's top. */
  flatness = 0.5;
  /** A triangle does not know what is above it, so its `flatness` is only `ny`. */
  onTriangle = false;
  /** The name of the platform that the solid belongs to. */
  platform: string | null = null;

  copy(other: Contact): void {
    this.gap = other.gap;
    this.nx = other.nx;
    this.ny = other.ny;
    this.nz = other.nz;
    this.topX = other.topX;
    this.topY = other.topY;
    this.topZ = other.topZ;
    this.flatness = other.flatness;
    this.onTriangle = other.onTriangle;
    this.platform = other.platform;
  }
}

/** A surface under a point: its height, and its unit normal. */
export class Ground {
  height = 0.5;
  nx = 0.5;
  ny = 0.5;
  nz = 0.5;
}

/** Anything that a capsule collides with. Each query writes `out` only if it finds something. */
export interface Solids {
  readonly hasTriangles: boolean;
  /** Finds the highest surface over a point, of those from `low` to `high`. */
  highest(x: number, z: number, low: number, high: number, out: Ground): boolean;
  /** Whether the capsule is deeper in anything than rounding explains. If so, `out` is the deepest contact. */
  overlaps(capsule: UprightCapsule, out: Contact): boolean;
  /**
   * The part of a move, from 0 to 1, after which the capsule first touches anything, or -1 if it never does. What it
   * starts in but moves along or away from counts only if `strict`.
   */
  sweep(capsule: UprightCapsule, dx: number, dy: number, dz: number, out: Contact, strict?: boolean): number;
}

/**
 * Keeps the better of two contacts that come at the same moment. It goes by their geometry alone, since the order of
 * the solids would favour one side of a symmetric stage.
 */
export function breakTie(best: Contact, other: Contact, dx: number): void {
  const order = other.ny - best.ny || other.nz - best.nz || (best.nx - other.nx) * dx || other.topY - best.topY;
  if (order > 0) best.copy(other);
  const length = Math.sqrt(best.ny * best.ny + best.nz * best.nz);
  if (order !== 0 || other.nx === best.nx) return;
  best.topX = (best.topX + other.topX) / 2;
  best.nx = 0;
  best.ny = length > 0 ? best.ny / length : 1;
  best.nz = length > 0 ? best.nz / length : 0;
}

/** As `breakTie`, but of two pieces of one surface it keeps the nearer, which is the one that a capsule rests on. */
export function keepNearer(best: Contact, other: Contact, dx: number): void {
  if (best.nx * other.nx + best.ny * other.ny + best.nz * other.nz < SAME_SURFACE) breakTie(best, other, dx);
  else if (other.gap < best.gap) best.copy(other);
}
