import { isType, parseDeclarations } from './declarations.ts';

/** The types that public signatures mention and that no entry point exports, so that users can't name them. */
export function unexportedTypes(declarations: string): string[] {
  const { named, exports } = parseDeclarations(declarations);
  const exported = new Set(exports.values());
  return [...named].flatMap(([name, nodes]) => (nodes.some(isType) && !exported.has(name) ? name : [])).sort();
}
