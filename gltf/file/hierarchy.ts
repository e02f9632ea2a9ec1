import type { GLTF } from '@gltf-transform/core';
import { type Numbers, unitRotation } from '../../core/animation/clip/interpolate.ts';
import type { BoneOrigin } from '../../core/animation/rig/rig.ts';
import { POSE_STRIDE } from '../../core/animation/skeleton/pose.ts';
import { show, suggest } from '../../core/base/support/errors.ts';
import { decompose, matrixOf } from './affine.ts';
import { invalid, itemAt, listOf } from './container.ts';
import { LIMITS, requireWithin } from './limits.ts';

/** The nodes that become bones, as parallel arrays with parents first. */
export interface Hierarchy {
  readonly nodes: readonly number[];
  readonly names: readonly string[];
  readonly roles: readonly BoneOrigin['role'][];
  readonly parents: Int32Array;
  /** The nodes' own transforms in the file's units, laid out as a pose. */
  readonly rest: Float64Array;
}

/** The name of a node or an animation, or `#` and its index if it has none. */
export function nameOf({ name }: { name?: string }, index: number): string {
  return typeof name === 'string' && name !== '' ? name : `#${index}`;
}

/** Makes `name` unique by appending `#` and an index while it is taken, and adds the result to `taken`. */
export function claimName(taken: Set<string>, name: string, index: number): string {
  let free = name;
  while (taken.has(free)) free += `#${index}`;
  taken.add(free);
  return free;
}

export function describeNode({ names, nodes }: Pick<Hierarchy, 'names' | 'nodes'>, bone: number): string {
  return names[bone] === `#${nodes[bone]}` ? `node ${nodes[bone]}` : `node ${nodes[bone]} ${show(names[bone])}`;
}

export function indicesOf(what: string, list: unknown, nodes: readonly GLTF.INode[]): readonly number[] {
  if (!Array.isArray(list)) throw invalid(`${what} has ${show(list)} for a list of nodes`);
  for (const index of list) itemAt(nodes, index, 'node', what);
  return list;
}

function numbersOf(what: string, value: unknown, fallback: Numbers): Numbers {
  if (value === undefined) return fallback;
  if (Array.isArray(value) && value.length === fallback.length && value.every(Number.isFinite)) return value;
  throw invalid(`${what} is not ${fallback.length} finite numbers`);
}

/** A node's own transform, shear and all. */
export function localMatrixOf(node: GLTF.INode, what: string): Numbers {
  if (node.matrix === undefined) return matrixOf(restOf(node, what, false));
  return numbersOf(`the matrix of ${what}`, node.matrix, new Array(16).fill(0)).filter((_, at) => at % 4 !== 3);
}

function restOf(node: GLTF.INode, what: string, carriesBones: boolean): Numbers {
  if (node.matrix === undefined) {
    return [
      ...numbersOf(`the translation of ${what}`, node.translation, [0, 0, 0]),
      ...unitRotation(numbersOf(`the rotation of ${what}`, node.rotation, [0, 0, 0, 1])),
      ...numbersOf(`the scale of ${what}`, node.scale, [1, 1, 1]),
    ];
  }
  const { parts, sheared } = decompose(numbersOf(`the matrix of ${what}`, node.matrix, new Array(16).fill(0)));
  if (sheared && carriesBones)
    throw new Error(`the matrix of ${what} shears the bones under it; apply it and export again`);
  return parts;
}

function assignRoles(
  json: GLTF.IGLTF,
  nodes: readonly GLTF.INode[],
  animated: Iterable<number>,
  keep: readonly (string | number)[],
): Map<number, BoneOrigin['role']> {
  const roles = new Map<number, BoneOrigin['role']>();
  const names = nodes.map(nameOf);
  for (const wanted of keep) {
    const node = typeof wanted === 'number' ? wanted : names.indexOf(wanted);
    if (!nodes[node]) throw new Error(`the file has no node ${show(wanted)} to keep${suggest(String(wanted), names)}`);
    roles.set(node, 'kept');
  }
  for (const node of animated) roles.set(node, 'animated');
  listOf('"skins"', json.skins).forEach((skin, index) => {
    for (const node of indicesOf(`skin ${index}`, skin.joints, nodes)) roles.set(node, 'joint');
  });
  return roles;
}

/** Joints, animated nodes and kept nodes, with all their ancestors, whichever scene they are in. */
export function readHierarchy(
  json: GLTF.IGLTF,
  animated: Iterable<number>,
  keep: readonly (string | number)[],
): Hierarchy {
  const all = listOf('"nodes"', json.nodes);
  const parentsOf = all.map(() => new Set<number>());
  all.forEach(({ children = [] }, node) => {
    for (const child of indicesOf(`node ${node}`, children, all)) parentsOf[child].add(node);
  });
  const roles = assignRoles(json, all, animated, keep);
  const describe = (node: number): string => describeNode({ names: [nameOf(all[node], node)], nodes: [node] }, 0);
  const boneOf = new Map<number | undefined, number>();
  for (const wanted of [...roles.keys()].sort((a, b) => a - b)) {
    const ancestors = new Set<number>();
    for (let node: number | undefined = wanted; node !== undefined && !boneOf.has(node); [node] = parentsOf[node]) {
      if (ancestors.has(node)) throw invalid(`${describe(node)} is its own ancestor`);
      if (parentsOf[node].size > 1) throw invalid(`${describe(node)} has more than one parent`);
      ancestors.add(node);
    }
    for (const node of [...ancestors].reverse()) boneOf.set(node, boneOf.size);
  }
  requireWithin(boneOf.size, LIMITS.bones, 'bones', 'export one character to a file');
  const nodes = [...boneOf.keys()] as number[];
  const parents = Int32Array.from(nodes, (node) => boneOf.get([...parentsOf[node]][0]) ?? -1);
  const rest = new Float64Array(nodes.length * POSE_STRIDE);
  nodes.forEach((node, bone) => {
    rest.set(restOf(all[node], describe(node), parents.includes(bone)), bone * POSE_STRIDE);
  });
  const names = nodes.map((node) => nameOf(all[node], node));
  return { nodes, names, roles: nodes.map((node) => roles.get(node) ?? 'ancestor'), parents, rest };
}
