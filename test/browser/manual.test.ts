// The README's game and the tutorial's, played as they are written but for the server's port.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodeRig } from 'tickback';
import { loadRig } from 'tickback/gltf';
import { expect, test } from 'vitest';
import { codeBlocks, writeTutorialFiles } from '../support/markdown.ts';
import { launchBrowser, repositoryRoot, screenshot, servePage, startServe } from './support/index.ts';

const folder = join(repositoryRoot, 'test-output/manual');
mkdirSync(folder, { recursive: true });

async function openTwice(context, { script, code, entry, files = {} }) {
  const server = await startServe(context);
  writeFileSync(join(folder, script), code.replace('http://127.0.0.1:9000', server.url));
  const url = await servePage(context, join(folder, entry), { files });
  const chromium = await launchBrowser(context);
  const first = await chromium.open(url, { width: 480, height: 270 });
  await first.waitForFunction(() => location.hash.length > 1);
  const second = await chromium.open(await first.evaluate(() => location.href), { width: 480, height: 270 });
  return { first, second, errors: chromium.errors };
}

test("the README's game is under 40 lines, and one window sees the other's keys", async (context) => {
  const { code } = codeBlocks(join(repositoryRoot, 'README.md')).find(({ tags }) => tags[0] === 'ts');
  expect(code.split('\n').length).toBeLessThan(40);
  const { first, second, errors } = await openTwice(context, { script: 'readme.ts', code, entry: 'readme.ts' });
  await second.waitForSelector('canvas');
  await second.keyboard.down('ArrowRight');
  const isInked = (x, y) => document.querySelector('canvas')?.getContext('2d').getImageData(x, y, 1, 1).data[3] > 0;
  await first.waitForFunction(isInked, {}, 295, 100);
  expect([await first.evaluate(isInked, 5, 40), errors]).toEqual([true, []]);
});

test("in the tutorial's game, a player walks up and knocks the other out", async (context) => {
  writeTutorialFiles(folder);
  const model = join(repositoryRoot, 'sample-game/public/fighter.glb');
  const { first, second, errors } = await openTwice(context, {
    script: 'main.ts',
    code: readFileSync(join(folder, 'main.ts'), 'utf8'),
    entry: 'index.html',
    files: { 'fighter.glb': model, 'fighter.rig': encodeRig(await loadRig(model)) },
  });
  const score = (page) => page.$eval('p', (line) => line.textContent);
  await expect.poll(() => score(second), { timeout: 60_000 }).toBe('100 : 100');
  await second.keyboard.down('ArrowLeft');
  const punchAndLook = () => second.keyboard.press('Space').then(() => score(first));
  await expect.poll(punchAndLook, { timeout: 90_000, interval: 900 }).toBe('0 : 100');
  await screenshot(first, 'manual/tutorial');
  expect(errors).toEqual([]);
});
