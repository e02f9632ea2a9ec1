import type { NodeScope } from '../builder.ts';
import type { TimeScaleNode, TimeSeekNode } from '../definition/nodes.ts';
import type { GraphParameters } from '../definition/parameters.ts';
import { Node } from '../runtime/node.ts';
import type { Operand, Parameter } from '../runtime/parameters.ts';
import { mulFixed } from '../runtime/timing.ts';
import type { Traversal } from '../runtime/traversal.ts';

export class TimeScale extends Node {
  private readonly scale: Operand;

  constructor(scope: NodeScope, definition: TimeScaleNode<GraphParameters>) {
    super(scope, 'timeScale');
    this.addChild(scope.input('input', definition.input));
    this.scale = scope.operand('scale', definition.scale);
    if (!this.scale.isConstant || this.scale.read([]) < 0) this.children[0].putUnder(this.scale);
  }

  process(traversal: Traversal, at: number, delta: number, weight: number, motion: number): void {
    traversal.visit(this.children[0], at, this.moved(traversal.state, at, delta), weight, motion);
  }

  override time(traversal: Traversal, at: number): void {
    super.time(traversal, at);
    traversal.timing.scale(this.scale.read(traversal.state));
  }

  override moved(state: readonly number[], _at: number, delta: number): number {
    return mulFixed(delta, this.scale.read(state));
  }
}

export class TimeSeek extends Node {
  private readonly to: Operand;
  private readonly when: Parameter | undefined;

  constructor(scope: NodeScope, definition: TimeSeekNode<GraphParameters>) {
    super(scope, 'timeSeek');
    this.addChild(scope.input('input', definition.input));
    this.to = scope.operand('to', definition.to);
    this.when = scope.flag('when', definition.when);
  }

  override start(traversal: Traversal, at: number): void {
    super.start(traversal, at);
    if (!this.when || traversal.state[this.when.slot])
      traversal.seekExternally(this, at, this.to.read(traversal.state));
  }

  process(traversal: Traversal, at: number, delta: number, weight: number, motion: number): void {
    if (traversal.advancing && this.when && traversal.state[this.when.slot])
      traversal.seekExternally(this, at, this.to.read(traversal.state));
    else traversal.visit(this.children[0], at, delta, weight, motion);
  }
}
