export { toModelSpace } from './model-space.ts';
export { boneChanged, type Pose, readBone, writeBone } from './pose.ts';
export {
  type BoneDefinition,
  type BoneRef,
  type BoneSet,
  boneForward,
  boneIndex,
  boneSet,
  createPose,
  defineSkeleton,
  type Skeleton,
} from './skeleton.ts';
