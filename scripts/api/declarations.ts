import { ts } from './compiler.ts';

export type TypeDeclaration = ts.InterfaceDeclaration | ts.TypeAliasDeclaration | ts.ClassDeclaration;
export type Declaration = TypeDeclaration | ts.FunctionDeclaration | ts.VariableDeclaration;

/** The parsed `declarations` of an extracted API. */
export interface Declarations {
  readonly file: ts.SourceFile;
  /** By name in the file. A name has several if it is overloaded, or both a value and a type. */
  readonly named: ReadonlyMap<string, readonly Declaration[]>;
  /** The name in the file of each export, by a path such as `tickback.fx.add`. */
  readonly exports: ReadonlyMap<string, string>;
}

export const isType = (node: ts.Node): node is TypeDeclaration =>
  ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isClassDeclaration(node);

export const isValue = (node: Declaration): boolean => ts.isClassDeclaration(node) || !isType(node);

function declarationsIn(statement: ts.Statement): readonly Declaration[] {
  if (ts.isVariableStatement(statement)) return statement.declarationList.declarations;
  return isType(statement) || ts.isFunctionDeclaration(statement) ? [statement] : [];
}

const specifiersIn = (statements: readonly ts.Statement[]): ts.ExportSpecifier[] =>
  statements
    .filter(ts.isExportDeclaration)
    .flatMap(({ exportClause }) => (exportClause && ts.isNamedExports(exportClause) ? exportClause.elements : []));

export function parseDeclarations(text: string): Declarations {
  const file = ts.createSourceFile('api.d.ts', text, ts.ScriptTarget.Latest, true);
  const named = new Map<string, Declaration[]>();
  for (const declaration of file.statements.flatMap(declarationsIn)) {
    const name = declaration.name?.getText() ?? '';
    named.set(name, [...(named.get(name) ?? []), declaration]);
  }
  const namespaces = new Map(file.statements.filter(ts.isModuleDeclaration).map(({ name, body }) => [name.text, body]));
  const exports = new Map<string, string>();
  function addExports(prefix: string, statements: readonly ts.Statement[]): void {
    for (const { name, propertyName = name } of specifiersIn(statements)) {
      const body = namespaces.get(propertyName.text);
      if (body && ts.isModuleBlock(body)) addExports(`${prefix}${name.text}.`, body.statements);
      else exports.set(prefix + name.text, propertyName.text);
    }
  }
  addExports('', file.statements);
  return { file, named, exports };
}
