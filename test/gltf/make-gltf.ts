// Writes small glTF files for tests, with no help from the code under test.
type Json = Record<string, unknown>;

export interface Channel {
  node?: number;
  path: string;
  times: number[];
  values: number[];
  interpolation?: string;
  /** A normalised integer type for the values: 5120 to 5123. */
  componentType?: number;
  sparse?: boolean;
}

export interface Model {
  nodes: Json[];
  /** Default: every node. */
  joints?: number[];
  clips?: { name?: string; channels: Channel[] }[];
  extra?: Json;
}

const ARRAYS = { 5120: Int8Array, 5121: Uint8Array, 5122: Int16Array, 5123: Uint16Array, 5126: Float32Array };
const LARGEST = { 5120: 127, 5121: 255, 5122: 32767, 5123: 65535 };
const TYPES = { translation: 'VEC3', rotation: 'VEC4', scale: 'VEC3' };
const WIDTHS = { SCALAR: 1, VEC3: 3, VEC4: 4 };

export function makeParts({ nodes, joints = nodes.map((_, i) => i), clips = [], extra }: Model) {
  const chunks: Buffer[] = [];
  const bufferViews = [];
  const accessors = [];
  let size = 0;
  const addView = (array) => {
    const padded = Buffer.alloc(Math.ceil(array.byteLength / 4) * 4);
    padded.set(new Uint8Array(array.buffer));
    chunks.push(padded);
    size += padded.length;
    return bufferViews.push({ buffer: 0, byteOffset: size - padded.length, byteLength: array.byteLength }) - 1;
  };
  const addAccessor = (numbers, type, componentType = 5126, sparse = false) => {
    const normalized = componentType !== 5126;
    const stored = normalized ? numbers.map((value) => Math.round(value * LARGEST[componentType])) : numbers;
    const count = numbers.length / WIDTHS[type];
    if (!sparse) {
      return (
        accessors.push({
          type,
          componentType,
          normalized,
          count,
          bufferView: addView(ARRAYS[componentType].from(stored)),
        }) - 1
      );
    }
    const elements = Array.from({ length: count }, (_, i) => stored.slice(i * WIDTHS[type], (i + 1) * WIDTHS[type]));
    const changed = [...elements.keys()].filter((i) => elements[i].some(Boolean));
    const indices = { bufferView: addView(Uint16Array.from(changed)), componentType: 5123 };
    const values = { bufferView: addView(ARRAYS[componentType].from(changed.flatMap((i) => elements[i]))) };
    return (
      accessors.push({ type, componentType, normalized, count, sparse: { count: changed.length, indices, values } }) - 1
    );
  };
  const animations = clips.map(({ name, channels }) => ({
    name,
    channels: channels.map(({ node, path }, sampler) => ({ sampler, target: { node, path } })),
    samplers: channels.map(({ path, times, values, interpolation, componentType, sparse }) => ({
      input: addAccessor(times, 'SCALAR'),
      output: addAccessor(values, TYPES[path] ?? 'SCALAR', componentType, sparse),
      interpolation,
    })),
  }));
  const children = nodes.flatMap((node) => (node.children as number[]) ?? []);
  const json = {
    asset: { version: '2.0' },
    scene: 0,
    scenes: [{ nodes: [...nodes.keys()].filter((node) => !children.includes(node)) }],
    nodes,
    skins: joints.length > 0 ? [{ joints }] : [],
    animations,
    accessors,
    bufferViews,
    buffers: [{ byteLength: size } as Json],
    ...extra,
  };
  return { json, bin: Buffer.concat(chunks) };
}

export function packGlb({ json, bin }: { json: object; bin: Uint8Array }) {
  const text = Buffer.from(JSON.stringify(json));
  const padded = Buffer.concat([text, Buffer.alloc(-text.length & 3, ' ')]);
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const header = words(0x46546c67, 2, 28 + padded.length + bin.length, padded.length, 0x4e4f534a);
  return Buffer.concat([header, padded, words(bin.length, 0x004e4942), bin]);
}

export const makeGlb = (model: Model) => packGlb(makeParts(model));

/** The text of a .gltf whose buffer is at `uri`, or else inside it. */
export function makeGltf(model: Model, uri?: string) {
  const { json, bin } = makeParts(model);
  json.buffers[0].uri = uri ?? `data:application/octet-stream;base64,${bin.toString('base64')}`;
  return { text: JSON.stringify(json), bin };
}

export function turn(axis: number[], degrees: number) {
  const half = (degrees * Math.PI) / 360;
  return [...axis.map((part) => (part / Math.hypot(...axis)) * Math.sin(half)), Math.cos(half)];
}

/** Nodes in a line, each the child of the one before. */
export const chain = (nodes: Json[]) =>
  nodes.map((node, i) => (i + 1 < nodes.length ? { ...node, children: [i + 1] } : node));

export const swing = (node: number, axis = [1, 2, 3], degrees = 100): Channel => ({
  node,
  path: 'rotation',
  times: [0, 0.25, 0.5],
  values: [...turn(axis, 0), ...turn(axis, degrees), ...turn([3, -1, 1], -degrees / 2)],
});

/** A base and three bones, each `unit` long, that swing. `changes` are merged into the nodes. */
export function arm(unit = 1, changes: Json[] = [], channels: Channel[] = []): Model {
  const nodes = ['base', 'upper', 'lower', 'hand'].map((name, i) => ({
    name,
    translation: i === 0 ? [0, 0, 0] : [0.13 * unit, 0.71 * unit, 0.05 * unit],
    ...changes[i],
  }));
  return { nodes: chain(nodes), clips: [{ name: 'wave', channels: [swing(1), swing(2, [0, 1, -2]), ...channels] }] };
}
