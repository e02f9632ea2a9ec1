import { expect, test } from 'vitest';
import { knightPath, modelPath, requireModels } from '../support/models.ts';
import { textOf } from './sample/page.ts';
import { launchBrowser, screenshot, servePage } from './support/index.ts';

async function open(context, files) {
  const url = await servePage(context, 'test/browser/render/world-page.ts', { files });
  const chromium = await launchBrowser(context);
  const page = await chromium.open(url);
  /** Runs a statement in the page, draws, and gives the renderer's counts of GPU resources. */
  const after = (statement) => page.evaluate(`(async () => { ${statement}; return draw(); })()`);
  return { chromium, page, after };
}

test('models and garments share their GPU resources, and free them with their last user', async (context) => {
  requireModels(context);
  const { chromium, page, after } = await open(context, {
    'knight.glb': knightPath,
    'rogue.glb': modelPath('kaykit/Rogue.glb'),
  });
  const empty = await after('Object.assign(globalThis, await dressUp())');
  const one = await after('scene.add(models[0].object)');
  const two = await after('scene.add(models[1].object)');
  // The second needs only the texture that holds its bones.
  expect(two).toEqual({ ...one, textures: one.textures + 1 });
  const dressed = await after('models[1].wear(["leathers", "sword"])');
  await screenshot(page, 'render/garments');
  expect(dressed.geometries).toBe(two.geometries + 5);
  expect(await after('models[1].wear([])')).toMatchObject({ textures: two.textures, geometries: two.geometries + 1 });
  expect(await page.evaluate('models[1].dispose(), held()')).toMatchObject({
    textures: one.textures,
    geometries: one.geometries + 1,
  });
  const left = await after('models[0].dispose()');
  // three.js keeps a lighting table of its own from the first standard material on.
  expect(left).toEqual({ ...empty, textures: left.textures });
  expect(left.textures).toBeLessThanOrEqual(empty.textures + 1);
  expect(chromium.errors).toEqual([]);
});

test('a networked match shows its debug views, and leaves nothing behind', async (context) => {
  const { chromium, page, after } = await open(context, { 'fighter.glb': 'sample-game/public/fighter.glb' });
  const empty = await after('');
  const playing = await after('globalThis.match = await fight(); await match.play(3)');
  await page.waitForFunction(() => /Ping.*1\d\d ms/.test(document.body.textContent));
  await screenshot(page, 'render/debug-views');
  const [network, graph] = await page.$$eval('.tickback-panel', (panels) => panels.map((panel) => panel.textContent));
  expect(network).toMatch(/Rollback depth.*Frame advantage.*<b>b<\/b>.*[1-9]\d* rollbacks/);
  expect(graph).toMatch(/stateMachine.*100%/);
  expect(playing.geometries).toBeGreaterThan(empty.geometries + 3);
  expect(await after('match.close()')).toMatchObject({ geometries: empty.geometries, programs: empty.programs });
  expect(await page.$('.tickback-panel')).toBeNull();
  expect(chromium.errors).toEqual([]);
});

test("the network panel names slow devices and shows a download's progress, while they last", async (context) => {
  const { chromium, page } = await open(context, {});
  await page.evaluate(`{
    const link = { roundTripMs: 80, jitterMs: 4, loss: 0, frameAdvantage: 0 };
    globalThis.stats = { peers: [{ ...link, peer: 'a' }, { ...link, peer: '<b>b</b>' }], rollbacks: 0, waits: 0 };
    void showNetworkPanel({ stats: () => stats, on: () => () => {} });
  }`);
  const afterChange = async (statement: string, lastLines: string) => {
    await page.evaluate(statement);
    const text = async () => (await textOf(page, '.tickback-panel span')).split('0 waits')[1];
    await expect.poll(text, { timeout: 30_000 }).toBe(lastLines);
  };
  await afterChange('stats.download = { receivedBytes: 0, totalBytes: 0 }', ' | Download | starting');
  await afterChange(
    'stats.slow = stats.peers[1].slow = true; stats.download = { receivedBytes: 2048, totalBytes: 5000 }',
    ' | This device | too slow | <b>b</b> | too slow | Download 40% | 2.0 of 5.0 kB',
  );
  await screenshot(page, 'render/network-panel');
  await afterChange('stats.slow = stats.peers[1].slow = false; stats.download = undefined', '');
  expect(chromium.errors).toEqual([]);
});
