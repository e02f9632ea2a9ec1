// The hot path of every pose. Its functions pass only integers and objects, since V8 may box a double in a call.
// They write 65536 as a literal, since bundlers turn constants into variables, which must be loaded and checked.
import { copyBone, POSE_STRIDE, POSITION, type Pose, ROTATION, SCALE } from '../skeleton/pose.ts';
import type { BoneSet } from '../skeleton/skeleton.ts';
import { blendLayers } from './blend-layers.ts';
import { blendRotationPair, blendVectorPair, copyPart } from './blend-plain.ts';
import type { Layer, Layers } from './layers.ts';
import { addPoseOffsets } from './pose-offset.ts';
import type { Rig } from './rig.ts';

function resetBones(rest: Pose, local: Pose, bones: BoneSet): void {
  if (bones.length * POSE_STRIDE === rest.length) {
    local.set(rest);
    return;
  }
  for (let i = 0; i < bones.length; i++) copyBone(rest, local, bones[i]);
}

function isPlain({ mask, additive, weight }: Layer): boolean {
  return mask === null && !additive && weight > 0;
}

/** Writes the local pose of `bones`: the mean of the ordinary layers, then each additive layer, then any offsets. */
export function blendPose(
  { skeleton }: Pick<Rig, 'skeleton'>,
  layers: Layers,
  local: Pose,
  bones: BoneSet = skeleton.allBones,
): void {
  resetBones(skeleton.rest, local, bones);
  if (layers.count > 0) blendClips(layers, skeleton.rest, local, bones);
  for (let i = 0; i < layers.offsetCount; i++) addPoseOffsets(layers.offsets[i], local, bones);
}

function blendClips(layers: Layers, rest: Pose, local: Pose, bones: BoneSet): void {
  const { items, count, anyScales } = layers;
  const first = items[0];
  const last = items[count - 1];
  const total = count === 1 ? first.weight : first.weight + last.weight;
  if (count > 2 || total !== 65536 || !isPlain(first) || !isPlain(last)) {
    blendLayers(layers, rest, local, bones);
  } else if (count === 1 && (first.row & 0xffff) === 0) {
    copyPart(first, 0, POSITION, local, bones);
    copyPart(first, 1, ROTATION, local, bones);
    if (anyScales) copyPart(first, 2, SCALE, local, bones);
  } else {
    blendVectorPair(first, last, 0, POSITION, local, bones);
    blendRotationPair(first, last, local, bones);
    if (anyScales) blendVectorPair(first, last, 2, SCALE, local, bones);
  }
}
