export { decodeRig, encodeRig } from './baked.ts';
export {
  clipDefinition,
  type DerivedClip,
  defineRig,
  deriveRig,
  type RigChanges,
  type RigDefinition,
} from './define.ts';
export {
  type BoneOrigin,
  type ClipRef,
  getClip,
  type Rig,
  type RigOrigin,
  type RootMotion,
  type RootMotionOptions,
  type ValueChannel,
} from './rig.ts';
export { cuesCrossed, sampleClip, sampleClipValues } from './sample.ts';
export { createValues, readChannel } from './values.ts';
