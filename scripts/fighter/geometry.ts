import { BufferAttribute, BufferGeometry, Color, Vector3 } from 'three';
import type { Shape, Surface } from './shapes.ts';
import { boneIndex, type Triple } from './skeleton.ts';

/** Vertex data in the layout glTF stores. Colours and weights are bytes. */
export interface Geometry {
  positions: number[];
  normals: number[];
  colours: number[];
  joints: number[];
  weights: number[];
  indices: number[];
}

function triangles(surface: Surface): number[] {
  const sides = surface[0].length;
  const points = surface.flat();
  const indices: number[] = [];
  const add = (a: number, b: number, c: number): void => {
    const collapsed = points[a].distanceTo(points[b]) < 1e-6;
    if (!collapsed) indices.push(a, b, c);
  };
  for (let corner = 0; corner < points.length - sides; corner++) {
    const next = corner - (corner % sides) + ((corner + 1) % sides);
    add(corner, next, next + sides);
    add(next + sides, corner + sides, corner);
  }
  return indices;
}

/** Smooth normals; points that coincide, as at a pole, share one. */
function normals(points: Vector3[], indices: number[]): Vector3[] {
  const welded = points.map((point) => points.findIndex((other) => other.distanceTo(point) < 1e-6));
  const geometry = new BufferGeometry().setFromPoints(points);
  geometry.setIndex(
    new BufferAttribute(
      Uint16Array.from(indices, (index) => welded[index]),
      1,
    ),
  );
  geometry.computeVertexNormals();
  return welded.map((index) => new Vector3().fromBufferAttribute(geometry.getAttribute('normal'), index));
}

/** The four strongest bones, with byte weights that add up to exactly 255. */
function influences(weights: Record<string, number>): { joints: number[]; bytes: number[] } {
  const strongest = Object.entries(weights).sort((a, b) => b[1] - a[1]);
  const bytes = [0, 1, 2, 3].map((slot) => Math.round((strongest[slot]?.[1] ?? 0) * 255));
  bytes[0] = 255 - bytes[1] - bytes[2] - bytes[3];
  return { joints: bytes.map((byte, slot) => (byte ? boneIndex(strongest[slot][0]) : 0)), bytes };
}

/** Joins shapes into one mesh whose positions are measured from `origin`. */
export function buildGeometry(shapes: readonly Shape[], origin: Triple): Geometry {
  const out: Geometry = { positions: [], normals: [], colours: [], joints: [], weights: [], indices: [] };
  for (const { surface, paint, weights } of shapes) {
    const points = surface.flat();
    const indices = triangles(surface);
    const colour = typeof paint === 'number' ? new Color(paint) : new Color().setScalar(paint.team);
    const first = out.positions.length / 3;
    out.indices.push(...indices.map((index) => first + index));
    out.normals.push(...normals(points, indices).flatMap((normal) => normal.toArray()));
    for (const point of points) {
      out.positions.push(...point.clone().sub(new Vector3(...origin)));
      out.colours.push(...colour.toArray().map((channel) => Math.round(channel * 255)), 255);
      if (!weights) continue;
      const { joints, bytes } = influences(weights(point));
      out.joints.push(...joints);
      out.weights.push(...bytes);
    }
  }
  return out;
}
