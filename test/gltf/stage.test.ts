import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import seedrandom from 'seedrandom';
import { encodeRig, encodeStage, fx, vec3 } from 'tickback';
import { importRig, loadRig, loadStage } from 'tickback/gltf';
import { describe, expect, onTestFinished, test } from 'vitest';
import { arm, makeGlb, turn } from './make-gltf.ts';
import { CUBE, compareRays, levelInThree, makeLevel } from './make-level.ts';

const heightAt = (stage, x, z) => {
  const hit = stage.cast(vec3.from(x, 50, z), fx.ZERO, vec3.from(0, -100, 0));
  return hit && Number(fx.toNumber(hit.point.y).toFixed(3));
};
const near = (values) => values.map((value) => expect.closeTo(value, 3));
const askew = { translation: [0.5, -0.3, 0.2], rotation: turn([1, 2, 3], 40), scale: [1, 2, 1.5] };
const zigzag = [-2, 0, -2, -2, 1, 2, 0, 1, -2, 0, 0, 2, 2, 0, -2, 2, 2, 2];

test.for([
  ['a plain mesh', [{ mesh: 0, ...askew }], CUBE],
  ['Draco', [{ mesh: 0, ...askew }], { ...CUBE, packing: 'draco' }],
  ['meshopt', [{ mesh: 0, ...askew }], { ...CUBE, packing: 'meshopt' }],
  ['quantised positions', [{ mesh: 0, ...askew }], { ...CUBE, packing: 'shorts' }],
  ['no indices', [{ mesh: 0 }], { positions: zigzag }],
  ['a strip', [{ mesh: 0 }], { positions: zigzag, mode: 5 }],
  ['a fan', [{ mesh: 0 }], { positions: zigzag, indices: [0, 1, 3, 5, 4], mode: 6 }],
  [
    'a shear by nesting',
    [
      { scale: [2, 1, 1], children: [1] },
      { mesh: 0, ...askew },
    ],
    CUBE,
  ],
  ['a matrix', [{ mesh: 0, matrix: [0, 0, 2, 0, 0, 1, 0, 0, 1.5, 0, 0, 0, 1, 0.5, 0, 1] }], CUBE],
  [
    'a shared and mirrored mesh',
    [
      { mesh: 0, translation: [2, 0, 0] },
      { mesh: 0, ...askew, scale: [-1, 1, 2] },
    ],
    CUBE,
  ],
  [
    'instances',
    [
      {
        mesh: 0,
        ...askew,
        instances: {
          TRANSLATION: [
            [2, 0, 0],
            [-2, 0, 0],
          ],
          ROTATION: [turn([0, 1, 0], 30), turn([1, 0, 0], 20)],
          SCALE: [
            [1, 1, 1],
            [0.5, 1, 2],
          ],
        },
      },
    ],
    CUBE,
  ],
])('rays meet %s where three.js has it', async ([, nodes, mesh]) => {
  const file = await makeLevel(nodes, [mesh]);
  const random = seedrandom('rays');
  const rays = Array.from({ length: 300 }, () =>
    [9, 2].map((reach) => [0, 1, 2].map(() => (random() * 2 - 1) * reach)),
  );
  const { hits, disputed, worst } = compareRays(await loadStage(file), await levelInThree(file), rays);
  expect(hits).toBeGreaterThan(30);
  expect(disputed).toBe(0);
  expect(worst).toBeLessThan(2e-4);
});

test.for([
  [1, 1, 1],
  [-1, 1, 1],
  [1, -1, 1],
  [-1, -1, -1],
])('a one-way box scaled by %j is solid at its top', async (scale) => {
  const stage = await loadStage(await makeLevel([{ name: 'Ledge', mesh: 0, scale }]), { oneWay: ['Ledge'] });
  expect(heightAt(stage, 0.2, 0.1)).toBe(1);
  expect(stage.cast(vec3.from(0.2, -5, 0.1), fx.ZERO, vec3.from(0, 10, 0))).toBeNull();
});

describe('nodes by name', () => {
  const level = makeLevel([
    { name: 'Ground', mesh: 0 },
    { name: 'Scenery', children: [2, 3] },
    { name: 'Tree.001', mesh: 0, translation: [5, 1, 0] },
    { name: 'Nest', translation: [5, 3, 0] },
    { name: 'Lift', translation: [10, 2, 0], rotation: turn([0, 1, 0], 90), children: [5] },
    { name: 'Deck', mesh: 0, scale: [3, 1, 1] },
    { name: 'Spawn', translation: [1, 2, 3], rotation: turn([0, 1, 0], 120) },
    { name: 'Spawn', translation: [4, 5, 6] },
    { name: 'Goal', translation: [0, 3, 9], rotation: turn([0, 1, 0], 30), scale: [1, 2, 3] },
    { name: 'Pit', mesh: 0, translation: [15, 0, 0], scale: [1, 0.5, 2] },
    { name: 'Camera', camera: 0 },
    { translation: [7, 7, 7] },
  ]);
  const heights = async (options) => {
    const stage = await loadStage(await level, options);
    return [0, 5, 10, 15].map((x) => heightAt(stage, x, 0));
  };

  test('they pick what is solid, with what is under them', async () => {
    expect(await heights({})).toEqual([1, 2, 3, 0.5]);
    expect(await heights({ exclude: ['Scenery'], volumes: ['Pit'] })).toEqual([1, null, 3, null]);
    expect(await heights({ include: ['T*.0*1', 'Lift'] })).toEqual([null, 2, 3, null]);
    expect(await heights({ scale: 5, solids: [{ type: 'floor' }] })).toEqual([5, 5, 0, 0]);
  });

  test('empties give points and volumes, and a mesh gives the box round it', async () => {
    const { definition } = await loadStage(await level, { exclude: ['Scenery'], volumes: ['Goal', 'Pit'] });
    expect(definition.points).toEqual({
      Spawn: { position: [1, 2, 3], yaw: expect.closeTo((2 * Math.PI) / 3, 4) },
      'Spawn#7': { position: [4, 5, 6], yaw: 0 },
    });
    expect(definition.volumes).toEqual({
      Goal: { position: near([0, 1, 9]), size: near([2, 4, 6]), yaw: expect.closeTo(Math.PI / 6, 4) },
      Pit: { position: near([15, -0.5, 0]), size: near([2, 1, 4]), yaw: 0 },
    });
  });

  test('a platform starts where the file has it', async () => {
    const stage = await loadStage(await level, { platforms: { Lift: { path: [{ frames: 10, offset: [0, 5, 0] }] } } });
    expect(heightAt(stage, 10, 0)).toBeNull();
    const { position, meshes } = stage.definition.platforms.Lift;
    const reach = [0, 1, 2].map((axis) => Math.max(...[...meshes[0].positions].filter((_, at) => at % 3 === axis)));
    expect([position, reach]).toEqual([[10, 2, 0], near([1, 1, 3])]);
  });

  test.for([
    [{ exclude: ['scenery'] }, /exclude names "scenery".*Scenery/],
    [{ include: 'Ground' }, /include must be an array/],
    [{ exlude: ['Scenery'] }, /exclude/],
    [{ exclude: ['*'] }, /no triangles/],
    [{ platforms: { Spawn: {} } }, /2 nodes are named "Spawn"/],
    [{ platforms: { Goal: {} } }, /"Goal" has no solid mesh/],
    [{ platforms: { Lift: { position: [0, 0, 0] } } }, /position/],
    [{ scale: 2000 }, /node "Pit" reaches \d+.*set scale/],
  ])('%j is refused in words', async ([options, message]) => {
    await expect(loadStage(await level, options)).rejects.toThrow(message);
  });
});

test.for([
  ['a circle of nodes', (json) => Object.assign(json.nodes[0], { children: [0] }), /its own ancestor/],
  ['a missing mesh', (json) => Object.assign(json.nodes[0], { mesh: 7 }), /mesh 7/],
  ['a missing vertex', (json) => Object.assign(json.accessors[0], { count: 3 }), /uses vertex \d+/],
  ['positions of another type', (json) => Object.assign(json.accessors[0], { type: 'SCALAR' }), /not a VEC3/],
  [
    'too many triangles',
    (json) => Object.assign(json.accessors[1], { count: 6_000_003 }),
    /2000000 triangles, not 2000001/,
  ],
  ['lines alone', (json) => Object.assign(json.meshes[0].primitives[0], { mode: 1 }), /no triangles/],
])('a file with %s is refused in words', async ([, change, message]) => {
  await expect(loadStage(await makeLevel([{ mesh: 0 }], [CUBE], change))).rejects.toThrow(message);
});

test('damaged Draco data is refused in words', async () => {
  const cut = (json) => Object.assign(json.bufferViews[0], { byteLength: 30 });
  await expect(loadStage(await makeLevel([{ mesh: 0 }], [{ ...CUBE, packing: 'draco' }], cut))).rejects.toThrow(
    'Draco data of mesh 0',
  );
});

test('a baked stage opens as the same stage, and is not taken for a rig', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'tickback stage '));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const stage = await loadStage(await makeLevel([{ mesh: 0, scale: [5, 1, 5] }]), { navigation: true, fallHeight: -9 });
  const path = join(folder, 'level.stage');
  writeFileSync(path, encodeStage(stage));
  expect((await loadStage(path)).hash).toBe(stage.hash);
  await expect(loadStage(path, { scale: 2 })).rejects.toThrow(`${path}: a baked stage can't be given scale`);
  await expect(loadRig(path)).rejects.toThrow('open it with loadStage');
  await expect(loadStage(encodeRig(await importRig(makeGlb(arm()))))).rejects.toThrow('it is a baked rig');
});
