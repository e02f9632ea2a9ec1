import type { GLTF } from '@gltf-transform/core';
import { checkClip, snapTime } from '../core/animation/clip/check.ts';
import type { PropertyTrack } from '../core/animation/clip/clip.ts';
import { rowCount, rowTime } from '../core/animation/clip/curves.ts';
import type { ValueTrack } from '../core/animation/clip/definition.ts';
import type { Numbers } from '../core/animation/clip/interpolate.ts';
import { requireNumber } from '../core/base/support/checks.ts';
import { show } from '../core/base/support/errors.ts';
import { type Animation, stepsOf } from './file/animations.ts';
import { itemAt } from './file/container.ts';
import { claimName, describeNode, type Hierarchy } from './file/hierarchy.ts';
import { keyValue, type Sampler, sampleAt } from './file/sampler.ts';

/** One morph target of one node, as a value channel. */
export interface Morph {
  readonly path: string;
  readonly bone: number;
  readonly target: number;
  readonly weight: number;
}

/** Every morph target that the animations move. Its path is `node:morph/name`, or has its index for a name. */
export function listMorphs(json: GLTF.IGLTF, hierarchy: Hierarchy, animations: readonly Animation[]): Morph[] {
  const taken = new Set<string>();
  return hierarchy.nodes.flatMap((index, bone) => {
    const count = Math.max(0, ...animations.map(({ weights }) => weights.get(bone)?.width ?? 0));
    if (count === 0) return [];
    const what = describeNode(hierarchy, bone);
    const node = itemAt(json.nodes, index, 'node', what);
    const mesh = itemAt(json.meshes, node.mesh, 'mesh', what);
    const names = mesh.extras?.targetNames as unknown[] | undefined;
    return Array.from({ length: count }, (_, target) => {
      const name = Array.isArray(names) && typeof names[target] === 'string' ? names[target] : target;
      const weight = requireNumber(`a morph weight of ${what}`, (node.weights ?? mesh.weights)?.[target] ?? 0);
      return { path: claimName(taken, `${hierarchy.names[bone]}:morph/${name}`, index), bone, target, weight };
    });
  });
}

/** Times in frames, each with all the weights. A spline gets a key for each frame, and the others keep their own. */
function keysOf(sampler: Sampler, length: number, rate: number): [number, Numbers][] {
  if (sampler.interpolation === 'STEP') {
    return [...stepsOf(sampler, length, rate)].map(([time, key]) => [time / 65536, keyValue(sampler, key)]);
  }
  const rows = rowCount(length);
  const times =
    sampler.interpolation === 'LINEAR' && sampler.times.length < rows
      ? [0, ...Array.from(sampler.times, (time) => Math.max(0, Math.min(length / 65536, snapTime(time * rate))))]
      : Array.from({ length: rows }, (_, row) => rowTime(row, length) / 65536);
  return [...new Set(times)].map((time) => [time, sampleAt(sampler, time / rate)]);
}

export function morphTracks(
  { name, length, weights }: Animation,
  morphs: readonly Morph[],
  rate: number,
): PropertyTrack[] {
  const tracks = [...weights].flatMap(([bone, sampler]) => {
    const all = keysOf(sampler, length, rate);
    const interpolation = sampler.interpolation === 'STEP' ? 'nearest' : 'linear';
    const targets = morphs.filter((morph) => morph.bone === bone && morph.target < sampler.width);
    return targets.map(({ path, target }): ValueTrack => {
      const keys = all
        .map(([time, values]) => ({ time, value: snapTime(values[target]) }))
        .filter(({ value }, i, each) => value !== each[i - 1]?.value || value !== (each[i + 1]?.value ?? value));
      return { type: 'value', path, keys, interpolation, loopWrap: false, imported: true };
    });
  });
  return checkClip(`clip ${show(name)}`, { length: length / 65536, tracks }).tracks as PropertyTrack[];
}
