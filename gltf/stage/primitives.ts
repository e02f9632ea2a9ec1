import { type GLTF, MathUtils } from '@gltf-transform/core';
import { type Numbers, unitRotation } from '../../core/animation/clip/interpolate.ts';
import { requireTriangleCount } from '../../core/gameplay/collision/mesh.ts';
import { type AccessorUse, readAccessors } from '../file/accessors.ts';
import { matrixOf, multiply } from '../file/affine.ts';
import { invalid, itemAt, listOf, sizeOf } from '../file/container.ts';
import { LIMITS, requireWithin } from '../file/limits.ts';
import { decodeDraco, findDecoder, type Triangles } from './draco.ts';
import type { PlacedNode } from './nodes.ts';

export interface LevelFile {
  readonly json: GLTF.IGLTF;
  readonly draco: object | undefined;
  readView(index: number): Promise<Uint8Array>;
}

/** A node's triangles, and each place where they stand. */
export interface NodeGeometry {
  readonly primitives: readonly Triangles[];
  readonly matrices: readonly Numbers[];
}

type Attributes = Readonly<Record<string, number | undefined>>;
type Accessors = ReadonlyMap<number | undefined, ArrayLike<number>>;

const TRIANGLES = 4;
const STRIP = 5;
const FAN = 6;
const REMEDY = 'leave out what is only decoration';
const MESHES: AccessorUse = { types: ['SCALAR', 'VEC3', 'VEC4'], user: 'a mesh', contents: 'meshes', remedy: REMEDY };
const INSTANCE_PARTS = [
  { name: 'TRANSLATION', type: 'VEC3', rest: [0, 0, 0] },
  { name: 'ROTATION', type: 'VEC4', rest: [0, 0, 0, 1] },
  { name: 'SCALE', type: 'VEC3', rest: [1, 1, 1] },
] as const;

function dracoOf({ extensions }: GLTF.IMeshPrimitive): { bufferView: number; attributes?: Attributes } | undefined {
  return extensions?.KHR_draco_mesh_compression as ReturnType<typeof dracoOf>;
}

function instancingOf({ node }: PlacedNode): Attributes {
  return (node.extensions?.EXT_mesh_gpu_instancing as { attributes?: Attributes } | undefined)?.attributes ?? {};
}

function countOf(json: GLTF.IGLTF, index: number | undefined, type: string, user: string): number {
  const accessor = itemAt(json.accessors, index, 'accessor', user);
  if (accessor.type !== type) throw invalid(`accessor ${index} is not a ${type}, as ${user} needs`);
  return sizeOf(`the count of accessor ${index}`, accessor.count);
}

/** Points and lines are not solid. */
function surfacesOf(json: GLTF.IGLTF, { node, index }: PlacedNode): GLTF.IMeshPrimitive[] {
  return listOf(
    `the primitives of mesh ${node.mesh}`,
    itemAt(json.meshes, node.mesh, 'mesh', `node ${index}`).primitives,
  ).filter(({ mode = TRIANGLES, attributes }) => mode >= TRIANGLES && attributes?.POSITION !== undefined);
}

function triangleCount(mode: number, corners: number): number {
  return mode === TRIANGLES ? Math.floor(corners / 3) : Math.max(0, corners - 2);
}

/** From the JSON alone, so that too large a level is refused before any of it is read. */
function checkSize(json: GLTF.IGLTF, nodes: readonly PlacedNode[]): void {
  let [triangles, instances] = [0, 0];
  for (const node of nodes) {
    const [copies = 1, ...others] = INSTANCE_PARTS.flatMap(({ name, type }) => {
      const index = instancingOf(node)[name];
      return index === undefined ? [] : countOf(json, index, type, `the instances of node ${node.index}`);
    });
    if (others.some((count) => count !== copies)) throw invalid(`the instances of node ${node.index} differ in count`);
    for (const { mode = TRIANGLES, indices, attributes } of surfacesOf(json, node)) {
      const user = `mesh ${node.node.mesh}`;
      const vertices = countOf(json, attributes.POSITION, 'VEC3', user);
      triangles +=
        copies * triangleCount(mode, indices === undefined ? vertices : countOf(json, indices, 'SCALAR', user));
      instances += copies;
    }
    requireWithin(instances + copies, LIMITS.instances, 'instances of meshes or more', REMEDY);
  }
  requireTriangleCount(triangles);
}

function cornerAt(mode: number, triangle: number, corner: number): number {
  if (mode === FAN) return corner === 0 ? 0 : triangle + corner;
  if (mode === STRIP) return triangle + (triangle % 2 === 1 && corner > 0 ? 3 - corner : corner);
  return triangle * 3 + corner;
}

/** A plain list of triangles, with only the vertices that they use: primitives may share one large buffer. */
function toTriangleList(
  mode: number,
  all: ArrayLike<number>,
  order: ArrayLike<number> | undefined,
  what: string,
): Triangles {
  const renumbered = new Map<number, number>();
  const positions: number[] = [];
  const length = 3 * triangleCount(mode, order?.length ?? all.length / 3);
  const indices = Int32Array.from({ length }, (_, at) => {
    const place = cornerAt(mode, Math.floor(at / 3), at % 3);
    const vertex = order ? order[place] : place;
    if (all[vertex * 3] === undefined) throw invalid(`${what} uses vertex ${vertex}, which it does not have`);
    if (!renumbered.has(vertex)) {
      renumbered.set(vertex, renumbered.size);
      positions.push(all[vertex * 3], all[vertex * 3 + 1], all[vertex * 3 + 2]);
    }
    return renumbered.get(vertex) as number;
  });
  return { positions, indices };
}

async function readPrimitive(
  file: LevelFile,
  primitive: GLTF.IMeshPrimitive,
  numbers: Accessors,
  what: string,
): Promise<Triangles> {
  const { mode = TRIANGLES, attributes, indices } = primitive;
  const packed = dracoOf(primitive);
  if (!packed) return toTriangleList(mode, numbers.get(attributes.POSITION) ?? [], numbers.get(indices), what);
  const bytes = await file.readView(packed.bufferView);
  const decoded = decodeDraco(await findDecoder(file.draco), bytes, packed.attributes?.POSITION ?? -1, what);
  const { normalized, componentType } = itemAt(file.json.accessors, attributes.POSITION, 'accessor', what);
  if (!normalized) return decoded;
  const positions = Float64Array.from(decoded.positions, (value) =>
    MathUtils.decodeNormalizedInt(value, componentType),
  );
  return { ...decoded, positions };
}

function instanceMatrices(node: PlacedNode, numbers: Accessors): Numbers[] {
  const lists = INSTANCE_PARTS.map(({ name }) => numbers.get(instancingOf(node)[name]));
  if (!lists.some(Boolean)) return [node.matrix];
  const length = Math.max(...INSTANCE_PARTS.map(({ rest }, part) => (lists[part]?.length ?? 0) / rest.length));
  return Array.from({ length }, (_, instance) => {
    const [position, rotation, scale] = INSTANCE_PARTS.map(({ rest }, part) =>
      rest.map((value, at) => lists[part]?.[instance * rest.length + at] ?? value),
    );
    return multiply(node.matrix, matrixOf([...position, ...unitRotation(rotation), ...scale]));
  });
}

/** Reads the meshes of some nodes. One that several of them share is read once. */
export async function readGeometry(
  file: LevelFile,
  nodes: readonly PlacedNode[],
): Promise<Map<PlacedNode, NodeGeometry>> {
  const { json } = file;
  checkSize(json, nodes);
  const wanted = nodes.flatMap((node) => [
    ...INSTANCE_PARTS.map(({ name }) => instancingOf(node)[name]),
    ...surfacesOf(json, node).flatMap((surface) =>
      dracoOf(surface) ? [] : [surface.attributes.POSITION, surface.indices],
    ),
  ]);
  const numbers = await readAccessors(
    json,
    new Set(wanted.filter((index) => index !== undefined)),
    file.readView,
    MESHES,
  );
  const read = new Map<GLTF.IMeshPrimitive, Triangles>();
  const geometry = new Map<PlacedNode, NodeGeometry>();
  for (const node of nodes) {
    const primitives: Triangles[] = [];
    for (const surface of surfacesOf(json, node)) {
      const triangles = read.get(surface) ?? (await readPrimitive(file, surface, numbers, `mesh ${node.node.mesh}`));
      read.set(surface, triangles);
      primitives.push(triangles);
    }
    geometry.set(node, { primitives, matrices: instanceMatrices(node, numbers) });
  }
  return geometry;
}
