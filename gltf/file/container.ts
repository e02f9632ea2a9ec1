import { GLB_BUFFER, type GLTF } from '@gltf-transform/core';
import { show } from '../../core/base/support/errors.ts';
import type { ParsedGltf } from '../types.ts';

const GLB_MAGIC = 0x46546c67;
const JSON_CHUNK = 0x4e4f534a;
const BINARY_CHUNK = 0x004e4942;
const GLB_HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;

/** The error for a file that breaks the glTF specification. */
export function invalid(problem: string): Error {
  return new Error(`${problem}; export the model again`);
}

function decodeText(bytes: Uint8Array): string {
  // JSON starts with an ASCII character, so its first two bytes give UTF-16 away. The decoder drops a byte-order mark.
  const encoding =
    bytes[0] === 0xff || bytes[1] === 0 ? 'utf-16le' : bytes[0] === 0xfe || bytes[0] === 0 ? 'utf-16be' : 'utf-8';
  return new TextDecoder(encoding).decode(bytes);
}

function parseJson(bytes: Uint8Array): object {
  const start = decodeText(bytes.subarray(0, 4096)).trimStart();
  if (start.startsWith('version https://git-lfs')) throw new Error('this is a Git LFS pointer; run "git lfs pull"');
  if (start !== '' && !start.startsWith('{')) throw new Error('this is not glTF; export the model as .glb or .gltf');
  let text = decodeText(bytes);
  // Some exporters pad with zeros where the specification asks for spaces.
  for (let pad = 0; pad < 3 && text.endsWith('\0'); pad++) text = text.slice(0, -1);
  try {
    return JSON.parse(text);
  } catch {
    throw invalid("the file's JSON is cut short or damaged");
  }
}

function parseGlb(bytes: Uint8Array, view: DataView): ParsedGltf {
  const cutShort = (needed: number): Error =>
    new Error(`the file is cut short, with ${bytes.length} of ${needed} bytes; copy or export it again`);
  if (bytes.length < GLB_HEADER_BYTES) throw cutShort(GLB_HEADER_BYTES);
  const version = view.getUint32(4, true);
  if (version !== 2) throw new Error(`this is a version ${version} .glb; export the model as glTF 2.0`);
  const length = view.getUint32(8, true);
  if (bytes.length < length) throw cutShort(length);
  const chunks = new Map<number, Uint8Array>();
  for (let at = GLB_HEADER_BYTES; at + CHUNK_HEADER_BYTES <= length; ) {
    const end = at + CHUNK_HEADER_BYTES + view.getUint32(at, true);
    if (end > bytes.length) throw cutShort(end);
    const type = view.getUint32(at + 4, true);
    if (!chunks.has(type)) chunks.set(type, bytes.subarray(at + CHUNK_HEADER_BYTES, end));
    at = end;
  }
  const [json, binary] = [chunks.get(JSON_CHUNK), chunks.get(BINARY_CHUNK)];
  if (!json) throw invalid('the .glb has no JSON chunk');
  return { json: parseJson(json), resources: binary ? { [GLB_BUFFER]: binary } : {} };
}

/** Tells .glb from .gltf by the content. @gltf-transform's own reader checks no lengths, and wants every image. */
export function parseContainer(bytes: Uint8Array): ParsedGltf {
  if (bytes.length === 0) throw new Error('the file is empty; export the model as .glb or .gltf');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const binary = bytes.length >= 4 && view.getUint32(0, true) === GLB_MAGIC;
  return binary ? parseGlb(bytes, view) : { json: parseJson(bytes) };
}

export function checkVersion(json: object): GLTF.IGLTF {
  const version: unknown = (json as Partial<GLTF.IGLTF>).asset?.version;
  if (version === undefined) throw new Error('this is JSON but not glTF; export the model as .glb or .gltf');
  if (!/^2(\.|$)/.test(String(version))) throw new Error(`this is glTF ${show(version)}; export the model as glTF 2.0`);
  return json as GLTF.IGLTF;
}

/** A list of objects in the JSON, which may be left out. */
export function listOf<Item>(what: string, list: readonly Item[] | undefined): readonly Item[] {
  if (list === undefined) return [];
  if (Array.isArray(list) && list.every((item) => typeof item === 'object' && item !== null)) return list;
  throw invalid(`${what} must be a list of objects`);
}

/** The object that an index in the JSON points to. */
export function itemAt<Item>(list: readonly Item[] | undefined, index: unknown, kind: string, user: string): Item {
  const item = Array.isArray(list) && typeof index === 'number' ? list[index] : undefined;
  if (typeof item === 'object' && item !== null) return item;
  throw invalid(`${user} uses ${kind} ${show(index)}, which the file lacks`);
}

/** A count, offset or length in the JSON. */
export function sizeOf(what: string, value: unknown): number {
  if (Number.isSafeInteger(value) && (value as number) >= 0) return value as number;
  throw invalid(`${what} is ${show(value)}, not a whole number`);
}
