import { contentHash } from '../../base/state/hash.ts';
import { requireFields } from '../../base/support/checks.ts';
import { show, suggest } from '../../base/support/errors.ts';
import type { Rig } from '../rig/rig.ts';
import { GraphBuilder, NodeScope } from './builder.ts';
import { type BuiltInNode, COMMON_FIELDS, CUSTOM_FIELDS, NODE_FIELDS } from './definition/fields.ts';
import type { CustomGraphNode, GraphDefinition, GraphNode } from './definition/nodes.ts';
import type { GraphParameters } from './definition/parameters.ts';
import { CompiledGraph } from './graph.ts';
import type { Graph } from './graph-types.ts';
import { Blend2, Blend3, Blend4 } from './nodes/blend.ts';
import { BlendSpace } from './nodes/blend-space.ts';
import { ClipPlayer } from './nodes/clip.ts';
import { CustomNode } from './nodes/custom.ts';
import { OneShot } from './nodes/one-shot.ts';
import { StateMachine } from './nodes/state-machine.ts';
import { TimeScale, TimeSeek } from './nodes/time.ts';
import { Transition } from './nodes/transition.ts';
import { BlendTree } from './nodes/tree.ts';
import type { Node } from './runtime/node.ts';

const NODE_CLASSES: { [Kind in BuiltInNode as Kind['type']]: new (scope: NodeScope, definition: Kind) => Node } = {
  clip: ClipPlayer,
  oneShot: OneShot,
  mix: Blend2,
  blend2: Blend2,
  blend3: Blend3,
  blend4: Blend4,
  timeScale: TimeScale,
  timeSeek: TimeSeek,
  transition: Transition,
  blendSpace1D: BlendSpace,
  blendSpace2D: BlendSpace,
  blendTree: BlendTree,
  stateMachine: StateMachine,
};

function compileNode(scope: NodeScope, definition: GraphNode): Node {
  if (typeof definition === 'string') return new ClipPlayer(scope, { type: 'clip', clip: definition });
  const type = definition?.type;
  if (!type) scope.fail(`must be a clip's name or an object with a type, not ${show(definition)}`);
  if (typeof type !== 'object' && !Object.hasOwn(NODE_CLASSES, type)) {
    scope.fail(`has the unknown type ${show(type)}${suggest(String(type), Object.keys(NODE_CLASSES))}`);
  }
  requireFields(scope.label, definition, [
    ...(typeof type === 'object' ? CUSTOM_FIELDS : NODE_FIELDS[type]),
    ...COMMON_FIELDS,
  ]);
  if (typeof type === 'object') return new CustomNode(scope, definition as CustomGraphNode);
  return new NODE_CLASSES[type](scope, definition as never);
}

/** A definition without its functions, whose text bundlers rewrite, and without fields that are undefined. */
function hashable(value: unknown): unknown {
  if (typeof value === 'function') return 'function';
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(hashable);
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return Object.fromEntries(fields.map(([key, field]) => [key, hashable(field)]));
}

/** Checks a graph against a rig, and infers the types of its parameters. List the result in the game's `definitions`. */
export function compileGraph<const P extends GraphParameters = Record<never, never>>(
  rig: Rig,
  definition: GraphDefinition<P>,
): Graph<P> {
  if (!Array.isArray(rig?.clips)) throw new TypeError(`compileGraph needs a rig first, not ${show(rig)}`);
  requireFields('a graph', definition, ['parameters', 'root']);
  const builder = new GraphBuilder(rig, compileNode);
  for (const [name, parameter] of Object.entries(definition.parameters ?? {})) {
    if (name.includes('/')) throw new Error(`graph parameter ${show(name)} can't have "/" in its name; rename it`);
    builder.declare(name, parameter);
  }
  const root = definition.root as GraphNode;
  compileNode(new NodeScope(builder, '', '', undefined, root), root);
  // A hash ignores the order of keys, but that of states, inputs and parameters matters.
  const order = [builder.nodes.map(({ path }) => path), builder.nodes.map(namesIn), [...builder.parameters.keys()]];
  return new CompiledGraph(builder, contentHash([rig.hash, hashable(definition), order])) as unknown as Graph<P>;
}

function namesIn(node: Node): string[] {
  return node instanceof Transition ? node.children.map((_, i) => node.nameOf(i)) : [];
}
