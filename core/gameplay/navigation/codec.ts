import { assertValid, BitReader, BitWriter } from '../../base/bytes/bits.ts';
import { type Fx, MAX } from '../../base/math/scalar.ts';
import type { NavMeshData } from './polygons.ts';

/** The tag of the navigation mesh among the sections of a stage. */
export const NAVIGATION_SECTION = 'NAVM';

export function encodeNavMesh({ vertices, polygons }: NavMeshData): Uint8Array {
  const writer = new BitWriter();
  const writeIndices = (indices: readonly number[]): void => {
    writer.uint(indices.length);
    for (const index of indices) writer.uint(index);
  };
  writer.uint(vertices.length);
  for (const { x, y, z } of vertices) for (const part of [x, y, z]) writer.int(part);
  writer.uint(polygons.length);
  for (const { corners, surface } of polygons) {
    writeIndices(corners);
    writeIndices(surface);
  }
  return writer.finish();
}

/** Throws `DecodeError` for bytes that no bake would give. */
export function decodeNavMesh(bytes: Uint8Array): NavMeshData {
  const reader = new BitReader(bytes);
  const list = <Item>(read: () => Item): Item[] => Array.from({ length: reader.count(8) }, read);
  const coordinate = (): Fx => {
    const value = reader.int();
    assertValid(Math.abs(value) <= MAX);
    return value as Fx;
  };
  const vertices = list(() => ({ x: coordinate(), y: coordinate(), z: coordinate() }));
  const index = (): number => {
    const value = reader.uint();
    assertValid(value < vertices.length);
    return value;
  };
  const polygons = list(() => ({ corners: list(index), surface: list(index) }));
  assertValid(polygons.every(({ corners, surface }) => corners.length >= 3 && surface.length % 3 === 0));
  return { vertices, polygons };
}
