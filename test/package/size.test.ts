import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import { bundle, repositoryRoot } from '../support/bundle.ts';

/** The aim is 32,000, which settings, commands and integer inputs put out of reach. This guards against more growth. */
const MAX_BYTES = 33_500;

const USE_ALL = 'Object.assign(globalThis, { defineGame, fx, createSession });';

function expectSmall(bundler: string, code: string) {
  const bytes = gzipSync(code).length;
  console.log(`netcode alone, by ${bundler}: ${bytes} bytes, minified and gzipped`);
  expect(bytes).toBeLessThanOrEqual(MAX_BYTES);
  expect(code.match(/skeleton|bone|gltf|three\b|hitbox/gi)).toBeNull();
}

describe('a game with netcode alone bundles to a small file, with no animation code', () => {
  const dist = 'test-output/size';
  beforeAll(() => {
    execSync(`npx tsc -p tsconfig.build.json --outDir ${dist}`, { cwd: repositoryRoot, stdio: 'inherit' });
  });

  test('by Vite', async () => {
    const source = `import { defineGame, fx } from 'tickback';
      import { createSession } from 'tickback/net';
      ${USE_ALL}`;
    expectSmall('Vite', readFileSync(await bundle('netcode-only', source, { target: 'script', minify: true }), 'utf8'));
  });

  test.each(['iife', 'esm'] as const)('by esbuild from the built package, as %s', async (format) => {
    const contents = `import { defineGame, fx } from './core/index.js';
      import { createSession } from './net/index.js';
      ${USE_ALL}`;
    const { outputFiles } = await build({
      stdin: { contents, resolveDir: repositoryRoot + dist },
      bundle: true,
      minify: true,
      format,
      define: { 'process.env.NODE_ENV': '"production"' },
      write: false,
    });
    expectSmall('esbuild', outputFiles[0].text);
  });
});
