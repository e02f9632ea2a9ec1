import seedrandom from 'seedrandom';
import { Quaternion, Vector3 } from 'three';
import { type Channel, makeGlb } from './make-gltf.ts';
import { unpack } from './three-reference.ts';

export function randomRotation(random: () => number) {
  return new Quaternion(random() - 0.5, random() - 0.5, random() - 0.5, random() - 0.5).normalize();
}

interface Changes {
  rename?(name: string, node: number): string;
  /** The copy's units for each of the file's. */
  units?: number;
  /** How far to turn it about y. */
  degrees?: number;
}

/** A .glb's skeleton and clips, with no meshes and with other axes for every bone. It moves just as the file does. */
export function copyWith(bytes: Buffer, { rename = (name) => name, units = 1, degrees = 0 }: Changes) {
  const { json, bin } = unpack(bytes);
  const random = seedrandom('axes');
  const axes = json.nodes.map(() => randomRotation(random));
  const turn = new Quaternion().setFromAxisAngle(new Vector3(0, 1, 0), (degrees * Math.PI) / 180);
  const toParent = (node: number) =>
    axes[json.nodes.findIndex(({ children }) => children?.includes(node))]?.clone().invert() ?? turn;
  const convert = {
    translation: (node: number, value: number[]) =>
      new Vector3(...value).applyQuaternion(toParent(node)).multiplyScalar(units).toArray(),
    rotation: (node: number, value: number[]) =>
      new Quaternion(...value).premultiply(toParent(node)).multiply(axes[node]).toArray(),
  };
  const floats = (index: number) => {
    const { bufferView, byteOffset = 0, count, type, componentType } = json.accessors[index];
    const start = json.bufferViews[bufferView].byteOffset ?? 0;
    return Array.from({ length: count * (Number(type.at(-1)) || 1) }, (_, i) =>
      componentType === 5122
        ? bin.readInt16LE(start + byteOffset + i * 2) / 32767
        : bin.readFloatLE(start + byteOffset + i * 4),
    );
  };
  const nodes = json.nodes.map(({ name, children, translation = [0, 0, 0], rotation = [0, 0, 0, 1], scale }, node) => ({
    name: rename(name, node),
    children,
    translation: convert.translation(node, translation),
    rotation: convert.rotation(node, rotation),
    scale,
  }));
  const clips = json.animations.map(({ name, channels, samplers }) => ({
    name,
    channels: channels.flatMap(({ target: { node, path }, sampler }): Channel[] => {
      if (!convert[path]) return [];
      const [times, given] = [floats(samplers[sampler].input), floats(samplers[sampler].output)];
      const width = given.length / times.length;
      const values = times.flatMap((_, key) => convert[path](node, given.slice(key * width, (key + 1) * width)));
      return [{ node, path, times, values, interpolation: samplers[sampler].interpolation }];
    }),
  }));
  return makeGlb({ nodes, joints: json.skins?.[0].joints ?? [], clips });
}
