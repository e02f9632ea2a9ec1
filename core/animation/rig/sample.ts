import type { Fx } from '../../base/math/scalar.ts';
import { show } from '../../base/support/errors.ts';
import type { Clip, Cue } from '../clip/clip.ts';
import { crossCues } from '../clip/playhead.ts';
import type { Pose } from '../skeleton/pose.ts';
import type { BoneSet } from '../skeleton/skeleton.ts';
import { blendPose } from './blend-pose.ts';
import { Layers } from './layers.ts';
import { type ClipRef, getClip, type Rig } from './rig.ts';
import { blendValues } from './values.ts';

const scratch = /* @__PURE__ */ new Layers();

function resolve(rig: Rig, clip: Clip | ClipRef): Clip {
  if (typeof clip !== 'object') return getClip(rig, clip);
  if (rig.clips[clip.index] === clip) return clip;
  throw new Error(`clip ${show(clip.name)} belongs to another rig; pass its name instead`);
}

function singleLayer(rig: Rig, clip: Clip | ClipRef, time: Fx): Layers {
  if (!Number.isInteger(time)) throw new TypeError(`the time in a clip must be an Fx, not ${show(time)}; use fx.from`);
  scratch.clear();
  scratch.add(resolve(rig, clip), time, 65536);
  return scratch;
}

/** Writes the local pose of one clip, with no graph. `time` is in frames, and is held between the clip's ends. */
export function sampleClip(rig: Rig, clip: Clip | ClipRef, time: Fx, local: Pose, bones?: BoneSet): void {
  const { length } = rig.skeleton.rest;
  if (!(local?.length >= length)) throw new TypeError(`a pose needs ${length} integers; use createPose(rig.skeleton)`);
  blendPose(rig, singleLayer(rig, clip, time), local, bones);
}

/** Writes the value channels of one clip, as `sampleClip` writes its pose. */
export function sampleClipValues(rig: Rig, clip: Clip | ClipRef, time: Fx, values: Int32Array): void {
  blendValues(rig, singleLayer(rig, clip, time), values);
}

/** The cues that a playhead crosses as it moves from `from` by `delta` frames, in order and once for each crossing. */
export function cuesCrossed(rig: Rig, clip: Clip | ClipRef, from: Fx, delta: Fx): Cue[] {
  const crossed: Cue[] = [];
  crossCues(resolve(rig, clip), from, delta, (cue, list) => void list.push(cue), crossed, true);
  return crossed;
}
