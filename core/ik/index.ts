export { type DrivenAttachmentOptions, drivenAttachment, type HeldHandOptions, heldHand } from './attachment.ts';
export { type CcdIkOptions, ccdIk } from './ccd.ts';
export type { CcdJoint } from './ccd-joint.ts';
export {
  type CustomModifierControl,
  type CustomModifierOptions,
  customModifier,
  type ModifierPose,
  type ModifierStep,
  type ModifierView,
} from './custom.ts';
export type { IkTipOptions } from './effector.ts';
export { type FabrikIkOptions, fabrikIk } from './fabrik.ts';
export { type JiggleOptions, type JiggleSpring, jiggleBones } from './jiggle.ts';
export type { JiggleCollider } from './jiggle-obstacles.ts';
export type { IkLimbOptions } from './limb.ts';
export { type LookAtIkOptions, lookAtIk } from './look-at.ts';
export type { IkModifier } from './modifier.ts';
export { type PoseOverrideControl, type PoseOverrideOptions, poseOverride } from './override.ts';
export { type PlantedFeetOptions, plantedFeet } from './planted-feet.ts';
export {
  attachmentTransform,
  type BoneAttachment,
  convertPoint,
  convertTransform,
  type IkOffset,
  type PosedSkeleton,
  type PoseSpace,
} from './spaces.ts';
export { defineIkStack, type IkStack } from './stack.ts';
export { type TwoBoneIkOptions, twoBoneIk } from './two-bone.ts';
export type * from './types.ts';
