import { copyBone, POSE_STRIDE, type Pose, ROUNDING_BIAS } from './pose.ts';
import type { BoneSet, Skeleton } from './skeleton.ts';

/** Under non-uniform scale, each axis of a child is stretched by the parent's scale in the direction that it points. */
function composeUnevenScale(local: Pose, model: Pose, at: number, parentAt: number): void {
  const w = local[at + 6] / 65536;
  for (let i = 0; i < 3; i++) {
    const j = (i + 1) % 3;
    const k = (i + 2) % 3;
    const a = local[at + 3 + i] / 65536;
    const b = local[at + 3 + j] / 65536;
    const c = local[at + 3 + k] / 65536;
    const along = (w * w + a * a - b * b - c * c) * model[parentAt + 7 + i];
    const across = 2 * (a * b + w * c) * model[parentAt + 7 + j];
    const over = 2 * (a * c - w * b) * model[parentAt + 7 + k];
    const stretch = Math.sqrt(along * along + across * across + over * over) / (w * w + a * a + b * b + c * c);
    model[at + 7 + i] =
      (local[at + 7 + i] * stretch) / (model[parentAt + 7 + i] < 0 ? -65536 : 65536) + ROUNDING_BIAS - ROUNDING_BIAS;
  }
}

function composeScale(local: Pose, model: Pose, at: number, parentAt: number): void {
  const size = Math.abs(model[parentAt + 7]);
  if (size !== Math.abs(model[parentAt + 8]) || size !== Math.abs(model[parentAt + 9]))
    composeUnevenScale(local, model, at, parentAt);
  else
    for (let i = 7; i < POSE_STRIDE; i++)
      model[at + i] = local[at + i] * (model[parentAt + i] / 65536) + ROUNDING_BIAS - ROUNDING_BIAS;
}

/** Writes one bone of `model` from its local transform and its parent's model transform. `parent` may be -1. */
export function composeBone(local: Pose, model: Pose, bone: number, parent: number): void {
  const at = bone * POSE_STRIDE;
  if (parent < 0) {
    copyBone(local, model, bone);
    return;
  }
  const parentAt = parent * POSE_STRIDE;
  const bias = ROUNDING_BIAS;
  let x = local[at];
  let y = local[at + 1];
  let z = local[at + 2];
  let bx = local[at + 3];
  let by = local[at + 4];
  let bz = local[at + 5];
  const bw = local[at + 6];
  const sx = model[parentAt + 7];
  const sy = model[parentAt + 8];
  const sz = model[parentAt + 9];
  if (sx === 65536 && sy === 65536 && sz === 65536) {
    model[at + 7] = local[at + 7];
    model[at + 8] = local[at + 8];
    model[at + 9] = local[at + 9];
  } else {
    composeScale(local, model, at, parentAt);
    x *= sx / 65536;
    y *= sy / 65536;
    z *= sz / 65536;
    // A mirror in the parent reverses turns about the other two axes.
    if ((sy ^ sz) < 0) bx = 0 - bx;
    if ((sx ^ sz) < 0) by = 0 - by;
    if ((sx ^ sy) < 0) bz = 0 - bz;
  }
  const ax = model[parentAt + 3] / 65536;
  const ay = model[parentAt + 4] / 65536;
  const az = model[parentAt + 5] / 65536;
  const aw = model[parentAt + 6] / 65536;
  const tx = 2 * (ay * z - az * y);
  const ty = 2 * (az * x - ax * z);
  const tz = 2 * (ax * y - ay * x);
  model[at] = model[parentAt] + (x + aw * tx + (ay * tz - az * ty) + bias - bias);
  model[at + 1] = model[parentAt + 1] + (y + aw * ty + (az * tx - ax * tz) + bias - bias);
  model[at + 2] = model[parentAt + 2] + (z + aw * tz + (ax * ty - ay * tx) + bias - bias);
  // One Newton step toward length 1 undoes the parent's drift, so that it can't build up along a chain.
  const renormalize = 1.5 - 0.5 * (ax * ax + ay * ay + (az * az + aw * aw));
  model[at + 3] = (aw * bx + ax * bw + (ay * bz - az * by)) * renormalize + bias - bias;
  model[at + 4] = (aw * by + ay * bw + (az * bx - ax * bz)) * renormalize + bias - bias;
  model[at + 5] = (aw * bz + az * bw + (ax * by - ay * bx)) * renormalize + bias - bias;
  model[at + 6] = (aw * bw - ax * bx - (ay * by + az * bz)) * renormalize + bias - bias;
}

/** Turns a local pose into a model pose. Bones outside `bones` are left as they were. */
export function toModelSpace(skeleton: Skeleton, local: Pose, model: Pose, bones: BoneSet = skeleton.allBones): void {
  const { parents } = skeleton;
  for (let i = 0; i < bones.length; i++) composeBone(local, model, bones[i], parents[bones[i]]);
}
