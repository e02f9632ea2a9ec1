export { toModelSpace } from './model-space.ts';
export { type Pose, readBone, writeBone } from './pose.ts';
export {
  type BoneDefinition,
  type BoneRef,
  type BoneSet,
  boneIndex,
  boneSet,
  createPose,
  defineSkeleton,
  type Skeleton,
} from './skeleton.ts';
