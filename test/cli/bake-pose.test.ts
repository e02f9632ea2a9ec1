import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Vector3 } from 'three';
import { decodeRig, decodeStage } from 'tickback';
import { loadStage } from 'tickback/gltf';
import { afterAll, expect, test } from 'vitest';
import { arm, makeGlb, makeGltf, swing } from '../gltf/make-gltf.ts';
import { errorOfDance, makeHumanoid } from '../gltf/make-humanoid.ts';
import { makeLevel } from '../gltf/make-level.ts';
import { loadInThree, playInThree } from '../gltf/three-reference.ts';
import { repositoryRoot } from '../support/bundle.ts';

const folder = mkdtempSync(join(tmpdir(), 'tickback bäke '));
afterAll(() => rmSync(folder, { recursive: true }));

function save(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const tickback = (...args) =>
  spawnSync(process.execPath, ['--import', 'tsx', 'cli/main.ts', ...args], { cwd: repositoryRoot, encoding: 'utf8' });

function expectRefusal({ status, stdout, stderr }, message) {
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
  expect(stderr).toMatch(/^tickback: [^\n]+\n$/);
  expect(stderr).toContain(message);
}

test('pose prints the joints and animated nodes of a tiny model on each frame, as three.js has them', async () => {
  const clips = [{ channels: [swing(2)] }, { channels: [{ ...swing(1), times: [0, 1, 5 / 3] }] }];
  const glb = makeGlb({ ...arm(0.001), joints: [2, 3], clips });
  const { nodes, frames } = JSON.parse(tickback('pose', save('tiny.glb', glb), '--clip', '1', '--json').stdout);
  // As a float32, 5/3 of a second is just under 100 frames.
  expect([nodes, frames.length]).toEqual([[1, 2, 3], 101]);
  const three = await loadInThree(glb);
  playInThree(three, 1, (frame) => {
    const strays = nodes.map((node, i) =>
      three.objects[node].getWorldPosition(new Vector3()).distanceTo(new Vector3(...frames[frame][i])),
    );
    expect(Math.max(...strays)).toBeLessThan(0.001 * 0.0005);
  });
});

test('bake writes a rig beside the input and says what is in it, and pose reads it', () => {
  const { stdout } = tickback('bake', save('My Arm.GLB', makeGlb(arm())));
  const bytes = readFileSync(join(folder, 'My Arm.rig'));
  expect(stdout).toContain(`4 bones, 1 clip, ${bytes.length} bytes (60 Hz, scale 1, hash ${decodeRig(bytes).hash})`);
  expect(stdout).toContain('bones: base, upper, lower, hand\nclips:\n   0  wave (30 frames)');
  const table = tickback('pose', join(folder, 'My Arm.rig'), '--clip', 'wave').stdout.split('\n');
  expect([table.length, table[0], table[1]]).toEqual([31 * 4 + 2, 'frame\tnode\tname\tx\ty\tz', '0\t0\tbase\t0\t0\t0']);
});

test('bake overwrites neither its input nor its buffer, and a failure leaves the last rig', () => {
  const { text, bin } = makeGltf(arm(), 'keys.bin');
  const [input, buffer, earlier] = [save('safe.gltf', text), save('keys.bin', bin), save('cut.rig', 'TBRG earlier')];
  const cut = save('cut.glb', makeGlb(arm()).subarray(0, 900));
  const snapshot = () => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]);
  const before = snapshot();
  expectRefusal(tickback('bake', input, '-o', input), 'is the input');
  expectRefusal(tickback('bake', input, '-o', buffer), 'is not a baked rig');
  expectRefusal(tickback('bake', cut, '-o', earlier), 'cut.glb: the file is cut short');
  expect(snapshot()).toEqual(before);
});

test('bake adds, retargets, turns and mirrors clips, and prints the maps that --map corrects', () => {
  const body = makeHumanoid({ scheme: 'Biped', facing: 180, rest: [45, 0], clip: null });
  const clips = save('Hook.glb', makeHumanoid({ clip: 'mixamo.com', fingers: true }).bytes);
  const options = ['--turn', '180', '--mirror', 'Hook', '--map', 'Hook.glb:leftThumbDistal='];
  const { stdout } = tickback('bake', save('hero.glb', body.bytes), '--add', clips, ...options);
  expect(stdout).toContain('   0  Hook (12 frames)\n   1  Hook_mirrored (12 frames)');
  expect(stdout).toMatch(/hero.glb: the body, facing 180° from \+z, with bones found by name\n.* hips=Bip01 Pelvis /);
  expect(stdout).toMatch(/missing: fingers\n.*Hook.glb: retargeted.*missing: leftThumbDistal\n/s);
  const rig = decodeRig(readFileSync(join(folder, 'hero.rig')));
  expect(errorOfDance(body, rig, 'Hook', /./, 180).metres).toBeLessThan(0.001);
});

test('bake --stage writes the stage that loadStage gives, with flags and a file of options', async () => {
  const level = save(
    'yard.glb',
    await makeLevel([
      { name: 'Ground', mesh: 0, scale: [9, 1, 9] },
      { name: 'Lift', mesh: 0, translation: [0, 5, 0] },
      { name: 'Tree 1', mesh: 0 },
      { name: 'Start' },
      { name: 'Goal' },
    ]),
  );
  const platforms = { Lift: { spin: 0.01 } };
  const options = save('yard.json', `\ufeff${JSON.stringify({ platforms })}\r\n`);
  const flags = ['--exclude', 'Tree*', '--volume', 'Goal', '--fall-height', '-5', '--navigation', '--options', options];
  const { stdout } = tickback('bake', level, '--stage', ...flags);
  expect(stdout).toMatch(/yard.stage: 24 triangles, .*\npoints: Start\nvolumes: Goal\nplatforms: Lift\n$/);
  const expected = await loadStage(level, {
    exclude: ['Tree 1'],
    volumes: ['Goal'],
    fallHeight: -5,
    navigation: true,
    platforms,
  });
  expect(decodeStage(readFileSync(join(folder, 'yard.stage'))).hash).toBe(expected.hash);
  expectRefusal(tickback('bake', level, '--exclude', 'Lift'), '--exclude is for a level; add --stage');
  expectRefusal(tickback('bake', level, '--stage', '--out', options), 'is not a baked stage');
  expectRefusal(tickback('bake', level, '--stage', '--options', level), "can't read the options");
});
