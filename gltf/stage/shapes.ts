import type { Numbers } from '../../core/animation/clip/interpolate.ts';
import { seriesAtan2 } from '../../core/base/math/series.ts';
import type { Triple } from '../../core/base/math/types.ts';
import { show } from '../../core/base/support/errors.ts';
import { MAX_COORDINATE, requireTriangleCount } from '../../core/gameplay/collision/mesh.ts';
import type { StageBox } from '../../core/gameplay/collision/solids.ts';
import { determinant, movedCoordinate, ORIGIN } from '../file/affine.ts';
import { boundsOf } from '../file/geometry.ts';
import type { Triangles } from './draco.ts';
import type { PlacedNode } from './nodes.ts';
import type { NodeGeometry } from './primitives.ts';

const CUBE_CORNERS = [-1, 1].flatMap((x) => [-1, 1].flatMap((y) => [-1, 1].flatMap((z) => [x, y, z])));

export function originOf({ matrix }: PlacedNode): Triple {
  return [matrix[ORIGIN], matrix[ORIGIN + 1], matrix[ORIGIN + 2]];
}

/** The way that a node's +z points, seen from above. If that is upright, its +y serves. */
function headingOf({ matrix: m }: PlacedNode): readonly [x: number, z: number] {
  const isUpright = 1e6 * (m[6] * m[6] + m[8] * m[8]) < m[7] * m[7];
  const [x, z] = isUpright ? [m[3], m[5]] : [m[6], m[8]];
  const length = Math.sqrt(x * x + z * z);
  return length > 0 ? [x / length, z / length] : [0, 1];
}

export function yawOf(node: PlacedNode): number {
  return seriesAtan2(...headingOf(node));
}

/** Adds the vertices, as they stand in the scene and measured from `origin`, to `target`. */
function addVertices(
  target: number[],
  node: PlacedNode,
  matrix: Numbers,
  positions: ArrayLike<number>,
  origin: Triple,
): void {
  for (let at = 0; at < positions.length; at += 3) {
    for (let axis = 0; axis < 3; axis++) {
      const value = movedCoordinate(matrix, axis, positions[at], positions[at + 1], positions[at + 2]);
      if (!(Math.abs(value) < MAX_COORDINATE)) {
        throw new RangeError(
          `node ${show(node.name)} reaches ${value}, and a stage must stay within ${MAX_COORDINATE} m of its origin; exclude it, or set scale`,
        );
      }
      target.push(value - origin[axis]);
    }
  }
}

/** The triangles of some nodes as one mesh, measured from `origin`. */
export function mergeMeshes(parts: readonly (readonly [PlacedNode, NodeGeometry])[], origin: Triple): Triangles {
  const positions: number[] = [];
  const indices: number[] = [];
  for (const [node, { primitives, matrices }] of parts) {
    for (const matrix of matrices) {
      // A mirror turns triangles inside out.
      const corners = determinant([0, 3, 6].map((at) => matrix.slice(at, at + 3))) < 0 ? [0, 2, 1] : [0, 1, 2];
      for (const primitive of primitives) {
        // Draco data may hold more than its accessors say.
        requireTriangleCount((indices.length + primitive.indices.length) / 3);
        const first = positions.length / 3;
        addVertices(positions, node, matrix, primitive.positions, origin);
        for (let at = 0; at < primitive.indices.length; at += 3)
          for (const corner of corners) indices.push(first + primitive.indices[at + corner]);
      }
    }
  }
  return { positions, indices };
}

/** The upright box round a node's mesh. An empty is a cube from -1 to 1, as Blender draws it. */
export function boxAround(node: PlacedNode, geometry: NodeGeometry | undefined): StageBox {
  const cube = { primitives: [{ positions: CUBE_CORNERS, indices: [] }], matrices: [node.matrix] };
  const { positions } = mergeMeshes([[node, geometry ?? cube]], [0, 0, 0]);
  const [sin, cos] = headingOf(node);
  const turned = Float64Array.from(positions);
  for (let at = 0; at < positions.length; at += 3) {
    turned[at] = positions[at] * cos - positions[at + 2] * sin;
    turned[at + 2] = positions[at] * sin + positions[at + 2] * cos;
  }
  const bounds = boundsOf(turned);
  const [min, max] = [bounds.slice(0, 3), bounds.slice(3)];
  const [across, along] = [(min[0] + max[0]) / 2, (min[2] + max[2]) / 2];
  return {
    position: [across * cos + along * sin, min[1], along * cos - across * sin],
    size: [max[0] - min[0], max[1] - min[1], max[2] - min[2]],
    yaw: yawOf(node),
  };
}
