import type { DecoderModule } from 'draco3dgltf';
import { invalid } from '../file/container.ts';
import { isNode, nodeModule } from '../file/node.ts';

export interface Triangles {
  readonly positions: ArrayLike<number>;
  readonly indices: ArrayLike<number>;
}

let ownDecoder: Promise<DecoderModule> | undefined;

/** Draco's package is built for Node, and would break a browser's bundle. */
export async function findDecoder(given: object | undefined): Promise<DecoderModule> {
  const draco = (await given) as DecoderModule | undefined;
  if (draco?.Decoder) return draco;
  if (draco) throw new TypeError('draco must be what `await DracoDecoderModule()` gives');
  if (!isNode()) {
    throw new Error(
      'its meshes are compressed with Draco; bake it with `tickback bake --stage` and load that file, or pass a decoder as draco',
    );
  }
  const { createRequire } = await nodeModule<typeof import('node:module')>('module');
  const own: typeof import('draco3dgltf') = createRequire(import.meta.url)('draco3dgltf');
  ownDecoder ??= own.createDecoderModule();
  return ownDecoder;
}

/** Copies 32-bit words out of the decoder's memory, where `fill` has written them. */
function readWords(draco: DecoderModule, count: number, fill: (bytes: number, at: number) => void): ArrayBufferLike {
  const at = draco._malloc(count * 4);
  try {
    fill(count * 4, at);
    return draco.HEAPU8.buffer.slice(at, at + count * 4);
  } finally {
    draco._free(at);
  }
}

export function decodeDraco(draco: DecoderModule, bytes: Uint8Array, positionId: number, what: string): Triangles {
  const [decoder, buffer, mesh] = [new draco.Decoder(), new draco.DecoderBuffer(), new draco.Mesh()];
  try {
    buffer.Init(bytes as unknown as Int8Array, bytes.length);
    if (!decoder.DecodeBufferToMesh(buffer, mesh).ok()) throw invalid(`the Draco data of ${what} is damaged`);
    const attribute = decoder.GetAttributeByUniqueId(mesh, positionId);
    if (!(attribute as { ptr?: number }).ptr || attribute.num_components() !== 3)
      throw invalid(`the Draco data of ${what} has no positions`);
    const positions = readWords(draco, mesh.num_points() * 3, (size, at) =>
      decoder.GetAttributeDataArrayForAllPoints(mesh, attribute, draco.DT_FLOAT32, size, at),
    );
    const indices = readWords(draco, mesh.num_faces() * 3, (size, at) =>
      decoder.GetTrianglesUInt32Array(mesh, size, at),
    );
    return { positions: new Float32Array(positions), indices: new Uint32Array(indices) };
  } finally {
    for (const object of [mesh, buffer, decoder]) draco.destroy(object);
  }
}
