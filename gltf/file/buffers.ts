import { BufferUtils, GLB_BUFFER, type GLTF } from '@gltf-transform/core';
import { show } from '../../core/base/support/errors.ts';
import type { ParsedGltf, ResourceReader } from '../types.ts';
import { invalid, itemAt, sizeOf } from './container.ts';
import { LIMITS, requireWithin } from './limits.ts';

/** A stretch of a buffer. */
interface Span {
  readonly buffer: number;
  readonly byteOffset?: number;
  readonly byteLength: number;
}

interface MeshoptSpan extends Span {
  readonly count: number;
  readonly byteStride: number;
  readonly mode: string;
  readonly filter?: string;
}

export function asBytes(data: Uint8Array | ArrayBuffer): Uint8Array {
  return ArrayBuffer.isView(data)
    ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
    : new Uint8Array(data);
}

function decodeDataUri(uri: string, what: string): Uint8Array {
  const comma = uri.indexOf(',');
  const data = uri
    .slice(comma + 1)
    .replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  if (!/;base64$/i.test(uri.slice(0, comma))) return Uint8Array.from(data, (character) => character.charCodeAt(0));
  if (/[^A-Za-z\d+/=\s]/.test(data)) throw invalid(`the base64 data of ${what} is damaged`);
  return BufferUtils.createBufferFromDataURI(`data:;base64,${data}`);
}

/** Meshopt's quaternion filter. The decoder's own rounds differently with and without SIMD, and so between engines. */
function unfilterRotations(parts: Int16Array): void {
  for (let at = 0; at < parts.length; at += 4) {
    const largest = parts[at + 3] & 3;
    const unit = Math.SQRT1_2 / (parts[at + 3] | 3);
    const [x, y, z] = [parts[at] * unit, parts[at + 1] * unit, parts[at + 2] * unit];
    [Math.sqrt(Math.max(0, 1 - x * x - y * y - z * z)), x, y, z].forEach((part, i) => {
      parts[at + ((largest + i) & 3)] = Math.round(part * 32767);
    });
  }
}

async function decompress(source: Uint8Array, span: MeshoptSpan, what: string): Promise<Uint8Array> {
  const size = sizeOf(`the count of ${what}`, span.count) * sizeOf(`the stride of ${what}`, span.byteStride);
  requireWithin(size, LIMITS.numbers * 4, `bytes in ${what}`, 'split the file');
  const { MeshoptDecoder } = await import('meshoptimizer/decoder');
  if (!MeshoptDecoder.supported)
    throw new Error(`${what} is meshopt data, which needs WebAssembly; bake the rig first`);
  await MeshoptDecoder.ready;
  const bytes = new Uint8Array(size);
  const rotations = span.filter === 'QUATERNION';
  try {
    MeshoptDecoder.decodeGltfBuffer(
      bytes,
      span.count,
      span.byteStride,
      source,
      span.mode,
      rotations ? 'NONE' : span.filter,
    );
    if (rotations) unfilterRotations(new Int16Array(bytes.buffer));
  } catch {
    throw invalid(`the meshopt data of ${what} is damaged`);
  }
  return bytes;
}

/** Returns a function that gives the bytes of a buffer view. It reads each buffer once, and only if it is needed. */
export function viewReader(
  json: GLTF.IGLTF,
  resources: ParsedGltf['resources'] = {},
  readResource?: ResourceReader,
): (index: number) => Promise<Uint8Array> {
  const buffers = new Map<number, Uint8Array>();
  const fetchBuffer = async (uri: unknown, what: string): Promise<Uint8Array> => {
    if (typeof uri !== 'string') throw invalid(`the URI of ${what} is ${show(uri)}`);
    if (Object.hasOwn(resources, uri)) return resources[uri];
    if (uri === GLB_BUFFER) throw invalid(`${what} has no data`);
    if (/^data:/i.test(uri)) return decodeDataUri(uri, what);
    if (readResource) return asBytes(await readResource(uri));
    throw new Error(`its data is in ${show(uri)}; use loadRig or loadStage with its path, or pass readResource`);
  };
  const readSpan = async (span: Span, user: string): Promise<Uint8Array> => {
    const { uri = GLB_BUFFER, byteLength } = itemAt(json.buffers, span.buffer, 'buffer', user);
    const buffer = buffers.get(span.buffer) ?? (await fetchBuffer(uri, `buffer ${span.buffer}`));
    buffers.set(span.buffer, buffer);
    if (buffer.length < byteLength) {
      const name = uri === GLB_BUFFER || /^data:/i.test(uri) ? `buffer ${span.buffer}` : show(uri);
      throw new Error(`${name} is cut short, with ${buffer.length} of ${byteLength} bytes; copy or export it again`);
    }
    const start = sizeOf(`the offset of ${user}`, span.byteOffset ?? 0);
    const end = start + sizeOf(`the length of ${user}`, span.byteLength);
    if (end > buffer.length) throw invalid(`${user} runs past the end of its buffer`);
    return buffer.subarray(start, end);
  };
  return async (index) => {
    const what = `buffer view ${index}`;
    const view = itemAt(json.bufferViews, index, 'buffer view', 'an accessor');
    const { KHR_meshopt_compression, EXT_meshopt_compression } = view.extensions ?? {};
    const packed = (KHR_meshopt_compression ?? EXT_meshopt_compression) as MeshoptSpan | undefined;
    return packed ? decompress(await readSpan(packed, what), packed, what) : readSpan(view, what);
  };
}
