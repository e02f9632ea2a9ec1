import * as quat from '../../../base/math/quat.ts';
import type { Real } from '../../../base/math/scalar.ts';
import * as transform from '../../../base/math/transform.ts';
import type { Transform, Triple, Vec3 } from '../../../base/math/types.ts';
import * as vec3 from '../../../base/math/vec3.ts';
import { show } from '../../../base/support/errors.ts';
import { type Pose, readBone } from '../../skeleton/pose.ts';
import { type BoneRef, boneIndex, type Skeleton } from '../../skeleton/skeleton.ts';
import type { IkSpace } from '../types.ts';

/** The world, the skeleton's origin, or one bone. A bone's local transform is in the space of its parent. */
export type PoseSpace = IkSpace | { readonly bone: BoneRef };

/** A skeleton in a pose, somewhere in the world. */
export interface PosedSkeleton {
  readonly skeleton: Skeleton;
  readonly model: Pose;
  /** From skeleton space to the world. Left out, the two are the same. */
  readonly placement?: Transform;
}

/** A place and a rotation in another thing's space, in ordinary numbers. */
export interface IkOffset {
  readonly position?: Triple;
  /** A quaternion: x, y, z, w. */
  readonly rotation?: readonly [Real, Real, Real, Real];
}

/** A place on a bone, such as the grip of a weapon. */
export interface BoneAttachment extends IkOffset {
  readonly bone: BoneRef;
}

export function offsetTransform({ position, rotation }: IkOffset): Transform {
  return transform.of(position && vec3.from(...position), rotation && quat.from(...rotation));
}

function boneFrame(space: Exclude<PoseSpace, IkSpace>, { skeleton, model }: PosedSkeleton): Transform {
  if (space?.bone === undefined) throw new Error(`a space is "world", "skeleton" or { bone }, not ${show(space)}`);
  return readBone(model, boneIndex(skeleton, space.bone, 'a space'));
}

/** A transform given in one space, in another. */
export function convertTransform(value: Transform, from: PoseSpace, to: PoseSpace, posed: PosedSkeleton): Transform {
  if (from === to) return transform.compose(transform.of(), value);
  const { placement = transform.of() } = posed;
  let inSkeleton = value;
  if (from === 'world') inSkeleton = transform.relative(placement, value);
  else if (from !== 'skeleton') inSkeleton = transform.compose(boneFrame(from, posed), value);
  if (to === 'world') return transform.compose(placement, inSkeleton);
  return to === 'skeleton' ? inSkeleton : transform.relative(boneFrame(to, posed), inSkeleton);
}

/** A point given in one space, in another. */
export function convertPoint(point: Vec3, from: PoseSpace, to: PoseSpace, posed: PosedSkeleton): Vec3 {
  return convertTransform(transform.of(point), from, to, posed).position;
}

/** Where an attachment that follows its bone is, in the world. */
export function attachmentTransform(attachment: BoneAttachment, posed: PosedSkeleton): Transform {
  return convertTransform(offsetTransform(attachment), attachment, 'world', posed);
}
