import type { GLTF } from '@gltf-transform/core';
import { columnOf, MATRIX_STRIDE, ORIGIN, toMatrices } from '../file/affine.ts';
import { listOf } from '../file/container.ts';
import { distance, type Vec } from '../file/geometry.ts';
import { type Hierarchy, readHierarchy } from '../file/hierarchy.ts';

/** Every node of a file at rest, parents first. Here a node is its place in `hierarchy`, and not its glTF index. */
export class NodeTree {
  readonly hierarchy: Hierarchy;
  readonly names: readonly string[];
  readonly parents: Int32Array;
  /** In scene space. */
  readonly matrices: Float64Array;
  readonly points: readonly Vec[];
  /** The nodes that could be bones: all but the meshes that hang on a skin's joints. */
  readonly bones: readonly number[];
  /** Of each node, those among `bones`. */
  readonly children: readonly (readonly number[])[];
  readonly depths: readonly number[];
  private readonly skinned: boolean;
  private readonly meshes: readonly boolean[];

  constructor(json: GLTF.IGLTF, animated: Iterable<number>) {
    const all = listOf('"nodes"', json.nodes);
    this.hierarchy = readHierarchy(json, animated, [...all.keys()]);
    const { names, parents, nodes, roles, rest } = this.hierarchy;
    this.names = names;
    this.parents = parents;
    this.matrices = new Float64Array(nodes.length * MATRIX_STRIDE);
    toMatrices(parents, rest, this.matrices);
    this.points = nodes.map((_, node) => columnOf(this.matrices, node, ORIGIN));
    this.skinned = roles.includes('joint');
    this.meshes = nodes.map((index) => all[index].mesh !== undefined);
    const isProp = (node: number): boolean => !this.deforms(node) && this.meshes[node] && !parents.includes(node);
    this.bones = [...nodes.keys()].filter((node) => !isProp(node));
    const children = nodes.map((): number[] => []);
    for (const node of this.bones) children[parents[node]]?.push(node);
    this.children = children;
    const depths: number[] = [];
    for (const parent of parents) depths.push(parent < 0 ? 0 : depths[parent] + 1);
    this.depths = depths;
  }

  /** Whether it is a joint. In a file with no skin, any node may be. */
  deforms(node: number): boolean {
    return !this.skinned || this.hierarchy.roles[node] === 'joint';
  }

  hasMesh(node: number): boolean {
    return this.meshes[node];
  }

  /** Nearest first. */
  ancestors(node: number): number[] {
    const found: number[] = [];
    for (let at = this.parents[node]; at >= 0; at = this.parents[at]) found.push(at);
    return found;
  }

  isAbove(ancestor: number, node: number): boolean {
    let at = this.parents[node];
    while (at > ancestor) at = this.parents[at];
    return at === ancestor;
  }

  /** The nodes between two, from the top down. There are none unless `top` is above `bottom`. */
  between(top: number, bottom: number): number[] {
    const above = this.ancestors(bottom);
    return above.slice(0, Math.max(0, above.indexOf(top))).reverse();
  }

  /** The lowest node that is above all of these, if any is. */
  commonAncestor([first, ...others]: readonly number[]): number | undefined {
    return this.ancestors(first).find((ancestor) => others.every((node) => this.isAbove(ancestor, node)));
  }

  distance(a: number, b: number): number {
    return distance(this.points[a], this.points[b]);
  }
}
