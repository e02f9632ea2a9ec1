import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { TestProjectInlineConfiguration, ViteUserConfig } from 'vitest/config';
import { sourceAliases } from './scripts/source-aliases.ts';

const inRepository = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const sample: string = inRepository('sample-game');
const pages: string[] = readdirSync(sample).filter((name) => name.endsWith('.html'));

/** A project does not extend this file, whose root, base and list of served folders are the sample's. */
function testProject(test: TestProjectInlineConfiguration['test']): TestProjectInlineConfiguration {
  return {
    root: inRepository('.'),
    resolve: { alias: sourceAliases },
    test: { setupFiles: ['test/support/setup.ts'], testTimeout: 120_000, hookTimeout: 120_000, ...test },
  };
}

export default {
  root: sample,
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
    rolldownOptions: { input: pages.map((name) => `${sample}/${name}`) },
  },
  test: {
    root: inRepository('.'),
    // Vitest leaves a core free by default, which would halve a two-core machine.
    maxWorkers: '100%',
    projects: [
      testProject({ name: 'unit', include: ['test/**/*.test.ts'], exclude: ['test/browser/**', 'test/package/**'] }),
      testProject({ name: 'browser', include: ['test/browser/**/*.test.ts'], fileParallelism: false }),
      testProject({ name: 'package', include: ['test/package/**/*.test.ts'], fileParallelism: false }),
    ],
  },
} satisfies ViteUserConfig;
