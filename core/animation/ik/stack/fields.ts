// The options that each kind of modifier takes. A misspelt one would otherwise be silently ignored.
const COMMON = ['enabled', 'strength', 'fade', 'lazy', 'adjustable'];
const TIP = ['tip', 'tipOffset', 'tolerance'];
const LIMB = ['root', 'middle', 'bend', 'lengths', 'roll', 'soften', 'pole'];
export const SPRING_FIELDS = ['stiffness', 'mass', 'damping', 'gravity', 'maxAngle'];

const OWN = {
  twoBone: [LIMB, TIP],
  heldHand: [LIMB, TIP, 'object', 'grip'],
  fabrik: ['root', 'tip', 'tipOffset', 'magnet', 'bend', 'iterations', 'minDistance', 'overrideTipRotation'],
  ccd: [TIP, 'joints', 'iterations', 'highQuality'],
  lookAt: ['bone', 'axis', 'limit', 'roll'],
  jiggle: [
    SPRING_FIELDS,
    'root',
    'tip',
    'tipOffset',
    'joints',
    'colliders',
    'ground',
    'radius',
    'teleportDistance',
    'ignoreTravel',
  ],
  plantedFeet: ['legs', 'pelvis', 'maxStep', 'maxTilt', 'speed', 'lock'],
  override: ['bone', 'keepChildren'],
  drivenAttachment: ['bone', 'position', 'rotation'],
  custom: ['id', 'writes', 'reads', 'values', 'advance', 'apply'],
};

export type ModifierKind = keyof typeof OWN;

export function optionsOf(kind: ModifierKind): string[] {
  return [...OWN[kind].flat(), ...COMMON];
}
