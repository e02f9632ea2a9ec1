// Most poses are one clip, or two with no filter. These loops give the same bits as blend-layers.ts but are faster,
// since they read each layer's fields once for the whole skeleton. `local` starts as the rest pose.
import { locateSample, SAMPLED } from '../clip/curves.ts';
import { POSE_STRIDE, type Pose, ROTATION, ROUNDING_BIAS } from '../skeleton/pose.ts';
import type { BoneSet } from '../skeleton/skeleton.ts';
import type { Layer } from './layers.ts';

/** Copies the position, rotation or scale of each bone, from a layer at full weight on a whole frame. */
export function copyPart(layer: Layer, part: number, offset: number, local: Pose, bones: BoneSet): void {
  const { motion, time, row } = layer;
  const width = offset === ROTATION ? 4 : 3;
  for (let i = 0; i < bones.length; i++) {
    const code = motion[bones[i] * 3 + part];
    if (code === 0) continue;
    const at = locateSample(motion, code, width, time, row);
    const to = bones[i] * POSE_STRIDE + offset;
    local[to] = motion[at];
    local[to + 1] = motion[at + 1];
    local[to + 2] = motion[at + 2];
    if (width === 4) local[to + 3] = motion[at + 3];
  }
}

/** The position or scale of each bone, from two layers whose weights add up to 1. */
export function blendVectorPair(a: Layer, b: Layer, part: number, offset: number, local: Pose, bones: BoneSet): void {
  const { motion: motionA, time: timeA, row: rowA } = a;
  const { motion: motionB, time: timeB, row: rowB } = b;
  const weightA = a.weight / 65536;
  const weightB = 1 - weightA;
  const bias = ROUNDING_BIAS;
  for (let i = 0; i < bones.length; i++) {
    const codeA = motionA[bones[i] * 3 + part];
    const codeB = motionB[bones[i] * 3 + part];
    if ((codeA | codeB) === 0) continue;
    const to = bones[i] * POSE_STRIDE + offset;
    const atA = locateSample(motionA, codeA, 3, timeA, rowA);
    const atB = locateSample(motionB, codeB, 3, timeB, rowB);
    const fractionA = (codeA & 3) === SAMPLED ? rowA & 0xffff : 0;
    const fractionB = (codeB & 3) === SAMPLED ? rowB & 0xffff : 0;
    for (let axis = 0; axis < 3; axis++) {
      let valueA = codeA === 0 ? local[to + axis] : motionA[atA + axis];
      let valueB = codeB === 0 ? local[to + axis] : motionB[atB + axis];
      if (fractionA !== 0) valueA += (motionA[atA + 3 + axis] - valueA) * (fractionA / 65536);
      if (fractionB !== 0) valueB += (motionB[atB + 3 + axis] - valueB) * (fractionB / 65536);
      local[to + axis] = valueA * weightA + valueB * weightB + bias - bias;
    }
  }
}

/** The rotation of each bone, from two layers whose weights add up to 1. */
export function blendRotationPair(a: Layer, b: Layer, local: Pose, bones: BoneSet): void {
  const { motion: motionA, time: timeA, row: rowA } = a;
  const { motion: motionB, time: timeB, row: rowB } = b;
  const weightA = a.weight / 65536;
  const weightB = 1 - weightA;
  const bias = ROUNDING_BIAS;
  const fractionA = (rowA & 0xffff) / 65536;
  const fractionB = (rowB & 0xffff) / 65536;
  for (let i = 0; i < bones.length; i++) {
    const codeA = motionA[bones[i] * 3 + 1];
    const codeB = motionB[bones[i] * 3 + 1];
    if ((codeA | codeB) === 0) continue;
    const to = bones[i] * POSE_STRIDE + ROTATION;
    const atA = locateSample(motionA, codeA, 4, timeA, rowA);
    const atB = locateSample(motionB, codeB, 4, timeB, rowB);
    let ax = codeA === 0 ? local[to] : motionA[atA];
    let ay = codeA === 0 ? local[to + 1] : motionA[atA + 1];
    let az = codeA === 0 ? local[to + 2] : motionA[atA + 2];
    let aw = codeA === 0 ? local[to + 3] : motionA[atA + 3];
    let bx = codeB === 0 ? local[to] : motionB[atB];
    let by = codeB === 0 ? local[to + 1] : motionB[atB + 1];
    let bz = codeB === 0 ? local[to + 2] : motionB[atB + 2];
    let bw = codeB === 0 ? local[to + 3] : motionB[atB + 3];
    if (fractionA !== 0 && (codeA & 3) === SAMPLED) {
      ax += (motionA[atA + 4] - ax) * fractionA;
      ay += (motionA[atA + 5] - ay) * fractionA;
      az += (motionA[atA + 6] - az) * fractionA;
      aw += (motionA[atA + 7] - aw) * fractionA;
    }
    if (fractionB !== 0 && (codeB & 3) === SAMPLED) {
      bx += (motionB[atB + 4] - bx) * fractionB;
      by += (motionB[atB + 5] - by) * fractionB;
      bz += (motionB[atB + 6] - bz) * fractionB;
      bw += (motionB[atB + 7] - bw) * fractionB;
    }
    const opposed = ax * bx + ay * by + (az * bz + aw * bw) < 0;
    // The first layer that has the curve keeps its sign, as in blend-layers.ts.
    const signedA = opposed && codeA === 0 ? -weightA : weightA;
    const signedB = opposed && codeA !== 0 ? -weightB : weightB;
    const x = ax * signedA + bx * signedB;
    const y = ay * signedA + by * signedB;
    const z = az * signedA + bz * signedB;
    const w = aw * signedA + bw * signedB;
    const scale = 65536 / Math.sqrt(x * x + y * y + (z * z + w * w));
    local[to] = x * scale + bias - bias;
    local[to + 1] = y * scale + bias - bias;
    local[to + 2] = z * scale + bias - bias;
    local[to + 3] = w * scale + bias - bias;
  }
}
