import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';

const root: URL = new URL('..', import.meta.url);
const paths: Record<string, string[]> = JSON.parse(readFileSync(new URL('tsconfig.json', root), 'utf8')).compilerOptions
  .paths;

/** The source file of each entry point, from the repository's root: `tickback/net` is `net/index.ts`. */
export const entryPoints: ReadonlyMap<string, string> = new Map(
  Object.entries(paths).map(([name, [file]]) => [name, posix.normalize(file)]),
);

/** Points each entry point at its source, so that Vite and Vitest need no build. */
export const sourceAliases: { find: RegExp; replacement: string }[] = [...entryPoints].map(([name, file]) => ({
  find: new RegExp(`^${name}$`),
  replacement: fileURLToPath(new URL(file, root)),
}));
