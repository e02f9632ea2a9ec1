import fc from 'fast-check';
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { Matrix4, Quaternion, Vector3 } from 'three';
import {
  createPose,
  createValues,
  encodeRig,
  fx,
  quat,
  readBone,
  readChannel,
  sampleClip,
  sampleClipValues,
  vec3,
} from 'tickback';
import { importRig } from 'tickback/gltf';
import { describe, expect, test, vi } from 'vitest';
import { arm, chain, type Model, makeGlb, makeGltf, makeParts, packGlb, swing, turn } from './make-gltf.ts';
import { errorAgainstThree, loadInThree, playInThree } from './three-reference.ts';

const TOLERANCE = 0.0005;
const even = (size) => [size, size, size];
const grow = (node, from, to) => ({ node, path: 'scale', times: [0, 0.5], values: [...from, ...to] });
const slide = (node, times, interpolation?) => ({
  node,
  path: 'translation',
  times,
  values: times.flatMap((_, key) => [key % 3, 1, key % 2]),
  interpolation,
});
const matrix = (position, rotation, scale) =>
  new Matrix4().compose(new Vector3(...position), new Quaternion(...rotation), new Vector3(...scale)).toArray();
const spline = (keys) =>
  keys.flatMap((key, i) => [key.map((_, p) => Math.sin(i + p) * 2), key, key.map((_, p) => Math.cos(i * p))].flat());

const MODELS: Record<string, Model> = {
  'a model 10,000 units long': arm(5000),
  'an armature at scale 100': arm(0.01, [{ scale: even(100) }]),
  'an armature at scale 0.01': arm(100, [{ scale: even(0.01) }]),
  'offsets out of range under a small scale': arm(1e6, [{ scale: even(1e-6) }]),
  'a scale out of range over small offsets': arm(1e-6, [{ scale: even(1e6) }]),
  'scales that cancel further down': arm(1, [
    { scale: even(0.01) },
    { scale: even(100) },
    { scale: even(0.01) },
    { translation: [0, 70, 9] },
  ]),
  'scale animated about 100': arm(0.01, [{ scale: even(100) }], [grow(0, even(50), even(170))]),
  'scale animated from 0.01 to 1': arm(1, [{ scale: even(0.01) }], [grow(0, even(0.01), even(1))]),
  'a clip at 0.01 of the rest scale': arm(100, [], [grow(0, even(0.01), even(0.01))]),
  'scale animated through zero': arm(1, [], [grow(1, even(1), even(-1))]),
  'a node hidden at rest': arm(1, [{}, { scale: even(0) }], [grow(1, even(0), even(1))]),
  'a node that is always hidden': arm(1, [{}, {}, { scale: even(0) }]),
  'a mirror in x': arm(1, [{ scale: [-1, 1, 1] }]),
  'mirrors at two levels': arm(1, [{ scale: [2, -2, 2] }, { scale: [-1, -1, 1] }, { scale: [1, 1, -3] }]),
  'uneven scale on a leaf': arm(1, [{}, {}, {}, { scale: [5, 0.1, 2] }], [swing(3)]),
  'uneven scale over a turning leaf': arm(1, [{}, {}, { scale: [2, 1, 0.5] }], [swing(3)]),
  'uneven scale that is only rounding': arm(1, [{ scale: [1.0002, 0.9999, 1] }]),
  'a little squash and stretch': arm(1, [{ scale: [1, 1.01, 1] }], [grow(1, even(1), [0.99, 1.02, 0.99])]),
  'uneven scale over quarter turns': {
    nodes: chain([
      { scale: [3, -1, 0.5] },
      { rotation: turn([0, 0, 1], 90) },
      { translation: [1, 2, 3], rotation: turn([1, 0, 0], 90) },
      { translation: [1, 1, 1] },
    ]),
    clips: [{ channels: [swing(0)] }],
  },
  'a chain of 300 bones': {
    nodes: chain(
      Array.from({ length: 300 }, () => ({ translation: [0, 0.00667, 0], rotation: turn([1, 0, 2], 0.1234) })),
    ),
    clips: [{ channels: [swing(0), swing(150)] }],
  },
  'steps on frame times, which float32 rounds both ways': arm(
    1,
    [],
    [
      slide(
        0,
        Array.from({ length: 31 }, (_, i) => i / 60),
        'STEP',
      ),
    ],
  ),
  'a last step just after a frame': { ...arm(), clips: [{ channels: [slide(0, [0, 0.1], 'STEP')] }] },
  'a late first key': arm(1, [], [slide(0, [0.2, 0.3]), slide(3, [0.31, 0.4], 'STEP')]),
  'keys before time 0, and two at one time': arm(1, [], [slide(0, [-1, 0.21, 0.21, 0.4])]),
  'keys closer than frames': arm(
    1,
    [],
    [
      slide(
        0,
        Array.from({ length: 200 }, (_, i) => i / 397),
      ),
    ],
  ),
  'an end between frames': arm(1, [], [slide(0, [0, 0.777])]),
  'a clip of no length': { ...arm(), clips: [{ channels: [slide(1, [0])] }] },
  'cubic splines': arm(
    1,
    [],
    [
      {
        ...swing(0),
        interpolation: 'CUBICSPLINE',
        values: spline([turn([1, 0, 0], 10), turn([0, 1, 0], 150), turn([0, 0, 1], 300)]),
      },
      {
        ...slide(3, [0.1, 0.2, 0.45], 'CUBICSPLINE'),
        values: spline([
          [0, 1, 0],
          [1, 1, 0],
          [0, 1, 2],
        ]),
      },
    ],
  ),
  'sign flips and a turn of nearly 180°': arm(
    1,
    [],
    [{ ...swing(0), values: [0, 0, 0, 1, ...turn([0, 1, 0], 179).map((part) => -part), ...turn([0, 1, 0], 340)] }],
  ),
  'rotations as 16-bit integers': arm(1, [], [{ ...swing(0), componentType: 5122 }]),
  'sparse keys': arm(1, [], [{ ...slide(0, [0, 0.2, 0.4]), values: [0, 0, 0, 1, 2, 3, 0, 0, 0], sparse: true }]),
  'matrix nodes, mirrored and half turned': arm(1, [
    { translation: undefined, matrix: matrix([1, 2, 3], turn([1, 1, 0], 180), [2, -2, 2]) },
    { translation: undefined, matrix: matrix([0, 1, 0], turn([0, 0, 1], 200), even(0.5)) },
  ]),
  'plain nodes between joints, listed child first': {
    nodes: [
      { translation: [0, 1, 0] },
      { children: [0], rotation: turn([1, 0, 0], 40), translation: [1, 0, 0] },
      { children: [1] },
    ],
    joints: [0, 2],
    clips: [{ channels: [swing(2)] }],
  },
  'several scenes and skins, and a node in neither': {
    nodes: [
      { children: [1] },
      { translation: [0, 1, 0] },
      { children: [3], translation: [2, 0, 0] },
      { translation: [0, 0, 1] },
      {},
    ],
    clips: [{ channels: [swing(0), swing(2), slide(4, [0, 0.5])] }],
    extra: { scene: 1, scenes: [{ nodes: [0] }, { nodes: [2] }], skins: [{ joints: [0, 1] }, { joints: [2, 3, 1] }] },
  },
  'a channel with no node': arm(1, [], [slide(undefined, [0, 9])]),
};

describe('agrees with three.js on', () => {
  test.for(Object.keys(MODELS))('%s', async (name) => {
    const file = makeGlb(MODELS[name]);
    expect(await errorAgainstThree(await importRig(file), file)).toBeLessThan(TOLERANCE);
  });

  test.for([0.1, 0.001, 1e-6])('a model of size %f, with its scale fitted', async (unit) => {
    const file = makeGlb(arm(unit));
    expect(await errorAgainstThree(await importRig(file, { scale: 'fit' }), file)).toBeLessThan(TOLERANCE);
  });

  test.for([1, 'fit'] as const)('one node, far from a turned parent, at scale %s', async (scale) => {
    const nodes = chain([{ rotation: turn([1, 2, 3], 77) }, { translation: [300, -900, 500] }]);
    const file = makeGlb({ nodes, joints: [], clips: [{ channels: [swing(1)] }] });
    expect(await errorAgainstThree(await importRig(file, { scale }), file, 1)).toBeLessThan(TOLERANCE);
  });

  test('a huge model, scaled down and at another rate', async () => {
    const file = makeGlb(arm(1e6));
    expect(await errorAgainstThree(await importRig(file, { scale: 1e-6, rate: 24 }), file)).toBeLessThan(TOLERANCE);
  });

  test.for(['EXT_meshopt_compression', 'KHR_meshopt_compression'])(
    '%s with the quaternion filter',
    async (extension) => {
      await MeshoptEncoder.ready;
      const { json, bin } = makeParts(arm(1, [], [{ ...swing(0), componentType: 5122 }]));
      const filtered = MeshoptEncoder.encodeFilterQuat(Float32Array.from(swing(0).values), 3, 8, 12);
      const packed = MeshoptEncoder.encodeGltfBuffer(filtered, 3, 8, 'ATTRIBUTES');
      const span = { buffer: 0, byteOffset: bin.length, byteLength: packed.length, count: 3, byteStride: 8 };
      json.bufferViews[5] = {
        buffer: 1,
        byteLength: 24,
        extensions: { [extension]: { ...span, mode: 'ATTRIBUTES', filter: 'QUATERNION' } },
      };
      json.buffers = [{ byteLength: bin.length + packed.length }, { byteLength: 24 }];
      const file = packGlb({
        json: { ...json, extensionsUsed: [extension], extensionsRequired: [extension] },
        bin: Buffer.concat([bin, packed]),
      });
      expect(await errorAgainstThree(await importRig(file), file)).toBeLessThan(TOLERANCE);
    },
  );

  test('random trees', async () => {
    const part = fc.integer({ min: -100, max: 100 }).map((value) => value / 100);
    const node = fc.record({
      parent: fc.nat(),
      offset: fc.tuple(part, part, part),
      axis: fc.tuple(part, part, fc.constant(0.3)),
      size: fc.constantFrom(1, 1, 0.01, 100, 0.5, 3),
      signs: fc.array(fc.constantFrom(1, 1, -1), { minLength: 3, maxLength: 3 }),
      interpolation: fc.constantFrom('LINEAR', 'STEP'),
      growth: fc.constantFrom(1, 1, 0.3, 2),
    });
    const check = async (specs) => {
      const worldSizes = [];
      const nodes = specs.map(() => ({ children: [] }));
      const channels = specs.flatMap(({ parent, offset, axis, size, signs, interpolation, growth }, i) => {
        const above = i === 0 ? 1 : worldSizes[parent % i];
        if (i > 0) nodes[parent % i].children.push(i);
        worldSizes.push(above * size);
        const scale = signs.map((sign) => sign * size);
        Object.assign(nodes[i], { translation: offset.map((value) => value / above), scale });
        return [
          { ...swing(i, axis), interpolation },
          grow(
            i,
            scale,
            scale.map((value) => value * growth),
          ),
        ];
      });
      const file = makeGlb({ nodes, clips: [{ channels }] });
      expect(await errorAgainstThree(await importRig(file), file, 1)).toBeLessThan(TOLERANCE);
    };
    await fc.assert(fc.asyncProperty(fc.array(node, { minLength: 2, maxLength: 14, size: 'max' }), check), {
      numRuns: 60,
    });
  });
});

test('the origin maps a folded pose back onto the nodes', async () => {
  const file = makeGlb(arm(0.01, [{ scale: [100, -100, 100] }, { scale: even(0.2) }], [grow(1, even(0.2), even(0.5))]));
  const [rig, three] = [await importRig(file, { scale: 3 }), await loadInThree(file)];
  const local = createPose(rig.skeleton);
  expect(vec3.toNumbers(readBone(local, 0).scale)).toEqual([1, -1, 1]);
  playInThree(three, 0, (frame) => {
    sampleClip(rig, 0, fx.from(frame), local);
    rig.origin.bones.forEach(({ node, positionFactor, scaleFactor }, bone) => {
      const [ours, theirs] = [readBone(local, bone), three.objects[node]];
      const scaled = (vector, factor) => new Vector3(...vec3.toNumbers(vector)).multiplyScalar(factor);
      expect(scaled(ours.position, positionFactor).distanceTo(theirs.position)).toBeLessThan(1e-6);
      expect(scaled(ours.scale, scaleFactor).distanceTo(theirs.scale)).toBeLessThan(1e-4);
      expect(Math.abs(new Quaternion(...quat.toNumbers(ours.rotation)).dot(theirs.quaternion))).toBeCloseTo(1, 4);
    });
  });
});

describe('step keys', () => {
  const xAt = (rig, frame) => {
    const local = createPose(rig.skeleton);
    sampleClip(rig, 0, fx.from(frame), local);
    return fx.toNumber(readBone(local, 0).position.x);
  };

  test('switch between frames, with no blend', async () => {
    const rig = await importRig(makeGlb(arm(1, [], [slide(0, [0, 1 / 24], 'STEP')])));
    expect([2, 2.49, 2.51, 3].map((frame) => xAt(rig, frame))).toEqual([0, 0, 1, 1]);
  });

  test('show at the end of a clip, and land on their frames with snap', async () => {
    const file = makeGlb(MODELS['a last step just after a frame']);
    const [exact, snapped] = [await importRig(file), await importRig(file, { snap: true })];
    expect([xAt(exact, 6), xAt(exact, 7), xAt(snapped, 5.99), xAt(snapped, 6)]).toEqual([0, 1, 0, 1]);
    expect(snapped.clips[0].length).toBe(fx.from(6));
  });
});

test('morph weights have their names, defaults and keys', async () => {
  const meshes = [{ primitives: [], weights: [0.25, 0.5], extras: { targetNames: ['smile'] } }];
  const weights = (node, interpolation) => ({
    node,
    path: 'weights',
    times: [0.5, 1],
    values: [0, 1, 1, 0.2],
    interpolation,
    componentType: 5121,
  });
  const nodes = [
    { name: 'face', mesh: 0 },
    { name: 'face', mesh: 0, weights: [1, 1] },
  ];
  const rig = await importRig(
    makeGlb({ nodes, clips: [{ channels: [weights(0, 'LINEAR'), weights(1, 'STEP')] }], extra: { meshes } }),
  );
  const values = createValues(rig);
  const read = () => rig.channels.map(({ path }) => fx.toNumber(readChannel(rig, values, path) as never));
  expect(rig.channels.map(({ path }) => path)).toEqual([
    'face:morph/smile',
    'face:morph/1',
    'face:morph/smile#1',
    'face:morph/1#1',
  ]);
  expect(read()).toEqual([0.25, 0.5, 1, 1]);
  sampleClipValues(rig, 0, fx.ZERO, values);
  expect(read()).toEqual([0, 1, 0, 1]);
  sampleClipValues(rig, 0, fx.from(45), values);
  expect(read()).toEqual([0.5, expect.closeTo(0.6, 4), 0, 1]);
});

test('every clip gets a name of its own', async () => {
  const names = ['walk', 'walk', undefined, '__proto__', '0', 'walk#1'];
  const file = makeGlb({ ...arm(), clips: names.map((name) => ({ name, channels: [swing(0)] })) });
  const namesOf = async (clips?) => (await importRig(file, { clips })).clips.map(({ name }) => name);
  expect(await namesOf()).toEqual(['walk', 'walk#1', '#2', '__proto__', '0', 'walk#1#5']);
  expect(await namesOf(['0', 0, '3', '#1'])).toEqual(['0', 'walk', '__proto__', 'walk#1']);
});

test('a node that nothing moves is a bone only if it is kept', async () => {
  const file = makeGlb({ ...arm(), joints: [1, 2] });
  const roles = async (keep) => (await importRig(file, { keep })).origin.bones.map(({ role }) => role);
  expect(await roles([])).toEqual(['ancestor', 'joint', 'joint']);
  expect(await roles(['hand'])).toEqual(['ancestor', 'joint', 'joint', 'kept']);
});

describe('the same rig comes from', () => {
  const plain = () => importRig(makeGlb(arm())).then(encodeRig);
  const { text, bin } = makeGltf(arm());
  const clutter = makeParts(arm(1, [], [{ ...slide(undefined, [0, 5]), path: 'pointer' }]));
  const draco = { KHR_draco_mesh_compression: { bufferView: 99 } };
  const percent = [...bin].map((byte) => `%${byte.toString(16).padStart(2, '0')}`).join('');
  const forms = {
    'a data URI': Buffer.from(text),
    'a percent-encoded data URI': Buffer.from(makeGltf(arm(), `data:application/octet-stream,${percent}`).text),
    'a byte-order mark': Buffer.from(`\ufeff${text}`),
    'UTF-16': Buffer.from(`\ufeff${text}`, 'utf16le'),
    'an ArrayBuffer': new Uint8Array(makeGlb(arm())).buffer,
    'bytes at an odd offset': Buffer.concat([Buffer.alloc(1), makeGlb(arm())]).subarray(1),
    'parsed JSON and buffers': { json: JSON.parse(makeGltf(arm(), 'a.bin').text), resources: { 'a.bin': bin } },
    'a file with Draco, pointers, lost images and unknown extensions': packGlb({
      bin: clutter.bin,
      json: {
        ...clutter.json,
        extensionsRequired: ['KHR_draco_mesh_compression', 'KHR_animation_pointer', 'ACME_unknown'],
        images: [{ uri: 'lost.png' }, {}],
        buffers: [...clutter.json.buffers, { uri: 'lost.bin', byteLength: 8 }],
        meshes: [{ primitives: [{ attributes: {}, extensions: draco }] }],
      },
    }),
  };
  test.for(Object.keys(forms))('%s', async (form) => {
    expect(encodeRig(await importRig(forms[form]))).toEqual(await plain());
  });
});

test('baking calls none of the functions that engines disagree on', async () => {
  const files = Object.values(MODELS).map(makeGlb);
  const spies = ['sin', 'cos', 'tan', 'acos', 'asin', 'atan', 'atan2', 'exp', 'log', 'pow', 'hypot', 'cbrt'].map(
    (name) => vi.spyOn(Math, name as 'sin'),
  );
  for (const file of files) await importRig(file, { scale: 'fit' });
  const calls = spies.map((spy) => spy.mock.calls.length);
  vi.restoreAllMocks();
  expect(calls).toEqual(spies.map(() => 0));
});
