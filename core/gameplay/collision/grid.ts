import type { Vec3 } from '../../base/math/types.ts';

/** Up to this many items, testing each is quicker than hashing. */
const BRUTE_FORCE_LIMIT = 12;
/** A box that covers more cells than this is not hashed: it is tested directly, as an item or as a query. */
const MAX_CELLS = 64;

function ensureCapacity(array: Int32Array, length: number): Int32Array {
  if (array.length >= length) return array;
  const larger = new Int32Array(length * 2);
  larger.set(array);
  return larger;
}

/** The broad phase: a spatial hash of boxes on the ground plane. Fill it with `add`, then `build`, then `query`. */
export class Grid {
  /** The items that the last query found, each once. */
  found: Int32Array = new Int32Array(BRUTE_FORCE_LIMIT);
  private count = 0;
  private boxes = new Float64Array(BRUTE_FORCE_LIMIT * 4);
  private heads: Int32Array = new Int32Array(0);
  /** Each bucket's linked list, as pairs of an item and the index of the next pair. Index 0 ends a list. */
  private links: Int32Array = new Int32Array(0);
  private seen: Int32Array = new Int32Array(0);
  private readonly oversize: number[] = [];
  private mask = 0;
  private inverseCellSize = 0;
  private stamp = 0;
  private isBuilt = false;

  clear(): void {
    this.count = 0;
    this.isBuilt = false;
  }

  /** Items are numbered in the order in which they are added. */
  add(minX: number, minZ: number, maxX: number, maxZ: number): void {
    const at = this.count++ * 4;
    if (at === this.boxes.length) {
      const larger = new Float64Array(at * 2);
      larger.set(this.boxes);
      this.boxes = larger;
    }
    this.boxes[at] = minX;
    this.boxes[at + 1] = minZ;
    this.boxes[at + 2] = maxX;
    this.boxes[at + 3] = maxZ;
  }

  /** Adds the box round something of this radius that goes from one point to another. */
  addPath(from: Vec3, to: Vec3, radius: number): void {
    this.add(
      Math.min(from.x, to.x) - radius,
      Math.min(from.z, to.z) - radius,
      Math.max(from.x, to.x) + radius,
      Math.max(from.z, to.z) + radius,
    );
  }

  /** Hashes the boxes into cells. A second call before `clear` does nothing. */
  build(cellSize: number): void {
    const { count, boxes } = this;
    if (count <= BRUTE_FORCE_LIMIT || this.isBuilt) return;
    this.isBuilt = true;
    this.inverseCellSize = 1 / cellSize;
    this.mask = (4 << (32 - Math.clz32(count))) - 1;
    this.heads = ensureCapacity(this.heads, this.mask + 1).fill(0, 0, this.mask + 1);
    this.seen = ensureCapacity(this.seen, count);
    this.found = ensureCapacity(this.found, count);
    this.oversize.length = 0;
    let link = 2;
    for (let item = 0; item < count; item++) {
      const firstX = this.cell(boxes[item * 4]);
      const firstZ = this.cell(boxes[item * 4 + 1]);
      const lastX = this.cell(boxes[item * 4 + 2]);
      const lastZ = this.cell(boxes[item * 4 + 3]);
      if (!isSmall(lastX - firstX, lastZ - firstZ)) {
        this.oversize.push(item);
        continue;
      }
      this.links = ensureCapacity(this.links, link + MAX_CELLS * 2);
      for (let x = firstX; x <= lastX; x++) {
        for (let z = firstZ; z <= lastZ; z++, link += 2) {
          const bucket = this.bucket(x, z);
          this.links[link] = item;
          this.links[link + 1] = this.heads[bucket];
          this.heads[bucket] = link;
        }
      }
    }
  }

  /** Puts the items whose boxes touch this one into `found`, and returns how many. Rely on no order. */
  query(minX: number, minZ: number, maxX: number, maxZ: number): number {
    return this.count <= BRUTE_FORCE_LIMIT
      ? this.testEach(minX, minZ, maxX, maxZ)
      : this.lookUp(minX, minZ, maxX, maxZ);
  }

  private testEach(minX: number, minZ: number, maxX: number, maxZ: number): number {
    let total = 0;
    for (let item = 0; item < this.count; item++)
      if (this.touches(item, minX, minZ, maxX, maxZ)) this.found[total++] = item;
    return total;
  }

  private lookUp(minX: number, minZ: number, maxX: number, maxZ: number): number {
    const { found, links, seen, heads, oversize } = this;
    const firstX = this.cell(minX);
    const firstZ = this.cell(minZ);
    const lastX = this.cell(maxX);
    const lastZ = this.cell(maxZ);
    if (!isSmall(lastX - firstX, lastZ - firstZ)) return this.testEach(minX, minZ, maxX, maxZ);
    let total = 0;
    const stamp = this.nextStamp();
    for (let x = firstX; x <= lastX; x++) {
      for (let z = firstZ; z <= lastZ; z++) {
        for (let link = heads[this.bucket(x, z)]; link !== 0; link = links[link + 1]) {
          const item = links[link];
          if (seen[item] === stamp) continue;
          seen[item] = stamp;
          if (this.touches(item, minX, minZ, maxX, maxZ)) found[total++] = item;
        }
      }
    }
    for (let i = 0; i < oversize.length; i++) {
      if (this.touches(oversize[i], minX, minZ, maxX, maxZ)) found[total++] = oversize[i];
    }
    return total;
  }

  /** As `query`, for the box that `addPath` would add. */
  queryPath(from: Vec3, to: Vec3, radius: number): number {
    return this.query(
      Math.min(from.x, to.x) - radius,
      Math.min(from.z, to.z) - radius,
      Math.max(from.x, to.x) + radius,
      Math.max(from.z, to.z) + radius,
    );
  }

  /** As `query`, for the box of an item, which is found too. */
  queryItem(item: number): number {
    const { boxes } = this;
    return this.query(boxes[item * 4], boxes[item * 4 + 1], boxes[item * 4 + 2], boxes[item * 4 + 3]);
  }

  private nextStamp(): number {
    if (this.stamp === 0x3fffffff) {
      this.seen.fill(0);
      this.stamp = 0;
    }
    return ++this.stamp;
  }

  private cell(coordinate: number): number {
    return Math.floor(coordinate * this.inverseCellSize) | 0;
  }

  private bucket(x: number, z: number): number {
    return (Math.imul(x, 0x9e3779b1) + z) & this.mask;
  }

  /** Whether the box of an item touches this one. */
  touches(item: number, minX: number, minZ: number, maxX: number, maxZ: number): boolean {
    const { boxes } = this;
    const at = item * 4;
    return boxes[at] <= maxX && boxes[at + 2] >= minX && boxes[at + 1] <= maxZ && boxes[at + 3] >= minZ;
  }
}

function isSmall(spanX: number, spanZ: number): boolean {
  return spanX >= 0 && spanZ >= 0 && (spanX + 1) * (spanZ + 1) <= MAX_CELLS;
}
