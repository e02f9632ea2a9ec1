import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root: URL = new URL('..', import.meta.url);
const paths: Record<string, string[]> = JSON.parse(readFileSync(new URL('tsconfig.json', root), 'utf8')).compilerOptions
  .paths;

/** Points each entry point at its source, so that Vite and Vitest need no build. */
export const sourceAliases: { find: RegExp; replacement: string }[] = Object.entries(paths).map(([name, [file]]) => ({
  find: new RegExp(`^${name}$`),
  replacement: fileURLToPath(new URL(file, root)),
}));
