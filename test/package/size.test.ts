import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { bundle } from '../support/bundle.ts';

test('a game with netcode alone bundles to 25 kB or less, with no animation code', async () => {
  const source = `import { defineGame, fx } from 'tickback';
    import { createSession } from 'tickback/net';
    Object.assign(globalThis, { defineGame, fx, createSession });`;
  const code = readFileSync(await bundle('netcode-only', source, { target: 'script', minify: true }), 'utf8');
  const bytes = gzipSync(code).length;
  console.log(`netcode alone: ${bytes} bytes, minified and gzipped`);
  expect(bytes).toBeLessThanOrEqual(25_000);
  expect(code.match(/skeleton|bone|gltf|three\b|hitbox/gi)).toBeNull();
});
