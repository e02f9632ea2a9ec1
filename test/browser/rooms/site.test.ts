import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { launchBrowser, repositoryRoot, startServe } from '../support/index.ts';

test('the built site loads under a sub-path, and names the signalling server that it was given', async (context) => {
  const out = mkdtempSync(join(tmpdir(), 'tickback-site-'));
  context.onTestFinished(() => rmSync(out, { recursive: true }));
  const build = ['--import', 'tsx', 'scripts/build-site.ts', '--out', out, '--server', '/games/arena/'];
  await promisify(execFile)(process.execPath, build, {
    cwd: repositoryRoot,
    env: { ...process.env, NODE_ENV: 'production' },
  });
  const [{ url }, chromium] = await Promise.all([
    startServe(context, ['--site', out, '--path', '/games/arena']),
    launchBrowser(context),
  ]);

  const page = await chromium.open(url, { width: 480, height: 270 });
  await page.waitForNetworkIdle();
  const loaded = await page.evaluate(() => performance.getEntriesByType('resource').map(({ name }) => name));
  expect(loaded.some((name) => name.endsWith('.js'))).toBe(true);
  expect(loaded.filter((name) => name.startsWith('http') && !name.startsWith(url))).toEqual([]);
  expect(chromium.errors).toEqual([]);
  expect(await (await fetch(`${url}config.json`)).json()).toEqual({ network: { server: '/games/arena/' } });
});
