import type { GLTF } from '@gltf-transform/core';
import type { Numbers } from '../../core/animation/clip/interpolate.ts';
import { show, suggest } from '../../core/base/support/errors.ts';
import { multiply } from '../file/affine.ts';
import { invalid, itemAt, listOf } from '../file/container.ts';
import { indicesOf, localMatrixOf, nameOf } from '../file/hierarchy.ts';

/** A node of a level, where the scene puts it. */
export interface PlacedNode {
  readonly index: number;
  readonly node: GLTF.INode;
  readonly name: string;
  readonly parent: PlacedNode | undefined;
  readonly matrix: Numbers;
}

function rootsOf(json: GLTF.IGLTF, all: readonly GLTF.INode[]): readonly number[] {
  if (listOf('"scenes"', json.scenes).length > 0)
    return indicesOf('the scene', itemAt(json.scenes, json.scene ?? 0, 'scene', 'the file').nodes ?? [], all);
  const children = new Set(all.flatMap((node) => node.children ?? []));
  return [...all.keys()].filter((index) => !children.has(index));
}

/** The nodes of a file's scene, parents first. */
export function placeNodes(json: GLTF.IGLTF, scale: number): PlacedNode[] {
  const all = listOf('"nodes"', json.nodes);
  const scaled = [scale, 0, 0, 0, scale, 0, 0, 0, scale, 0, 0, 0];
  const placed = new Map<number, PlacedNode>();
  const place = (index: number, parent?: PlacedNode): void => {
    if (placed.has(index)) throw invalid(`node ${index} has more than one parent, or is its own ancestor`);
    const node = all[index];
    const matrix = multiply(parent?.matrix ?? scaled, localMatrixOf(node, `node ${index}`));
    placed.set(index, { index, node, name: nameOf(node, index), parent, matrix });
  };
  for (const root of rootsOf(json, all)) place(root);
  // A map's loop also visits what is added to it.
  for (const parent of placed.values()) {
    for (const child of indicesOf(`node ${parent.index}`, parent.node.children ?? [], all)) place(child, parent);
  }
  return [...placed.values()];
}

/** Not by a regular expression, which many stars can make slow. */
function matches(name: string, pattern: string): boolean {
  const [first, ...rest] = pattern.split('*');
  const last = rest.pop();
  if (last === undefined) return name === pattern;
  let from = first.length;
  for (const part of rest) {
    from = name.indexOf(part, from);
    if (from < 0) return false;
    from += part.length;
  }
  return name.startsWith(first) && name.slice(from).endsWith(last);
}

export function noSuchNode(nodes: readonly PlacedNode[], option: string, pattern: string): Error {
  const names = nodes.map(({ name }) => name);
  return new Error(`${option} names ${show(pattern)}, but the scene has no such node${suggest(pattern, names)}`);
}

/** The nodes that the patterns name, and those under them. A pattern that names none is a mistake. */
export function pickNodes(nodes: readonly PlacedNode[], option: string, patterns: readonly string[]): Set<PlacedNode> {
  for (const pattern of patterns) {
    if (!nodes.some(({ name }) => matches(name, pattern))) throw noSuchNode(nodes, option, pattern);
  }
  const picked = new Set<PlacedNode>();
  for (const node of nodes) {
    if ((node.parent && picked.has(node.parent)) || patterns.some((pattern) => matches(node.name, pattern)))
      picked.add(node);
  }
  return picked;
}
