import { posix } from 'node:path';
import { entryPoints } from '../source-aliases.ts';
import { type Dependency, findCircles } from './circles.ts';
import { LAYERS, layerOf } from './layers.ts';
import { describeImport, type Import, parseImports } from './parse.ts';

interface Resolved {
  /** What the importer's layer must list: a layer, an entry point or a package. */
  readonly name: string;
  /** The file's path, if it is in the repository. */
  readonly target?: string;
}

function resolve({ file, specifier }: Import, sources: ReadonlyMap<string, string>): Resolved {
  if (specifier.startsWith('node:')) return { name: 'node:*' };
  if (specifier.includes('*')) return { name: 'a computed name' };
  if (entryPoints.has(specifier)) return { name: specifier, target: entryPoints.get(specifier) };
  if (specifier.startsWith('.')) {
    const path = posix.join(posix.dirname(file), specifier);
    // TypeScript and Vite accept each of these spellings.
    const spellings = [path, path.replace(/js$/, 'ts'), `${path}.ts`, posix.join(path, 'index.ts')];
    const target = spellings.find((spelling) => sources.has(spelling)) ?? path;
    return { name: layerOf(target) ?? target, target };
  }
  const [packageName = specifier] = /^(@[^/]+\/)?[^/]+/.exec(specifier) ?? [];
  // Any other path into our own package is no entry point, and must not pass as the main one.
  return { name: entryPoints.has(packageName) ? specifier : packageName };
}

/** Checks source texts, keyed by their paths from the repository's root. Returns a message for each problem. */
export function checkImports(sources: ReadonlyMap<string, string>): string[] {
  const problems: string[] = [];
  const dependencies: Dependency[] = [];
  for (const [file, source] of sources) {
    const layer = layerOf(file);
    if (layer === undefined) {
      problems.push(`${file} is in no layer; move it, or add its folder to scripts/imports/layers.ts`);
      continue;
    }
    let imports: Import[] = [];
    try {
      imports = parseImports(file, source);
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      problems.push(`${file} does not parse: ${error.message}`);
    }
    for (const found of imports) {
      const { name, target } = resolve(found, sources);
      if (name !== layer && !LAYERS[layer].includes(name)) {
        const what = name === found.specifier ? '' : ` (${name})`;
        problems.push(`${describeImport(found)}${what}, but ${layer} may import only ${LAYERS[layer].join(', ')}`);
      }
      if (target !== undefined && !found.typeOnly) dependencies.push({ ...found, target });
    }
  }
  return [...problems, ...findCircles(dependencies)];
}
