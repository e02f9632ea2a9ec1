import { from } from '../../base/math/scalar.ts';
import { requireNumber } from '../../base/support/checks.ts';
import { show } from '../../base/support/errors.ts';
import { describeKind } from '../clip/check.ts';
import type { Clip, ClipSource, PropertyTrack } from '../clip/clip.ts';
import { type Curve, packCurves, simplifyCurve } from '../clip/curves.ts';
import type { BezierTrack, TrackValue, ValueTrack } from '../clip/definition.ts';
import { bakeSignal, isConstantTrack, valueSignal } from '../clip/signal.ts';
import type { Rig, RigSource, ValueChannel } from './rig.ts';

/** Where each of a rig's properties goes. */
export interface ChannelLayout extends Pick<Rig, 'tracks' | 'channels' | 'restValues'> {
  readonly trackOf: ReadonlyMap<string, number>;
  readonly channelOf: ReadonlyMap<string, ValueChannel>;
  /** For each path, the index of each of its strings. */
  readonly labelsOf: ReadonlyMap<string, ReadonlyMap<string, number>>;
}

interface Usage {
  readonly example: TrackValue;
  readonly where: string;
  readonly labels: Set<string>;
  blends: boolean;
}

function setsValue(track: PropertyTrack): track is ValueTrack | BezierTrack {
  return track.type === 'bezier' || (track.type === 'value' && track.update !== 'trigger');
}

function collectUsage({ clips, defaults }: RigSource): Map<string, Usage> {
  const usages = new Map<string, Usage>();
  const note = (path: string, values: readonly TrackValue[], blends: boolean, where: string): void => {
    const fallback = Object.hasOwn(defaults, path) ? defaults[path] : '';
    const usage = usages.get(path) ?? { example: values[0], where, labels: new Set([String(fallback)]), blends };
    const [kind, known] = [describeKind(values[0]), describeKind(usage.example)];
    if (kind !== known) {
      throw new TypeError(`${show(path)} is ${known} in ${usage.where} but ${kind} in ${where}; keep to one kind`);
    }
    for (const value of values) if (typeof value === 'string') usage.labels.add(value);
    usage.blends ||= blends;
    usages.set(path, usage);
  };
  for (const { name, tracks } of clips) {
    for (const track of tracks.filter(setsValue)) {
      const values = track.keys.map((key) => key.value);
      note(track.path, values, track.type === 'bezier' || track.update !== 'discrete', `clip ${show(name)}`);
    }
  }
  for (const path of Object.keys(defaults).sort()) note(path, [defaults[path]], false, 'the defaults');
  return usages;
}

function restSlots(path: string, value: TrackValue | undefined, size: number): number[] {
  if (value === undefined || typeof value === 'string') return new Array(size).fill(0);
  return (typeof value === 'object' ? value : [Number(value)]).map((part) => from(requireNumber(path, part)));
}

export function layOutChannels(source: RigSource): ChannelLayout {
  const usages = collectUsage(source);
  const paths = new Set([...source.clips.flatMap(({ tracks }) => tracks.map(({ path }) => path)), ...usages.keys()]);
  const bones = source.skeleton.names;
  const trackOf = new Map([...paths].map((path, i) => [path, bones.length + i]));
  const rest: number[] = [];
  const channels = [...usages].map(([path, { example, labels, blends }]): ValueChannel => {
    const kind = (typeof example === 'object' ? 'vector' : typeof example) as ValueChannel['kind'];
    const size = typeof example === 'object' ? example.length : 1;
    const slot = rest.length;
    rest.push(...restSlots(path, Object.hasOwn(source.defaults, path) ? source.defaults[path] : undefined, size));
    const track = trackOf.get(path) as number;
    return Object.freeze({
      path,
      kind,
      discrete: !blends,
      slot,
      size,
      track,
      labels: kind === 'string' ? [...labels] : [],
    });
  });
  const channelOf = new Map(channels.map((channel) => [channel.path, channel]));
  const labelsOf = new Map(channels.map(({ path, labels }) => [path, new Map(labels.map((label, i) => [label, i]))]));
  return { tracks: [...bones, ...paths], channels, restValues: Int32Array.from(rest), trackOf, channelOf, labelsOf };
}

/** Bakes a clip's value and Bezier tracks into a curve for each slot. Of two tracks with one path, the later wins. */
export function compileValues(source: ClipSource, layout: ChannelLayout): Pick<Clip, 'values' | 'valueStarts'> {
  const curves = new Array<Curve | null>(layout.restValues.length).fill(null);
  const valueStarts = new Int32Array(curves.length);
  const timing = { length: source.length / 65536, loop: source.loop };
  for (const track of source.tracks.filter(setsValue)) {
    const { slot, size } = layout.channelOf.get(track.path) as ValueChannel;
    const labels = layout.labelsOf.get(track.path);
    const signal = valueSignal(track, timing, (label) => (labels?.get(label) ?? 0) / 65536);
    const what = `track ${show(track.path)} of clip ${show(source.name)}`;
    const length = isConstantTrack(track) ? 0 : timing.length;
    const { values, times } = bakeSignal(what, signal, length, signal.at(signal.start) ?? []);
    const start = track.type === 'value' && track.update === 'capture' ? -track.keys[0].time : signal.start;
    for (let part = 0; part < size; part++) {
      const column = new Int32Array(values.length / size).map((_, row) => values[row * size + part]);
      curves[slot + part] = simplifyCurve({ width: 1, times, values: column });
      valueStarts[slot + part] = start * 65536;
    }
  }
  return { values: packCurves(curves), valueStarts };
}
