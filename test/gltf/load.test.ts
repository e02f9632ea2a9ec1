import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { encodeRig } from 'tickback';
import { importRig, loadRig } from 'tickback/gltf';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { arm, makeGlb, makeGltf } from './make-gltf.ts';

const folder = mkdtempSync(join(tmpdir(), 'tickback é '));
afterAll(() => rmSync(folder, { recursive: true }));
const expected = await importRig(makeGlb(arm()));

function save(name, data) {
  writeFileSync(join(folder, name), data);
  return join(folder, name);
}

async function serve(files) {
  const asked = [];
  const server = createServer(({ url }, response) => {
    asked.push(url);
    response.writeHead(files[url] ? 200 : 404).end(files[url]);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return { asked, base: `http://127.0.0.1:${(server.address() as { port: number }).port}` };
}

mkdirSync(join(folder, 'data'));
test.for([
  ['caf%C3%A9%20keys.bin', 'café keys.bin'],
  ['naïve keys.bin', 'naïve keys.bin'.normalize('NFD')],
  ['100%.bin', '100%.bin'],
  ['data\\keys.bin', 'data/keys.bin'],
])('finds the buffer %s', async ([uri, name]) => {
  const { text, bin } = makeGltf(arm(), uri);
  save(name, bin);
  const path = save('ARM #1.GLTF', text);
  expect((await loadRig(path)).hash).toBe(expected.hash);
  expect((await loadRig(pathToFileURL(path))).hash).toBe(expected.hash);
});

test('names the file that is missing or is no file', async () => {
  await expect(loadRig(join(folder, 'no.glb'))).rejects.toThrow('no.glb: the file is missing');
  await expect(loadRig(folder)).rejects.toThrow('is a folder');
  await expect(loadRig(save('lost.gltf', makeGltf(arm(), 'lost.bin').text))).rejects.toThrow(
    'its buffer "lost.bin" is missing',
  );
});

test('opens a baked rig, whose rate is fixed', async () => {
  const path = save('arm.rig', encodeRig(expected));
  expect((await loadRig(path)).hash).toBe(expected.hash);
  await expect(loadRig(path, { rate: 30 })).rejects.toThrow('bake it again');
});

test('fetches a URL and the buffer beside it', async () => {
  const { text, bin } = makeGltf(arm(), 'arm%201.bin');
  const { base } = await serve({ '/models/arm.gltf': text, '/models/arm%201.bin': bin });
  expect((await loadRig(`${base}/models/arm.gltf`)).hash).toBe(expected.hash);
  await expect(loadRig(`${base}/no.glb`)).rejects.toThrow('the server answered 404');
});

test('fetches nothing from where the file points, unless it is given a reader', async () => {
  const other = await serve({});
  const { text, bin } = makeGltf(arm(), `${other.base}/arm.bin`);
  const { base } = await serve({ '/arm.gltf': text });
  const path = save('remote.gltf', text);
  await expect(loadRig(path)).rejects.toThrow('is not fetched');
  await expect(loadRig(`${base}/arm.gltf`)).rejects.toThrow('is not fetched');
  expect(other.asked).toEqual([]);
  expect((await loadRig(path, { readResource: () => bin })).hash).toBe(expected.hash);
});
