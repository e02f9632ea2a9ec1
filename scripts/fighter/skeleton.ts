export type Triple = readonly [number, number, number];

export interface Bone {
  name: string;
  parent: string | null;
  /** Model-space rest position in metres. The rest pose is a T with no rotations, facing +z; left is +x. */
  at: Triple;
}

function limbs(side: 'l' | 'r'): Bone[] {
  const x = side === 'l' ? 1 : -1;
  const bone = (name: string, parent: string, at: Triple): Bone => ({
    name: `${name}.${side}`,
    parent: parent === 'chest' || parent === 'hips' ? parent : `${parent}.${side}`,
    at: [at[0] * x, at[1], at[2]],
  });
  return [
    bone('upperarm', 'chest', [0.24, 1.4, 0]),
    bone('lowerarm', 'upperarm', [0.53, 1.4, 0]),
    bone('hand', 'lowerarm', [0.79, 1.4, 0]),
    bone('handslot', 'hand', [0.89, 1.4, 0]),
    bone('upperleg', 'hips', [0.105, 0.92, 0]),
    bone('lowerleg', 'upperleg', [0.105, 0.51, 0]),
    bone('foot', 'lowerleg', [0.105, 0.1, 0]),
    bone('toes', 'foot', [0.105, 0.03, 0.13]),
  ];
}

/** Parents come before their children. */
export const BONES: readonly Bone[] = [
  { name: 'root', parent: null, at: [0, 0, 0] },
  { name: 'hips', parent: 'root', at: [0, 0.96, 0] },
  { name: 'spine', parent: 'hips', at: [0, 1.08, 0] },
  { name: 'chest', parent: 'spine', at: [0, 1.24, 0] },
  { name: 'head', parent: 'chest', at: [0, 1.53, 0] },
  ...limbs('l'),
  ...limbs('r'),
  { name: 'ponytail.1', parent: 'head', at: [0, 1.71, -0.19] },
  { name: 'ponytail.2', parent: 'ponytail.1', at: [0, 1.62, -0.29] },
  { name: 'ponytail.3', parent: 'ponytail.2', at: [0, 1.47, -0.32] },
  { name: 'ponytail.end', parent: 'ponytail.3', at: [0, 1.31, -0.31] },
];

export function boneIndex(name: string): number {
  const index = BONES.findIndex((bone) => bone.name === name);
  if (index < 0) throw new Error(`the fighter has no bone "${name}"`);
  return index;
}

export function restPosition(name: string): Triple {
  return BONES[boneIndex(name)].at;
}
