import { from } from '../../base/math/scalar.ts';
import { contentHash } from '../../base/state/hash.ts';
import { show, suggest } from '../../base/support/errors.ts';
import type { Clip, ClipSource, NestedTrack } from '../clip/clip.ts';
import { withoutFallbacks } from '../clip/motion.ts';
import { type ChannelLayout, compileValues, layOutChannels } from './channels.ts';
import { compileCues } from './cues.ts';
import { extractRootMotion } from './extract-root.ts';
import type { Rig, RigSource } from './rig.ts';

/** How many clips one clip may play at once through animation tracks. It bounds the work of a pose. */
export const MAX_NESTED = 64;

function maxLayerCount({ nested }: Pick<Clip, 'nested'>, known: ReadonlyMap<Clip | null, number>): number {
  return nested.reduce(
    (sum, { clips }) => sum + clips.reduce((max, clip) => Math.max(max, known.get(clip) ?? 0), 0),
    1,
  );
}

function compileClip(rig: RigSource, index: number, nested: readonly NestedTrack[], layout: ChannelLayout): Clip {
  const source = rig.clips[index];
  const { name, length, loop, motion, tracks } = source;
  const clip: Clip = {
    name,
    index,
    length,
    loop,
    cues: compileCues(source, nested, layout.trackOf),
    source,
    motion,
    scales: rig.skeleton.allBones.some((bone) => motion[bone * 3 + 2] !== 0),
    ...compileValues(source, layout),
    captures:
      tracks.some((track) => track.type === 'value' && track.update === 'capture') ||
      nested.some(({ clips }) => clips.some((inner) => inner?.captures)),
    nested,
    rootPath: null,
  };
  const { motion: inPlace, rootPath } = rig.rootMotion ? extractRootMotion(clip, rig.skeleton, rig.rootMotion) : clip;
  return Object.freeze(Object.assign(clip, { motion: inPlace, rootPath }));
}

/** Compiles each clip after the clips that it plays. */
function compileClips(rig: RigSource, layout: ChannelLayout): Clip[] {
  const names = rig.clips.map(({ name }) => name);
  // Of two clips with one name, the first.
  const indexOf = new Map(names.map((name, index) => [name, index] as const).reverse());
  const done: Clip[] = [];
  const layerCounts = new Map<Clip | null, number>();
  const tooDeep = (name: string): Error =>
    new RangeError(`clip ${show(name)} plays more than ${MAX_NESTED} clips at once through animation tracks`);
  const nestedOf = ({ name, tracks }: ClipSource, trail: readonly string[]): NestedTrack[] =>
    tracks
      .filter((track) => track.type === 'animation')
      .map(({ keys }) => ({
        times: keys.map((key) => from(key.time)),
        offsets: keys.map((key) => from(key.startOffset ?? 0)),
        speeds: keys.map((key) => key.speed ?? 1),
        clips: keys.map(({ clip }) => {
          if (clip === null) return null;
          const index = indexOf.get(clip);
          if (index !== undefined) return visit(index, trail);
          throw new Error(`clip ${show(name)} plays ${show(clip)}, which the rig lacks${suggest(clip, names)}`);
        }),
      }));
  const visit = (index: number, before: readonly string[]): Clip => {
    if (done[index]) return done[index];
    const trail = [...before, names[index]];
    if (before.includes(names[index]))
      throw new Error(`clips can't play each other: ${trail.map(show).join(' plays ')}`);
    if (before.length > MAX_NESTED) throw tooDeep(trail[0]);
    const nested = nestedOf(rig.clips[index], trail);
    const layers = maxLayerCount({ nested }, layerCounts);
    if (layers - 1 > MAX_NESTED) throw tooDeep(names[index]);
    done[index] = compileClip(rig, index, nested, layout);
    layerCounts.set(done[index], layers);
    return done[index];
  };
  return names.map((_, index) => visit(index, []));
}

export function hashRig({ skeleton, rate, rootMotion, origin, defaults, clips }: RigSource): string {
  const hashed = clips.map((clip) => withoutFallbacks(clip, skeleton.names.length));
  return contentHash([skeleton.hash, rate, rootMotion, origin, defaults, hashed]);
}

/** The one place where rigs are made, whether by hand, by import or from a baked file. */
export function assembleRig(source: RigSource, hash: string = hashRig(source)): Rig {
  const { skeleton, rate, rootMotion, origin } = source;
  const layout = layOutChannels(source);
  return Object.freeze({
    skeleton,
    rate,
    clips: Object.freeze(compileClips(source, layout)),
    tracks: layout.tracks,
    channels: layout.channels,
    restValues: layout.restValues,
    rootMotion,
    origin,
    hash,
    source,
  });
}
