import { CONTACT_MARGIN, type UprightCapsule } from './contact.ts';
import { TRIANGLE_STRIDE } from './triangle.ts';
import { FIRST, KIND, MAX_DEPTH, NODE_STRIDE } from './triangle-tree.ts';

/** 1 m. Beyond this, a move passes by so many boxes that it pays to clip it against each. */
const LONG_MOVE = 65536;

/** Visits the leaves of a tree that a moving capsule may touch, the nearer first. */
export class TreeWalk {
  /** The triangles of the leaf that `next` found, as places among the tree's corners. */
  start = 0;
  end = 0;
  /** The capsule's lower centre, and its move. */
  readonly origin = new Float64Array(3);
  readonly move = new Float64Array(3);
  /** The box round what is left of the move. */
  private readonly low = new Float64Array(3);
  private readonly high = new Float64Array(3);
  private readonly stack = new Int32Array(MAX_DEPTH + 2);
  private depth = 0;
  // The fractions make V8 store these fields as doubles.
  private reach = 0.5;
  private spine = 0.5;
  private limit = 0.5;
  private isLong = false;

  begin(capsule: UprightCapsule, dx: number, dy: number, dz: number): void {
    const { origin, move } = this;
    origin[0] = capsule.x;
    origin[1] = capsule.y;
    origin[2] = capsule.z;
    move[0] = dx;
    move[1] = dy;
    move[2] = dz;
    this.reach = capsule.radius + 2 * CONTACT_MARGIN;
    this.spine = capsule.spine;
    this.isLong = dx * dx + dy * dy + dz * dz > LONG_MOVE * LONG_MOVE;
    this.stack[0] = 0;
    this.depth = 1;
    this.shorten(1);
  }

  /** Leaves out whatever lies beyond this part of the move. */
  shorten(limit: number): void {
    const { origin, move, low, high, reach } = this;
    this.limit = limit;
    for (let axis = 0; axis < 3; axis++) {
      const travel = move[axis] * limit;
      low[axis] = origin[axis] + Math.min(travel, 0) - reach;
      high[axis] = origin[axis] + Math.max(travel, 0) + reach;
    }
    high[1] += this.spine;
  }

  /** Finds the next leaf, and says whether there was one. */
  next(nodes: Int32Array): boolean {
    const { stack, origin, low, high } = this;
    let { depth } = this;
    while (depth > 0) {
      let node = stack[--depth];
      if (!this.mayTouch(nodes, node)) continue;
      const tested = node;
      // Most of the way down only one child is near, and one comparison tells which.
      while (node >= 0 && nodes[node + KIND] <= 0) {
        const axis = 0 - nodes[node + KIND];
        const left = nodes[node + FIRST];
        const right = left + NODE_STRIDE;
        const leftEnd = nodes[left + 3 + axis];
        const rightStart = nodes[right + axis];
        if (low[axis] > leftEnd) node = high[axis] < rightStart ? -1 : right;
        else if (high[axis] < rightStart) node = left;
        else {
          const isLeftNearer = origin[axis] - leftEnd < rightStart - origin[axis];
          stack[depth++] = isLeftNearer ? right : left;
          stack[depth++] = isLeftNearer ? left : right;
          node = -1;
        }
      }
      if (node < 0 || (node !== tested && !this.mayTouch(nodes, node))) continue;
      this.start = nodes[node + FIRST];
      this.end = this.start + nodes[node + KIND] * TRIANGLE_STRIDE;
      this.depth = depth;
      return true;
    }
    this.depth = 0;
    return false;
  }

  private mayTouch(nodes: Int32Array, node: number): boolean {
    const { origin, move, reach } = this;
    const x = outside(origin[0], nodes[node], nodes[node + 3]);
    const y = outside(origin[1], nodes[node + 1] - this.spine, nodes[node + 4]);
    const z = outside(origin[2], nodes[node + 2], nodes[node + 5]);
    const squared = x * x + y * y + z * z;
    if (squared <= reach * reach) return true;
    // The box lies behind the plane through its nearest point. This is how far from that the move ends, times the distance.
    const end = squared + (x * move[0] + y * move[1] + z * move[2]) * this.limit;
    if (end > 0 && end * end > reach * reach * squared) return false;
    return !this.isLong || this.crosses(nodes, node);
  }

  /** Whether the centre's path goes through the box, grown by the capsule. */
  private crosses(nodes: Int32Array, node: number): boolean {
    const { origin, move, reach } = this;
    let enter = 0;
    let leave = this.limit;
    for (let axis = 0; axis < 3; axis++) {
      const low = nodes[node + axis] - reach - (axis === 1 ? this.spine : 0) - origin[axis];
      const high = nodes[node + 3 + axis] + reach - origin[axis];
      const travel = move[axis];
      if (travel !== 0) {
        enter = Math.max(enter, (travel > 0 ? low : high) / travel);
        leave = Math.min(leave, (travel > 0 ? high : low) / travel);
      } else if (low > 0 || high < 0) return false;
    }
    return enter <= leave;
  }
}

/** How far a value is beyond a range: negative below it, and 0 within it. */
function outside(value: number, low: number, high: number): number {
  return value < low ? value - low : value > high ? value - high : 0;
}
