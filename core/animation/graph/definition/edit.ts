import { show, suggest } from '../../../base/support/errors.ts';
import { mapValues } from '../../../base/support/map-values.ts';
import type { BlendTreeNode, GraphNode, StateMachineNode, StateTransition } from './nodes.ts';

type Named<Value> = Readonly<Record<string, Value>>;
type Inputs<P> = Named<GraphNode<P> | undefined>;

/** `connect` uses this name for a tree's output, so no node may have it. */
const OUTPUT = 'output';

const INPUT_FIELDS: Named<readonly string[]> = {
  oneShot: ['base', 'shot'],
  mix: ['base', 'add'],
  blend2: ['a', 'b'],
  blend3: ['minus', 'base', 'plus'],
  blend4: ['a', 'b', 'c', 'd'],
  timeScale: ['input'],
  timeSeek: ['input'],
};

/** A record with one key renamed, or removed if `newName` is undefined. The order is kept. */
function renamed<Value>(record: Named<Value>, name: string, newName: string | undefined): Named<Value> {
  return Object.fromEntries(
    Object.entries(record).flatMap(([key, value]) => renamedIn([key], name, newName).map((kept) => [kept, value])),
  );
}

function renamedIn(names: readonly string[], name: string, newName: string | undefined): string[] {
  return names.flatMap((other) => (other !== name ? other : (newName ?? [])));
}

function requireKnown(record: Named<unknown>, what: string, name: string): void {
  if (Object.hasOwn(record, name)) return;
  throw new Error(`there is no ${what} ${show(name)}${suggest(String(name), Object.keys(record))}`);
}

function requireFree(record: Named<unknown>, what: string, name: string): void {
  if (!Object.hasOwn(record, name) && !(what === 'node' && name === OUTPUT)) return;
  throw new Error(`the ${what} name ${show(name)} is taken; choose another`);
}

/** A node's inputs in order, each with what is connected to it. */
export function inputsOf<P>(node: GraphNode<P>): { readonly [input: string]: GraphNode<P> | undefined } {
  if (typeof node === 'string') return {};
  if (node.type === 'transition') return node.inputs;
  const given = ('inputs' in node ? node.inputs : typeof node.type === 'string' ? node : {}) as Inputs<P> | undefined;
  const names = typeof node.type === 'string' ? INPUT_FIELDS[node.type] : node.type.inputs;
  return Object.fromEntries((names ?? []).map((name) => [name, given?.[name]]));
}

function withInputs<P>(node: GraphNode<P>, inputs: Inputs<P>): GraphNode<P> {
  if (typeof node === 'string') return node;
  const listsInputs = node.type === 'transition' || typeof node.type !== 'string';
  return { ...node, ...(listsInputs ? { inputs } : inputs) } as GraphNode<P>;
}

function renameInTree<P>(tree: BlendTreeNode<P>, name: string, newName: string | undefined): BlendTreeNode<P> {
  requireKnown(tree.nodes, 'node', name);
  const relinkInputs = (node: GraphNode<P>): GraphNode<P> => withInputs(node, mapValues(inputsOf(node), relink));
  const relink = (input?: GraphNode<P>): GraphNode<P> | undefined =>
    input === name ? newName : input && relinkInputs(input);
  return { ...tree, nodes: mapValues(renamed(tree.nodes, name, newName), relinkInputs), output: relink(tree.output) };
}

/** The names of a tree's nodes, or of a machine's states. */
export function listNodes<P>(holder: BlendTreeNode<P> | StateMachineNode<P>): string[] {
  return Object.keys(holder.type === 'blendTree' ? holder.nodes : holder.states);
}

/** Every input in a tree that names a node or a clip. */
export function listConnections<P>(tree: BlendTreeNode<P>): { from: string; to: string; input: string }[] {
  const consumers = { ...mapValues(tree.nodes, inputsOf), [OUTPUT]: { [OUTPUT]: tree.output } };
  return Object.entries<Inputs<P>>(consumers).flatMap(([to, inputs]) =>
    Object.entries(inputs).flatMap(([input, from]) => (typeof from === 'string' ? { from, to, input } : [])),
  );
}

/** Adds a node. Its inputs can be connected later. */
export function addNode<P>(tree: BlendTreeNode<P>, name: string, node: GraphNode<NoInfer<P>>): BlendTreeNode<P> {
  requireFree(tree.nodes, 'node', name);
  return { ...tree, nodes: { ...tree.nodes, [name]: node } };
}

/** Puts another node in the place of one. What it feeds stays connected. */
export function replaceNode<P>(tree: BlendTreeNode<P>, name: string, node: GraphNode<NoInfer<P>>): BlendTreeNode<P> {
  requireKnown(tree.nodes, 'node', name);
  return { ...tree, nodes: { ...tree.nodes, [name]: node } };
}

/** Removes a node, and disconnects what it fed. */
export function removeNode<P>(tree: BlendTreeNode<P>, name: string): BlendTreeNode<P> {
  return renameInTree(tree, name, undefined);
}

/** Renames a node, and keeps its connections. */
export function renameNode<P>(tree: BlendTreeNode<P>, name: string, newName: string): BlendTreeNode<P> {
  if (newName !== name) requireFree(tree.nodes, 'node', newName);
  return renameInTree(tree, name, newName);
}

function setConnection<P>(
  tree: BlendTreeNode<P>,
  from: string | undefined,
  to: string,
  input?: string,
): BlendTreeNode<P> {
  if (to === OUTPUT) return { ...tree, output: from };
  requireKnown(tree.nodes, 'node', to);
  const node = tree.nodes[to];
  const inputs = inputsOf(node);
  const name = input ?? Object.keys(inputs)[0] ?? '';
  const grows = from !== undefined && input !== undefined && typeof node !== 'string' && node.type === 'transition';
  if (!grows) requireKnown(inputs, `input of node ${show(to)} named`, name);
  return replaceNode(tree, to, withInputs(node, { ...inputs, [name]: from }));
}

/** Feeds a node into an input of another, by default its first, or into `'output'`. A transition gains the input. */
export function connect<P>(tree: BlendTreeNode<P>, from: string, to: string, input?: string): BlendTreeNode<P> {
  requireKnown(tree.nodes, 'node', from);
  return setConnection(tree, from, to, input);
}

/** Leaves an input, or `'output'`, with nothing connected. */
export function disconnect<P>(tree: BlendTreeNode<P>, to: string, input?: string): BlendTreeNode<P> {
  return setConnection(tree, undefined, to, input);
}

function changeInput<P>(tree: BlendTreeNode<P>, name: string, input: string, newName?: string): BlendTreeNode<P> {
  requireKnown(tree.nodes, 'node', name);
  const node = tree.nodes[name];
  if (typeof node === 'string' || node.type !== 'transition') {
    throw new Error(`the inputs of node ${show(name)} are fixed; only a transition's can be renamed or removed`);
  }
  requireKnown(node.inputs, `input of node ${show(name)} named`, input);
  if (newName !== undefined && newName !== input) requireFree(node.inputs, 'input', newName);
  const autoAdvance = node.autoAdvance && renamedIn(node.autoAdvance, input, newName);
  return replaceNode(tree, name, { ...node, inputs: renamed(node.inputs, input, newName), autoAdvance });
}

/** Removes an input of a transition node. */
export function removeInput<P>(tree: BlendTreeNode<P>, node: string, input: string): BlendTreeNode<P> {
  return changeInput(tree, node, input);
}

/** Renames an input of a transition node. */
export function renameInput<P>(tree: BlendTreeNode<P>, node: string, input: string, newName: string): BlendTreeNode<P> {
  return changeInput(tree, node, input, newName);
}

function renameInMachine<P>(machine: StateMachineNode<P>, name: string, newName?: string): StateMachineNode<P> {
  requireKnown(machine.states, 'state', name);
  const transitions = machine.transitions?.flatMap((transition) => {
    const [to] = renamedIn([transition.to], name, newName);
    const sources = renamedIn([transition.from].flat(), name, newName);
    const from = typeof transition.from === 'string' ? sources[0] : sources;
    return to === undefined || sources.length === 0 ? [] : { ...transition, from, to };
  });
  const end = machine.end && renamedIn(machine.end, name, newName);
  const start = machine.start === name ? newName : machine.start;
  return { ...machine, states: renamed(machine.states, name, newName), start, end, transitions };
}

/** Adds a state to a machine. */
export function addState<P>(
  machine: StateMachineNode<P>,
  name: string,
  node: GraphNode<NoInfer<P>>,
): StateMachineNode<P> {
  requireFree(machine.states, 'state', name);
  return { ...machine, states: { ...machine.states, [name]: node } };
}

/** Removes a state, with its transitions. */
export function removeState<P>(machine: StateMachineNode<P>, name: string): StateMachineNode<P> {
  return renameInMachine(machine, name);
}

/** Renames a state, also in the transitions. */
export function renameState<P>(machine: StateMachineNode<P>, name: string, newName: string): StateMachineNode<P> {
  if (newName !== name) requireFree(machine.states, 'state', newName);
  return renameInMachine(machine, name, newName);
}

/** Adds a transition, after the others. */
export function addTransition<P>(
  machine: StateMachineNode<P>,
  transition: StateTransition<NoInfer<P>>,
): StateMachineNode<P> {
  const sources = transition.from === '*' ? [] : [transition.from].flat();
  for (const name of [...sources, transition.to]) requireKnown(machine.states, 'state', name);
  return { ...machine, transitions: [...(machine.transitions ?? []), transition] };
}

/** Removes every transition from one state, or from `'*'`, to another. */
export function removeTransition<P>(machine: StateMachineNode<P>, from: string, to: string): StateMachineNode<P> {
  let found = false;
  const others = listNodes(machine).filter((name) => name !== to);
  const transitions = machine.transitions?.flatMap((transition) => {
    const sources = transition.from === '*' && from !== '*' ? others : [transition.from].flat();
    if (transition.to !== to || !sources.includes(from)) return transition;
    found = true;
    return sources.length > 1 ? { ...transition, from: sources.filter((name) => name !== from) } : [];
  });
  if (!found) throw new Error(`there is no transition from ${show(from)} to ${show(to)} to remove`);
  return { ...machine, transitions };
}
