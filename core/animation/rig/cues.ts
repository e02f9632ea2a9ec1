import { freeze } from 'immer';
import { type Fx, from } from '../../base/math/scalar.ts';
import { clone } from '../../base/state/plain.ts';
import { show } from '../../base/support/errors.ts';
import type { ChannelValue, ClipSource, Cue, NestedTrack, PropertyTrack } from '../clip/clip.ts';
import type { TrackValue } from '../clip/definition.ts';
import { crossCues, nestedTime } from '../clip/playhead.ts';

/** Short looping clips nested in long ones multiply their cues, and could fill the memory without a limit. */
const MAX_CUES = 100_000;

function fixedValue(value: TrackValue): ChannelValue {
  return typeof value === 'object' ? value.map(from) : typeof value === 'number' ? from(value) : value;
}

function cuesOfTrack(source: PropertyTrack, track: number): Cue[] {
  const base = ({ time }: { time: number }) => ({ time: from(time), path: source.path, track });
  switch (source.type) {
    case 'method':
      return source.keys.map((key) => ({
        type: 'method',
        ...base(key),
        method: key.method,
        args: clone(key.args ?? []),
      }));
    case 'audio':
      return source.keys.map((key) => ({
        type: 'audio',
        ...base(key),
        stream: key.stream,
        startOffset: from(key.startOffset ?? 0),
        endOffset: from(key.endOffset ?? 0),
      }));
    case 'animation':
      return source.keys.map((key) => ({ type: 'animation', ...base(key), clip: key.clip }));
    case 'value':
      if (source.update !== 'trigger') return [];
      return source.keys.map((key) => ({ type: 'trigger', ...base(key), value: fixedValue(key.value) }));
    default:
      return [];
  }
}

/** A clip's cues in order of time, with those that the clips it plays cross while they play. */
export function compileCues(
  source: ClipSource,
  nested: readonly NestedTrack[],
  trackOf: ReadonlyMap<string, number>,
): readonly Cue[] {
  const cues = source.tracks.flatMap((track) => cuesOfTrack(track, trackOf.get(track.path) as number));
  for (const track of nested) {
    const { times, clips, speeds } = track;
    clips.forEach((inner, key) => {
      if (!inner) return;
      const stop = times[key + 1] ?? source.length;
      const [begins, ends] = [nestedTime(track, key, times[key]), nestedTime(track, key, stop)];
      const add = (cue: Cue, loopStart: number): void => {
        const time = Math.min(stop, times[key] + Math.floor((loopStart + cue.time - begins) / speeds[key] + 0.5));
        if (cues.push({ ...cue, time: time as Fx }) <= MAX_CUES) return;
        throw new RangeError(`clip ${show(source.name)} has over ${MAX_CUES} cues, with those of the clips it plays`);
      };
      const loopLength =
        inner.loop && inner.length > 0 && inner.cues.length > 0 ? inner.length : Number.POSITIVE_INFINITY;
      for (let start = begins - (begins % loopLength); start < ends; start += loopLength) {
        const skipped = Math.max(0, begins - start);
        crossCues(inner, skipped, ends - start - skipped, add, start, skipped === 0, false);
      }
    });
  }
  cues.sort((a, b) => a.time - b.time);
  return freeze(cues, true);
}
