import fc from 'fast-check';
import { importRig } from 'tickback/gltf';
import { expect, test } from 'vitest';
import { arm, chain, makeGlb, makeGltf, makeParts, packGlb, swing } from './make-gltf.ts';

function broken(change) {
  const parts = makeParts(arm());
  change(parts.json);
  return packGlb(parts);
}
const moving = (times, values) => makeGlb(arm(1, [], [{ node: 3, path: 'translation', times, values }]));

const CASES: [string, () => Uint8Array, RegExp][] = [
  ['an empty file', () => Buffer.alloc(0), /is empty/],
  ['a picture', () => Buffer.from('\x89PNG\r\n', 'latin1'), /not glTF/],
  ['other JSON', () => Buffer.from('{"name":"x"}'), /JSON but not glTF/],
  ['a Git LFS pointer', () => Buffer.from('version https://git-lfs.github.com/spec/v1\n'), /git lfs pull/],
  ['glTF 1', () => Buffer.from('{"asset":{"version":"1.0"}}'), /glTF "1.0"; export the model as glTF 2.0/],
  ['half a .glb', () => makeGlb(arm()).subarray(0, 500), /cut short, with 500 of \d+ bytes/],
  ['half a .gltf', () => Buffer.from(makeGltf(arm()).text.slice(0, 300)), /JSON is cut short/],
  ['a .bin with no reader', () => Buffer.from(makeGltf(arm(), 'arm.bin').text), /"arm.bin"; use loadRig/],
  ['a short buffer', () => Buffer.from(makeGltf(arm(), 'data:;base64,AAAA').text), /buffer 0 is cut short, with 3 of/],
  [
    'a cycle',
    () => broken((json) => Object.assign(json.nodes[3], { children: [0] })),
    /node 0 "base" is its own ancestor/,
  ],
  ['two parents', () => broken((json) => json.nodes[0].children.push(3)), /node 3 "hand" has more than one parent/],
  ['a missing joint', () => broken((json) => json.skins[0].joints.push(9)), /skin 0 uses node 9, which the file lacks/],
  ['an accessor past its view', () => broken((json) => json.accessors[1].count++), /accessor 1 does not fit/],
  ['too few values', () => broken((json) => json.accessors[1].count--), /"upper" in clip "wave" has 8 numbers/],
  [
    'a NaN value',
    () => moving([0, 1], [0, 0, 0, 0, Number.NaN, 0]),
    /translation channel of node 3 "hand" in clip "wave" has the value NaN/,
  ],
  ['a NaN time', () => moving([Number.NaN], [0, 0, 0]), /a key at time NaN/],
  ['keys out of order', () => moving([1, 0], [0, 0, 0, 1, 1, 1]), /keys out of order/],
  [
    'a key out of range',
    () => moving([0], [1e6, 0, 0]),
    /"hand" in clip "wave" reaches 1000000, out of the range.*smaller scale/,
  ],
  [
    'offsets that add up out of range',
    () => makeGlb(arm(20_000)),
    /position of node 3 "hand" in the rest pose reaches 42600/,
  ],
  [
    'a matrix that shears',
    () => makeGlb(arm(1, [{ matrix: [1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] }])),
    /matrix of node 0 "base" shears/,
  ],
  ['a clip of a day', () => moving([86_400], [0, 0, 0]), /5184000 frames in clip "wave", and the limit is 32767/],
  ['too many bones', () => makeGlb({ nodes: chain(new Array(20_000).fill({})) }), /20000 bones, and the limit is 4096/],
  [
    'too many samples',
    () => makeGlb({ nodes: new Array(1000).fill({}), clips: [{ channels: [{ ...swing(0), times: [0, 1, 500] }] }] }),
    /limit is 8000000; import fewer clips/,
  ],
  [
    'a billion keys of zeros',
    () => broken((json) => Object.assign(json.accessors[0], { bufferView: undefined, count: 1e9 })),
    /numbers in the keys/,
  ],
];

test.for(CASES)('refuses %s', async ([, make, message]) => {
  await expect(importRig(make())).rejects.toThrow(message);
});

test('says how to correct a wrong option', async () => {
  const file = makeGlb(arm());
  await expect(importRig(file, { clips: ['Wave'] })).rejects.toThrow('no clip "Wave"; did you mean "wave"?');
  await expect(importRig(file, { clips: [4] })).rejects.toThrow('no clip 4; the last is 0');
  await expect(importRig(file, { keep: ['hnd'] })).rejects.toThrow('did you mean "hand"?');
  await expect(importRig(file, { scale: 0 })).rejects.toThrow('above 0');
  await expect(importRig(file, { rate: 59.94 })).rejects.toThrow('whole number');
  await expect(importRig('arm.glb' as never)).rejects.toThrow('use loadRig');
});

test('any field of the JSON may be wrong, and the error is still ours', async () => {
  const weights = { node: 3, path: 'weights', times: [0, 1], values: [0, 1], sparse: true };
  const model = { ...arm(1, [{}, {}, {}, { mesh: 0 }], [weights]), extra: { meshes: [{ weights: [0] }] } };
  const { json, bin } = makeParts(model);
  const pathsIn = (value, path) =>
    typeof value === 'object'
      ? Object.keys(value).flatMap((key) => [[...path, key], ...pathsIn(value[key], [...path, key])])
      : [];
  const wrong = fc.constantFrom(null, undefined, -1, 0, 1, 3, 0.5, 1e30, 'x', 'length', [], [null], {}, true);
  const check = async (path, value) => {
    const copy = structuredClone(json);
    path.slice(0, -1).reduce((inside, key) => inside[key], copy)[path.at(-1)] = value;
    const outcome = await importRig(packGlb({ json: copy, bin })).then(
      () => 'imported; fine',
      (error) => error.message,
    );
    expect(outcome).toMatch(/^[^\n]+(; | must be )[^\n]+$/);
  };
  await fc.assert(fc.asyncProperty(fc.constantFrom(...pathsIn(json, [])), wrong, check), {
    numRuns: 400,
  });
});
