import { POSE_STRIDE, type Pose } from './pose.ts';
import type { BoneSet, Skeleton } from './skeleton.ts';

const UNIT = 1 / 65536;

/** Writes one bone of `model` from its local transform and its parent's model transform. `parent` may be -1. */
export function composeBone(local: Pose, model: Pose, bone: number, parent: number): void {
  const at = bone * POSE_STRIDE;
  if (parent < 0) {
    for (let i = at; i < at + POSE_STRIDE; i++) model[i] = local[i];
    return;
  }
  const up = parent * POSE_STRIDE;
  const ax = model[up + 3] * UNIT;
  const ay = model[up + 4] * UNIT;
  const az = model[up + 5] * UNIT;
  const aw = model[up + 6] * UNIT;
  const sx = model[up + 7];
  const sy = model[up + 8];
  const sz = model[up + 9];
  const x = local[at] * (sx * UNIT);
  const y = local[at + 1] * (sy * UNIT);
  const z = local[at + 2] * (sz * UNIT);
  const tx = 2 * (ay * z - az * y);
  const ty = 2 * (az * x - ax * z);
  const tz = 2 * (ax * y - ay * x);
  model[at] = model[up] + ((x + aw * tx + (ay * tz - az * ty)) | 0);
  model[at + 1] = model[up + 1] + ((y + aw * ty + (az * tx - ax * tz)) | 0);
  model[at + 2] = model[up + 2] + ((z + aw * tz + (ax * ty - ay * tx)) | 0);
  // A mirror in the parent reverses turns about the other two axes.
  const bx = (sy ^ sz) < 0 ? 0 - local[at + 3] : local[at + 3];
  const by = (sx ^ sz) < 0 ? 0 - local[at + 4] : local[at + 4];
  const bz = (sx ^ sy) < 0 ? 0 - local[at + 5] : local[at + 5];
  const bw = local[at + 6];
  model[at + 3] = aw * bx + ax * bw + ay * bz - az * by;
  model[at + 4] = aw * by + ay * bw + az * bx - ax * bz;
  model[at + 5] = aw * bz + az * bw + ax * by - ay * bx;
  model[at + 6] = aw * bw - ax * bx - ay * by - az * bz;
  model[at + 7] = local[at + 7] * (sx * UNIT);
  model[at + 8] = local[at + 8] * (sy * UNIT);
  model[at + 9] = local[at + 9] * (sz * UNIT);
}

/** Turns a local pose into a model pose. Bones outside `bones` are left as they were. */
export function toModelSpace(skeleton: Skeleton, local: Pose, model: Pose, bones: BoneSet = skeleton.allBones): void {
  const { parents } = skeleton;
  for (let i = 0; i < bones.length; i++) composeBone(local, model, bones[i], parents[bones[i]]);
}
