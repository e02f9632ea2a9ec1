import type { Real } from '../../base/math/scalar.ts';
import { requireFields, requireRate } from '../../base/support/checks.ts';
import { show } from '../../base/support/errors.ts';
import { checkSpeed, checkValue } from '../clip/check.ts';
import type { ClipSource } from '../clip/clip.ts';
import type { ClipDefinition, TrackDefinition, TrackValue } from '../clip/definition.ts';
import { compileSource, decompileSource } from '../clip/motion.ts';
import { stretchClip, trimClip } from '../clip/retime.ts';
import { boneIndex, type Skeleton } from '../skeleton/skeleton.ts';
import { assembleRig } from './assemble.ts';
import { type ClipRef, getClip, type Rig, type RigSource, type RootMotion, type RootMotionOptions } from './rig.ts';

/** A rig as plain data. */
export interface RigDefinition {
  readonly skeleton: Skeleton;
  readonly clips: Readonly<Record<string, ClipDefinition>>;
  /** The frames in a second, which must be the game's rate. Default 60. */
  readonly rate?: number;
  /** What a value track's property is while no clip sets it. Default 0, false or the empty string. */
  readonly defaults?: Readonly<Record<string, TrackValue>>;
  /** Left out, root motion stays in the pose. */
  readonly rootMotion?: RootMotionOptions;
}

/** A clip made from another: trimmed, then retimed, then given more tracks. */
export interface DerivedClip {
  readonly from: ClipRef;
  /** The first frame of `from` to keep. Default 0. */
  readonly start?: Real;
  /** The last frame of `from` to keep. Default its end. */
  readonly end?: Real;
  /** The frames that the kept part should take. Give this or `speed`. */
  readonly length?: Real;
  /** How many times faster the kept part should play. */
  readonly speed?: Real;
  /** Default: as `from`. */
  readonly loop?: boolean;
  /** More tracks, in the new clip's time. Where they set what `from` sets, they win. */
  readonly tracks?: readonly TrackDefinition[];
}

/** How a new rig differs from an old one. */
export interface RigChanges extends Pick<RigDefinition, 'defaults'> {
  /** The new rig's clips: an old one under a new name, an old one changed, or a new one. */
  readonly clips?: Readonly<Record<string, ClipRef | DerivedClip | ClipDefinition>>;
  /** Whether the old clips stay too, unless one is replaced by name. Default false, or true if `clips` is left out. */
  readonly keep?: boolean;
  /** Default: as the old rig. `null` puts root motion back in the pose. */
  readonly rootMotion?: RootMotionOptions | null;
}

function checkRootMotion(options: RootMotionOptions | null | undefined, skeleton: Skeleton): RootMotion | null {
  if (!options) return null;
  requireFields('rootMotion', options, ['bone', 'travel', 'turn']);
  const { bone, travel = 'xz', turn = true } = options;
  if (typeof travel !== 'string' || !/^x?y?z?$/.test(travel)) {
    throw new RangeError(`the travel of rootMotion must be axes in order, such as "xz", not ${show(travel)}`);
  }
  return { bone: boneIndex(skeleton, bone, 'root motion'), travel, turn: Boolean(turn) };
}

function checkDefaults(defaults: unknown = {}): RigSource['defaults'] {
  const entries = Object.entries(requireFields('the defaults of a rig', defaults));
  return Object.fromEntries(entries.map(([path, value]) => [path, checkValue(`the default of ${show(path)}`, value)]));
}

/** Compiles a skeleton and its clips. List the result, or what is built on it, in the game's `definitions`. */
export function defineRig(definition: RigDefinition): Rig {
  requireFields('a rig', definition, ['skeleton', 'clips', 'rate', 'defaults', 'rootMotion']);
  const { skeleton, clips, rate = 60 } = definition;
  if (!skeleton?.allBones) throw new TypeError(`a rig needs a skeleton from defineSkeleton, not ${show(skeleton)}`);
  requireFields('the clips of a rig', clips);
  return assembleRig({
    skeleton,
    rate: requireRate('the rate of a rig', rate),
    clips: Object.entries(clips).map(([name, clip]) => compileSource(name, clip, skeleton)),
    defaults: checkDefaults(definition.defaults),
    rootMotion: checkRootMotion(definition.rootMotion, skeleton),
    origin: null,
  });
}

/** A compiled clip as plain data again, to edit. Bones come back with a key for each frame, root motion included. */
export function clipDefinition(rig: Rig, clip: ClipRef): ClipDefinition {
  return decompileSource(getClip(rig, clip).source, rig.skeleton);
}

function deriveClip(rig: Rig, name: string, changes: DerivedClip): ClipSource {
  const what = `clip ${show(name)}`;
  requireFields(what, changes, ['from', 'start', 'end', 'length', 'speed', 'loop', 'tracks']);
  const { source } = getClip(rig, changes.from, what);
  const { start, end, length, speed, loop = source.loop, tracks = [] } = changes;
  if (Object.keys(changes).every((field) => field === 'from' || field === 'loop')) {
    return { ...source, name, loop: Boolean(loop) };
  }
  if (length !== undefined && speed !== undefined) throw new Error(`${what} has both a length and a speed; keep one`);
  let clip = decompileSource(source, rig.skeleton);
  if (start !== undefined || end !== undefined) clip = trimClip(what, clip, start, end);
  const frames = length ?? (clip.length ?? 0) / checkSpeed(`the speed of ${what}`, speed ?? 1);
  if (frames !== clip.length) clip = stretchClip(what, clip, frames);
  return compileSource(name, { ...clip, loop, tracks: [...clip.tracks, ...tracks] }, rig.skeleton);
}

/** A new rig on the same skeleton, with clips picked, renamed, trimmed, retimed, looped or given more tracks. */
export function deriveRig(rig: Rig, changes: RigChanges): Rig {
  if (!rig?.source) throw new TypeError(`deriveRig needs a rig, not ${show(rig)}; did you forget to await it?`);
  requireFields('the changes to a rig', changes, ['clips', 'keep', 'defaults', 'rootMotion']);
  const { clips = {}, keep = changes.clips === undefined, rootMotion = rig.rootMotion } = changes;
  requireFields('the clips of a rig', clips);
  const sources = new Map(keep ? rig.source.clips.map((clip) => [clip.name, clip]) : []);
  for (const [name, clip] of Object.entries(clips)) {
    if (typeof clip !== 'object' || clip === null) sources.set(name, deriveClip(rig, name, { from: clip }));
    else sources.set(name, 'from' in clip ? deriveClip(rig, name, clip) : compileSource(name, clip, rig.skeleton));
  }
  return assembleRig({
    ...rig.source,
    clips: [...sources.values()],
    defaults: { ...rig.source.defaults, ...checkDefaults(changes.defaults) },
    rootMotion: checkRootMotion(rootMotion, rig.skeleton),
  });
}
