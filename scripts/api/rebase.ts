// Two whole APIs can't be compared by assignability: once `Game` gains a member, no function takes the old `Game`, and
// no `Fx` is the other's. So each released declaration is compared by itself, with today's types for those it mentions.
import { ts } from './compiler.ts';
import { type Declaration, type Declarations, isType } from './declarations.ts';

/** The released declarations, as a module that imports today's as `now`. */
export interface Rebased {
  readonly text: string;
  /** Today's declarations, with their unique symbols exported. */
  readonly now: string;
  /** What a released declaration is called in `text`. */
  nameOf(name: string): string;
}

type Edit = readonly [start: number, end: number, text: string];

const RESHAPERS: readonly string[] = ['Omit', 'Pick', 'Partial', 'Required'];

const isUniqueSymbol = (node: Declaration): boolean =>
  ts.isVariableDeclaration(node) && node.type?.getText() === 'unique symbol';

/** The names of the types whose members a declaration inherits. */
function basesOf(node: ts.Node): ts.Node[] {
  if (ts.isHeritageClause(node)) return node.types.flatMap(basesOf);
  if (!ts.isExpressionWithTypeArguments(node) && !ts.isTypeReferenceNode(node)) return [];
  const name = ts.isTypeReferenceNode(node) ? node.typeName : node.expression;
  return RESHAPERS.includes(name.getText()) && node.typeArguments ? basesOf(node.typeArguments[0]) : [name];
}

/** Generic methods are left to the compiler, which lets a method's parameters narrow, but not a property's. */
function methodsAsProperties({ members }: ts.InterfaceDeclaration): Edit[] {
  const methods = members.filter(ts.isMethodSignature);
  return methods.flatMap((method): Edit[] => {
    const overloads = methods.filter(({ name }) => name.getText() === method.name.getText());
    if (!overloads.some(({ typeParameters }) => typeParameters)) return [];
    const head = method.getText().slice(0, (method.questionToken ?? method.name).end - method.getStart());
    const opening = method === overloads[0] ? `readonly ${head}: { ` : '';
    const closing = method === overloads.at(-1) ? ' };' : '';
    return [[method.getStart(), method.end, opening + method.getText().slice(head.length) + closing]];
  });
}

export function rebase(released: Declarations, current: Declarations): Rebased {
  const replacements = new Map<string, string>();
  for (const [path, name] of released.exports) {
    const today = current.named.get(current.exports.get(path) ?? '');
    if (released.named.get(name)?.some(isType) && today?.some(isType)) replacements.set(name, path);
  }
  const symbols = [...released.named.keys()].filter((name) => current.named.get(name)?.some(isUniqueSymbol));
  for (const name of symbols) replacements.set(name, name);
  const nameOf = (name: string): string => (replacements.has(name) ? `Released$${name}` : name);
  const rename = (node: ts.Node): Edit => [node.getStart(), node.end, nameOf(node.getText())];

  const edits = [...released.named.values()].flat().flatMap((node) => {
    const bases = ts.isInterfaceDeclaration(node) || ts.isClassDeclaration(node) ? (node.heritageClauses ?? []) : [];
    const names = [node.name ?? [], bases.flatMap(basesOf)].flat();
    return [...names.map(rename), ...(ts.isInterfaceDeclaration(node) ? methodsAsProperties(node) : [])];
  });
  let { text } = released.file;
  for (const [start, end, insert] of edits.sort(([a], [b]) => b - a))
    text = text.slice(0, start) + insert + text.slice(end);
  const aliases = [...replacements].map(([name, path]) => `import ${name} = now.${path};`);
  return {
    text: ["import * as now from './now.js';", ...aliases, text].join('\n'),
    now: `${current.file.text}\nexport { ${symbols.join(', ')} };`,
    nameOf,
  };
}
