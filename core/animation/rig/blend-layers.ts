// The general blend: any number of layers, with filters and additive layers. `local` starts as the rest pose.
import { locateSample, SAMPLED } from '../clip/curves.ts';
import { POSE_STRIDE, POSITION, type Pose, ROTATION, ROUNDING_BIAS, SCALE } from '../skeleton/pose.ts';
import type { BoneSet } from '../skeleton/skeleton.ts';
import { type Layer, type Layers, trackWeight } from './layers.ts';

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
    const at = locateSample(motion, code, 3, layer.time, layer.row);
    const nextWeight = (code & 3) === SAMPLED ? ((layer.row & 0xffff) / 65536) * weight : 0;
    const thisWeight = weight - nextWeight;
    x += motion[at] * thisWeight;
    y += motion[at + 1] * thisWeight;
    z += motion[at + 2] * thisWeight;
    if (nextWeight !== 0) {
      x += motion[at + 3] * nextWeight;
      y += motion[at + 4] * nextWeight;
      z += motion[at + 5] * nextWeight;
    }
    total += weight;
  }
  if (total === 0) return;
  if (total < 65536) {
    const shortfall = 65536 - total;
    x += rest[to] * shortfall;
    y += rest[to + 1] * shortfall;
    z += rest[to + 2] * shortfall;
  }
  const scale = total > 65536 ? 1 / total : 1 / 65536;
  local[to] = x * scale + ROUNDING_BIAS - ROUNDING_BIAS;
  local[to + 1] = y * scale + ROUNDING_BIAS - ROUNDING_BIAS;
  local[to + 2] = z * scale + ROUNDING_BIAS - ROUNDING_BIAS;
}

/** As `blendVector`. Each quaternion is flipped into the hemisphere of the sum so far, for the shortest path. */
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
    const at = locateSample(motion, code, 4, layer.time, layer.row);
    let qx = motion[at] / 65536;
    let qy = motion[at + 1] / 65536;
    let qz = motion[at + 2] / 65536;
    let qw = motion[at + 3] / 65536;
    if ((code & 3) === SAMPLED && (layer.row & 0xffff) !== 0) {
      const fraction = (layer.row & 0xffff) / 65536;
      qx += (motion[at + 4] / 65536 - qx) * fraction;
      qy += (motion[at + 5] / 65536 - qy) * fraction;
      qz += (motion[at + 6] / 65536 - qz) * fraction;
      qw += (motion[at + 7] / 65536 - qw) * fraction;
    }
    const signed = total !== 0 && x * qx + y * qy + (z * qz + w * qw) < 0 ? -weight : weight;
    x += qx * signed;
    y += qy * signed;
    z += qz * signed;
    w += qw * signed;
    total += weight;
  }
  if (total === 0) return;
  if (total < 65536) {
    const dot = x * rest[to] + y * rest[to + 1] + (z * rest[to + 2] + w * rest[to + 3]);
    const signed = (dot < 0 ? total - 65536 : 65536 - total) / 65536;
    x += rest[to] * signed;
    y += rest[to + 1] * signed;
    z += rest[to + 2] * signed;
    w += rest[to + 3] * signed;
  }
  const scale = 65536 / Math.sqrt(x * x + y * y + (z * z + w * w));
  local[to] = x * scale + ROUNDING_BIAS - ROUNDING_BIAS;
  local[to + 1] = y * scale + ROUNDING_BIAS - ROUNDING_BIAS;
  local[to + 2] = z * scale + ROUNDING_BIAS - ROUNDING_BIAS;
  local[to + 3] = w * scale + ROUNDING_BIAS - ROUNDING_BIAS;
}

const sampled = /* @__PURE__ */ new Float64Array(4);

/** Puts a layer's value of a curve in `sampled`, or returns false if it has none. */
function sample({ motion, time, row }: Layer, curve: number, width: number): boolean {
  const code = motion[curve];
  if (code === 0) return false;
  const at = locateSample(motion, code, width, time, row);
  const fraction = (code & 3) === SAMPLED ? (row & 0xffff) / 65536 : 0;
  for (let i = 0; i < width; i++) {
    sampled[i] = motion[at + i];
    if (fraction !== 0) sampled[i] += (motion[at + width + i] - sampled[i]) * fraction;
  }
  return true;
}

function addVector(weight: number, rest: Pose, local: Pose, to: number): void {
  for (let i = 0; i < 3; i++)
    local[to + i] += ((sampled[i] - rest[to + i]) / 65536) * weight + ROUNDING_BIAS - ROUNDING_BIAS;
}

/**
 * Multiplies the angle of the rotation in `sampled`, whose w is not negative, by `weight`. The series are written
 * inline, since V8 may box a double in a call.
 */
function scaleRotation(weight: number): void {
  const sine = Math.sqrt(sampled[0] * sampled[0] + sampled[1] * sampled[1] + sampled[2] * sampled[2]);
  if (sine === 0) return;
  // The series are short, so atan is taken of a quarter of the angle, and sin of an eighth that is then doubled.
  const tanHalf = sine / (sampled[3] + Math.sqrt(sine * sine + sampled[3] * sampled[3]));
  const t = tanHalf / (1 + Math.sqrt(1 + tanHalf * tanHalf));
  const s = t * t;
  const angle = 4 * t * (1 + s * (-1 / 3 + s * (1 / 5 + s * (-1 / 7 + s * (1 / 9 - s / 11)))));
  const turns = (angle * weight) / (65536 * 2 * Math.PI);
  const u = (turns - (turns + ROUNDING_BIAS - ROUNDING_BIAS)) * (Math.PI / 4);
  let sin = u * (1 + u * u * (-1 / 6 + (u * u) / 120));
  let cos = Math.sqrt(1 - sin * sin);
  for (let doubling = 0; doubling < 3; doubling++) {
    const doubled = 2 * sin * cos;
    cos = cos * cos - sin * sin;
    sin = doubled;
  }
  for (let i = 0; i < 3; i++) sampled[i] *= sin / sine;
  sampled[3] = cos;
}

/** Replaces `sampled` by the shortest turn from `rest` to it. */
function subtractRestRotation(rest: Pose, to: number): void {
  const x = sampled[0];
  const y = sampled[1];
  const z = sampled[2];
  const w = sampled[3];
  const dot = rest[to] * x + rest[to + 1] * y + (rest[to + 2] * z + rest[to + 3] * w);
  const sign = dot < 0 ? -1 : 1;
  sampled[0] = (rest[to + 3] * x - rest[to] * w - (rest[to + 1] * z - rest[to + 2] * y)) * sign;
  sampled[1] = (rest[to + 3] * y - rest[to + 1] * w - (rest[to + 2] * x - rest[to] * z)) * sign;
  sampled[2] = (rest[to + 3] * z - rest[to + 2] * w - (rest[to] * y - rest[to + 1] * x)) * sign;
  sampled[3] = dot * sign;
}

/** Turns a bone by `rotation`, of any length. It is in an array, since a double that is passed alone may be allocated. */
export function multiplyRotation(local: Pose, to: number, rotation: Float64Array): void {
  const bx = rotation[0];
  const by = rotation[1];
  const bz = rotation[2];
  const bw = rotation[3];
  const x = local[to + 3] * bx + local[to] * bw + (local[to + 1] * bz - local[to + 2] * by);
  const y = local[to + 3] * by + local[to + 1] * bw + (local[to + 2] * bx - local[to] * bz);
  const z = local[to + 3] * bz + local[to + 2] * bw + (local[to] * by - local[to + 1] * bx);
  const w = local[to + 3] * bw - local[to] * bx - (local[to + 1] * by + local[to + 2] * bz);
  const scale = 65536 / Math.sqrt(x * x + y * y + (z * z + w * w));
  local[to] = x * scale + ROUNDING_BIAS - ROUNDING_BIAS;
  local[to + 1] = y * scale + ROUNDING_BIAS - ROUNDING_BIAS;
  local[to + 2] = z * scale + ROUNDING_BIAS - ROUNDING_BIAS;
  local[to + 3] = w * scale + ROUNDING_BIAS - ROUNDING_BIAS;
}

function addRotation(weight: number, rest: Pose, local: Pose, to: number): void {
  subtractRestRotation(rest, to);
  if (weight !== 65536) scaleRotation(weight);
  multiplyRotation(local, to, sampled);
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

/** The mean of the ordinary layers, and then each additive layer on top. */
export function blendLayers(layers: Layers, rest: Pose, local: Pose, bones: BoneSet): void {
  for (let i = 0; i < bones.length; i++) {
    const bone = bones[i];
    const at = bone * POSE_STRIDE;
    blendVector(layers, bone, bone * 3, rest, local, at + POSITION);
    blendRotation(layers, bone, rest, local, at + ROTATION);
    if (layers.anyScales) blendVector(layers, bone, bone * 3 + 2, rest, local, at + SCALE);
  }
  for (let i = 0; i < layers.count; i++) if (layers.items[i].additive) addLayer(layers.items[i], rest, local, bones);
}
