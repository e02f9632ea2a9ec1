import { Accessor, type GLTF, Logger, MathUtils, WebIO } from '@gltf-transform/core';
import { show } from '../../core/base/support/errors.ts';
import { invalid, itemAt, sizeOf } from './container.ts';
import { LIMITS, requireWithin } from './limits.ts';

const COMPONENT_BYTES: Readonly<Record<number, number>> = { 5120: 1, 5121: 1, 5122: 2, 5123: 2, 5125: 4, 5126: 4 };
const FLOAT = 5126;

/** What some accessors are read for, and the words for it in an error. */
export interface AccessorUse {
  readonly types: readonly string[];
  readonly user: string;
  readonly contents: string;
  /** What to do when there are too many numbers. */
  readonly remedy: string;
}

export const KEYS: AccessorUse = {
  types: ['SCALAR', 'VEC3', 'VEC4'],
  user: 'an animation',
  contents: 'keys',
  remedy: 'import fewer clips',
};

/** A range of elements in a buffer view: an accessor's own, or its sparse indices or values. */
interface ElementRange {
  readonly bufferView: number;
  readonly byteOffset?: number;
  readonly count: number;
  readonly elementBytes: number;
}

function componentBytes(what: string, type: number): number {
  if (typeof type === 'number' && COMPONENT_BYTES[type]) return COMPONENT_BYTES[type];
  throw invalid(`${what} has the unknown component type ${show(type)}`);
}

function rangesOf(what: string, accessor: GLTF.IAccessor, { types, contents }: AccessorUse): ElementRange[] {
  if (!types.includes(accessor.type))
    throw invalid(`${what} has the type ${show(accessor.type)}, which ${contents} can't`);
  const elementBytes = componentBytes(what, accessor.componentType) * Accessor.getElementSize(accessor.type);
  const { bufferView, byteOffset, sparse } = accessor;
  const count = sizeOf(`the count of ${what}`, accessor.count);
  const ranges: ElementRange[] = bufferView === undefined ? [] : [{ bufferView, byteOffset, count, elementBytes }];
  if (!sparse) return ranges;
  const changed = sizeOf(`the sparse count of ${what}`, sparse.count);
  return [
    ...ranges,
    { ...sparse.indices, count: changed, elementBytes: componentBytes(what, sparse.indices?.componentType) },
    { ...sparse.values, count: changed, elementBytes },
  ];
}

/**
 * A copy of an accessor with its buffer views renumbered. Sparse offsets are made explicit, or the reader would inherit
 * the accessor's.
 */
function relink(accessor: GLTF.IAccessor, newIndexOf: (view: number) => number): GLTF.IAccessor {
  const { type, componentType, count, byteOffset, bufferView, sparse } = accessor;
  const moved = <Part extends { bufferView: number }>(part: Part): Part => ({
    byteOffset: 0,
    ...part,
    bufferView: newIndexOf(part.bufferView),
  });
  return {
    type,
    componentType,
    count,
    byteOffset,
    bufferView: bufferView === undefined ? undefined : newIndexOf(bufferView),
    sparse: sparse && { count: sparse.count, indices: moved(sparse.indices), values: moved(sparse.values) },
  };
}

type Views = ReadonlyMap<number, { readonly bytes: Uint8Array; readonly byteStride?: number }>;

/** @gltf-transform decodes from a document with nothing else in it, so that images and meshes can't get in the way. */
async function decodeAccessors(definitions: readonly GLTF.IAccessor[], views: Views): Promise<ArrayLike<number>[]> {
  const newIndices = new Map<number, number>();
  const newIndexOf = (view: number): number => newIndices.get(view) ?? newIndices.set(view, newIndices.size).size - 1;
  const accessors = definitions.map((accessor) => relink(accessor, newIndexOf));
  const used = [...newIndices.keys()].flatMap((view) => views.get(view) ?? []);
  const json = {
    asset: { version: '2.0' },
    buffers: used.map(({ bytes }, i) => ({ uri: `${i}.bin`, byteLength: bytes.length })),
    bufferViews: used.map(({ bytes, byteStride }, buffer) => ({ buffer, byteLength: bytes.length, byteStride })),
    accessors,
  };
  const resources = Object.fromEntries(used.map(({ bytes }, i) => [`${i}.bin`, bytes as Uint8Array<ArrayBuffer>]));
  const document = await new WebIO().setLogger(new Logger(Logger.Verbosity.SILENT)).readJSON({ json, resources });
  const decoded = document.getRoot().listAccessors();
  return definitions.map(({ normalized, componentType }, i) => {
    const array: ArrayLike<number> = decoded[i].getArray() ?? [];
    return normalized
      ? Float64Array.from(array, (value) => MathUtils.decodeNormalizedInt(value, componentType))
      : array;
  });
}

/**
 * Tightly packed floats need no decoding. A character has thousands of such accessors, which a document takes a second
 * to read.
 */
function viewAsFloats(accessor: GLTF.IAccessor, views: Views): Float32Array | undefined {
  const view = views.get(accessor.bufferView ?? -1);
  if (!view || view.byteStride || accessor.sparse || accessor.componentType !== FLOAT) return undefined;
  const start = view.bytes.byteOffset + (accessor.byteOffset ?? 0);
  const length = accessor.count * Accessor.getElementSize(accessor.type);
  return start % 4 === 0 && length > 0 ? new Float32Array(view.bytes.buffer, start, length) : undefined;
}

function checkFit(what: string, range: ElementRange, bytes: number, byteStride: unknown): void {
  const stride = sizeOf(`the stride of ${what}`, byteStride ?? range.elementBytes);
  const end = sizeOf(`the offset of ${what}`, range.byteOffset ?? 0) + (range.count - 1) * stride + range.elementBytes;
  if (stride < range.elementBytes || end > bytes) throw invalid(`${what} does not fit in its buffer view`);
}

/** The numbers in some accessors, by index. Their bounds are checked here, since @gltf-transform checks none. */
export async function readAccessors(
  json: GLTF.IGLTF,
  wanted: Iterable<number>,
  readView: (index: number) => Promise<Uint8Array>,
  use: AccessorUse = KEYS,
): Promise<Map<number, ArrayLike<number>>> {
  const views = new Map<number, { bytes: Uint8Array; byteStride?: number }>();
  const numbers = new Map<number, ArrayLike<number>>();
  const encoded = new Map<number, GLTF.IAccessor>();
  let total = 0;
  for (const index of wanted) {
    const what = `accessor ${index}`;
    const accessor = itemAt(json.accessors, index, 'accessor', use.user);
    for (const range of rangesOf(what, accessor, use)) {
      const byteStride = itemAt(json.bufferViews, range.bufferView, 'buffer view', what).byteStride || undefined;
      const view = views.get(range.bufferView) ?? { bytes: await readView(range.bufferView), byteStride };
      views.set(range.bufferView, view);
      checkFit(what, range, view.bytes.length, byteStride);
    }
    total += accessor.count * Accessor.getElementSize(accessor.type);
    requireWithin(total, LIMITS.numbers, `numbers in the ${use.contents}`, use.remedy);
    const floats = viewAsFloats(accessor, views);
    if (floats) numbers.set(index, floats);
    else encoded.set(index, accessor);
  }
  const decoded = await decodeAccessors([...encoded.values()], views);
  for (const [i, index] of [...encoded.keys()].entries()) numbers.set(index, decoded[i]);
  return numbers;
}
