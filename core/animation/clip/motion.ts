// Converts between a clip's definition and its source, in which the bones' tracks are baked into curves.
import type { Fx } from '../../base/math/scalar.ts';
import { clone } from '../../base/state/plain.ts';
import { show } from '../../base/support/errors.ts';
import { POSE_STRIDE } from '../skeleton/pose.ts';
import { boneIndex, type Skeleton } from '../skeleton/skeleton.ts';
import { checkClip } from './check.ts';
import type { ClipSource, PropertyTrack } from './clip.ts';
import { BONE_PARTS, type Curve, packCurves, rowTime, simplifyCurve, unpackMotion } from './curves.ts';
import type { ClipDefinition, TrackDefinition, TransformTrack } from './definition.ts';
import type { Numbers } from './interpolate.ts';
import { bakeSignal, type ClipTiming, type Signal, transformSignal, valueSignal } from './signal.ts';

/** A signal that sets one of a bone's curves. Its first component goes to component `axis` of the curve. */
interface Driver {
  readonly curve: number;
  readonly axis: number;
  readonly signal: Signal;
  readonly fallback?: boolean;
}

/** Steps of fixed point by which a rest value may change as it goes through a definition and is normalised again. */
const ROUNDING_ERROR = 2;

const BONE_PROPERTY = /^(.*):(position|scale)(?:[.:]([xyz]))?$/;

/** The rest value of one of a bone's three curves. */
export function restOfCurve({ rest }: Pick<Skeleton, 'rest'>, curve: number): Int32Array {
  const { offset, width } = BONE_PARTS[curve % 3];
  const at = Math.floor(curve / 3) * POSE_STRIDE + offset;
  return rest.subarray(at, at + width);
}

/** What a checked track does to bones, or null if it is not about a bone. */
function driversOf(what: string, track: TrackDefinition, skeleton: Skeleton, timing: ClipTiming): Driver[] | null {
  if (track.type === 'transform') {
    const { path, fallback } = track;
    if (fallback && (typeof path === 'string' ? !skeleton.names.includes(path) : path >= skeleton.names.length))
      return [];
    const bone = boneIndex(skeleton, path, `a track of ${what}`);
    return BONE_PARTS.flatMap(({ name }, part) => {
      const signal = transformSignal(track, name, timing);
      return signal ? [{ curve: bone * 3 + part, axis: 0, signal, fallback }] : [];
    });
  }
  if (track.type !== 'bezier' && (track.type !== 'value' || track.update === 'trigger')) return null;
  const [, node, part, axis] = BONE_PROPERTY.exec(track.path) ?? [];
  const bone = skeleton.names.indexOf(node);
  if (bone < 0) return null;
  const { value } = track.keys[0];
  if (axis ? typeof value !== 'number' : typeof value !== 'object' || value.length !== 3) {
    throw new TypeError(`track ${show(track.path)} of ${what} moves a bone, so its keys need ${axis ? 1 : 3} numbers`);
  }
  if (track.type === 'value' && track.update === 'capture') {
    throw new Error(`track ${show(track.path)} of ${what} can't capture a bone; cross-fade into the clip instead`);
  }
  const curve = bone * 3 + (part === 'position' ? 0 : 2);
  return [{ curve, axis: axis ? 'xyz'.indexOf(axis) : 0, signal: valueSignal(track, timing, Number) }];
}

/** Later drivers override earlier ones wherever they have a value. */
function combine(drivers: readonly Driver[], rest: Numbers): Signal {
  const at = (time: number): Numbers => {
    const value = [...rest];
    for (const { axis, signal } of drivers) {
      signal.at(time)?.forEach((part, i) => {
        value[axis + i] = part;
      });
    }
    return value;
  };
  const stepped = drivers.every(({ signal }) => signal.steps);
  return { at, start: 0, steps: stepped ? drivers.flatMap(({ signal }) => signal.steps ?? []) : null };
}

/** The `fallbacks` field of a clip's source. It is left out when it would be empty. */
export function fallbacksField(curves: readonly number[]): Pick<ClipSource, 'fallbacks'> {
  return curves.length > 0 ? { fallbacks: curves } : {};
}

/** That field for a clip with no fallback tracks, given the curves that it keys. */
export function keyedAtRest(motion: Int32Array, keyed: Iterable<number>): Pick<ClipSource, 'fallbacks'> {
  return fallbacksField([...keyed].filter((curve) => motion[curve] === 0).sort((a, b) => a - b));
}

/** What a clip would be with no fallback tracks. */
export function withoutFallbacks({ fallbacks = [], ...source }: ClipSource, bones: number): ClipSource {
  if (fallbacks.every((curve) => source.motion[curve] === 0)) return source;
  const curves = unpackMotion(source.motion, bones, source.length);
  for (const curve of fallbacks) curves[curve] = null;
  return { ...source, motion: packCurves(curves) };
}

function isNearRest({ width, values }: Curve, rest: Int32Array): boolean {
  return values.every((value, i) => Math.abs(value - rest[i % width]) <= ROUNDING_ERROR);
}

/** Checks a clip and bakes its bones. */
export function compileSource(name: string, definition: ClipDefinition, skeleton: Skeleton): ClipSource {
  const what = `clip ${show(name)}`;
  const clip = checkClip(what, definition);
  const drivers = Array.from({ length: skeleton.names.length * 3 }, (): Driver[] => []);
  const tracks: PropertyTrack[] = [];
  let imported = false;
  for (const track of clip.tracks) {
    const found = driversOf(what, track, skeleton, clip);
    if (!found) tracks.push(track as PropertyTrack);
    else imported ||= track.imported === true && !('fallback' in track);
    for (const driver of found ?? []) drivers[driver.curve].push(driver);
  }
  const curves = drivers.map((curveDrivers, curve) => {
    if (curveDrivers.length === 0) return null;
    const fixedRest = restOfCurve(skeleton, curve);
    const rest = Array.from(fixedRest, (part) => part / 65536);
    const where = `the ${BONE_PARTS[curve % 3].name} of bone ${show(skeleton.names[Math.floor(curve / 3)])} in ${what}`;
    const own = curveDrivers.filter(({ fallback }) => !fallback);
    const baked = bakeSignal(where, combine(own.length > 0 ? own : curveDrivers, rest), clip.length, rest);
    return own.length === 0 && isNearRest(baked, fixedRest) ? null : simplifyCurve(baked, fixedRest);
  });
  const { loop, step } = clip;
  const motion = packCurves(curves);
  const fallbacks = [...drivers.keys()].filter(
    (curve) => drivers[curve].length > 0 && (!curves[curve] || drivers[curve].every(({ fallback }) => fallback)),
  );
  return {
    name,
    length: (clip.length * 65536) as Fx,
    loop,
    step,
    imported,
    motion,
    tracks,
    ...fallbacksField(fallbacks),
  };
}

function curveTrack(
  { width, values, times }: Curve,
  index: number,
  source: ClipSource,
  names: readonly string[],
): TransformTrack {
  const bone = Math.floor(index / 3);
  const numbers = [...values].map((part) => part / 65536);
  const keys = Array.from({ length: values.length / width }, (_, row) => ({
    time: (times ? times[row] : rowTime(row, source.length)) / 65536,
    [BONE_PARTS[index % 3].name]: numbers.slice(row * width, (row + 1) * width),
  }));
  const path = names.indexOf(names[bone]) === bone ? names[bone] : bone;
  return { type: 'transform', path, keys, interpolation: times ? 'nearest' : 'linear', imported: source.imported };
}

/** The definition that compiles to `source`, with a track for each curve and a key for each sample. */
export function decompileSource(source: ClipSource, skeleton: Skeleton): ClipDefinition {
  const { names } = skeleton;
  const curves = unpackMotion(source.motion, names.length, source.length);
  const fallbacks = new Set(source.fallbacks);
  const bones = curves.flatMap((curve, index) =>
    curve && !fallbacks.has(index) ? [curveTrack(curve, index, source, names)] : [],
  );
  const atRest = [...fallbacks].map((index): TransformTrack => {
    const values = restOfCurve(skeleton, index);
    const held = curves[index] ?? { width: values.length, values, times: Int32Array.of(0) };
    return { ...curveTrack(held, index, source, names), fallback: true };
  });
  const { length, loop, step, tracks } = source;
  return { length: length / 65536, loop, step, tracks: [...bones, ...clone(tracks), ...atRest] };
}
