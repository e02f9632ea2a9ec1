import type { Fx } from '../../../base/math/scalar.ts';
import type { Triple } from '../../../base/math/types.ts';
import { show, suggest } from '../../../base/support/errors.ts';
import type { Clip } from '../../clip/clip.ts';
import type { NodeScope } from '../builder.ts';
import type { GraphNodeType } from '../definition/custom-nodes.ts';
import type { CustomGraphNode } from '../definition/nodes.ts';
import type { GraphParameters } from '../definition/parameters.ts';
import { compileFilter, type Filter } from '../runtime/filter.ts';
import { Node } from '../runtime/node.ts';
import type { Parameter } from '../runtime/parameters.ts';
import { declareParameter, encodeDefined, scalarsOf } from '../runtime/parameters.ts';
import { FOREVER } from '../runtime/timing.ts';
import type { Traversal } from '../runtime/traversal.ts';
import { BLENDED, CustomNodeContext } from './custom-context.ts';

/** `BLENDED` has a bit for each child, and every engine keeps 30 bits unboxed. */
const MAX_CHILDREN = 30;

/** Checks a kind of node of your own, and infers the types of its parameters and inputs. */
export function defineGraphNode<
  const P extends GraphParameters = Record<never, never>,
  const Input extends string = never,
  const Child extends string = never,
>(type: GraphNodeType<P, Input, Child>): GraphNodeType {
  const { name, inputs = [], children = {}, parameters = {}, readOnly = [] } = type;
  if (typeof name !== 'string' || name === '') {
    throw new TypeError(`a node type needs a name such as "sway@1", not ${show(name)}`);
  }
  const what = `node type ${show(name)}`;
  if (typeof type.process !== 'function') throw new TypeError(`${what} needs a function named process`);
  const names = [...inputs, ...Object.keys(children)];
  const twice = names.find((input, i) => names.indexOf(input) < i);
  if (twice) throw new Error(`${what} has two inputs or children named ${show(twice)}; rename one`);
  if (names.length > MAX_CHILDREN) throw new RangeError(`${what} has over ${MAX_CHILDREN} inputs and children`);
  const unknown = readOnly.find((parameter) => !Object.hasOwn(parameters, parameter));
  if (unknown) throw new Error(`${what} has no parameter ${show(unknown)}${suggest(unknown, Object.keys(parameters))}`);
  return Object.freeze({ ...type }) as unknown as GraphNodeType;
}

export class CustomNode extends Node {
  readonly kind: GraphNodeType;
  readonly filter: Filter | null;
  readonly inputs: readonly string[];
  readonly minKeyWeight: number;
  /** The rig's clips. Of two with one name, the first. */
  readonly clips: ReadonlyMap<string, Clip>;
  /** Parameters that are the graph's, by the names that the type gives them. */
  readonly shared = new Map<string, Parameter>();
  /** Read-only parameters, whose slots count from the node's memory. */
  readonly memory = new Map<string, Parameter>();

  constructor(scope: NodeScope, definition: CustomGraphNode) {
    super(scope, definition.type.name, 1);
    const { inputs = [], children = {} } = defineGraphNode(definition.type);
    this.kind = definition.type;
    this.minKeyWeight = scope.minKeyWeight;
    this.filter = compileFilter(scope, definition.filter, 'pass');
    this.declareParameters(scope, definition);
    for (const name of Object.keys(definition.inputs ?? {})) scope.oneOf('input', name, inputs);
    for (const name of inputs) this.addChild(scope.input(name, definition.inputs?.[name]));
    for (const [name, child] of Object.entries(children)) this.addChild(scope.child(name, child));
    this.inputs = [...inputs, ...Object.keys(children)];
    this.clips = new Map([...scope.rig.clips].reverse().map((clip) => [clip.name, clip]));
    // A node with no inputs may play any clip.
    this.hasRootMotion ||= this.inputs.length === 0 && scope.rig.rootMotion !== null;
  }

  private declareParameters(scope: NodeScope, { type, parameters: given = {} }: CustomGraphNode): void {
    const { parameters = {}, readOnly = [] } = type;
    for (const name of Object.keys(given)) scope.oneOf('parameter', name, Object.keys(parameters));
    for (const [name, byType] of Object.entries(parameters)) {
      const value = given[name];
      const isVector = typeof byType === 'object' && byType !== null && 'vector' in byType;
      const shares = typeof value === 'object' && value !== null && 'parameter' in value;
      const declared = isVector && value !== undefined && !shares ? { vector: value as Triple } : byType;
      const own = declareParameter(scope.pathOf(name), declared, this.size);
      if (shares) {
        const shared = scope.parameter(name, value.parameter, [own.kind]);
        if (readOnly.includes(name)) scope.fail(`can't share its read-only parameter ${show(name)}`);
        this.shared.set(name, shared);
        continue;
      }
      const initial = value === undefined || isVector ? own.initial : encodeDefined(own, value);
      if (!readOnly.includes(name)) this.shared.set(name, scope.builder.declare(own.name, declared, initial));
      else {
        this.memory.set(name, { ...own, initial });
        this.size += scalarsOf(own).length;
      }
    }
  }

  private contextOf(traversal: Traversal): CustomNodeContext {
    traversal.nodeScratch[this.id] ??= new CustomNodeContext(this, traversal);
    return traversal.nodeScratch[this.id] as CustomNodeContext;
  }

  override start(traversal: Traversal, at: number): void {
    for (const parameter of this.memory.values()) {
      for (const { slot, initial } of scalarsOf(parameter)) traversal.state[at + slot] = initial;
    }
    super.start(traversal, at);
  }

  process(traversal: Traversal, at: number, delta: number, weight: number, motion: number): void {
    if (traversal.advancing) traversal.state[at + BLENDED] = 0;
    this.captureEarly(traversal);
    this.kind.process(this.contextOf(traversal).open(at, traversal.advancing).forProcess(delta, weight, motion));
  }

  override react(traversal: Traversal, at: number): void {
    for (let i = 0; i < this.children.length; i++) {
      const child = this.children[i];
      if (child.reacts && traversal.state[at + BLENDED] & (1 << i)) child.react(traversal, at + this.offsets[i]);
    }
  }

  override seek(traversal: Traversal, at: number, time: number): void {
    this.captureEarly(traversal);
    if (this.kind.seek) this.kind.seek(this.contextOf(traversal).open(at, true), time as Fx, traversal.seeksExternally);
    else super.seek(traversal, at, time);
  }

  /**
   * Captures before the type's functions run, since they may restart an input whose capture track needs the old values.
   */
  private captureEarly(traversal: Traversal): void {
    if (traversal.advancing && this.captures) traversal.capture();
  }

  override time(traversal: Traversal, at: number): void {
    const { timing } = traversal;
    if (this.kind.time) {
      const { position, length, remaining, loops } = this.kind.time(this.contextOf(traversal).open(at, false));
      timing.setPlayhead(0, length, loops);
      timing.position = position;
      timing.remaining = Math.min(remaining, FOREVER);
    } else if (this.children.length > 0) super.time(traversal, at);
    else {
      timing.setPlayhead(0, 0, true);
      timing.remaining = FOREVER;
    }
  }

  override caption(traversal: Traversal, at: number): string {
    return this.kind.caption?.(this.contextOf(traversal).open(at, false)) ?? '';
  }
}
