import { Contact, type Ground, keepNearer, SKIN, type Solids, type UprightCapsule } from './contact.ts';
import { TreeWalk } from './tree-walk.ts';
import { faceNormal, heightAt, loadNormal, measureTriangle, TRIANGLE_STRIDE } from './triangle.ts';
import { Sweep, sweepCapsule, sweepOneWay, sweepRay } from './triangle-sweep.ts';
import { buildTree } from './triangle-tree.ts';

/** Settling on one triangle may leave a capsule this deep in another. Pushing it out would make it creep. */
const RESTING_DEPTH = SKIN / 2;

const walk = /* @__PURE__ */ new TreeWalk();
const sweep = /* @__PURE__ */ new Sweep();
const trial = /* @__PURE__ */ new Contact();
const column: UprightCapsule = { x: 0.5, y: 0.5, z: 0.5, radius: 0, spine: 0.5 };

/** Triangles that never move, with the queries on them. */
export class TriangleSet implements Solids {
  readonly hasTriangles = true;
  // These are # fields so that the development guard does not keep a copy of them.
  readonly #nodes: Int32Array;
  readonly #corners: Int32Array;
  private readonly oneWay: boolean;

  /** There must be at least one triangle, and each must have an area. */
  constructor(corners: Int32Array, oneWay: boolean) {
    ({ nodes: this.#nodes, corners: this.#corners } = buildTree(corners));
    this.oneWay = oneWay;
  }

  highest(x: number, z: number, low: number, high: number, out: Ground): boolean {
    const corners = this.#corners;
    let found = false;
    column.x = x;
    column.y = low;
    column.z = z;
    column.spine = high - low;
    for (walk.begin(column, 0, 0, 0); walk.next(this.#nodes); ) {
      for (let at = walk.start; at < walk.end; at += TRIANGLE_STRIDE) {
        const height = heightAt(corners, at, x, z);
        if (height > high || height < (found ? out.height : low)) continue;
        loadNormal(corners, at);
        const side = faceNormal.y < 0 ? -1 : 1;
        if (faceNormal.y === 0 || (found && height === out.height && out.ny >= faceNormal.y * side)) continue;
        out.height = height;
        out.nx = faceNormal.x * side;
        out.ny = faceNormal.y * side;
        out.nz = faceNormal.z * side;
        found = true;
      }
    }
    return found;
  }

  overlaps(capsule: UprightCapsule, out: Contact): boolean {
    if (this.oneWay) return false;
    const corners = this.#corners;
    let found = false;
    for (walk.begin(capsule, 0, 0, 0); walk.next(this.#nodes); ) {
      for (let at = walk.start; at < walk.end; at += TRIANGLE_STRIDE) {
        loadNormal(corners, at);
        measureTriangle(corners, at, capsule, trial);
        if (trial.gap >= (found ? out.gap : -RESTING_DEPTH)) continue;
        out.copy(trial);
        found = true;
      }
    }
    return found;
  }

  sweep(capsule: UprightCapsule, dx: number, dy: number, dz: number, out: Contact, strict = false): number {
    const corners = this.#corners;
    const sweepTriangle = this.oneWay ? sweepOneWay : capsule.radius <= 2 * SKIN ? sweepRay : sweepCapsule;
    sweep.start = capsule;
    sweep.move.set(dx, dy, dz).updateLength();
    sweep.limit = 1;
    sweep.strict = strict;
    let first = -1;
    for (walk.begin(capsule, dx, dy, dz); walk.next(this.#nodes); ) {
      for (let at = walk.start; at < walk.end; at += TRIANGLE_STRIDE) {
        loadNormal(corners, at);
        const t = sweepTriangle(corners, at, sweep, trial);
        if (t < 0) continue;
        if (t === first) keepNearer(out, trial, dx);
        else out.copy(trial);
        first = sweep.limit = t;
        walk.shorten(t);
      }
    }
    return first;
  }
}
