// What an inertial transition adds to a pose: how far the old pose was from the new one, and how fast that was changing.
// A rotation is held as its modified Rodrigues parameters, the axis times tan(angle / 4). They can be scaled and added
// like a vector, and turn back into a quaternion with no trigonometry.

import { nearest } from '../../base/math/scalar.ts';
import { BONE_PARTS } from '../clip/curves.ts';
import { POSE_STRIDE, POSITION, type Pose, ROTATION, ROUNDING_BIAS, SCALE } from '../skeleton/pose.ts';
import type { BoneSet } from '../skeleton/skeleton.ts';
import { multiplyRotation } from './blend-layers.ts';
import type { Rig } from './rig.ts';

/** Where each offset is in a list of numbers, or -1 for what no clip moves. Its velocity follows it. */
export interface OffsetLayout {
  /** For each curve of each bone: three numbers, and three more. */
  readonly curves: Int32Array;
  /** For each value slot that blends: one number, and one more. */
  readonly values: Int32Array;
  readonly size: number;
}

export function layOutOffsets({ skeleton, clips, channels, restValues }: Rig): OffsetLayout {
  let size = 0;
  const allocate = (count: number): number => {
    size += count;
    return size - count;
  };
  const curves = Int32Array.from({ length: skeleton.names.length * 3 }, (_, curve) =>
    clips.some(({ motion }) => motion[curve] !== 0) ? allocate(6) : -1,
  );
  const values = new Int32Array(restValues.length).fill(-1);
  for (const channel of channels) {
    for (let i = 0; i < channel.size && !channel.discrete; i++) values[channel.slot + i] = allocate(2);
  }
  return { curves, values, size };
}

/** All that a graph shows at one time. */
export interface GraphSample {
  readonly pose: Pose;
  readonly values: Int32Array;
}

/** The rotation from `to` to `from`, in the bone's own space. */
function turnBetween(from: Pose, to: Pose, at: number): number[] {
  const [ax, ay, az, aw] = [-to[at], -to[at + 1], -to[at + 2], to[at + 3]];
  const [bx, by, bz, bw] = [from[at], from[at + 1], from[at + 2], from[at + 3]];
  const x = aw * bx + ax * bw + (ay * bz - az * by);
  const y = aw * by + ay * bw + (az * bx - ax * bz);
  const z = aw * bz + az * bw + (ax * by - ay * bx);
  const w = aw * bw - ax * bx - (ay * by + az * bz);
  const size = Math.sqrt(x * x + y * y + (z * z + w * w)) * (w < 0 ? -1 : 1);
  return [x / size, y / size, z / size, w / size];
}

/** Keeps the parameters finite for a turn of nearly 360°, which only a bone that snaps round in one frame makes. */
const MIN_DIVISOR = 0.5;

function rodrigues(q: readonly number[], sign: number): number[] {
  const scale = (65536 * sign) / Math.max(MIN_DIVISOR, 1 + q[3] * sign);
  return [q[0] * scale, q[1] * scale, q[2] * scale];
}

/** Writes the offsets from `to` to `from` into `out`, from `at` on. Each is a sample now, and one a frame later. */
export function measureOffsets(
  { curves, values }: OffsetLayout,
  from: readonly GraphSample[],
  to: readonly GraphSample[],
  out: number[],
  at: number,
): void {
  const write = (slot: number, width: number, now: number, next: number): void => {
    out[at + slot] = nearest(now, 'an inertial transition');
    out[at + slot + width] = nearest(next - now, 'an inertial transition');
  };
  curves.forEach((slot, curve) => {
    if (slot < 0) return;
    const part = Math.floor(curve / 3) * POSE_STRIDE + BONE_PARTS[curve % 3].offset;
    if (curve % 3 !== 1) {
      for (let i = 0, j = part; i < 3; i++, j++)
        write(slot + i, 3, from[0].pose[j] - to[0].pose[j], from[1].pose[j] - to[1].pose[j]);
      return;
    }
    const a = turnBetween(from[0].pose, to[0].pose, part);
    const b = turnBetween(from[1].pose, to[1].pose, part);
    const now = rodrigues(a, 1);
    const next = rodrigues(b, a[0] * b[0] + a[1] * b[1] + (a[2] * b[2] + a[3] * b[3]) < 0 ? -1 : 1);
    for (let i = 0; i < 3; i++) write(slot + i, 3, now[i], next[i]);
  });
  values.forEach((slot, i) => {
    if (slot >= 0) write(slot, 1, from[0].values[i] - to[0].values[i], from[1].values[i] - to[1].values[i]);
  });
}

/** One graph's offsets, as they show now. Both weights are Q16.16. */
export interface OffsetLayer {
  layout: OffsetLayout;
  state: readonly number[];
  at: number;
  weight: number;
  /** The frames for which each velocity counts. */
  frames: number;
}

function addVector(
  { state, weight, frames }: OffsetLayer,
  at: number,
  out: Int32Array,
  to: number,
  width: number,
): void {
  for (let i = 0; i < width; i++) {
    out[to + i] += (state[at + i] * weight + state[at + width + i] * frames) / 65536 + ROUNDING_BIAS - ROUNDING_BIAS;
  }
}

const offsetRotation = /* @__PURE__ */ new Float64Array(4);

function addRotation({ state, weight, frames }: OffsetLayer, at: number, local: Pose, to: number): void {
  // These are twice the parameters, as the quaternion needs them.
  const bx = (state[at] * weight + state[at + 3] * frames) / 2147483648;
  const by = (state[at + 1] * weight + state[at + 4] * frames) / 2147483648;
  const bz = (state[at + 2] * weight + state[at + 5] * frames) / 2147483648;
  const squared = bx * bx + by * by + bz * bz;
  if (squared === 0) return;
  offsetRotation[0] = bx;
  offsetRotation[1] = by;
  offsetRotation[2] = bz;
  offsetRotation[3] = 1 - squared / 4;
  multiplyRotation(local, to, offsetRotation);
}

export function addPoseOffsets(layer: OffsetLayer, local: Pose, bones: BoneSet): void {
  const { curves } = layer.layout;
  for (let i = 0; i < bones.length; i++) {
    const curve = bones[i] * 3;
    const to = bones[i] * POSE_STRIDE;
    if (curves[curve] >= 0) addVector(layer, layer.at + curves[curve], local, to + POSITION, 3);
    if (curves[curve + 1] >= 0) addRotation(layer, layer.at + curves[curve + 1], local, to + ROTATION);
    if (curves[curve + 2] >= 0) addVector(layer, layer.at + curves[curve + 2], local, to + SCALE, 3);
  }
}

export function addValueOffset(layer: OffsetLayer, values: Int32Array, slot: number): void {
  const at = layer.layout.values[slot];
  if (at >= 0) addVector(layer, layer.at + at, values, slot, 1);
}
