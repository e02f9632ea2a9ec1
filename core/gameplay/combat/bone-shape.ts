import { type BoneRef, boneIndex, type Skeleton } from '../../animation/skeleton/skeleton.ts';
import type { Fx, Real } from '../../base/math/scalar.ts';
import type { Triple, Vec3 } from '../../base/math/types.ts';
import { requireFields, requireReal, requireVec3 } from '../../base/support/checks.ts';
import { MIN_SIZE } from '../collision/capsule.ts';

/** A sphere on a bone or, with `endBone` or `endOffset`, a capsule. */
export interface BoneShapeDefinition {
  readonly bone: BoneRef;
  /** In metres, whatever the bone's scale. */
  readonly radius: Real;
  /** Its centre or first end, in the bone's space. Default: the bone's origin. */
  readonly offset?: Triple;
  /** The bone of its other end. Default: the same. */
  readonly endBone?: BoneRef;
  /** Its other end, in the space of that bone. */
  readonly endOffset?: Triple;
}

export interface BoneShape {
  readonly name: string;
  /** The item that must be worn for it to count, or null. */
  readonly item: string | null;
  readonly bone: number;
  readonly offset: Vec3;
  readonly endBone: number;
  readonly endOffset: Vec3;
  readonly radius: Fx;
}

export function compileShape(
  skeleton: Skeleton,
  name: string,
  what: string,
  shape: BoneShapeDefinition,
  item: string | null = null,
): BoneShape {
  requireFields(what, shape, ['bone', 'radius', 'offset', 'endBone', 'endOffset']);
  const origin: Triple = [0, 0, 0];
  const { offset = origin, endOffset = shape.endBone === undefined ? offset : origin } = shape;
  return {
    name,
    item,
    bone: boneIndex(skeleton, shape.bone, what),
    offset: requireVec3(`the offset of ${what}`, offset),
    endBone: boneIndex(skeleton, shape.endBone ?? shape.bone, `the end of ${what}`),
    endOffset: requireVec3(`the end offset of ${what}`, endOffset),
    radius: requireReal(`the radius of ${what}`, shape.radius, MIN_SIZE),
  };
}
