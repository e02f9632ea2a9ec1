import type { HumanBone } from '../types.ts';

export type Side = 'left' | 'right';
/** For each humanoid bone that a file has, its place in the file's node tree. */
export type BoneMap = Partial<Record<HumanBone, number>>;

export const SIDES: readonly Side[] = ['left', 'right'];
export const SPINE = ['spine', 'chest', 'upperChest'] as const;
export const FINGERS = ['Thumb', 'Index', 'Middle', 'Ring', 'Little'] as const;
export type Finger = (typeof FINGERS)[number];

/** The three bones of an arm or a leg. */
export interface LimbBones {
  readonly kind: 'arm' | 'leg';
  readonly side: Side;
  readonly upper: HumanBone;
  readonly lower: HumanBone;
  readonly end: HumanBone;
}

/** The left arm, the right arm, the left leg and the right leg. */
export const LIMBS: readonly LimbBones[] = [
  { kind: 'arm', side: 'left', upper: 'leftUpperArm', lower: 'leftLowerArm', end: 'leftHand' },
  { kind: 'arm', side: 'right', upper: 'rightUpperArm', lower: 'rightLowerArm', end: 'rightHand' },
  { kind: 'leg', side: 'left', upper: 'leftUpperLeg', lower: 'leftLowerLeg', end: 'leftFoot' },
  { kind: 'leg', side: 'right', upper: 'rightUpperLeg', lower: 'rightLowerLeg', end: 'rightFoot' },
];

export function fingerBones(side: Side, finger: Finger): HumanBone[] {
  if (finger === 'Thumb') return [`${side}ThumbMetacarpal`, `${side}ThumbProximal`, `${side}ThumbDistal`];
  return [`${side}${finger}Proximal`, `${side}${finger}Intermediate`, `${side}${finger}Distal`];
}

function listParents(): Map<HumanBone, HumanBone | undefined> {
  const chains = SIDES.flatMap((side): HumanBone[][] => [
    ['upperChest', `${side}Shoulder`, `${side}UpperArm`, `${side}LowerArm`, `${side}Hand`],
    ...FINGERS.map((finger): HumanBone[] => [`${side}Hand`, ...fingerBones(side, finger)]),
    ['hips', `${side}UpperLeg`, `${side}LowerLeg`, `${side}Foot`, `${side}Toes`],
  ]);
  const parents = new Map<HumanBone, HumanBone | undefined>([['root', undefined]]);
  for (const chain of [['root', 'hips', ...SPINE, 'neck', 'head'] as const, ...chains]) {
    for (let i = 1; i < chain.length; i++) parents.set(chain[i], chain[i - 1]);
  }
  return parents;
}

const PARENTS = /* @__PURE__ */ listParents();

/** Parents come before their children. */
export const HUMAN_BONES: readonly HumanBone[] = /* @__PURE__ */ Array.from(/* @__PURE__ */ PARENTS.keys());

/** The nearest bone toward the root that the map has. */
export function parentIn(map: BoneMap, bone: HumanBone): HumanBone | undefined {
  const parent = PARENTS.get(bone);
  return parent === undefined || map[parent] !== undefined ? parent : parentIn(map, parent);
}

/** The map's bones with their nodes, parents first. */
export function entriesOf(map: BoneMap): [HumanBone, number][] {
  return HUMAN_BONES.flatMap((bone): [HumanBone, number][] => (map[bone] === undefined ? [] : [[bone, map[bone]]]));
}

export function opposite(bone: HumanBone): HumanBone {
  return bone.replace(/^(left|right)/, (side) => (side === 'left' ? 'right' : 'left')) as HumanBone;
}

/** The upper and lower bones of the limbs that the map lacks. A humanoid needs all eight. */
export function missingLimbs(map: BoneMap): HumanBone[] {
  return LIMBS.flatMap(({ upper, lower }) => [upper, lower]).filter((bone) => map[bone] === undefined);
}
