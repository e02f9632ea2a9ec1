// A bounding volume hierarchy. A node is eight integers: the least and greatest corners of its box, then FIRST and KIND.
import { TRIANGLE_STRIDE } from './triangle.ts';

export const NODE_STRIDE = 8;
/** Where a leaf's triangles start, or where a branch's two children do. */
export const FIRST = 6;
/** How many triangles a leaf has, or minus the axis along which a branch's children lie. */
export const KIND = 7;
/** No branch is deeper, so a walk's stack has a fixed size. */
export const MAX_DEPTH = 96;
/** From this depth lists are cut in half whatever their shape, which ends any list within `MAX_DEPTH`. */
const HALVING_DEPTH = 64;
const LEAF_SIZE = 2;
/** While building, each triangle is its box and its place among the corners. */
const ITEM_STRIDE = 7;

export interface TriangleTree {
  readonly nodes: Int32Array;
  /** The triangles, in the order of the leaves. */
  readonly corners: Int32Array;
}

class TreeBuilder {
  nodes: Int32Array;
  size = NODE_STRIDE;
  readonly items: Int32Array;
  /** The box round the doubled centres of the triangles that `measure` was last given. */
  private readonly centres = new Float64Array(6);

  constructor(corners: Int32Array) {
    const count = corners.length / TRIANGLE_STRIDE;
    this.nodes = new Int32Array(2 * count * NODE_STRIDE);
    this.items = new Int32Array(count * ITEM_STRIDE);
    for (let at = 0, item = 0; at < corners.length; at += TRIANGLE_STRIDE, item += ITEM_STRIDE) {
      for (let axis = 0; axis < 3; axis++) {
        this.items[item + axis] = Math.min(corners[at + axis], corners[at + 3 + axis], corners[at + 6 + axis]);
        this.items[item + 3 + axis] = Math.max(corners[at + axis], corners[at + 3 + axis], corners[at + 6 + axis]);
      }
      this.items[item + 6] = at;
    }
  }

  build(node: number, start: number, end: number, depth: number): void {
    const { nodes, centres } = this;
    this.measure(node, start, end);
    const count = (end - start) / ITEM_STRIDE;
    if (count <= LEAF_SIZE) {
      nodes[node + FIRST] = (start / ITEM_STRIDE) * TRIANGLE_STRIDE;
      nodes[node + KIND] = count;
      return;
    }
    let axis = 0;
    for (let other = 1; other < 3; other++)
      if (centres[other + 3] - centres[other] > centres[axis + 3] - centres[axis]) axis = other;
    let middle = depth < HALVING_DEPTH ? this.partition(node, start, end, axis) : start;
    if (middle === start || middle === end) middle = start + (count >> 1) * ITEM_STRIDE;
    const children = this.size;
    this.size += 2 * NODE_STRIDE;
    nodes[node + FIRST] = children;
    nodes[node + KIND] = -axis;
    this.build(children, start, middle, depth + 1);
    this.build(children + NODE_STRIDE, middle, end, depth + 1);
  }

  private measure(node: number, start: number, end: number): void {
    const { nodes, items, centres } = this;
    for (let axis = 0; axis < 3; axis++) {
      let low = 0x7fffffff;
      let high = -0x7fffffff;
      let lowCentre = Infinity;
      let highCentre = -Infinity;
      for (let item = start + axis; item < end; item += ITEM_STRIDE) {
        const centre = items[item] + items[item + 3];
        if (items[item] < low) low = items[item];
        if (items[item + 3] > high) high = items[item + 3];
        if (centre < lowCentre) lowCentre = centre;
        if (centre > highCentre) highCentre = centre;
      }
      nodes[node + axis] = low;
      nodes[node + 3 + axis] = high;
      centres[axis] = lowCentre;
      centres[axis + 3] = highCentre;
    }
  }

  /** Sorts the items into two runs, and returns where the second starts. */
  private partition(node: number, start: number, end: number, axis: number): number {
    const { nodes, centres } = this;
    // A floor among small props would stretch the box of every branch above it, so long triangles go apart first.
    const long = (nodes[node + 3 + axis] - nodes[node + axis]) * 0.75;
    const middle = this.moveToFront(start, end, axis, -1, long);
    if (middle !== start && middle !== end) return middle;
    return this.moveToFront(start, end, axis, 1, (centres[axis] + centres[axis + 3]) / 2);
  }

  /** Moves forward the items for which `greatest + sign * least` along the axis is at most `limit`. */
  private moveToFront(start: number, end: number, axis: number, sign: number, limit: number): number {
    const { items } = this;
    let front = start;
    for (let item = start; item < end; item += ITEM_STRIDE) {
      if (items[item + 3 + axis] + sign * items[item + axis] > limit) continue;
      for (let i = 0; i < ITEM_STRIDE && item !== front; i++) {
        const held = items[front + i];
        items[front + i] = items[item + i];
        items[item + i] = held;
      }
      front += ITEM_STRIDE;
    }
    return front;
  }
}

/** Builds the tree of one or more triangles. */
export function buildTree(corners: Int32Array): TriangleTree {
  const builder = new TreeBuilder(corners);
  const { items } = builder;
  builder.build(0, 0, items.length, 0);
  const sorted = new Int32Array(corners.length);
  for (let item = 0, at = 0; item < items.length; item += ITEM_STRIDE)
    for (let i = 0; i < TRIANGLE_STRIDE; i++) sorted[at++] = corners[items[item + 6] + i];
  return { nodes: builder.nodes.slice(0, builder.size), corners: sorted };
}
