import type { GLTF } from '@gltf-transform/core';
import { show } from '../../core/base/support/errors.ts';
import type { StageMesh } from '../../core/gameplay/collision/mesh.ts';
import type { StageDefinition } from '../../core/gameplay/collision/stage-types.ts';
import { listOf } from '../file/container.ts';
import { claimName } from '../file/hierarchy.ts';
import { noSuchNode, type PlacedNode, pickNodes, placeNodes } from './nodes.ts';
import { type LevelFile, readGeometry } from './primitives.ts';
import { boxAround, mergeMeshes, originOf, yawOf } from './shapes.ts';
import type { StageOptions } from './types.ts';

/** A skinned mesh is a character, and does not stand where its node does. */
const hasMesh = ({ node }: PlacedNode): boolean => node.mesh !== undefined && node.skin === undefined;

/** The nodes with a name and nothing else: no mesh, camera, light or child, and no part in a skeleton. */
function findEmpties(json: GLTF.IGLTF, nodes: readonly PlacedNode[]): PlacedNode[] {
  const joints = new Set(listOf('"skins"', json.skins).flatMap((skin) => skin.joints));
  return nodes.filter(({ node, index, name }) => {
    const holds = node.mesh ?? node.camera ?? node.extensions?.KHR_lights_punctual ?? node.children?.[0];
    return node.name === name && holds === undefined && !joints.has(index);
  });
}

/** The platform that each node moves with: the nearest that is itself or above it. */
function assignPlatforms(
  nodes: readonly PlacedNode[],
  names: readonly string[],
): Map<PlacedNode | undefined, PlacedNode> {
  for (const name of names) {
    const count = nodes.filter((node) => node.name === name).length;
    if (count === 0) throw noSuchNode(nodes, 'platforms', name);
    if (count > 1) throw new Error(`${count} nodes are named ${show(name)}; a platform needs a name of its own`);
  }
  const platformOf = new Map<PlacedNode | undefined, PlacedNode>();
  for (const node of nodes) {
    const platform = names.includes(node.name) ? node : platformOf.get(node.parent);
    if (platform) platformOf.set(node, platform);
  }
  return platformOf;
}

function byName<Entry>(nodes: readonly PlacedNode[], describe: (node: PlacedNode) => Entry): Record<string, Entry> {
  const taken = new Set<string>();
  return Object.fromEntries(nodes.map((node) => [claimName(taken, node.name, node.index), describe(node)]));
}

/** The stage that a file's scene describes. */
export async function readLevel(file: LevelFile, options: StageOptions): Promise<StageDefinition> {
  const { solids = [], water, fallHeight, platforms = {} } = options;
  const all = placeNodes(file.json, options.scale ?? 1);
  const included = options.include ? pickNodes(all, 'include', options.include) : new Set(all);
  const [excluded, oneWay, inVolume] = (['exclude', 'oneWay', 'volumes'] as const).map((option) =>
    pickNodes(all, option, options[option] ?? []),
  );
  const platformOf = assignPlatforms(all, Object.keys(platforms));
  const nodes = all.filter((node) => !excluded.has(node));
  const empties = findEmpties(file.json, nodes);
  const withMeshes = nodes.filter(
    (node) => hasMesh(node) && (included.has(node) || inVolume.has(node) || platformOf.has(node)),
  );
  const geometry = await readGeometry(file, withMeshes);
  const solid = [...geometry].filter(([node]) => !inVolume.has(node));

  const meshesOf = (platform?: PlacedNode): StageMesh[] =>
    [false, true].flatMap((isOneWay) => {
      const parts = solid.filter(([node]) => platformOf.get(node) === platform && oneWay.has(node) === isOneWay);
      const mesh = mergeMeshes(parts, platform ? originOf(platform) : [0, 0, 0]);
      return mesh.indices.length > 0 ? [{ ...mesh, oneWay: isOneWay }] : [];
    });
  const meshes = meshesOf();
  const moving = byName([...new Set(platformOf.values())], (node) => {
    const own = meshesOf(node);
    if (own.length === 0) throw new Error(`the platform ${show(node.name)} has no solid mesh in it or under it`);
    return { ...platforms[node.name], meshes: own, position: originOf(node) };
  });
  if (meshes.length + platformOf.size === 0)
    throw new Error(
      'it has no triangles to stand on; check that the scene has meshes which are not skinned or excluded',
    );
  return {
    solids,
    meshes,
    platforms: moving,
    volumes: byName(
      [...empties, ...withMeshes].filter((node) => inVolume.has(node)),
      (node) => boxAround(node, geometry.get(node)),
    ),
    points: byName(
      empties.filter((node) => !inVolume.has(node)),
      (node) => ({ position: originOf(node), yaw: yawOf(node) }),
    ),
    ...(water && { water }),
    ...(fallHeight !== undefined && { fallHeight }),
  };
}
