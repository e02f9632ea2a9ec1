import { loadRig, loadStage } from 'tickback/gltf';
import { expect, test } from 'vitest';
import { modelPath, requireModels } from '../support/models.ts';
import { launchBrowser, servePage } from './support/index.ts';

test.for(['chromium', 'firefox'] as const)(
  '%s imports a meshopt .gltf by its URL as Node does',
  async (name, context) => {
    requireModels(context);
    const path = modelPath('khronos/MeshoptCubeTest/MeshoptCubeTest');
    const files = {
      'a b/cube.gltf': `${path}.gltf`,
      'a b/MeshoptCubeTest.bin': `${path}.bin`,
      'alone.gltf': `${path}.gltf`,
    };
    const url = await servePage(context, 'test/browser/gltf-page.ts', { files });
    const page = await (await launchBrowser(context, name)).open(url);
    await page.waitForFunction('window.hashOf');
    expect(await page.evaluate('hashOf("a b/cube.gltf")')).toBe((await loadRig(`${path}.gltf`)).hash);
    expect(await page.evaluate('hashOf("alone.gltf")')).toBe(
      `alone.gltf: can't fetch "MeshoptCubeTest.bin": the server answered 404`,
    );
  },
);

test("a page reads a Draco level as Node does with three.js's decoder, and is told what to do without one", async (context) => {
  requireModels(context);
  const path = modelPath('levels/testMap.glb');
  const url = await servePage(context, 'test/browser/gltf-page.ts', { files: { 'level.glb': path } });
  const page = await (await launchBrowser(context)).open(url);
  await page.waitForFunction('window.stageHashOf');
  expect(await page.evaluate('stageHashOf("level.glb")')).toContain('tickback bake --stage');
  await page.addScriptTag({ path: 'node_modules/three/examples/jsm/libs/draco/gltf/draco_decoder.js' });
  expect(await page.evaluate('stageHashOf("level.glb", DracoDecoderModule())')).toBe((await loadStage(path)).hash);
});
