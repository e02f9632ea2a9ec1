import { ts } from './compiler.ts';
import { type Declarations, isValue } from './declarations.ts';
import { MADE_BY_SDK, OPEN } from './policy.ts';

/**
 * The way that values of a type travel. The SDK must still accept all that is `taken` from users, and keep its promises
 * about what is `given` to them. An `open` type is given, but may widen.
 */
export type Flow = 'taken' | 'given' | 'open';

/** Arguments travel against the function that takes them. */
export const reverse = (flow: Flow): Flow => (flow === 'taken' ? 'given' : 'taken');

/** The flows of each declaration, found by following the exported values' signatures. */
export function findFlows({ named, exports }: Declarations): Map<string, Set<Flow>> {
  const flows = new Map<string, Set<Flow>>();

  function reach(name: string, arriving: Flow): void {
    const made = arriving === 'taken' && MADE_BY_SDK.has(name);
    const flow = made ? 'given' : arriving === 'given' && OPEN.has(name) ? 'open' : arriving;
    const known = flows.get(name) ?? new Set();
    if (known.has(flow)) return;
    flows.set(name, known.add(flow));
    for (const declaration of named.get(name) ?? []) visit(declaration, flow);
  }

  function visit(node: ts.Node, flow: Flow): void {
    if (ts.isTypeReferenceNode(node)) reach(node.typeName.getText(), flow);
    if (ts.isExpressionWithTypeArguments(node)) reach(node.expression.getText(), flow);
    node.forEachChild((child) => {
      const isArgument = ts.isFunctionLike(node) && (ts.isParameter(child) || ts.isTypeParameterDeclaration(child));
      visit(child, isArgument ? reverse(flow) : flow);
    });
  }

  for (const name of exports.values()) if (named.get(name)?.some(isValue)) reach(name, 'given');
  // No signature says how the rest are used, so they are held to both.
  for (const name of [...exports.values()].filter((name) => !flows.has(name))) {
    reach(name, 'given');
    reach(name, 'taken');
  }
  return flows;
}
