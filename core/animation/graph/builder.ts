import { from } from '../../base/math/scalar.ts';
import { requireFlag, requireNumber } from '../../base/support/checks.ts';
import { show, suggest } from '../../base/support/errors.ts';
import type { Rig } from '../rig/rig.ts';
import type { GraphNode, NamedNodes, NodeBase } from './definition/nodes.ts';
import type { GraphParameter, GraphParameters } from './definition/parameters.ts';
import { MAX_FRAMES } from './runtime/duration.ts';
import type { Node } from './runtime/node.ts';
import { declareParameter, Operand, type Parameter, scalarsOf } from './runtime/parameters.ts';

/** A graph's state starts with the last delta and the pause flag. The parameters follow, and then the root's memory. */
export const LAST_DELTA = 0;
export const PAUSED = 1;
const HEADER_SIZE = 2;

/**
 * A node that feeds several inputs is compiled once for each, so without a limit a small definition could fill the
 * memory.
 */
const MAX_NODES = 10000;

/** What is gathered while one graph is compiled. */
export class GraphBuilder {
  readonly rig: Rig;
  readonly compile: (scope: NodeScope, definition: GraphNode) => Node;
  readonly nodes: Node[] = [];
  /** A vector is here, and so are its parts. */
  readonly parameters = new Map<string, Parameter>();
  /** The value slots that some capture track starts from. */
  readonly captureSlots: readonly number[];
  /** The size of a state before the root's memory. */
  size = HEADER_SIZE;
  /** Whether any fade is inertial. */
  hasInertia = false;

  constructor(rig: Rig, compile: GraphBuilder['compile']) {
    this.rig = rig;
    this.compile = compile;
    this.captureSlots = [...rig.restValues.keys()].filter((slot) =>
      rig.clips.some((clip) => clip.captures && clip.valueStarts[slot] < 0),
    );
  }

  /** Adds a parameter, or gives another default to one that an earlier use of the same node declared. */
  declare(name: string, declared: GraphParameter, initial?: number): Parameter {
    const known = this.parameters.get(name);
    const parameter = declareParameter(name, declared, known?.slot ?? this.size);
    const clash = parameter.parts.find((part) => !known && this.parameters.has(part.name))?.name;
    const isPart = this.parameters.get(name.slice(0, -2))?.parts.includes(known as Parameter);
    if (clash || isPart)
      throw new Error(`graph parameter ${show(clash ?? name)} is also a part of a vector; rename one`);
    if (!known) this.size += scalarsOf(parameter).length;
    this.parameters.set(name, { ...parameter, initial: initial ?? parameter.initial });
    for (const part of parameter.parts) this.parameters.set(part.name, part);
    return parameter;
  }
}

/** A blend tree whose nodes the inputs below it may name. */
export interface TreeScope {
  readonly scope: NodeScope;
  readonly nodes: NamedNodes<GraphParameters>;
  readonly used: Set<string>;
}

/** The place in a definition that is being compiled. Its checks name that place in their errors. */
export class NodeScope {
  readonly builder: GraphBuilder;
  readonly name: string;
  readonly path: string;
  readonly tree: TreeScope | undefined;
  /** The enclosing scope and this scope's definition, kept to detect cycles. */
  private readonly outer: NodeScope | undefined;
  private readonly definition: unknown;

  constructor(builder: GraphBuilder, name = '', path = '', outer?: NodeScope, definition?: unknown, tree?: TreeScope) {
    this.builder = builder;
    this.name = name;
    this.path = path;
    this.outer = outer;
    this.definition = definition;
    this.tree = tree;
  }

  get rig(): Rig {
    return this.builder.rig;
  }

  get label(): string {
    return this.path === '' ? "the graph's root" : `graph node ${show(this.path)}`;
  }

  pathOf(name: string): string {
    return this.path === '' ? name : `${this.path}/${name}`;
  }

  fail(problem: string): never {
    throw new Error(`${this.label} ${problem}`);
  }

  register(node: Node): number {
    if (this.builder.nodes.length >= MAX_NODES) this.fail(`takes the graph past ${MAX_NODES} nodes; split it`);
    return this.builder.nodes.push(node) - 1;
  }

  /** Compiles a state, a blend point or a child. It can't name the nodes of an enclosing blend tree. */
  child(name: string, definition: GraphNode): Node {
    return this.enter(this, name, definition, undefined);
  }

  /** Compiles an input, which may name a node of the tree that it is in. */
  input(name: string, definition: GraphNode | undefined, tree = this.tree): Node {
    if (definition === undefined || definition === null) {
      this.fail(`has nothing connected to its input ${show(name)}; give it a clip or a node`);
    }
    if (typeof definition !== 'string' || !tree) return this.enter(this, name, definition, tree);
    if (Object.hasOwn(tree.nodes, definition)) return this.treeNode(tree, definition);
    const clips = this.rig.clips.map((clip) => clip.name);
    if (clips.includes(definition)) return this.enter(this, name, definition, tree);
    const hint = suggest(definition, [...Object.keys(tree.nodes), ...clips]);
    this.fail(`has its input ${show(name)} connected to ${show(definition)}, which is no node and no clip${hint}`);
  }

  treeNode(tree: TreeScope, name: string): Node {
    tree.used.add(name);
    return this.enter(tree.scope, name, tree.nodes[name], tree);
  }

  private enter(owner: NodeScope, name: string, definition: GraphNode, tree: TreeScope | undefined): Node {
    if (name === '' || name === '*' || name.includes('/')) {
      owner.fail(`has a node named ${show(name)}; a name can't be empty or "*", or hold "/"`);
    }
    const scope = new NodeScope(this.builder, name, owner.pathOf(name), this, definition, tree);
    const chain = [name];
    for (let at: NodeScope | undefined = this; at && typeof definition === 'object'; at = at.outer) {
      chain.push(at.name);
      if (at.definition === definition) {
        at.fail(`feeds itself in a cycle: ${chain.map(show).join(' → ')}; disconnect one of them`);
      }
    }
    return this.builder.compile(scope, definition);
  }

  number(field: string, value: unknown, min?: number, max?: number): number {
    return from(requireNumber(`the ${field} of ${this.label}`, value, min, max));
  }

  /** A time that defaults to 0, or a number parameter. */
  duration(field: string, value: number | string | undefined): Operand {
    return typeof value === 'string'
      ? this.operand(field, value)
      : new Operand(-1, this.number(field, value ?? 0, 0, MAX_FRAMES));
  }

  /** Checks an `inertial` flag, and makes room in the state if it is set. */
  inertial(field: string, value: unknown, curve?: unknown): boolean {
    if (!requireFlag(`the ${field} of ${this.label}`, value ?? false)) return false;
    if (curve !== undefined) this.fail('has a curve on an inertial fade, which follows its own; remove one of the two');
    this.builder.hasInertia = true;
    return true;
  }

  /** The `minKeyWeight` of the nearest node that has one, from this one up. */
  get minKeyWeight(): number {
    const own = (this.definition as NodeBase | undefined)?.minKeyWeight;
    return own === undefined ? (this.outer?.minKeyWeight ?? 0) : this.number('minKeyWeight', own, 0, 1);
  }

  oneOf<const Choice extends string>(field: string, value: string, choices: readonly Choice[]): Choice {
    if (choices.includes(value as Choice)) return value as Choice;
    this.fail(`has the unknown ${field} ${show(value)}${suggest(String(value), choices)}`);
  }

  parameter(field: string, name: string, kinds?: readonly Parameter['kind'][]): Parameter {
    const { parameters } = this.builder;
    const parameter = parameters.get(name);
    if (!parameter) {
      this.fail(
        `reads the unknown parameter ${show(name)} for its ${field}${suggest(String(name), parameters.keys())}`,
      );
    }
    if (kinds && !kinds.includes(parameter.kind)) {
      this.fail(`needs a ${kinds.join(' or ')} parameter for its ${field}, but ${show(name)} is a ${parameter.kind}`);
    }
    return parameter;
  }

  operand(field: string, value: number | string): Operand {
    return typeof value === 'string'
      ? new Operand(this.parameter(field, value, ['number']).slot, 0)
      : new Operand(-1, this.number(field, value));
  }

  flag(field: string, name: string | undefined): Parameter | undefined {
    return name === undefined ? undefined : this.parameter(field, name, ['boolean', 'trigger']);
  }
}
