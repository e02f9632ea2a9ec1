// The hot path of every pose. Its functions pass only integers and objects, since a double may be boxed in a call.
import { locate, SAMPLED } from '../clip/curves.ts';
import { POSE_STRIDE, POSITION, type Pose, ROTATION, roundEven, SCALE } from '../skeleton/pose.ts';
import type { BoneSet } from '../skeleton/skeleton.ts';
import { type Layer, type Layers, trackWeight } from './layers.ts';
import type { Rig } from './rig.ts';

const ONE = 65536;
const UNIT = 1 / ONE;

/** Position or scale: the weighted mean of the layers that have the curve, with `rest` making up any shortfall. */
function blendVector(layers: Layers, bone: number, curve: number, rest: Pose, local: Pose, to: number): void {
  const { items, count } = layers;
  let x = 0;
  let y = 0;
  let z = 0;
  let total = 0;
  for (let i = 0; i < count; i++) {
    const layer = items[i];
    const { motion } = layer;
    const code = motion[curve];
    if (code === 0 || layer.additive) continue;
    const weight = trackWeight(layer, bone);
    if (weight <= 0) continue;
    const at = locate(motion, code, 3, layer.time, layer.row);
    const ofNext = (code & 3) === SAMPLED ? (layer.row & 0xffff) * UNIT * weight : 0;
    const ofThis = weight - ofNext;
    x += motion[at] * ofThis;
    y += motion[at + 1] * ofThis;
    z += motion[at + 2] * ofThis;
    if (ofNext !== 0) {
      x += motion[at + 3] * ofNext;
      y += motion[at + 4] * ofNext;
      z += motion[at + 5] * ofNext;
    }
    total += weight;
  }
  if (total === 0) {
    local[to] = rest[to];
    local[to + 1] = rest[to + 1];
    local[to + 2] = rest[to + 2];
    return;
  }
  if (total < ONE) {
    const shortfall = ONE - total;
    x += rest[to] * shortfall;
    y += rest[to + 1] * shortfall;
    z += rest[to + 2] * shortfall;
  }
  const share = total > ONE ? 1 / total : UNIT;
  local[to] = roundEven(x * share);
  local[to + 1] = roundEven(y * share);
  local[to + 2] = roundEven(z * share);
}

/** As `blendVector`, with each rotation taken on the side of those before it, which is the shortest path. */
function blendRotation(layers: Layers, bone: number, rest: Pose, local: Pose, to: number): void {
  const { items, count } = layers;
  let x = 0;
  let y = 0;
  let z = 0;
  let w = 0;
  let total = 0;
  for (let i = 0; i < count; i++) {
    const layer = items[i];
    const { motion } = layer;
    const code = motion[bone * 3 + 1];
    if (code === 0 || layer.additive) continue;
    const weight = trackWeight(layer, bone);
    if (weight <= 0) continue;
    const at = locate(motion, code, 4, layer.time, layer.row);
    let qx = motion[at] * UNIT;
    let qy = motion[at + 1] * UNIT;
    let qz = motion[at + 2] * UNIT;
    let qw = motion[at + 3] * UNIT;
    if ((code & 3) === SAMPLED && (layer.row & 0xffff) !== 0) {
      const fraction = (layer.row & 0xffff) * UNIT;
      qx += (motion[at + 4] * UNIT - qx) * fraction;
      qy += (motion[at + 5] * UNIT - qy) * fraction;
      qz += (motion[at + 6] * UNIT - qz) * fraction;
      qw += (motion[at + 7] * UNIT - qw) * fraction;
    }
    const signed = total !== 0 && x * qx + y * qy + (z * qz + w * qw) < 0 ? -weight : weight;
    x += qx * signed;
    y += qy * signed;
    z += qz * signed;
    w += qw * signed;
    total += weight;
  }
  if (total === 0) {
    local[to] = rest[to];
    local[to + 1] = rest[to + 1];
    local[to + 2] = rest[to + 2];
    local[to + 3] = rest[to + 3];
    return;
  }
  if (total < ONE) {
    const along = x * rest[to] + y * rest[to + 1] + (z * rest[to + 2] + w * rest[to + 3]);
    const signed = (along < 0 ? total - ONE : ONE - total) * UNIT;
    x += rest[to] * signed;
    y += rest[to + 1] * signed;
    z += rest[to + 2] * signed;
    w += rest[to + 3] * signed;
  }
  const share = ONE / Math.sqrt(x * x + y * y + (z * z + w * w));
  local[to] = roundEven(x * share);
  local[to + 1] = roundEven(y * share);
  local[to + 2] = roundEven(z * share);
  local[to + 3] = roundEven(w * share);
}

const sampled = /* @__PURE__ */ new Float64Array(4);

/** Puts a layer's value of a curve in `sampled`, or returns false if it has none. */
function sample({ motion, time, row }: Layer, curve: number, width: number): boolean {
  const code = motion[curve];
  if (code === 0) return false;
  const at = locate(motion, code, width, time, row);
  const fraction = (code & 3) === SAMPLED ? (row & 0xffff) * UNIT : 0;
  for (let i = 0; i < width; i++) {
    sampled[i] = motion[at + i];
    if (fraction !== 0) sampled[i] += (motion[at + width + i] - sampled[i]) * fraction;
  }
  return true;
}

function addVector(weight: number, rest: Pose, local: Pose, to: number): void {
  for (let i = 0; i < 3; i++) local[to + i] += roundEven((sampled[i] - rest[to + i]) * UNIT * weight);
}

/** Turns `local` by a share of the turn from `rest` to `sampled`. */
function addRotation(weight: number, rest: Pose, local: Pose, to: number): void {
  const rx = rest[to] * UNIT;
  const ry = rest[to + 1] * UNIT;
  const rz = rest[to + 2] * UNIT;
  const rw = rest[to + 3] * UNIT;
  const along = rx * sampled[0] + ry * sampled[1] + (rz * sampled[2] + rw * sampled[3]);
  const signed = (along < 0 ? -weight : weight) * UNIT;
  const bx = (rw * sampled[0] - rx * sampled[3] - (ry * sampled[2] - rz * sampled[1])) * signed;
  const by = (rw * sampled[1] - ry * sampled[3] - (rz * sampled[0] - rx * sampled[2])) * signed;
  const bz = (rw * sampled[2] - rz * sampled[3] - (rx * sampled[1] - ry * sampled[0])) * signed;
  const bw = along * signed + (ONE - weight);
  const x = local[to + 3] * bx + local[to] * bw + (local[to + 1] * bz - local[to + 2] * by);
  const y = local[to + 3] * by + local[to + 1] * bw + (local[to + 2] * bx - local[to] * bz);
  const z = local[to + 3] * bz + local[to + 2] * bw + (local[to] * by - local[to + 1] * bx);
  const w = local[to + 3] * bw - local[to] * bx - (local[to + 1] * by + local[to + 2] * bz);
  const share = ONE / Math.sqrt(x * x + y * y + (z * z + w * w));
  local[to] = roundEven(x * share);
  local[to + 1] = roundEven(y * share);
  local[to + 2] = roundEven(z * share);
  local[to + 3] = roundEven(w * share);
}

function addLayer(layer: Layer, rest: Pose, local: Pose, bones: BoneSet): void {
  for (let i = 0; i < bones.length; i++) {
    const bone = bones[i];
    const weight = trackWeight(layer, bone);
    if (weight === 0) continue;
    const at = bone * POSE_STRIDE;
    if (sample(layer, bone * 3, 3)) addVector(weight, rest, local, at + POSITION);
    if (sample(layer, bone * 3 + 1, 4)) addRotation(weight, rest, local, at + ROTATION);
    if (sample(layer, bone * 3 + 2, 3)) addVector(weight, rest, local, at + SCALE);
  }
}

/** Writes the local pose of `bones`: the mean of the ordinary layers, and then each additive layer on top. */
export function blendPose(
  { skeleton }: Pick<Rig, 'skeleton'>,
  layers: Layers,
  local: Pose,
  bones: BoneSet = skeleton.allBones,
): void {
  const { rest } = skeleton;
  for (let i = 0; i < bones.length; i++) {
    const bone = bones[i];
    const at = bone * POSE_STRIDE;
    blendVector(layers, bone, bone * 3, rest, local, at + POSITION);
    blendRotation(layers, bone, rest, local, at + ROTATION);
    if (layers.anyScales) blendVector(layers, bone, bone * 3 + 2, rest, local, at + SCALE);
    else for (let part = at + SCALE; part < at + POSE_STRIDE; part++) local[part] = rest[part];
  }
  if (!layers.anyAdditive) return;
  for (let i = 0; i < layers.count; i++) if (layers.items[i].additive) addLayer(layers.items[i], rest, local, bones);
}
