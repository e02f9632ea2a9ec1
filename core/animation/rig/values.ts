import type { Fx } from '../../base/math/scalar.ts';
import { show, suggest } from '../../base/support/errors.ts';
import type { ChannelValue } from '../clip/clip.ts';
import { locateSample, SAMPLED } from '../clip/curves.ts';
import { ROUNDING_BIAS } from '../skeleton/pose.ts';
import { type Layer, type Layers, trackWeight } from './layers.ts';
import { addValueOffset } from './pose-offset.ts';
import type { Rig, ValueChannel } from './rig.ts';

const ONE = 65536;

function hasValue({ clip, time }: Layer, slot: number): boolean {
  return clip.values[slot] !== 0 && time >= clip.valueStarts[slot];
}

function valueOfLayer({ clip, time, row, captured }: Layer, slot: number, rest: Int32Array): number {
  const { values } = clip;
  const at = locateSample(values, values[slot], 1, time, row);
  const fraction = (values[slot] & 3) === SAMPLED ? row & 0xffff : 0;
  const value =
    fraction === 0
      ? values[at]
      : values[at] + (((values[at + 1] - values[at]) * fraction) / ONE + ROUNDING_BIAS - ROUNDING_BIAS);
  const firstKey = -clip.valueStarts[slot];
  if (time >= firstKey) return value | 0;
  const start = captured === null || slot >= captured.length ? rest[slot] : captured[slot];
  return (start + (((value - start) * time) / firstKey + ROUNDING_BIAS - ROUNDING_BIAS)) | 0;
}

function blendSlot(layers: Layers, { track, discrete }: ValueChannel, slot: number, rest: Int32Array): number {
  let last = rest[slot];
  let mean = 0;
  let added = 0;
  let total = 0;
  for (let i = 0; i < layers.count; i++) {
    const layer = layers.items[i];
    if (!hasValue(layer, slot)) continue;
    const weight = trackWeight(layer, track);
    if (weight === 0 || (weight < 0 && (discrete || !layer.additive))) continue;
    last = valueOfLayer(layer, slot, rest);
    if (layer.additive) added += (last - rest[slot]) * weight;
    else {
      mean += (last - rest[slot]) * weight;
      total += weight;
    }
  }
  return discrete
    ? last
    : (rest[slot] + (mean / Math.max(total, ONE) + added / ONE + ROUNDING_BIAS - ROUNDING_BIAS)) | 0;
}

/** Writes every channel. Continuous ones blend as positions do; for a discrete one the last layer with a value wins. */
export function blendValues({ channels, restValues }: Rig, layers: Layers, values: Int32Array): void {
  for (let i = 0; i < channels.length; i++) {
    const channel = channels[i];
    for (let slot = channel.slot; slot < channel.slot + channel.size; slot++) {
      values[slot] = blendSlot(layers, channel, slot, restValues);
      for (let k = 0; k < layers.offsetCount; k++) addValueOffset(layers.offsets[k], values, slot);
    }
  }
}

/** A new buffer for the rig's value channels, filled with their defaults. */
export function createValues(rig: Rig): Int32Array {
  return rig.restValues.slice();
}

/** A rig's value channel. `purpose` says in the error what the channel was wanted for. */
export function getChannel({ channels }: Pick<Rig, 'channels'>, path: string, purpose?: string): ValueChannel {
  for (let i = 0; i < channels.length; i++) if (channels[i].path === path) return channels[i];
  const paths = channels.map((channel) => channel.path);
  throw new Error(`the rig has no value track ${show(path)}${purpose ? ` for ${purpose}` : ''}${suggest(path, paths)}`);
}

/** One channel of a values buffer, as the kind of value that its keys have, with numbers as `Fx`. */
export function readChannel(rig: Rig, values: ArrayLike<number>, path: string): ChannelValue {
  const { kind, slot, size, labels } = getChannel(rig, path);
  if (kind === 'boolean') return values[slot] !== 0;
  if (kind === 'string') return labels[values[slot]];
  return kind === 'number' ? (values[slot] as Fx) : Array.from({ length: size }, (_, i) => values[slot + i] as Fx);
}
