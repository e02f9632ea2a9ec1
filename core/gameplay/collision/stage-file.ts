// A baked stage: "TBST", then the version, the body's length and its checksum as 32-bit words, then the body. That is a
// run of sections, each a tag of four ASCII letters, a 32-bit length and its bytes. Words are little-endian.
//   DEFN  the stage's hash and its definition, with a count in place of each list of meshes
//   MESH  those meshes: the stage's, and then each platform's in order of name
// Any other section belongs to another system. It is kept, and the hash covers it.
import { assertValid, BitReader, BitWriter, DecodeError } from '../../base/bytes/bits.ts';
import { hashValue } from '../../base/state/hash.ts';
import { readValue, writeValue } from '../../base/state/value-codec.ts';
import { requireFields, requireInteger } from '../../base/support/checks.ts';
import { show } from '../../base/support/errors.ts';
import { describeMesh, type Mesh, requireTriangleCount, type StageMesh } from './mesh.ts';
import { defineStage, requireStage, type Stage, type StageDefinition, withSections } from './stage.ts';

const MAGIC = 'TBST';
const VERSION = 1;
const HEADER_BYTES = 16;
const SECTION_HEADER_BYTES = 8;
/** Far more than there are systems, so that a file can't be made of nothing but sections. */
const MAX_SECTIONS = 64;

type Fields = Readonly<Record<string, unknown>>;

/** A definition with each list of meshes replaced, in the order of the file. Its tables come out sorted. */
function mapMeshLists(definition: unknown, replace: (meshes: unknown) => unknown): Fields {
  const mapOwner = (owner: unknown): Fields => {
    const fields = requireFields('a definition', owner);
    return fields.meshes === undefined ? fields : { ...fields, meshes: replace(fields.meshes) };
  };
  const stage = mapOwner(definition);
  if (stage.platforms === undefined) return stage;
  const platforms = requireFields('the platforms', stage.platforms);
  const names = Object.keys(platforms).sort();
  return { ...stage, platforms: Object.fromEntries(names.map((name) => [name, mapOwner(platforms[name])])) };
}

/** Each value is stored as its difference from the one `stride` before, which is small for neighbours. */
function writeDeltas(out: BitWriter, values: Int32Array, stride: number): void {
  out.uint(values.length);
  for (let at = 0; at < values.length; at++) {
    const delta = values[at] - (at < stride ? 0 : values[at - stride]);
    out.uint(delta < 0 ? -2 * delta - 1 : 2 * delta);
  }
}

function readDeltas(input: BitReader, stride: number): Int32Array {
  const values = new Int32Array(input.count(8));
  for (let at = 0; at < values.length; at++) {
    const zigzag = input.uint();
    values[at] = (at < stride ? 0 : values[at - stride]) + (zigzag & 1 ? -(zigzag + 1) / 2 : zigzag / 2);
  }
  return values;
}

function writeMeshes(meshes: readonly Mesh[]): Uint8Array {
  const out = new BitWriter();
  for (const { vertices, indices, oneWay } of meshes) {
    out.uint(oneWay ? 1 : 0);
    writeDeltas(out, vertices, 3);
    writeDeltas(out, indices, 1);
  }
  return out.finish();
}

function readStage(description: Uint8Array, meshBytes: Uint8Array): [Stage, string] {
  const input = new BitReader(description);
  const hash = input.text();
  const meshes = new BitReader(meshBytes);
  let triangles = 0;
  const readMesh = (): StageMesh => {
    const mesh = { oneWay: meshes.uint() === 1, vertices: readDeltas(meshes, 3), indices: readDeltas(meshes, 1) };
    triangles += mesh.indices.length / 3;
    requireTriangleCount(triangles);
    return describeMesh(mesh);
  };
  const definition = mapMeshLists(readValue(input), (count) =>
    Array.from({ length: requireInteger('a count of meshes', count, 0, meshBytes.length) }, readMesh),
  );
  assertValid(meshes.remaining === 0);
  return [defineStage(definition as Partial<StageDefinition>), hash];
}

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const tagAt = (bytes: Uint8Array, at: number): string => String.fromCharCode(...bytes.subarray(at, at + 4));

function writeTag(bytes: Uint8Array, at: number, tag: string): void {
  for (let i = 0; i < 4; i++) bytes[at + i] = tag.charCodeAt(i);
}

/** A stage as the bytes of a baked file, which are the same in every engine. */
export function encodeStage(stage: Stage): Uint8Array {
  const { hash, definition, parts, sections: others } = requireStage(stage);
  const description = new BitWriter();
  description.text(hash);
  writeValue(
    description,
    mapMeshLists(definition, (meshes) => (meshes as unknown[]).length),
  );
  const meshes = [parts.shapes, ...parts.platforms.map(({ kind }) => kind.shapes)].flatMap((shapes) => shapes.meshes);
  const sections = Object.entries({ ...others, DEFN: description.finish(), MESH: writeMeshes(meshes) });
  sections.sort(([a], [b]) => (a < b ? -1 : 1));
  const bytes = new Uint8Array(
    sections.reduce((sum, [, { length }]) => sum + SECTION_HEADER_BYTES + length, HEADER_BYTES),
  );
  const view = viewOf(bytes);
  let at = HEADER_BYTES;
  for (const [tag, content] of sections) {
    writeTag(bytes, at, tag);
    view.setUint32(at + 4, content.length, true);
    bytes.set(content, at + SECTION_HEADER_BYTES);
    at += SECTION_HEADER_BYTES + content.length;
  }
  writeTag(bytes, 0, MAGIC);
  view.setUint32(4, VERSION, true);
  view.setUint32(8, bytes.length - HEADER_BYTES, true);
  view.setUint32(12, hashValue(bytes.subarray(HEADER_BYTES)), true);
  return bytes;
}

/** Whether bytes start as a baked stage does. */
export function isBakedStage(bytes: Uint8Array): boolean {
  return tagAt(bytes, 0) === MAGIC;
}

function damaged(cause: string): DecodeError {
  return new DecodeError(`the baked stage is damaged: ${cause}; copy it or bake it again`);
}

function unwrap(bytes: Uint8Array): Uint8Array {
  if (!isBakedStage(bytes)) throw new DecodeError('this is not a baked stage; make one with "tickback bake --stage"');
  const cutShort = `the baked stage is cut short at ${bytes.length} bytes; copy it or bake it again`;
  if (bytes.length < HEADER_BYTES) throw new DecodeError(cutShort);
  const [version, length, checksum] = [4, 8, 12].map((at) => viewOf(bytes).getUint32(at, true));
  if (version !== VERSION)
    throw new DecodeError(`the baked stage has version ${version}, but this Tickback reads ${VERSION}; bake it again`);
  const body = bytes.subarray(HEADER_BYTES);
  if (body.length < length) throw new DecodeError(cutShort);
  if (body.length > length || hashValue(body) !== checksum) throw damaged('its checksum is wrong');
  return body;
}

function readSections(body: Uint8Array): Record<string, Uint8Array> {
  const sections: Record<string, Uint8Array> = {};
  for (let at = 0, count = 0; at < body.length; count++) {
    const tag = tagAt(body, at);
    const start = at + SECTION_HEADER_BYTES;
    assertValid(count < MAX_SECTIONS && start <= body.length && !Object.hasOwn(sections, tag));
    at = start + viewOf(body).getUint32(at + 4, true);
    if (at > body.length) throw new DecodeError(`its section ${show(tag)} is longer than the file`);
    // A copy, since the caller may use its bytes again.
    sections[tag] = new Uint8Array(body.subarray(start, at));
  }
  return sections;
}

/** Opens a baked stage. It throws if the bytes are foreign, cut short, damaged or of another version. */
export function decodeStage(bytes: Uint8Array | ArrayBuffer): Stage {
  if (typeof bytes?.byteLength !== 'number')
    throw new TypeError(`decodeStage needs bytes, not ${show(bytes)}; loadStage takes a URL or a path`);
  const body = unwrap(ArrayBuffer.isView(bytes) ? bytes : new Uint8Array(bytes));
  try {
    const { DEFN, MESH, ...others } = readSections(body);
    if (!DEFN || !MESH) throw new DecodeError('a section is missing');
    const [base, hash] = readStage(DEFN, MESH);
    const stage = withSections(base, others);
    if (stage.hash !== hash) throw new DecodeError('its content does not match its hash');
    return stage;
  } catch (error) {
    throw damaged((error as Error).message);
  }
}
