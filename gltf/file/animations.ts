import type { GLTF } from '@gltf-transform/core';
import { BONE_PARTS } from '../../core/animation/clip/curves.ts';
import type { ClipRef } from '../../core/animation/rig/rig.ts';
import type { Fx } from '../../core/base/math/scalar.ts';
import { MAX_REAL } from '../../core/base/support/checks.ts';
import { show, suggest } from '../../core/base/support/errors.ts';
import { itemAt, listOf } from './container.ts';
import { claimName, describeNode, type Hierarchy, nameOf } from './hierarchy.ts';
import { LIMITS, requireWithin } from './limits.ts';
import { isConstant, makeSampler, type Sampler } from './sampler.ts';

/** In the order of a bone's curves, and then morph weights. */
const PATHS = ['translation', 'rotation', 'scale', 'weights'];

/** An animation as the JSON lists it, with only the channels that move a node or its morph weights. */
export interface ListedAnimation {
  readonly name: string;
  readonly channels: readonly { node: number; part: number; sampler: GLTF.IAnimationSampler }[];
  /** What each of the other channels is, such as `the path "Rotation" of node 3`. */
  readonly skipped: readonly string[];
}

/** An animation with its keys read. */
export interface Animation {
  readonly name: string;
  readonly length: Fx;
  /** By curve: three for each bone. */
  readonly curves: ReadonlyMap<number, Sampler>;
  /** By bone. */
  readonly weights: ReadonlyMap<number, Sampler>;
}

export interface Clock {
  readonly rate: number;
  /** Whether a key within rounding of a whole frame moves onto it. */
  readonly snap: boolean;
}

/** Says what a channel that can't be played is, or gives undefined for one that can. */
function describeUnplayable(json: GLTF.IGLTF, what: string, { target }: GLTF.IAnimationChannel): string | undefined {
  const pointer = (target?.extensions?.KHR_animation_pointer as { pointer?: unknown } | undefined)?.pointer;
  const known = PATHS.includes(target?.path);
  if (pointer !== undefined && !(known && target.node !== undefined)) return `the animation pointer ${show(pointer)}`;
  if (target?.node === undefined) return `a ${show(target?.path)} channel with no node`;
  const node = describeNode({ names: [nameOf(json.nodes?.[target.node] ?? {}, target.node)], nodes: [target.node] }, 0);
  if (!known)
    return `the unknown path ${show(target.path)} of ${node} (${suggest(String(target.path), PATHS).slice(2)})`;
  const { mesh } = itemAt(json.nodes, target.node, 'node', what);
  return target.path === 'weights' && mesh === undefined ? `the weights of ${node}, which has no mesh` : undefined;
}

export function listAnimations(json: GLTF.IGLTF): ListedAnimation[] {
  const animations = listOf('"animations"', json.animations);
  requireWithin(animations.length, LIMITS.clips, 'clips', 'split the file');
  const taken = new Set<string>();
  return animations.map((animation, index) => {
    const name = claimName(taken, nameOf(animation, index), index);
    const what = `clip ${show(name)}`;
    const skipped: string[] = [];
    const channels = listOf(`the channels of ${what}`, animation.channels).flatMap((channel) => {
      const unplayable = describeUnplayable(json, what, channel);
      if (unplayable !== undefined) {
        skipped.push(unplayable);
        return [];
      }
      const sampler = itemAt(animation.samplers, channel.sampler, 'sampler', what);
      return [{ node: channel.target.node as number, part: PATHS.indexOf(channel.target.path), sampler }];
    });
    return { name, channels, skipped };
  });
}

/** A clip's index. A string is a name if a clip has it, and otherwise may be an index such as `3` or `#3`. */
export function findClip(clips: readonly { name: string }[], wanted: ClipRef): number {
  const names = clips.map(({ name }) => name);
  const named = typeof wanted === 'string' ? names.indexOf(wanted) : wanted;
  const index = named < 0 && /^#?\d+$/.test(String(wanted)) ? Number(String(wanted).replace('#', '')) : named;
  if (clips[index]) return index;
  const hint = index >= 0 && names.length > 0 ? `; the last is ${names.length - 1}` : suggest(String(wanted), names);
  throw new Error(`the file has no clip ${show(wanted)}${hint}`);
}

/** A tolerance in frames, for exporters that write times with six decimals. */
const DECIMAL_ROUNDING = 1e-4;
/** Twice the largest relative error of a 32-bit float. */
const FLOAT_ROUNDING = 1 / 8388608;

function snapToFrame(frames: number): number {
  const whole = Math.floor(frames + 0.5);
  return Math.abs(frames - whole) <= DECIMAL_ROUNDING + Math.abs(frames) * FLOAT_ROUNDING ? whole : frames;
}

/** The first time in Q16.16 frames that is not before `seconds`. */
export function fixedTime(seconds: number, rate: number): number {
  const time = Math.max(0, Math.ceil(seconds * rate * 65536));
  // A time that was snapped to a frame has been rounded by a division, and may now be just over it.
  return time > 0 && (time - 1) / 65536 / rate >= seconds ? time - 1 : time;
}

function lengthOf(name: string, samplers: readonly Sampler[], rate: number): Fx {
  let length = 0;
  for (const sampler of samplers) {
    const last = sampler.times[sampler.times.length - 1];
    // A last step that falls just after a frame must stay inside the clip, or it would never show.
    const steps = sampler.interpolation === 'STEP' && !isConstant(sampler);
    length = Math.max(length, Math.ceil(snapToFrame(last * rate) * 65536), steps ? fixedTime(last, rate) : 0);
  }
  requireWithin(Math.ceil(length / 65536), MAX_REAL, `frames in clip ${show(name)}`, 'split it or lower the rate');
  return length as Fx;
}

export function readAnimation(
  { name, channels }: ListedAnimation,
  hierarchy: Hierarchy,
  numbers: ReadonlyMap<number, ArrayLike<number>>,
  { rate, snap }: Clock,
): Animation {
  const boneOf = new Map(hierarchy.nodes.map((node, bone) => [node, bone]));
  const curves = new Map<number, Sampler>();
  const weights = new Map<number, Sampler>();
  for (const { node, part, sampler } of channels) {
    const bone = boneOf.get(node) as number;
    const what = (): string => `the ${PATHS[part]} channel of ${describeNode(hierarchy, bone)} in clip ${show(name)}`;
    const given = numbers.get(sampler.input) ?? [];
    if (given.length === 0) continue;
    const times = snap ? Float64Array.from(given, (time) => snapToFrame(time * rate) / rate) : given;
    const values = numbers.get(sampler.output) ?? [];
    const keys = {
      times,
      values,
      interpolation: sampler.interpolation ?? 'LINEAR',
      rotation: PATHS[part] === 'rotation',
    };
    if (PATHS[part] === 'weights') weights.set(bone, makeSampler(what, keys));
    else curves.set(bone * 3 + part, makeSampler(what, keys, BONE_PARTS[part].width));
  }
  return { name, length: lengthOf(name, [...curves.values(), ...weights.values()], rate), curves, weights };
}

/** The keys at which a stepped sampler changes, as fixed times from 0 on, each with the last key that falls on it. */
export function stepsOf({ times }: Sampler, length: number, rate: number): Map<number, number> {
  const steps = new Map([[0, 0]]);
  for (let key = 0; key < times.length; key++) steps.set(Math.min(length, fixedTime(times[key], rate)), key);
  return steps;
}
