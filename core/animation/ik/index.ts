export {
  attachmentTransform,
  type BoneAttachment,
  convertPoint,
  convertTransform,
  type IkOffset,
  type PosedSkeleton,
  type PoseSpace,
} from './math/spaces.ts';
export {
  type DrivenAttachmentOptions,
  drivenAttachment,
  type HeldHandOptions,
  heldHand,
} from './solvers/attachment.ts';
export { type CcdIkControl, type CcdIkOptions, ccdIk } from './solvers/ccd.ts';
export type { CcdJoint } from './solvers/ccd-joint.ts';
export {
  type CustomModifierControl,
  type CustomModifierOptions,
  customModifier,
  type ModifierPose,
  type ModifierStep,
  type ModifierView,
} from './solvers/custom.ts';
export type { IkTipOptions } from './solvers/effector.ts';
export { type FabrikIkControl, type FabrikIkOptions, fabrikIk } from './solvers/fabrik.ts';
export type { FootLockOptions } from './solvers/foot-lock.ts';
export { type JiggleOptions, type JiggleSpring, jiggleBones } from './solvers/jiggle.ts';
export type { JiggleCollider } from './solvers/jiggle-obstacles.ts';
export type { IkLimbOptions } from './solvers/limb.ts';
export { type LookAtIkControl, type LookAtIkOptions, lookAtIk } from './solvers/look-at.ts';
export { type PoseOverrideControl, type PoseOverrideOptions, poseOverride } from './solvers/override.ts';
export { type PlantedFeetControl, type PlantedFeetOptions, plantedFeet } from './solvers/planted-feet.ts';
export { type TwoBoneIkOptions, twoBoneIk } from './solvers/two-bone.ts';
export type { IkModifier } from './stack/modifier.ts';
export { type ControlsOf, defineIkStack, type IkStack } from './stack/stack.ts';
export type * from './types.ts';
