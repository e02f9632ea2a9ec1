import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { importRig } from 'tickback/gltf';
import { expect, test } from 'vitest';
import { parseContainer } from '../../gltf/file/container.ts';
import { bakedRigOf, expectedOf, replayOf } from '../frozen/files.ts';
import { frozenScenes } from '../frozen/scenes.ts';
import { makeHumanoid } from '../gltf/make-humanoid.ts';
import type { EngineJob } from '../golden/engine-run.ts';
import { fighterBytes, goldenReplay, levelBytes, scenes, stageBytes } from '../golden/files.ts';
import { recordScene, sampleScene } from '../golden/scenes.ts';
import { bundle } from '../support/bundle.ts';
import { knightPath, modelPath, requireModels, rigModels } from '../support/models.ts';
import { findProgram, launchBrowser, serveFiles, unavailable } from './support/index.ts';

/** Played on top of the golden replays. */
const MORE_FRAMES = {
  sample: 25_000,
  coop: 1500,
  knight: 20_000,
  actors: 15_000,
  brawl: 4000,
  motion: 10_000,
  showcase: 10_000,
};

/** Each is a body once and a source once. Between them, bones are found in every way. */
const HUMANOIDS = [
  'fighter',
  'quaternius/RobotExpressive.glb',
  'unnamed',
  'gdquest/mannequiny.glb',
  'vrma',
  'kaykit/Knight.glb',
];

const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex');

/** The JSON is split from the buffers here, because that step alone needs a TextDecoder. */
function unpack(bytes: Uint8Array, folder = '') {
  const { json, resources = {} } = parseContainer(bytes);
  const buffers = Object.entries(resources).map(([uri, buffer]) => [uri, hex(buffer)]);
  for (const { uri } of json.buffers) {
    if (uri && !uri.startsWith('data:')) buffers.push([uri, hex(readFileSync(join(folder, uri)))]);
  }
  return { json, resources: Object.fromEntries(buffers) };
}

async function makeJob(): Promise<EngineJob> {
  const models = rigModels().map((file) => [file, unpack(readFileSync(modelPath(file)), dirname(modelPath(file)))]);
  const unnamed = makeHumanoid({ scheme: 'meaningless', axes: 'a', rest: [45, 20], twist: 'chain', fingers: true });
  const all = { ...scenes, knight: sampleScene(await importRig(readFileSync(knightPath))) };
  return {
    models: {
      fighter: unpack(fighterBytes),
      vrma: unpack(readFileSync(modelPath('vrm/test.vrma'))),
      unnamed: unpack(unnamed.bytes),
      ...Object.fromEntries(models),
    },
    joins: HUMANOIDS.map((body, i) => ({ body, source: HUMANOIDS.at(i - 1) })),
    level: { ...unpack(levelBytes), stage: hex(stageBytes) },
    replays: [
      ...Object.keys(scenes).map((scene) => ({ scene, file: hex(readFileSync(goldenReplay(scene))) })),
      ...Object.entries(MORE_FRAMES).map(([scene, frames]) => ({
        scene,
        file: hex(recordScene(all[scene], frames, 'engines')),
      })),
    ],
    frozen: Object.keys(frozenScenes).map((name) => ({ name, rig: hex(bakedRigOf(name)), file: hex(replayOf(name)) })),
  };
}

test('Node, Chromium, Firefox and JavaScriptCore agree on every bake, checksum and pose', {
  timeout: 400_000,
}, async (context) => {
  requireModels(context);
  const jsc =
    findProgram(process.env.TICKBACK_JSC ?? 'jsc') ?? unavailable(context, 'no jsc on PATH; set TICKBACK_JSC');
  const job = await makeJob();
  const source = `import { runInEngine } from '~/test/golden/engine-run.ts'; Object.assign(globalThis, { runInEngine });`;
  const script = await bundle('engines', source, { target: 'script' });
  const report = `runInEngine(JSON.parse(${JSON.stringify(JSON.stringify(job))}))
    .catch((error) => JSON.stringify({ error: error + '\\n' + error.stack }))
    .then((text) => globalThis.document ? (globalThis.result = text) : (globalThis.print ?? console.log)(text));`;
  const program = `${readFileSync(script, 'utf8')}\n${report}`;
  writeFileSync(script, program);

  const inShell = async (shell: string) => (await promisify(execFile)(shell, [script], { maxBuffer: 1 << 26 })).stdout;
  const url = await serveFiles(context, {
    'index.html': '<!doctype html><script type="module" src="run.js"></script>',
    'run.js': `setTimeout(() => {\n${program}\n}, 500);`,
  });
  async function inBrowser(name) {
    const page = await (await launchBrowser(context, name)).open(url);
    await page.waitForFunction(() => globalThis.result, { timeout: 300_000, polling: 500 });
    return page.evaluate(() => globalThis.result);
  }
  const [node, javaScriptCore] = await Promise.all([inShell(process.execPath), inShell(jsc)]);
  const [chromium, firefox] = await Promise.all([inBrowser('chromium'), inBrowser('firefox')]);

  const expected = JSON.parse(node);
  expect(expected.error).toBeUndefined();
  expect(expected.traces.map(({ mismatch }) => mismatch)).toEqual(job.replays.map(() => null));
  const frames = expected.traces.reduce((sum, { poses }) => sum + poses.length, 0);
  expect(frames).toBeGreaterThanOrEqual(100_000);
  for (const [engine, text] of Object.entries({ node, javaScriptCore, chromium, firefox })) {
    const { error, bakes, traces, frozen } = JSON.parse(text);
    expect(error, engine).toBeUndefined();
    expect(bakes, engine).toEqual(expected.bakes);
    job.frozen.forEach(({ name }, i) => {
      expect(frozen[i], `the frozen replay ${name} on ${engine}`).toEqual(expectedOf(name));
    });
    job.replays.forEach(({ scene }, i) => {
      for (const list of ['checksums', 'poses']) {
        const firstToDiffer = expected.traces[i][list].findIndex((hash, frame) => hash !== traces[i][list][frame]);
        expect(firstToDiffer, `the first frame whose ${list} differ in ${scene} on ${engine}`).toBe(-1);
      }
    });
  }
  console.log(`four engines agree on ${Object.keys(expected.bakes).length} bakes and ${frames} frames`);
});
