import { ONE } from '../../../base/math/scalar.ts';
import type { Scope } from '../builder.ts';
import type { Blend2Node, Blend3Node, Blend4Node, MixNode } from '../definition/nodes.ts';
import type { GraphParameters } from '../definition/parameters.ts';
import { compileFilter, type Filter, filtered } from '../runtime/filter.ts';
import { Node } from '../runtime/node.ts';
import type { Operand } from '../runtime/parameters.ts';
import { times } from '../runtime/timing.ts';
import type { Run } from '../runtime/traversal.ts';

/** A node that blends its inputs two at a time. */
export abstract class PairBlender extends Node {
  protected filter: Filter | null = null;
  /** Whether the second input is added to the first, which then keeps its whole weight. */
  protected adds = false;

  /** Visits the input `first`, and the next one with `amount` of the pose and `share` of the root motion. */
  protected blendPair(
    run: Run,
    at: number,
    delta: number,
    weight: number,
    motion: number,
    amount: number,
    share: number,
    first = 0,
  ): void {
    const { filter, adds, children, offsets } = this;
    const secondWeight = filter ? weight : times(weight, amount);
    const secondMotion = times(motion, filter ? filtered(filter.mode, filter.listsRoot, share) : share);
    if (adds) run.visit(children[first], at + offsets[first], delta, weight, motion);
    else if (!filter)
      run.visit(children[first], at + offsets[first], delta, weight - secondWeight, motion - secondMotion);
    else {
      const { listed, mode } = filter;
      run.filters.push(listed, ONE - filtered(mode, true, amount), ONE - filtered(mode, false, amount));
      run.visit(children[first], at + offsets[first], delta, weight, motion - secondMotion);
      run.filters.pop();
    }
    const { additive } = run;
    run.additive ||= adds;
    if (filter) run.pushFilter(filter, filter.mode, amount, share);
    const shown = filter && amount === 0 && filter.mode !== 'blend' ? 0 : secondWeight;
    this.visitSecond(run, at, first + 1, delta, shown, secondMotion);
    if (filter) run.filters.pop();
    run.additive = additive;
  }

  protected visitSecond(run: Run, at: number, input: number, delta: number, weight: number, motion: number): void {
    run.visit(this.children[input], at + this.offsets[input], delta, weight, motion);
  }
}

/** Blend2, and mix, which differs in that it adds and so needs no limit to its amount. */
export class Blend2 extends PairBlender {
  private readonly amount: Operand;

  constructor(scope: Scope, definition: Blend2Node<GraphParameters> | MixNode<GraphParameters>) {
    super(scope, definition.type);
    this.adds = definition.type === 'mix';
    this.adopt(definition.type === 'mix' ? scope.input('base', definition.base) : scope.input('a', definition.a));
    this.adopt(definition.type === 'mix' ? scope.input('add', definition.add) : scope.input('b', definition.b));
    this.amount = scope.operand('amount', definition.amount);
    this.filter = compileFilter(scope, definition.filter, 'pass');
  }

  process(run: Run, at: number, delta: number, weight: number, motion: number): void {
    const amount = this.adds ? this.amount.read(run.state) : this.amount.within(run.state, 0, ONE);
    this.blendPair(run, at, delta, weight, motion, amount, amount);
  }
}

export class Blend3 extends Node {
  private readonly amount: Operand;

  constructor(scope: Scope, definition: Blend3Node<GraphParameters>) {
    super(scope, 'blend3');
    for (const input of ['base', 'minus', 'plus'] as const) this.adopt(scope.input(input, definition[input]));
    this.amount = scope.operand('amount', definition.amount);
  }

  process(run: Run, at: number, delta: number, weight: number, motion: number): void {
    const { children, offsets } = this;
    const amount = this.amount.within(run.state, -ONE, ONE);
    const sideWeight = times(weight, Math.abs(amount));
    const sideMotion = times(motion, Math.abs(amount));
    run.visit(children[0], at, delta, weight - sideWeight, motion - sideMotion);
    run.visit(children[1], at + offsets[1], delta, amount < 0 ? sideWeight : 0, amount < 0 ? sideMotion : 0);
    run.visit(children[2], at + offsets[2], delta, amount > 0 ? sideWeight : 0, amount > 0 ? sideMotion : 0);
  }
}

export class Blend4 extends PairBlender {
  private readonly x: Operand;
  private readonly y: Operand;

  constructor(scope: Scope, definition: Blend4Node<GraphParameters>) {
    super(scope, 'blend4');
    for (const input of ['a', 'b', 'c', 'd'] as const) this.adopt(scope.input(input, definition[input]));
    this.x = scope.operand('x', definition.x);
    this.y = scope.operand('y', definition.y);
  }

  process(run: Run, at: number, delta: number, weight: number, motion: number): void {
    const x = this.x.within(run.state, 0, ONE);
    const y = this.y.within(run.state, 0, ONE);
    const { additive } = run;
    this.blendPair(run, at, delta, weight, motion, x, x);
    run.additive = true;
    this.blendPair(run, at, delta, weight, motion, y, y, 2);
    run.additive = additive;
  }

  /** The time of `a` or of `c`, whichever has more left. */
  override time(run: Run, at: number): void {
    this.children[2].time(run, at + this.offsets[2]);
    const { remaining } = run.timing;
    super.time(run, at);
    if (remaining > run.timing.remaining) this.children[2].time(run, at + this.offsets[2]);
  }
}
