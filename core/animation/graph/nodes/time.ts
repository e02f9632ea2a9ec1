import type { Scope } from '../builder.ts';
import type { TimeScaleNode, TimeSeekNode } from '../definition/nodes.ts';
import type { GraphParameters } from '../definition/parameters.ts';
import { Node } from '../runtime/node.ts';
import type { Operand, Parameter } from '../runtime/parameters.ts';
import { times } from '../runtime/timing.ts';
import type { Run } from '../runtime/traversal.ts';

export class TimeScale extends Node {
  private readonly scale: Operand;

  constructor(scope: Scope, definition: TimeScaleNode<GraphParameters>) {
    super(scope, 'timeScale');
    this.adopt(scope.input('input', definition.input));
    this.scale = scope.operand('scale', definition.scale);
  }

  process(run: Run, at: number, delta: number, weight: number, motion: number): void {
    run.visit(this.children[0], at, this.moved(run.state, at, delta), weight, motion);
  }

  override time(run: Run, at: number): void {
    super.time(run, at);
    run.timing.scale(this.scale.read(run.state));
  }

  override moved(state: readonly number[], _at: number, delta: number): number {
    return times(delta, this.scale.read(state));
  }
}

export class TimeSeek extends Node {
  private readonly to: Operand;
  private readonly when: Parameter | undefined;

  constructor(scope: Scope, definition: TimeSeekNode<GraphParameters>) {
    super(scope, 'timeSeek');
    this.adopt(scope.input('input', definition.input));
    this.to = scope.operand('to', definition.to);
    this.when = scope.flag('when', definition.when);
  }

  override start(run: Run, at: number): void {
    super.start(run, at);
    if (!this.when || run.state[this.when.slot]) this.seek(run, at, this.to.read(run.state));
  }

  process(run: Run, at: number, delta: number, weight: number, motion: number): void {
    if (run.advancing && this.when && run.state[this.when.slot]) this.seek(run, at, this.to.read(run.state));
    else run.visit(this.children[0], at, delta, weight, motion);
  }
}
