import { MeshoptEncoder } from 'meshoptimizer';
import { BoxGeometry, DoubleSide, Raycaster, Vector3 } from 'three';
import { fx, type Stage, vec3 } from 'tickback';
import { packDraco } from './draco.ts';
import { packGlb } from './make-gltf.ts';
import { loadInThree } from './three-reference.ts';

const box = new BoxGeometry(2, 2, 2);
export const CUBE = { positions: [...box.attributes.position.array], indices: [...box.index.array] };

/** A .glb. A mesh's `packing` is draco, meshopt or shorts. A node's `instances` are lists by attribute. */
export async function makeLevel(nodes, meshes = [CUBE], change = (_json) => {}) {
  await MeshoptEncoder.ready;
  const json = { asset: { version: '2.0' }, accessors: [], bufferViews: [], meshes: [], extensionsUsed: [] };
  let bin = Buffer.alloc(0);
  const extension = (name, value) => json.extensionsUsed.push(name) && { [name]: value };
  const store = (array) => {
    const span = { buffer: 0, byteOffset: bin.length, byteLength: array.byteLength };
    bin = Buffer.concat([
      bin,
      new Uint8Array(array.buffer, array.byteOffset, array.byteLength),
      Buffer.alloc(-array.byteLength & 3),
    ]);
    return span;
  };
  const view = (fields) => json.bufferViews.push(fields) - 1;
  const accessor = (fields) => json.accessors.push({ componentType: 5126, ...fields }) - 1;
  const floats = (values, size) =>
    accessor({ type: `VEC${size}`, count: values.length / size, bufferView: view(store(new Float32Array(values))) });

  for (const { positions, indices, mode, packing } of meshes) {
    const count = positions.length / 3;
    const vertices = { type: 'VEC3', count, min: [-1, -1, -1], max: [1, 1, 1] };
    const corners = indices && { type: 'SCALAR', componentType: 5123, count: indices.length };
    let extensions: object | undefined;
    if (packing === 'draco') {
      const bufferView = view(store(await packDraco(positions, indices)));
      extensions = extension('KHR_draco_mesh_compression', { bufferView, attributes: { POSITION: 0 } });
    } else if (packing === 'meshopt') {
      const bytes = MeshoptEncoder.encodeGltfBuffer(
        new Uint8Array(new Float32Array(positions).buffer),
        count,
        12,
        'ATTRIBUTES',
      );
      const packed = { ...store(bytes), count, byteStride: 12, mode: 'ATTRIBUTES' };
      vertices.bufferView = view({
        buffer: 0,
        byteLength: count * 12,
        extensions: extension('EXT_meshopt_compression', packed),
      });
    } else if (packing === 'shorts') {
      const padded = Int16Array.from({ length: count * 4 }, (_, at) =>
        at % 4 < 3 ? positions[at - (at >> 2)] * 32767 : 0,
      );
      Object.assign(vertices, {
        componentType: 5122,
        normalized: true,
        bufferView: view({ ...store(padded), byteStride: 8 }),
      });
    } else vertices.bufferView = view(store(new Float32Array(positions)));
    if (corners && !extensions) corners.bufferView = view(store(new Uint16Array(indices)));
    json.meshes.push({
      primitives: [
        { mode, attributes: { POSITION: accessor(vertices) }, indices: corners && accessor(corners), extensions },
      ],
    });
  }
  json.nodes = nodes.map(({ instances, ...node }) => {
    if (!instances) return node;
    const entries = Object.entries(instances).map(([name, values]) => [name, floats(values.flat(), values[0].length)]);
    return { ...node, extensions: extension('EXT_mesh_gpu_instancing', { attributes: Object.fromEntries(entries) }) };
  });
  json.scenes = [
    { nodes: [...nodes.keys()].filter((index) => !nodes.some(({ children }) => children?.includes(index))) },
  ];
  json.buffers = [{ byteLength: bin.length }];
  change(json);
  return Buffer.from(packGlb({ json, bin }));
}

/** A level as three.js has it, with both sides of each triangle solid. */
export async function levelInThree(file: string | Buffer) {
  const { root } = await loadInThree(file);
  root.updateMatrixWorld(true);
  root.traverse((object) => {
    if (!object.isMesh) return;
    object.material.side = DoubleSide;
    object.geometry.computeBoundingBox();
    object.geometry.computeBoundingSphere();
  });
  return root;
}

/** Casts each `[from, to]` in a stage and in three.js. The errors are in metres, across the surface that was met. */
export function compareRays(stage: Stage, root, rays: number[][][]) {
  const found = { hits: 0, disputed: 0, worst: 0 };
  for (const ends of rays) {
    const [from, to] = ends.map((end) => vec3.from(...end));
    const [origin, move] = [from, vec3.sub(to, from)].map((vector) => new Vector3(...vec3.toNumbers(vector)));
    const direction = move.clone().normalize();
    const expected = new Raycaster(origin, direction, 0, move.length()).intersectObject(root).find(({ face }) => face);
    const hit = stage.cast(from, fx.ZERO, vec3.sub(to, from));
    if (!hit !== !expected) found.disputed++;
    if (!hit || !expected) continue;
    found.hits++;
    const facing = Math.abs(direction.dot(new Vector3(...vec3.toNumbers(hit.normal))));
    found.worst = Math.max(found.worst, expected.point.distanceTo(new Vector3(...vec3.toNumbers(hit.point))) * facing);
  }
  return found;
}
