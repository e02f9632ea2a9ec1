import { ONE } from '../../../base/math/scalar.ts';
import type { NodeScope } from '../builder.ts';
import type { Operand } from './parameters.ts';
import type { Traversal } from './traversal.ts';

/**
 * A compiled node. It is immutable. All that changes is its memory: `size` numbers of the graph's state, from the index
 * `at` that its parent passes in. The states of a machine can therefore reuse the same numbers.
 */
export abstract class Node {
  readonly id: number;
  readonly name: string;
  readonly path: string;
  readonly type: string;
  parent: Node | undefined = undefined;
  readonly children: Node[] = [];
  /** Where each child's memory starts within this node's. */
  protected readonly offsets: number[] = [];
  size = 0;
  /** Whether any clip below has root motion. */
  hasRootMotion = false;
  /** Whether any clip below has a capture track. */
  captures = false;
  /** Whether `react` does anything, here or below. */
  reacts = false;
  /** Whether the constant time scales above it play it backwards. */
  protected reversed = false;
  /** The time scales above it that are parameters, up to the nearest node that starts it by itself. */
  private readonly scales: Operand[] = [];

  constructor(scope: NodeScope, type: string, ownSize = 0) {
    this.id = scope.register(this);
    this.name = scope.name;
    this.path = scope.path;
    this.type = type;
    this.size = ownSize;
  }

  /** Adds a child, and appends its memory to this node's. With `placed`, the caller makes room for it instead. */
  protected addChild(child: Node, placed = false): void {
    child.parent = this;
    this.children.push(child);
    this.offsets.push(this.size);
    if (!placed) this.size += child.size;
    this.hasRootMotion ||= child.hasRootMotion;
    this.captures ||= child.captures;
    this.reacts ||= child.reacts;
  }

  /** Tells it, and all below it, of a time scale above. Called only while compiling. */
  putUnder(scale: Operand): void {
    if (scale.isConstant) this.reversed = this.reversed !== scale.read([]) < 0;
    else this.scales.push(scale);
    this.children.forEach((child, i) => {
      // A parameter that turns negative above a state or a shot rewinds it, so those still start at 0.
      if (scale.isConstant || !this.startsLater(i)) child.putUnder(scale);
    });
  }

  /** Whether it starts this child when it chooses, rather than when it starts itself. */
  protected startsLater(_child: number): boolean {
    return false;
  }

  /** Whether the time scales above it are now negative, so that what plays once must start at its end. */
  protected startsAtEnd(state: readonly number[]): boolean {
    let backwards = this.reversed;
    for (let i = 0; i < this.scales.length; i++) if (this.scales[i].read(state) < 0) backwards = !backwards;
    return backwards;
  }

  /** Fills in `traversal.timing` for a child, with the time left counted in the direction that this node plays. */
  protected timeToEnd(traversal: Traversal, child: Node, childAt: number): void {
    child.time(traversal, childAt);
    if (this.reversed && !traversal.timing.loops) traversal.timing.scale(-ONE);
  }

  /**
   * While advancing, moves by `delta` and reports keys and root motion. Otherwise changes nothing and lists layers.
   * `weight` is the node's share of the pose, and `motion` its share of root motion.
   */
  abstract process(traversal: Traversal, at: number, delta: number, weight: number, motion: number): void;

  /** Where a child's memory is, or -1 if the child is not active. */
  childAt(_state: readonly number[], at: number, child: number): number {
    return at + this.offsets[child];
  }

  /** Sets up memory that has been zeroed. */
  start(traversal: Traversal, at: number): void {
    for (let i = 0; i < this.children.length; i++) this.children[i].start(traversal, at + this.offsets[i]);
  }

  restart(traversal: Traversal, at: number): void {
    if (this.captures) traversal.capture();
    for (let i = 0; i < this.size; i++) traversal.state[at + i] = 0;
    this.start(traversal, at);
  }

  seek(traversal: Traversal, at: number, time: number): void {
    for (let i = 0; i < this.children.length; i++) {
      const childAt = this.childAt(traversal.state, at, i);
      if (childAt >= 0) this.children[i].seek(traversal, childAt, time);
    }
  }

  /**
   * Starts, stops and switches, once everything has moved. Parents go first, so a child that is being left consumes
   * no action.
   */
  react(traversal: Traversal, at: number): void {
    for (let i = 0; i < this.children.length; i++) {
      const childAt = this.children[i].reacts ? this.childAt(traversal.state, at, i) : -1;
      if (childAt >= 0) this.children[i].react(traversal, childAt);
    }
  }

  /** Fills in `traversal.timing`. */
  time(traversal: Traversal, at: number): void {
    this.children[0].time(traversal, at + this.offsets[0]);
  }

  /** Whether it comes to an end, as far as the definition tells. */
  playsOnce(): boolean {
    return this.children.length > 0 && this.children.every((child) => child.playsOnce());
  }

  /** How far its playhead moved in the last advance, given that advance's `delta`. */
  moved(_state: readonly number[], _at: number, delta: number): number {
    return delta;
  }

  caption(_traversal: Traversal, _at: number): string {
    return '';
  }

  /** The index of the child that is `target` or has it below, or -1. */
  childToward(target: Node): number {
    let node: Node | undefined = target;
    while (node && node.parent !== this) node = node.parent;
    return node ? this.children.indexOf(node) : -1;
  }
}

/** Where a node's memory is, or -1 if it is not active. */
export function locateNode(node: Node, state: readonly number[], rootAt: number): number {
  const { parent } = node;
  if (!parent) return rootAt;
  const parentAt = locateNode(parent, state, rootAt);
  return parentAt < 0 ? -1 : parent.childAt(state, parentAt, parent.children.indexOf(node));
}
