import { boneExtents } from '../../animation/rig/extents.ts';
import type { Rig } from '../../animation/rig/rig.ts';
import { ONE } from '../../base/math/scalar.ts';
import type { Vec3 } from '../../base/math/types.ts';
import * as vec3 from '../../base/math/vec3.ts';
import type { BoneShape } from './bone-shape.ts';

/** Room for what clips alone don't show: additive layers, and feet that lower the hips. */
const MARGIN = 1.1;

/** Gives how far from the skeleton's origin a shape can get, in any blend of the rig's clips, bent by any IK. */
export function reachIn(rig: Rig): (shape: BoneShape) => number {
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
