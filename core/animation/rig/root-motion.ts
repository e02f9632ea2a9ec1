import { seriesCos, seriesSin } from '../../base/math/series.ts';
import type { Clip } from '../clip/clip.ts';
import { rowAt } from '../clip/curves.ts';
import { advanceTime } from '../clip/playhead.ts';
import { ROUNDING_BIAS } from '../skeleton/pose.ts';

// Each of these is a point of a root path: x, y, z and yaw, in 65,536ths.
const start = /* @__PURE__ */ new Float64Array(4);
const end = /* @__PURE__ */ new Float64Array(4);
const oneLoop = /* @__PURE__ */ new Float64Array(4);

/** Samples a root path. It rounds to whole numbers, so that the deltas of consecutive steps add up exactly. */
function samplePath(path: Int32Array, length: number, time: number, point: Float64Array): void {
  const row = rowAt(time, length);
  const at = (row >> 16) * 4;
  const fraction = (row & 0xffff) / 65536;
  for (let i = 0; i < 4; i++) {
    point[i] = path[at + i];
    if (fraction !== 0) point[i] += (path[at + 4 + i] - point[i]) * fraction + ROUNDING_BIAS - ROUNDING_BIAS;
  }
}

/** Rotates a point's x and z about the y axis. */
export function rotateByYaw(point: Float64Array, yaw: number): void {
  if (yaw === 0) return;
  const sine = seriesSin(yaw / 65536);
  const cosine = seriesCos(yaw / 65536);
  const x = point[0];
  point[0] = x * cosine + point[2] * sine;
  point[2] = point[2] * cosine - x * sine;
}

/** Moves `end` on by whole loops, which may be negative. Each starts where the last ended, so they lie on a circle. */
function addLoops(loops: number): void {
  const half = oneLoop[3] / 131072;
  const chord = half === 0 ? loops : seriesSin(loops * half) / seriesSin(half);
  rotateByYaw(oneLoop, ((loops - 1) * oneLoop[3]) / 2);
  rotateByYaw(end, loops * oneLoop[3]);
  end[0] += oneLoop[0] * chord;
  end[1] += oneLoop[1] * loops;
  end[2] += oneLoop[2] * chord;
  end[3] += oneLoop[3] * loops;
}

/** Writes the travel x, y, z and the yaw as a playhead moves by `delta`. Travel is relative to the facing at `from`. */
export function rootDelta(
  clip: Pick<Clip, 'rootPath' | 'length' | 'loop'>,
  from: number,
  delta: number,
  out: Int32Array,
  loop = clip.loop,
): void {
  const { rootPath, length } = clip;
  if (rootPath === null) {
    for (let i = 0; i < 4; i++) out[i] = 0;
    return;
  }
  const begins = advanceTime(length, loop, from, 0);
  const ends = advanceTime(length, loop, begins, delta);
  samplePath(rootPath, length, begins, start);
  samplePath(rootPath, length, ends, end);
  if (loop && begins + delta !== ends) {
    samplePath(rootPath, length, length, oneLoop);
    addLoops((begins + delta - ends) / length);
  }
  for (let i = 0; i < 4; i++) end[i] -= start[i];
  rotateByYaw(end, -start[3]);
  for (let i = 0; i < 4; i++) out[i] = end[i] + ROUNDING_BIAS - ROUNDING_BIAS;
}
