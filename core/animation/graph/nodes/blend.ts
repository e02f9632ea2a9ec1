import { ONE } from '../../../base/math/scalar.ts';
import type { NodeScope } from '../builder.ts';
import type { Blend2Node, Blend3Node, Blend4Node, MixNode } from '../definition/nodes.ts';
import type { GraphParameters } from '../definition/parameters.ts';
import { compileFilter, type Filter, filtered } from '../runtime/filter.ts';
import { Node } from '../runtime/node.ts';
import type { Operand } from '../runtime/parameters.ts';
import { mulFixed } from '../runtime/timing.ts';
import type { Traversal } from '../runtime/traversal.ts';

/** A node that blends its inputs two at a time. */
export abstract class PairBlender extends Node {
  protected filter: Filter | null = null;
  /** Whether the second input is added to the first, which then keeps its whole weight. */
  protected adds = false;

  /**
   * Visits inputs `first` and `first + 1`. The second gets `amount` of the pose and `motionAmount` of the root motion.
   */
  protected blendPair(
    traversal: Traversal,
    at: number,
    delta: number,
    weight: number,
    motion: number,
    amount: number,
    motionAmount: number,
    first = 0,
  ): void {
    const { filter, adds, children, offsets } = this;
    const secondWeight = filter ? weight : mulFixed(weight, amount);
    const secondMotion = mulFixed(
      motion,
      filter ? filtered(filter.mode, filter.listsRoot, motionAmount) : motionAmount,
    );
    if (adds) traversal.visit(children[first], at + offsets[first], delta, weight, motion);
    else if (!filter)
      traversal.visit(children[first], at + offsets[first], delta, weight - secondWeight, motion - secondMotion);
    else {
      const { listed, mode } = filter;
      traversal.filters.push(listed, ONE - filtered(mode, true, amount), ONE - filtered(mode, false, amount));
      traversal.visit(children[first], at + offsets[first], delta, weight, motion - secondMotion);
      traversal.filters.pop();
    }
    const { additive } = traversal;
    traversal.additive ||= adds;
    if (filter) traversal.pushFilter(filter, filter.mode, amount, motionAmount);
    const shown = filter && amount === 0 && filter.mode !== 'blend' ? 0 : secondWeight;
    this.visitSecond(traversal, at, first + 1, delta, shown, secondMotion);
    if (filter) traversal.filters.pop();
    traversal.additive = additive;
  }

  protected visitSecond(
    traversal: Traversal,
    at: number,
    input: number,
    delta: number,
    weight: number,
    motion: number,
  ): void {
    traversal.visit(this.children[input], at + this.offsets[input], delta, weight, motion);
  }
}

/** The blend2 and mix nodes. A mix is additive, so its amount is not clamped. */
export class Blend2 extends PairBlender {
  private readonly amount: Operand;

  constructor(scope: NodeScope, definition: Blend2Node<GraphParameters> | MixNode<GraphParameters>) {
    super(scope, definition.type);
    this.adds = definition.type === 'mix';
    this.addChild(definition.type === 'mix' ? scope.input('base', definition.base) : scope.input('a', definition.a));
    this.addChild(definition.type === 'mix' ? scope.input('add', definition.add) : scope.input('b', definition.b));
    this.amount = scope.operand('amount', definition.amount);
    this.filter = compileFilter(scope, definition.filter, 'pass');
  }

  process(traversal: Traversal, at: number, delta: number, weight: number, motion: number): void {
    const amount = this.adds ? this.amount.read(traversal.state) : this.amount.readClamped(traversal.state, 0, ONE);
    this.blendPair(traversal, at, delta, weight, motion, amount, amount);
  }
}

export class Blend3 extends Node {
  private readonly amount: Operand;

  constructor(scope: NodeScope, definition: Blend3Node<GraphParameters>) {
    super(scope, 'blend3');
    for (const input of ['base', 'minus', 'plus'] as const) this.addChild(scope.input(input, definition[input]));
    this.amount = scope.operand('amount', definition.amount);
  }

  process(traversal: Traversal, at: number, delta: number, weight: number, motion: number): void {
    const { children, offsets } = this;
    const amount = this.amount.readClamped(traversal.state, -ONE, ONE);
    const sideWeight = mulFixed(weight, Math.abs(amount));
    const sideMotion = mulFixed(motion, Math.abs(amount));
    traversal.visit(children[0], at, delta, weight - sideWeight, motion - sideMotion);
    traversal.visit(children[1], at + offsets[1], delta, amount < 0 ? sideWeight : 0, amount < 0 ? sideMotion : 0);
    traversal.visit(children[2], at + offsets[2], delta, amount > 0 ? sideWeight : 0, amount > 0 ? sideMotion : 0);
  }
}

export class Blend4 extends PairBlender {
  private readonly x: Operand;
  private readonly y: Operand;

  constructor(scope: NodeScope, definition: Blend4Node<GraphParameters>) {
    super(scope, 'blend4');
    for (const input of ['a', 'b', 'c', 'd'] as const) this.addChild(scope.input(input, definition[input]));
    this.x = scope.operand('x', definition.x);
    this.y = scope.operand('y', definition.y);
  }

  process(traversal: Traversal, at: number, delta: number, weight: number, motion: number): void {
    const x = this.x.readClamped(traversal.state, 0, ONE);
    const y = this.y.readClamped(traversal.state, 0, ONE);
    const { additive } = traversal;
    this.blendPair(traversal, at, delta, weight, motion, x, x);
    traversal.additive = true;
    this.blendPair(traversal, at, delta, weight, motion, y, y, 2);
    traversal.additive = additive;
  }

  /** The time of `a` or of `c`, whichever has more left. */
  override time(traversal: Traversal, at: number): void {
    this.children[2].time(traversal, at + this.offsets[2]);
    const { remaining } = traversal.timing;
    super.time(traversal, at);
    if (remaining > traversal.timing.remaining) this.children[2].time(traversal, at + this.offsets[2]);
  }
}
