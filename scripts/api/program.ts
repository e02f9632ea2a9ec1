import { fileURLToPath } from 'node:url';
import { ts } from './compiler.ts';

const OPTIONS: ts.CompilerOptions = {
  strict: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  types: [],
};

/** The standard library and three.js take longer to parse than all the rest takes to check. */
const libraries = new Map<string, ts.SourceFile | undefined>();

/** Compiles files that exist only in memory, as if they were in this folder. `main` is the first of them. */
export function compile(files: Readonly<Record<string, string>>): { program: ts.Program; main: ts.SourceFile } {
  const pathOf = (name: string): string => fileURLToPath(new URL(name, import.meta.url)).replaceAll('\\', '/');
  const texts = new Map(Object.entries(files).map(([name, text]) => [pathOf(name), text]));
  const disk = ts.createCompilerHost(OPTIONS);
  const program = ts.createProgram([...texts.keys()], OPTIONS, {
    ...disk,
    fileExists: (path) => texts.has(path) || disk.fileExists(path),
    getSourceFile(path, options) {
      const text = texts.get(path);
      if (text !== undefined) return ts.createSourceFile(path, text, options);
      if (!libraries.has(path)) libraries.set(path, disk.getSourceFile(path, options));
      return libraries.get(path);
    },
  });
  return { program, main: program.getSourceFile(program.getRootFileNames()[0]) as ts.SourceFile };
}
