import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';
import { sourceAliases } from '../scripts/source-aliases.ts';

const inRepository = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));
const root: string = inRepository('sample-game');
const pages: string[] = readdirSync(root).filter((name) => name.endsWith('.html'));

export default defineConfig({
  root,
  // Relative links let the site work under any path.
  base: './',
  appType: 'mpa',
  cacheDir: inRepository('node_modules/.vite/sample-game'),
  // A game of your own needs no aliases: it installs the package.
  resolve: { alias: sourceAliases },
  server: {
    fs: { allow: ['sample-game', 'core', 'net', 'render', 'gltf', 'testing', 'node_modules'].map(inRepository) },
  },
  build: {
    outDir: inRepository('site'),
    emptyOutDir: true,
    target: 'es2022',
    // three.js alone is above Vite's usual 500 kB.
    chunkSizeWarningLimit: 1200,
    rolldownOptions: { input: pages.map((name) => `${root}/${name}`) },
  },
});
