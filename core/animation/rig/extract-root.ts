// Takes root motion out of a clip when it is compiled, so that playing it costs nothing more.

import * as quat from '../../base/math/quat.ts';
import { type Fx, ONE, ZERO } from '../../base/math/scalar.ts';
import * as transform from '../../base/math/transform.ts';
import type { Transform } from '../../base/math/types.ts';
import * as vec3 from '../../base/math/vec3.ts';
import type { Clip } from '../clip/clip.ts';
import { packCurves, rowCount, rowTime, SAMPLED, STEPPED, simplifyCurve, unpackMotion } from '../clip/curves.ts';
import { restOfCurve } from '../clip/motion.ts';
import { nestedTime } from '../clip/playhead.ts';
import { toModelSpace } from '../skeleton/model-space.ts';
import { readBone, roundEven } from '../skeleton/pose.ts';
import { type BoneSet, boneSet, createPose, type Skeleton } from '../skeleton/skeleton.ts';
import { blendPose } from './blend-pose.ts';
import { headings } from './heading.ts';
import { Layers } from './layers.ts';
import type { RootMotion } from './rig.ts';
import { rootDelta, rotateByYaw } from './root-motion.ts';

type Extracted = Pick<Clip, 'motion' | 'rootPath'>;

/** The model transforms of a bone and of its parent, for each row of a clip's own motion. */
function traceBone(clip: Clip, skeleton: Skeleton, bone: number): { own: Transform; parent: Transform }[] {
  const [local, model] = [createPose(skeleton), createPose(skeleton)];
  const bones = boneSet(skeleton, [bone]);
  const parent = skeleton.parents[bone];
  const layers = new Layers();
  const alone = { ...clip, nested: [] };
  return Array.from({ length: rowCount(clip.length) }, (_, row) => {
    layers.clear();
    layers.add(alone, rowTime(row, clip.length), ONE);
    blendPose({ skeleton }, layers, local, bones);
    toModelSpace(skeleton, local, model, bones);
    return { own: readBone(model, bone), parent: parent < 0 ? transform.of() : readBone(model, parent) };
  });
}

/** The kind of each curve of these bones, or 0 where there is none. */
export function curveKindsOf(motion: Int32Array, bones: BoneSet): number[] {
  return [...bones].flatMap((bone) => [0, 1, 2].map((part) => motion[bone * 3 + part] & 3));
}

export function movesAny(kinds: readonly number[]): boolean {
  return kinds.some((kind) => kind === SAMPLED || kind === STEPPED);
}

function extractOwn(clip: Clip, skeleton: Skeleton, { bone, travel, turn }: RootMotion): Extracted {
  if (!movesAny(curveKindsOf(clip.motion, boneSet(skeleton, [bone])))) return { motion: clip.motion, rootPath: null };
  const rows = traceBone(clip, skeleton, bone);
  const first = rows[0].own;
  const rootPath = new Int32Array(rows.length * 4);
  const positions = new Int32Array(rows.length * 3);
  const rotations = new Int32Array(rows.length * 4);
  const yaws = turn ? headings(rows.map(({ own }) => own.rotation)) : [];
  rows.forEach(({ own, parent }, row) => {
    const fixedYaw = roundEven((yaws[row] ?? 0) * ONE) as Fx;
    const facing = quat.fromYaw(fixedYaw);
    const moved = vec3.sub(own.position, quat.rotate(facing, first.position));
    for (const axis of ['x', 'y', 'z'] as const) if (!travel.includes(axis)) moved[axis] = ZERO;
    const inPlace = transform.relative(transform.of(moved, facing), own);
    const { position: p, rotation: r } = transform.relative(parent, inPlace);
    rootPath.set([moved.x, moved.y, moved.z, fixedYaw], row * 4);
    positions.set([p.x, p.y, p.z], row * 3);
    rotations.set([r.x, r.y, r.z, r.w], row * 4);
  });
  if (rootPath.every((part) => part === 0)) return { motion: clip.motion, rootPath: null };
  const curves = unpackMotion(clip.motion, skeleton.names.length, clip.length);
  curves[bone * 3] = simplifyCurve({ width: 3, values: positions }, restOfCurve(skeleton, bone * 3));
  curves[bone * 3 + 1] = simplifyCurve({ width: 4, values: rotations }, restOfCurve(skeleton, bone * 3 + 1));
  return { motion: packCurves(curves), rootPath };
}

/** A clip's own path, with the root motion of the clips that it plays. */
function joinPaths(clip: Clip): Int32Array {
  const { length, nested } = clip;
  const path = new Int32Array(rowCount(length) * 4);
  const total = new Float64Array(4);
  const delta = new Int32Array(4);
  const accumulate = (part: Clip, from: number, frames: number): void => {
    rootDelta(part, from, frames, delta);
    const step = Float64Array.from(delta);
    rotateByYaw(step, total[3]);
    for (let i = 0; i < 4; i++) total[i] += step[i];
  };
  for (let row = 1; row < rowCount(length); row++) {
    const [from, to] = [rowTime(row - 1, length), rowTime(row, length)];
    accumulate(clip, from, to - from);
    for (const track of nested) {
      track.clips.forEach((inner, key) => {
        const begins = nestedTime(track, key, Math.max(from, track.times[key]));
        const frames = nestedTime(track, key, Math.min(to, track.times[key + 1] ?? length)) - begins;
        if (inner && frames > 0) accumulate(inner, begins, frames);
      });
    }
    path.set(total.map(roundEven), row * 4);
  }
  return path;
}

/** The clip with its root motion moved into `rootPath`. The clips that it plays must be extracted first. */
export function extractRootMotion(clip: Clip, skeleton: Skeleton, options: RootMotion): Clip {
  const own = { ...clip, ...extractOwn(clip, skeleton, options) };
  const hasNestedMotion = clip.nested.some(({ clips }) => clips.some((inner) => inner?.rootPath));
  return hasNestedMotion ? { ...own, rootPath: joinPaths(own) } : own;
}
