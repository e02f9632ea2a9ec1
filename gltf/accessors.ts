import { Accessor, type GLTF, Logger, MathUtils, WebIO } from '@gltf-transform/core';
import { show } from '../core/support/errors.ts';
import { invalid, itemAt, sizeOf } from './container.ts';
import { LIMITS, requireWithin } from './limits.ts';

const COMPONENT_BYTES: Readonly<Record<number, number>> = { 5120: 1, 5121: 1, 5122: 2, 5123: 2, 5125: 4, 5126: 4 };
const KEY_TYPES = ['SCALAR', 'VEC3', 'VEC4'];

/** One run of elements in a buffer view: an accessor's own, or its sparse indices or values. */
interface Run {
  readonly bufferView: number;
  readonly byteOffset?: number;
  readonly count: number;
  readonly elementBytes: number;
}

function componentBytes(what: string, type: number): number {
  if (typeof type === 'number' && COMPONENT_BYTES[type]) return COMPONENT_BYTES[type];
  throw invalid(`${what} has the unknown component type ${show(type)}`);
}

function runsOf(what: string, accessor: GLTF.IAccessor): Run[] {
  if (!KEY_TYPES.includes(accessor.type))
    throw invalid(`${what} has the type ${show(accessor.type)}, which keys can't`);
  const elementBytes = componentBytes(what, accessor.componentType) * Accessor.getElementSize(accessor.type);
  const { bufferView, byteOffset, sparse } = accessor;
  const count = sizeOf(`the count of ${what}`, accessor.count);
  const runs: Run[] = bufferView === undefined ? [] : [{ bufferView, byteOffset, count, elementBytes }];
  if (!sparse) return runs;
  const changed = sizeOf(`the sparse count of ${what}`, sparse.count);
  return [
    ...runs,
    { ...sparse.indices, count: changed, elementBytes: componentBytes(what, sparse.indices?.componentType) },
    { ...sparse.values, count: changed, elementBytes },
  ];
}

/** The accessor on a list of views of its own. Sparse offsets are spelled out, or the reader would inherit others. */
function relink(accessor: GLTF.IAccessor, placeOf: (view: number) => number): GLTF.IAccessor {
  const { type, componentType, count, byteOffset, bufferView, sparse } = accessor;
  const moved = <Part extends { bufferView: number }>(part: Part): Part => ({
    byteOffset: 0,
    ...part,
    bufferView: placeOf(part.bufferView),
  });
  return {
    type,
    componentType,
    count,
    byteOffset,
    bufferView: bufferView === undefined ? undefined : placeOf(bufferView),
    sparse: sparse && { count: sparse.count, indices: moved(sparse.indices), values: moved(sparse.values) },
  };
}

/**
 * The numbers in some accessors. @gltf-transform decodes them from a document that has nothing else, so that images,
 * meshes and their extensions can't get in the way. It checks no bounds, so that is done here.
 */
export async function readAccessors(
  json: GLTF.IGLTF,
  wanted: readonly number[],
  readView: (index: number) => Promise<Uint8Array>,
): Promise<Map<number, ArrayLike<number>>> {
  const definitions = wanted.map((index) => itemAt(json.accessors, index, 'accessor', 'an animation'));
  const places = new Map<number, number>();
  const bufferViews: GLTF.IBufferView[] = [];
  const resources: Record<string, Uint8Array<ArrayBuffer>> = {};
  let numbers = 0;
  for (const [i, accessor] of definitions.entries()) {
    const what = `accessor ${wanted[i]}`;
    for (const run of runsOf(what, accessor)) {
      const { byteStride } = itemAt(json.bufferViews, run.bufferView, 'buffer view', what);
      if (!places.has(run.bufferView)) {
        const buffer = bufferViews.length;
        resources[`${buffer}.bin`] = (await readView(run.bufferView)) as Uint8Array<ArrayBuffer>;
        bufferViews.push({
          buffer,
          byteLength: resources[`${buffer}.bin`].length,
          byteStride: byteStride || undefined,
        });
        places.set(run.bufferView, buffer);
      }
      const stride = sizeOf(`the stride of ${what}`, byteStride || run.elementBytes);
      const end = sizeOf(`the offset of ${what}`, run.byteOffset ?? 0) + (run.count - 1) * stride + run.elementBytes;
      if (stride < run.elementBytes || end > bufferViews[places.get(run.bufferView) as number].byteLength) {
        throw invalid(`${what} does not fit in its buffer view`);
      }
    }
    numbers += accessor.count * Accessor.getElementSize(accessor.type);
    requireWithin(numbers, LIMITS.keyNumbers, 'numbers in the keys', 'import fewer clips');
  }
  const accessors = definitions.map((accessor) => relink(accessor, (view) => places.get(view) as number));
  const buffers = bufferViews.map(({ buffer, byteLength }) => ({ uri: `${buffer}.bin`, byteLength }));
  const document = await new WebIO()
    .setLogger(new Logger(Logger.Verbosity.SILENT))
    .readJSON({ json: { asset: { version: '2.0' }, buffers, bufferViews, accessors }, resources });
  const decoded = document.getRoot().listAccessors();
  return new Map(
    definitions.map(({ normalized, componentType }, i) => {
      const array: ArrayLike<number> = decoded[i].getArray() ?? [];
      const scaled = (value: number): number => MathUtils.decodeNormalizedInt(value, componentType);
      return [wanted[i], normalized ? Float64Array.from(array, scaled) : array];
    }),
  );
}
