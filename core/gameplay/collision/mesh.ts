import { from } from '../../base/math/scalar.ts';
import { requireFields, requireFlag } from '../../base/support/checks.ts';
import { show } from '../../base/support/errors.ts';
import { faceNormal, loadNormal, TRIANGLE_STRIDE } from './triangle.ts';

/** Triangles, in ordinary numbers. Both sides of each are solid, and a closed mesh is hollow. */
export interface StageMesh {
  /** The x, y and z of each vertex. */
  readonly positions: ArrayLike<number>;
  /** Three vertices for each triangle, anticlockwise from its front. Default: the vertices in order. */
  readonly indices?: ArrayLike<number>;
  /** Only the triangles that face up are solid, and only from above. Default false. */
  readonly oneWay?: boolean;
}

/** A mesh in fixed point. A stage's hash covers the names of these fields, so they can't change. */
export interface Mesh {
  readonly vertices: Int32Array;
  readonly indices: Int32Array;
  readonly oneWay: boolean;
}

/** The most triangles in a stage, with its platforms. So many take about 250 MB. */
export const MAX_TRIANGLES = 2_000_000;
/** As for every other shape: half the range of fixed point. */
export const MAX_COORDINATE = 16384;
/** A one-way triangle that is steeper than this, about 84°, is a side. */
const LEAST_ONE_WAY_FLATNESS = 0.1;

function requireTriples(what: string, list: unknown): ArrayLike<number> {
  const { length } = (Array.isArray(list) || ArrayBuffer.isView(list) ? list : {}) as { length?: number };
  if (length === undefined) throw new TypeError(`${what} must be an array or a typed array, not ${show(list)}`);
  if (length % 3 !== 0) throw new RangeError(`${what} must be a flat list of threes, but there are ${length}`);
  return list as ArrayLike<number>;
}

export function requireTriangleCount(count: number): void {
  if (count <= MAX_TRIANGLES) return;
  throw new RangeError(
    `a stage may have ${MAX_TRIANGLES} triangles, not ${count}; leave out what is only decoration, or use simpler meshes for collision`,
  );
}

export function compileMesh(what: string, mesh: StageMesh): Mesh {
  requireFields(what, mesh, ['positions', 'indices', 'oneWay']);
  const positions = requireTriples(`the positions of ${what}`, mesh.positions);
  const given = mesh.indices === undefined ? undefined : requireTriples(`the indices of ${what}`, mesh.indices);
  const count = positions.length / 3;
  if (!given && count % 3 !== 0)
    throw new RangeError(`${what} has no indices, so it needs three vertices for each triangle, but it has ${count}`);
  requireTriangleCount((given?.length ?? count) / 3);
  const vertices = new Int32Array(positions.length);
  for (let i = 0; i < vertices.length; i++) {
    const value = positions[i];
    if (typeof value !== 'number' || !(Math.abs(value) <= MAX_COORDINATE)) {
      throw new RangeError(
        `the positions of ${what} must be ordinary numbers within ${MAX_COORDINATE} of 0, but number ${i} is ${show(value)}`,
      );
    }
    vertices[i] = from(value);
  }
  const indices = new Int32Array(given?.length ?? count);
  for (let i = 0; i < indices.length; i++) {
    const index = given ? given[i] : i;
    if (!Number.isInteger(index) || index < 0 || index >= count)
      throw new RangeError(`${what} has ${count} vertices, so its index ${i} can't be ${show(index)}`);
    indices[i] = index;
  }
  return { vertices, indices, oneWay: requireFlag(`the oneWay of ${what}`, mesh.oneWay ?? false) };
}

/** A mesh as a definition that compiles to the same. */
export function describeMesh({ vertices, indices, oneWay }: Mesh): StageMesh {
  const positions = new Float64Array(vertices.length);
  for (let i = 0; i < vertices.length; i++) positions[i] = vertices[i] / 65536;
  return { positions, indices, oneWay };
}

export function countTriangles(meshes: readonly Mesh[]): number {
  return meshes.reduce((sum, { indices }) => sum + indices.length / 3, 0);
}

/** The corners of the triangles that are solid: those with an area and, if one-way, facing up. */
export function solidCorners(meshes: readonly Mesh[]): Int32Array {
  const corners = new Int32Array(countTriangles(meshes) * TRIANGLE_STRIDE);
  let at = 0;
  for (const { vertices, indices, oneWay } of meshes) {
    for (let first = 0; first < indices.length; first += 3) {
      for (let corner = 0; corner < 3; corner++)
        for (let axis = 0; axis < 3; axis++)
          corners[at + corner * 3 + axis] = vertices[indices[first + corner] * 3 + axis];
      loadNormal(corners, at);
      if (oneWay ? faceNormal.y >= LEAST_ONE_WAY_FLATNESS : faceNormal.length > 0) at += TRIANGLE_STRIDE;
    }
  }
  return corners.subarray(0, at);
}
