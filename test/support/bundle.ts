import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { sourceAliases } from '../../scripts/source-aliases.ts';

export const repositoryRoot = fileURLToPath(new URL('../..', import.meta.url));

interface BundleOptions {
  /** `node` leaves packages outside; `script` is one classic script with everything in it. */
  target: 'node' | 'script';
  minify?: boolean;
}

/** Bundles a module, given as text with paths from the repository's root as `~/`, in production mode. */
export async function bundle(name: string, source: string, { target, minify = false }: BundleOptions) {
  // Two folders deep, like the tests' helpers, so that paths relative to `import.meta.url` still hold.
  const folder = `${repositoryRoot}test-output/bundles`;
  const entry = `${folder}/${name}.entry.ts`;
  mkdirSync(folder, { recursive: true });
  writeFileSync(entry, source.replaceAll('~/', '../../'));
  await build({
    configFile: false,
    root: repositoryRoot,
    logLevel: 'error',
    mode: 'production',
    publicDir: false,
    define: { 'process.env.NODE_ENV': '"production"' },
    resolve: { alias: sourceAliases },
    build: {
      ssr: target === 'node',
      outDir: folder,
      emptyOutDir: false,
      minify,
      target: 'es2022',
      modulePreload: false,
      rolldownOptions: {
        input: entry,
        output: { entryFileNames: `${name}.js`, format: target === 'node' ? 'es' : 'iife', codeSplitting: false },
      },
    },
  });
  return `${folder}/${name}.js`;
}
