import fc from 'fast-check';
import { type ImportOptions, type ImportReport, importRig } from 'tickback/gltf';
import { describe, expect, test } from 'vitest';
import { requireModels } from '../support/models.ts';
import { arm, makeGlb, packGlb } from './make-gltf.ts';
import { type Build, type Made, makeHumanoid, SCHEMES } from './make-humanoid.ts';
import { SUBJECTS } from './retarget-reference.ts';
import { unpack } from './three-reference.ts';

async function humanoidOf(bytes: Uint8Array, map: ImportOptions['map'] = {}) {
  let report: ImportReport;
  await importRig(bytes, {
    clips: [],
    map,
    onReport: (given) => {
      report = given;
    },
  });
  return report.humanoid;
}

/** The map of a body with three spine bones. Its parts are named as a humanoid's bones are. */
function rightMap({ ids, names }: Made) {
  const spine = { spine1: 'spine', spine2: 'chest', spine3: 'upperChest' };
  return Object.fromEntries(
    ids.flatMap((id, node) => (/Twist|End|Hair|Skirt/.test(id) ? [] : [[spine[id] ?? id, names[node]]])),
  );
}

function renamed(bytes: Buffer, rename: (name: string, node: number) => string) {
  const { json, bin } = unpack(bytes);
  return packGlb({
    json: {
      ...json,
      extensions: undefined,
      nodes: json.nodes.map((node, i) => ({ ...node, name: rename(node.name, i) })),
    },
    bin,
  });
}

describe('by name', () => {
  test.for(Object.keys(SCHEMES).slice(0, -1) as Build['scheme'][])('%s', async (scheme) => {
    for (const twist of ['chain', 'leaf'] as const) {
      const made = makeHumanoid({ scheme, fingers: true, ends: true, twist, costume: true, clip: null });
      const { foundBy, bones, missing } = await humanoidOf(made.bytes);
      expect({ foundBy, bones, missing }).toEqual({ foundBy: 'names', bones: rightMap(made), missing: [] });
    }
  });

  test('limbs and a head that hang from controls', async () => {
    const made = makeHumanoid({
      scheme: 'Rigify',
      fingers: true,
      twist: 'chain',
      loose: /(UpperLeg|UpperArm|Shoulder|neck)$/,
    });
    expect((await humanoidOf(made.bytes)).bones).toEqual(rightMap(made));
  });

  test('sides that are named as the viewer sees them', async () => {
    const made = makeHumanoid({ fingers: true });
    const swap = (name: string) => name.replace(/Left|Right/, (side) => (side === 'Left' ? 'Right' : 'Left'));
    const { bones, facing } = await humanoidOf(renamed(made.bytes, swap));
    expect([facing, bones.leftHand, bones.rightIndexDistal]).toEqual([
      0,
      'mixamorig:RightHand',
      'mixamorig:LeftHandIndex3',
    ]);
  });
});

describe('by shape', () => {
  test('whatever its extra bones, pose, axes, units and facing', async () => {
    const builds = fc.record({
      shoulders: fc.boolean(),
      fingers: fc.boolean(),
      ends: fc.boolean(),
      costume: fc.boolean(),
      zUp: fc.boolean(),
      twist: fc.constantFrom(undefined, 'chain', 'leaf'),
      rest: fc.tuple(fc.integer({ min: 0, max: 70 }), fc.integer({ min: 0, max: 40 })),
      legs: fc.tuple(fc.constantFrom(0.6, 1, 1.15), fc.constantFrom(0.7, 1, 1.15)),
      units: fc.constantFrom(0.01, 1, 100),
      facing: fc.constantFrom(0, 90, 180, -90, 30),
    });
    const property = fc.asyncProperty(builds, async (build) => {
      const made = makeHumanoid({ ...build, scheme: 'meaningless', axes: 'a', clip: null });
      expect(await humanoidOf(made.bytes)).toMatchObject({ foundBy: 'shape', facing: build.facing });
      expect((await humanoidOf(made.bytes)).bones).toEqual(rightMap(made));
    });
    await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 30) });
  });

  test.for(['fighter', 'KayKit', 'Quaternius', 'GDQuest', 'vrma'])(
    'the limbs of %s, with no names',
    async (name, context) => {
      if (name !== 'fighter') requireModels(context);
      const { bytes, limbs } = SUBJECTS[name];
      const named = await humanoidOf(bytes());
      const { foundBy, bones } = await humanoidOf(renamed(bytes(), (_, node) => `n${node}`));
      const { nodes } = unpack(bytes()).json;
      const nameOf = (bone: string) => nodes[Number(bones[bone]?.slice(1))]?.name;
      const halves = ['Arm', 'Leg'].flatMap((limb) =>
        ['left', 'right'].map((side) => [`${side}Upper${limb}`, `${side}Lower${limb}`]),
      );
      expect([foundBy, halves.map((limb) => limb.map(nameOf))]).toEqual([
        'shape',
        limbs.map((limb) => limb.slice(0, 2)),
      ]);
      const others = ['head', 'leftFoot', 'leftToes', 'leftIndexProximal', 'rightThumbProximal', 'rightRingProximal'];
      expect(others.map(nameOf)).toEqual(others.map((bone) => named.bones[bone]));
    },
  );
});

describe('by a VRM table', () => {
  const tableOf = (nodeOf: (id: string) => number, ids: string[]) =>
    ids
      .slice(1)
      .map((id) => ({ bone: { spine1: 'spine', spine2: 'chest', spine3: 'upperChest' }[id] ?? id, node: nodeOf(id) }));
  const oldThumb = (bone: string) =>
    bone.replace('ThumbProximal', 'ThumbIntermediate').replace('Metacarpal', 'Proximal');

  test.for(['VRM', 'VRMC_vrm', 'VRMC_vrm_animation'])('%s', async (extension) => {
    const extra: Build['extra'] = (...given) => {
      const table = tableOf(...given);
      const humanBones =
        extension === 'VRM'
          ? table.map(({ bone, node }) => ({ bone: oldThumb(bone), node }))
          : Object.fromEntries(table.map(({ bone, node }) => [bone, { node }]));
      return { extensions: { [extension]: { humanoid: { humanBones } } } };
    };
    const made = makeHumanoid({ scheme: 'meaningless', fingers: true, facing: 180, extra });
    expect(await humanoidOf(made.bytes)).toEqual({ foundBy: 'table', bones: rightMap(made), missing: [], facing: 180 });
  });

  test.for([null, 7, [null, { bone: 'hips', node: 999 }], { hips: null }])(
    'a damaged table, %j, is passed over',
    async (humanBones) => {
      const { bytes } = makeHumanoid({ extra: () => ({ extensions: { VRM: { humanoid: { humanBones } } } }) });
      expect((await humanoidOf(bytes)).foundBy).toBe('names');
    },
  );
});

describe('a map', () => {
  const made = makeHumanoid({ scheme: 'Ready Player Me', clip: null });

  test('overrules what is found, by name or index, and null leaves a bone out', async () => {
    const { bones, missing } = await humanoidOf(made.bytes, {
      head: 'Neck',
      chest: made.ids.indexOf('spine3'),
      leftToes: null,
    });
    expect([bones.head, bones.neck, bones.chest, bones.upperChest]).toEqual(['Neck', undefined, 'Spine3', undefined]);
    expect(missing).toEqual(expect.arrayContaining(['neck', 'leftToes', 'leftThumbDistal']));
    expect(missing).not.toContain('rightToes');
  });

  test.for([
    [{ lefthand: 'LeftHand' }, 'no field "lefthand"; did you mean "leftHand"?'],
    [{ leftHand: 'LeftHnad' }, '"LeftHnad" for leftHand, but there is no such node; did you mean "LeftHand"?'],
    [{ head: 'Neck', neck: 'Neck' }, '"Neck" for both head and neck'],
    [
      { leftUpperArm: 'LeftForeArm', leftLowerArm: 'LeftArm' },
      /leftLowerArm is node \d+ "LeftArm", but leftUpperArm is .* below it/,
    ],
    [{ leftLowerLeg: null }, 'no bone was found for leftLowerLeg; if it is a humanoid, name it in a map'],
  ] as const)('%j is refused', async ([map, message]) => {
    await expect(humanoidOf(made.bytes, map)).rejects.toThrow(message);
  });

  test('what is no humanoid is told every bone that it lacks', async () => {
    await expect(humanoidOf(makeGlb(arm()))).rejects.toThrow(
      /for leftUpperArm, leftLowerArm, .*, rightLowerLeg; .* --map leftUpperArm=NODE/,
    );
  });
});
