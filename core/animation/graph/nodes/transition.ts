import { show, suggest } from '../../../base/support/errors.ts';
import type { NodeScope } from '../builder.ts';
import type { TransitionNode } from '../definition/nodes.ts';
import type { GraphParameters } from '../definition/parameters.ts';
import { readDuration } from '../runtime/duration.ts';
import { compileFadeCurve } from '../runtime/fade-curve.ts';
import type { Node } from '../runtime/node.ts';
import type { Operand } from '../runtime/parameters.ts';
import type { Traversal } from '../runtime/traversal.ts';
import { activateBelow, CROSS_FADER_SIZE, CrossFader } from './cross-fader.ts';

export class Transition extends CrossFader {
  private readonly names: readonly string[];
  private readonly fade: Operand;
  private readonly advances: readonly boolean[];
  /** The slot of the parameter that selects, or -1, and its value for each input. */
  private readonly selector: number;
  private readonly selections: readonly number[];

  constructor(scope: NodeScope, definition: TransitionNode<GraphParameters>) {
    super(scope, 'transition', definition, CROSS_FADER_SIZE);
    const { inputs = {}, select, autoAdvance = [] } = definition;
    const names = Object.keys(inputs);
    if (names.length === 0) scope.fail('has no inputs; give it at least one');
    this.names = names;
    this.addChildren(names.map((name) => scope.input(name, inputs[name])));
    this.fade = scope.duration('fade', definition.fade);
    this.curves[0] = compileFadeCurve(scope, definition.curve);
    const selector = select === undefined ? undefined : scope.parameter('select', select, ['choice', 'integer']);
    for (const name of [...autoAdvance, ...(selector?.choices ?? [])]) {
      if (!names.includes(name)) scope.fail(`has no input ${show(name)}${suggest(name, names)}`);
    }
    this.advances = names.map((name) => autoAdvance.includes(name));
    this.selector = selector?.slot ?? -1;
    this.selections = names.map((name, i) => (selector?.kind === 'choice' ? selector.choices.indexOf(name) : i));
    const missing = names[this.selections.indexOf(-1)];
    if (missing) scope.fail(`has the input ${show(missing)}; add it to the choices of ${show(select)}`);
  }

  private selected(state: readonly number[]): number {
    return this.selector < 0 ? -1 : this.selections.indexOf(state[this.selector]);
  }

  override start(traversal: Traversal, at: number): void {
    this.switchTo(traversal, at, Math.max(0, this.selected(traversal.state)), 0);
  }

  jump(
    traversal: Traversal,
    at: number,
    child: number,
    fade = readDuration(this.fade, traversal.state),
    playsOut = false,
  ): void {
    if (this.selector >= 0) traversal.state[this.selector] = this.selections[child];
    this.switchTo(traversal, at, child, fade, 0, playsOut);
  }

  travel(traversal: Traversal, at: number, target: Node): void {
    const child = this.childToward(target);
    if (child === this.current(traversal.state, at)) return;
    this.jump(traversal, at, child);
    activateBelow(traversal, this, at, target);
  }

  next(traversal: Traversal, at: number, playsOut = false): void {
    this.jump(traversal, at, (this.current(traversal.state, at) + 1) % this.children.length, undefined, playsOut);
  }

  override react(traversal: Traversal, at: number): void {
    const current = this.current(traversal.state, at);
    const selected = this.selected(traversal.state);
    if (selected >= 0 && selected !== current) this.jump(traversal, at, selected);
    else if (this.advances[current] && !this.isFading(traversal.state, at)) {
      if (this.isEnding(traversal, at, readDuration(this.fade, traversal.state), this.inertial))
        this.next(traversal, at, true);
    }
    this.reactCurrent(traversal, at);
  }

  override nameOf(child: number): string {
    return this.names[child] ?? '';
  }
}
