// Clips that were made on the body's own skeleton need no retargeting: their channels only change hands.
import type { GLTF } from '@gltf-transform/core';
import { BONE_PARTS } from '../../core/animation/clip/curves.ts';
import { POSE_STRIDE, ROTATION, SCALE } from '../../core/animation/skeleton/pose.ts';
import { axesOf } from '../file/affine.ts';
import type { Animation } from '../file/animations.ts';
import { distance, length, type Vec, X, Y, Z, ZERO_VECTOR } from '../file/geometry.ts';
import type { Sampler } from '../file/sampler.ts';
import type { NodeTree } from '../humanoid/tree.ts';

/** For nodes of a file of clips, the body's nodes of the same names. */
export type Namesakes = ReadonlyMap<number, number>;

/**
 * `same` has the body's bones and rest pose. `posed` has bones of the same lengths along the same axes, which rest at
 * other angles. `different` has other lengths or axes, and `unrelated` other bones.
 */
export type Likeness = 'same' | 'posed' | 'different' | 'unrelated';

/** A share of a length, or about a tenth of a degree. Exporters round by less. */
const TOLERANCE = 0.002;

/** Names may repeat, as where a mesh is named for its bone. Bones then pair with bones, in order. */
export function findNamesakes(source: NodeTree, body: NodeTree): Namesakes {
  const keysOf = (tree: NodeTree): string[] => {
    const counts = new Map<string, number>();
    return tree.names.map((name, node) => {
      const key = `${tree.hasMesh(node) && tree.children[node].length === 0} ${name}`;
      counts.set(key, (counts.get(key) ?? 0) + 1);
      return `${counts.get(key)} ${key}`;
    });
  };
  const byKey = new Map(keysOf(body).map((key, node) => [key, node]));
  const unique = (name: string): number | undefined => {
    const once = [source, body].every(
      ({ names }) => names.includes(name) && names.indexOf(name) === names.lastIndexOf(name),
    );
    return once ? body.names.indexOf(name) : undefined;
  };
  const pairs = keysOf(source).map((key, node) => [node, byKey.get(key) ?? unique(source.names[node])]);
  return new Map(pairs.filter((pair): pair is [number, number] => pair[1] !== undefined));
}

function localPart({ hierarchy }: NodeTree, node: number, offset: number, width: number): number[] {
  return [...hierarchy.rest.subarray(node * POSE_STRIDE + offset, node * POSE_STRIDE + offset + width)];
}

function isNear(a: Vec, b: Vec, size: number = length(a)): boolean {
  return distance(a, b) <= TOLERANCE * size;
}

/** The axes and the origin of a node's parent. */
function parentFrame(tree: NodeTree, node: number): Vec[] {
  const parent = tree.parents[node];
  return parent < 0 ? [X, Y, Z, ZERO_VECTOR] : [...axesOf(tree.matrices, parent), tree.points[parent]];
}

export function compareSkeletons(source: NodeTree, body: NodeTree, namesakes: Namesakes): Likeness {
  const { roles } = source.hierarchy;
  const moving = source.bones.filter((node) => roles[node] !== 'kept');
  const bones = source.bones.filter((node) => moving.some((other) => other === node || source.isAbove(other, node)));
  const shared = bones.filter((node) => namesakes.has(node));
  const theirs = (node: number): number => namesakes.get(node) as number;
  const claimed = new Set(namesakes.values());
  // A branch that the body lacks does no harm, unless the body has it under another name.
  const isRenamed = (node: number): boolean =>
    !namesakes.has(node) &&
    source.children[node].length > 0 &&
    (body.children[theirs(source.parents[node])] ?? body.bones.filter((top) => body.parents[top] < 0)).some(
      (child) => !claimed.has(child) && body.deforms(child) && body.children[child].length > 0,
    );
  const tops = moving.filter((node) => namesakes.has(source.parents[node]) || source.parents[node] < 0);
  if (moving.length === 0) return 'same';
  if (shared.length * 3 < bones.length || tops.some(isRenamed)) return 'unrelated';

  const size = Math.max(...shared.map((node) => source.distance(node, shared[0])));
  let likeness: Likeness = 'same';
  for (const node of shared) {
    const [parent, other] = [source.parents[node], theirs(node)];
    const [frame, otherFrame] = [parentFrame(source, node), parentFrame(body, other)];
    const hangsAlike = bones.includes(parent)
      ? namesakes.get(parent) === body.parents[other]
      : frame.every((column, i) => isNear(column, otherFrame[i], i < 3 ? undefined : size));
    const [position, rotation, scale] = BONE_PARTS.map(({ offset, width }) => [
      localPart(source, node, offset, width),
      localPart(body, other, offset, width),
    ]);
    const inPlace = isNear(position[0], position[1], size / length(frame[0]));
    // The hips of a posed skeleton may be anywhere.
    const carriesMost = (): boolean =>
      shared.filter((below) => source.isAbove(node, below)).length * 4 > shared.length * 3;
    if (!hangsAlike || !isNear(scale[0], scale[1]) || !(inPlace || carriesMost())) return 'different';
    const cosine = Math.abs(rotation[0].reduce((sum, part, i) => sum + part * rotation[1][i], 0));
    if (!inPlace || cosine < 1 - TOLERANCE * TOLERANCE) likeness = 'posed';
  }
  return likeness;
}

/** The morph weights of a clip, for those meshes that the body has too, with the same targets. */
export function copyWeights(
  { weights }: Animation,
  [source, body]: readonly { json: GLTF.IGLTF; tree: NodeTree }[],
  namesakes: Namesakes,
): Map<number, Sampler> {
  const targetsOf = ({ json, tree }: typeof source, node: number): string => {
    const mesh = json.meshes?.[json.nodes?.[tree.hierarchy.nodes[node]].mesh ?? -1];
    return `${mesh?.primitives?.[0]?.targets?.length} ${mesh?.extras?.targetNames}`;
  };
  return new Map(
    [...weights].flatMap(([node, sampler]): [number, Sampler][] => {
      const other = namesakes.get(node);
      return other !== undefined && body.tree.hasMesh(other) && targetsOf(source, node) === targetsOf(body, other)
        ? [[other, sampler]]
        : [];
    }),
  );
}

/** A clip's curves on the body's nodes. With `posed`, what it leaves at rest is held as its own file has it. */
export function copyCurves(
  { curves }: Animation,
  source: NodeTree,
  namesakes: Namesakes,
  posed: boolean,
): Map<number, Sampler> {
  const copied = new Map<number, Sampler>();
  for (const [node, other] of namesakes) {
    BONE_PARTS.forEach(({ offset, width }, part) => {
      const held = posed && offset !== SCALE && source.hierarchy.roles[node] !== 'kept';
      const values = localPart(source, node, offset, width);
      const atRest: Sampler = { times: [0], values, width, interpolation: 'LINEAR', rotation: offset === ROTATION };
      const sampler = curves.get(node * 3 + part) ?? (held ? atRest : undefined);
      if (sampler) copied.set(other * 3 + part, sampler);
    });
  }
  return copied;
}
