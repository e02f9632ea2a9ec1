// Opening a rig bakes some things for each frame that its file holds as a few keys, so a small file can ask for a lot
// of work. This estimates that work, in time proportional to the file. The unit is one baked number of a value track:
// about 0.1 µs, and 4 bytes.
import { DecodeError } from '../../base/bytes/bits.ts';
import type { ClipSource, PropertyTrack } from '../clip/clip.ts';
import { rowCount, SAMPLED } from '../clip/curves.ts';
import type { AnimationTrack, TrackValue } from '../clip/definition.ts';
import { isConstantTrack } from '../clip/signal.ts';
import { boneSet } from '../skeleton/skeleton.ts';
import { MAX_NESTED } from './assemble.ts';
import { curveKindsOf, movesAny } from './extract-root.ts';
import type { RigSource } from './rig.ts';

// What each of these costs, as measured.
const VALUE_ROW = 2;
const BEZIER_ROW = 8;
const ROOT_ROW = 120;
const NESTED_ROOT_ROW = 8;
const NESTED_CUE = 20;

const sizeOf = (value: TrackValue): number => (typeof value === 'object' ? value.length : 1);
const sum = <T>(items: readonly T[], cost: (item: T, index: number) => number): number =>
  items.reduce((total, item, index) => total + cost(item, index), 0);

/** A file spells each key of an object once, but a hash reads it at every use. */
function keyLengths(value: unknown): number {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return 0;
  if (Array.isArray(value)) return sum(value, keyLengths);
  return sum(Object.entries(value), ([key, item]) => key.length + keyLengths(item));
}

function bakingCost(track: PropertyTrack, rows: number): number {
  if (track.type === 'bezier') return isConstantTrack(track) ? 0 : rows * BEZIER_ROW;
  if (track.type !== 'value' || track.update === 'trigger' || track.update === 'discrete') return 0;
  if (track.interpolation === 'nearest' || isConstantTrack(track)) return 0;
  return rows * (VALUE_ROW + sizeOf(track.keys[0].value));
}

/** Every clip has a table with each slot of each channel. */
function slotCount({ clips, defaults }: RigSource): number {
  const sizes = new Map(Object.entries(defaults).map(([path, value]) => [path, sizeOf(value)]));
  for (const track of clips.flatMap(({ tracks }) => tracks)) {
    if (track.type !== 'bezier' && (track.type !== 'value' || track.update === 'trigger')) continue;
    sizes.set(track.path, Math.max(sizes.get(track.path) ?? 0, sizeOf(track.keys[0].value)));
  }
  return sum([...sizes.values()], (size) => size);
}

const playingTracks = ({ tracks }: ClipSource): AnimationTrack[] =>
  tracks.filter(({ type }) => type === 'animation') as AnimationTrack[];

/** Returns a function that bounds how many cues a clip takes over from the clips that it plays. */
function nestedCueCounter(clips: readonly ClipSource[]): (clip: ClipSource) => number {
  const byName = new Map([...clips].reverse().map((clip) => [clip.name, clip]));
  const ownCues = ({ tracks }: ClipSource): number =>
    sum(tracks, (track) =>
      track.type === 'bezier' || (track.type === 'value' && track.update !== 'trigger') ? 0 : track.keys.length,
    );
  const totals = new Map<ClipSource, number>();
  const nestedCues = (clip: ClipSource, depth: number): number =>
    sum(playingTracks(clip), ({ keys }) =>
      sum(keys, ({ clip: name, time, speed = 1 }, key) => {
        if (name === null) return 0;
        const inner = byName.get(name);
        if (!inner || depth > MAX_NESTED) throw new DecodeError('a clip plays one that is missing, or plays itself');
        const cues = totals.get(inner) ?? ownCues(inner) + nestedCues(inner, depth + 1);
        totals.set(inner, cues);
        const played = ((keys[key + 1]?.time ?? clip.length / 65536) - time) * 65536 * speed;
        return cues * (inner.loop && inner.length > 0 ? played / inner.length + 2 : 1);
      }),
    );
  return (clip) => nestedCues(clip, 0);
}

function rootMotionCost({ skeleton, rootMotion, clips }: RigSource): number {
  if (!rootMotion) return 0;
  const bones = boneSet(skeleton, [rootMotion.bone]);
  return sum(clips, (clip) => {
    const rows = rowCount(clip.length);
    const kinds = curveKindsOf(clip.motion, bones);
    // A sampled curve has a value in the file for each row, which pays for the row.
    const own = movesAny(kinds) ? bones.length / 2 + (kinds.includes(SAMPLED) ? 0 : ROOT_ROW) : 0;
    const keys = sum(playingTracks(clip), (track) => track.keys.length + NESTED_ROOT_ROW);
    return rows * (own + keys);
  });
}

/** The work of hashing and assembling a rig, beyond what is proportional to its file. */
export function decodeCost(source: RigSource): number {
  const { clips, defaults, origin, rootMotion } = source;
  const nestedCues = nestedCueCounter(clips);
  const slots = slotCount(source);
  const clipCost = (clip: ClipSource): number =>
    slots +
    nestedCues(clip) * NESTED_CUE +
    // Each track's label for errors holds the clip's name.
    sum(clip.tracks, (track) => bakingCost(track, rowCount(clip.length)) + clip.name.length / 16);
  return sum(clips, clipCost) + rootMotionCost(source) + keyLengths([clips, defaults, origin, rootMotion]) / 8;
}
