import { type ESTree, parseSync, Visitor } from 'vite';

export interface Import {
  readonly file: string;
  readonly line: number;
  /** As written, with `*` for each part that is computed at run time. */
  readonly specifier: string;
  /** Whether the compiler erases it. `import { type A }` is not erased: it becomes `import {}` and loads the module. */
  readonly typeOnly: boolean;
}

function specifierOf(node: ESTree.Node): string {
  if (node.type === 'Literal') return String(node.value);
  if (node.type === 'TemplateLiteral') return node.quasis.map(({ value }) => value.cooked).join('*');
  return '*';
}

/** Every import of a file, in any syntax. Throws a SyntaxError if the file does not parse. */
export function parseImports(file: string, source: string): Import[] {
  const { program, errors } = parseSync(file, source);
  if (errors.length > 0) throw new SyntaxError(errors[0].message);

  const imports: Import[] = [];
  const add = (node: ESTree.Node | null | undefined, kind?: 'type' | 'value'): void => {
    if (!node) return;
    const line = source.slice(0, node.start).split('\n').length;
    imports.push({ file, line, specifier: specifierOf(node), typeOnly: kind === 'type' });
  };
  new Visitor({
    ImportDeclaration: (node) => add(node.source, node.importKind),
    ExportNamedDeclaration: (node) => add(node.source, node.exportKind),
    ExportAllDeclaration: (node) => add(node.source, node.exportKind),
    ImportExpression: (node) => add(node.source),
    TSImportType: (node) => add(node.source, 'type'),
    TSImportEqualsDeclaration: ({ moduleReference, importKind }) => {
      if (moduleReference.type === 'TSExternalModuleReference') add(moduleReference.expression, importKind);
    },
    CallExpression: ({ callee, arguments: [first] }) => {
      if (callee.type === 'Identifier' && callee.name === 'require') add(first);
    },
  }).visit(program);
  return imports;
}

export function describeImport({ file, line, specifier }: Import): string {
  return `${file}:${line} imports '${specifier}'`;
}
