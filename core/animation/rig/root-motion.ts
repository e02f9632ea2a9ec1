import { seriesCos, seriesSin } from '../../base/math/series.ts';
import type { Clip } from '../clip/clip.ts';
import { rowAt } from '../clip/curves.ts';
import { advanceTime } from '../clip/playhead.ts';
import { ROUNDING_BIAS } from '../skeleton/pose.ts';

// A place is x, y, z and yaw, in 65,536ths.
const start = /* @__PURE__ */ new Float64Array(4);
const end = /* @__PURE__ */ new Float64Array(4);
const lap = /* @__PURE__ */ new Float64Array(4);

/** Whole numbers, so that the deltas of neighbouring steps add up exactly. */
function readPlace(path: Int32Array, length: number, time: number, place: Float64Array): void {
  const row = rowAt(time, length);
  const at = (row >> 16) * 4;
  const fraction = (row & 0xffff) / 65536;
  for (let i = 0; i < 4; i++) {
    place[i] = path[at + i];
    if (fraction !== 0) place[i] += (path[at + 4 + i] - place[i]) * fraction + ROUNDING_BIAS - ROUNDING_BIAS;
  }
}

/** Turns the travel of a place about y. */
export function turnTravel(place: Float64Array, yaw: number): void {
  if (yaw === 0) return;
  const sine = seriesSin(yaw / 65536);
  const cosine = seriesCos(yaw / 65536);
  const x = place[0];
  place[0] = x * cosine + place[2] * sine;
  place[2] = place[2] * cosine - x * sine;
}

/** Moves `end` on by whole laps, which may be negative. Each starts where the last ended, so they lie on a circle. */
function addLaps(laps: number): void {
  const half = lap[3] / 131072;
  const chord = half === 0 ? laps : seriesSin(laps * half) / seriesSin(half);
  turnTravel(lap, ((laps - 1) * lap[3]) / 2);
  turnTravel(end, laps * lap[3]);
  end[0] += lap[0] * chord;
  end[1] += lap[1] * laps;
  end[2] += lap[2] * chord;
  end[3] += lap[3] * laps;
}

/** Writes the travel x, y, z and the turn as a playhead moves by `delta`. Travel is as the character faces at `from`. */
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
  readPlace(rootPath, length, begins, start);
  readPlace(rootPath, length, ends, end);
  if (loop && begins + delta !== ends) {
    readPlace(rootPath, length, length, lap);
    addLaps((begins + delta - ends) / length);
  }
  for (let i = 0; i < 4; i++) end[i] -= start[i];
  turnTravel(end, -start[3]);
  for (let i = 0; i < 4; i++) out[i] = end[i] + ROUNDING_BIAS - ROUNDING_BIAS;
}
