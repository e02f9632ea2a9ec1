import { boneExtents } from '../../animation/rig/extents.ts';
import type { Rig } from '../../animation/rig/rig.ts';
import { ONE } from '../../base/math/scalar.ts';
import type { Vec3 } from '../../base/math/types.ts';
import * as vec3 from '../../base/math/vec3.ts';
import type { BoneShape } from './bone-shape.ts';

/** A margin for reach that the clips do not show: additive layers, and planted feet that lower the hips. */
const MARGIN = 1.1;

/**
 * Returns a function that bounds a shape's distance from the skeleton's origin, under any blend of clips and any IK.
 */
export function shapeReachIn(rig: Rig): (shape: BoneShape) => number {
  const { offsets: distances, scales } = boneExtents(rig);
  rig.skeleton.parents.forEach((parent, bone) => {
    if (parent < 0) return;
    distances[bone] = distances[parent] + (distances[bone] * scales[parent]) / ONE;
    scales[bone] *= scales[parent] / ONE;
  });
  const farthest = (bone: number, offset: Vec3): number => distances[bone] + (vec3.length(offset) * scales[bone]) / ONE;
  return ({ bone, offset, endBone, endOffset, radius }) =>
    Math.ceil(Math.max(farthest(bone, offset), farthest(endBone, endOffset)) * MARGIN) + radius;
}
