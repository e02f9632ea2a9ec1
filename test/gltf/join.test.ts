import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { getClip } from 'tickback';
import { type ImportOptions, type ImportReport, importRig, loadRig } from 'tickback/gltf';
import { afterAll, expect, test } from 'vitest';
import { arm, makeGlb, makeParts, packGlb, swing } from './make-gltf.ts';
import { errorOfDance, makeHumanoid } from './make-humanoid.ts';

const folder = mkdtempSync(join(tmpdir(), 'tickback-join-'));
afterAll(() => rmSync(folder, { recursive: true }));

function save(name: string, bytes: Uint8Array) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

async function reportOf(bytes: Uint8Array, options: ImportOptions = {}) {
  const reports: ImportReport[] = [];
  const rig = await importRig(bytes, { ...options, onReport: (report) => reports.push(report) });
  return { rig, ...reports[0] };
}

const armWith = (...names: string[]) =>
  makeGlb({ ...arm(), clips: names.map((name) => ({ name, channels: [swing(1)] })) });

test('clips on the same skeleton are copied bit for bit, though it is no humanoid', async () => {
  const clips = makeGlb({ ...arm(), joints: [] });
  const { rig, added } = await reportOf(makeGlb({ ...arm(), clips: [] }), { add: [clips] });
  expect(getClip(rig, 'wave').motion).toEqual(getClip(await importRig(makeGlb(arm())), 'wave').motion);
  expect(added).toEqual([{ file: 'add[0]', clips: ['wave'], humanoid: null }]);
});

test("a clip keeps its name, and takes its file's where that is useless or taken", async () => {
  const add = [
    save('Hook Punch.glb', armWith('mixamo.com')),
    save('Kick.glb', armWith('Armature|mixamo.com|Layer0')),
    save('slow.glb', armWith('Walk')),
    save('pack.glb', armWith('Walk', 'Run')),
  ];
  const { clips } = await loadRig(save('body.glb', armWith('Walk')), { add });
  expect(clips.map(({ name }) => name)).toEqual(['Walk', 'Hook Punch', 'Kick', 'slow', 'pack_Walk', 'Run']);
});

test('a map corrects an added file', async () => {
  const [body, source] = [makeHumanoid({ clip: null }), makeHumanoid({ scheme: 'Unreal' })];
  const { rig, added } = await reportOf(body.bytes, { add: [{ file: source.bytes, map: { leftToes: null } }] });
  expect(added[0].humanoid.missing).toContain('leftToes');
  expect(errorOfDance(body, rig, 'dance', /leftToes/).degrees).toBeGreaterThan(5);
  expect(errorOfDance(body, rig, 'dance', /rightToes/).degrees).toBeLessThan(0.1);
});

test('channels that cannot be played are listed', async () => {
  const { json, bin } = makeParts(arm(1, [], [swing(3)]));
  const pointer = { KHR_animation_pointer: { pointer: '/materials/0/alphaCutoff' } };
  json.animations[0].channels[1].target.path = 'Rotation';
  Object.assign(json.animations[0].channels[2], { target: { path: 'pointer', extensions: pointer } });
  expect((await reportOf(packGlb({ json, bin }))).notes).toEqual([
    'in clip "wave", skipped the unknown path "Rotation" of node 2 "lower" (did you mean "rotation"?)',
    'in clip "wave", skipped the animation pointer "/materials/0/alphaCutoff"',
  ]);
});

test.for([
  [{ add: 'clips.glb' }, '"add" must be an array'],
  [{ add: [armWith()] }, 'add[0]: it has no clips to add'],
  [{ add: [makeGlb(arm(2))] }, 'in another rest pose, and only humanoids can be retargeted'],
  [{ add: [{ path: 'clips.glb' }] }, 'no field "path"'],
  [{ mirror: ['wvae'] }, 'did you mean "wave"?'],
] as [ImportOptions, string][])('mistake %# is named', async ([options, message]) => {
  await expect(importRig(makeGlb(arm()), options)).rejects.toThrow(message);
});
