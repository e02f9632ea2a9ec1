import type { PolyMesh, PolyMeshDetail } from 'navcat';
import type { Vec3 } from '../../core/base/math/types.ts';
import * as vec3 from '../../core/base/math/vec3.ts';
import { type NavMeshData, type NavPolygonData, side } from '../../core/gameplay/navigation/polygons.ts';

/** navcat's polygons in fixed point. Polygons that meet share their vertices. */
export function toNavMeshData(mesh: PolyMesh, detail: PolyMeshDetail): NavMeshData {
  const { bounds, cellSize, cellHeight, maxVerticesPerPoly } = mesh;
  const vertices: Vec3[] = [];
  const indices = new Map<string, number>();

  function indexOf(x: number, y: number, z: number): number {
    const vertex = vec3.from(x, y, z);
    const key = `${vertex.x} ${vertex.y} ${vertex.z}`;
    const index = indices.get(key) ?? vertices.push(vertex) - 1;
    indices.set(key, index);
    return index;
  }

  function cornersOf(polygon: number): number[] {
    const used = mesh.polys.slice(polygon * maxVerticesPerPoly, (polygon + 1) * maxVerticesPerPoly);
    const corners = used
      .filter((vertex) => vertex >= 0)
      .map((vertex) => {
        const [x, y, z] = mesh.vertices.slice(vertex * 3, vertex * 3 + 3);
        return indexOf(bounds[0] + x * cellSize, bounds[1] + y * cellHeight, bounds[2] + z * cellSize);
      });
    const points = corners.map((index) => vertices[index]);
    const area = points.reduce((sum, point, i) => sum + side(points[0], point, points[(i + 1) % points.length]), 0);
    return area < 0 ? corners.reverse() : corners;
  }

  function surfaceOf(polygon: number, corners: readonly number[]): number[] {
    const [firstVertex, , firstTriangle, count] = detail.meshes.slice(polygon * 4, polygon * 4 + 4);
    // Where navcat could not follow the ground, the polygon stands for itself.
    if (!count) return corners.slice(2).flatMap((corner, i) => [corners[0], corners[i + 1], corner]);
    // Each triangle is three vertices and its flags.
    const entries = detail.triangles.slice(firstTriangle * 4, (firstTriangle + count) * 4);
    return entries
      .filter((_, i) => i % 4 < 3)
      .map((vertex) => {
        const [x, y, z] = detail.vertices.slice((firstVertex + vertex) * 3, (firstVertex + vertex + 1) * 3);
        // navcat lifts these vertices by a cell.
        return indexOf(x, y - cellHeight, z);
      });
  }

  const polygons = Array.from({ length: mesh.nPolys }, (_, polygon): NavPolygonData => {
    const corners = cornersOf(polygon);
    return { corners, surface: surfaceOf(polygon, corners) };
  });
  return { vertices, polygons };
}
