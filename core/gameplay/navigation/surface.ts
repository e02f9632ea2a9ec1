import { nearest, ONE } from '../../base/math/scalar.ts';
import type { Vec3 } from '../../base/math/types.ts';
import { Grid } from '../collision/grid.ts';
import { type NavMeshData, side } from './polygons.ts';

/** A point of the mesh, and the polygon that it is in. */
export interface Location {
  readonly polygon: number;
  readonly point: Vec3;
}

interface Triangle {
  readonly polygon: number;
  readonly a: Vec3;
  readonly b: Vec3;
  readonly c: Vec3;
}

const GRID_CELL = 4 * ONE;
/** The search starts this wide, which covers an actor against a wall, and then widens. */
const FIRST_RADIUS = ONE;
const LAST_RADIUS = 16 * ONE;
const WIDENING = 4;
/** The baked surface is within about this of the ground, so a smaller difference in height says nothing. */
const HEIGHT_TOLERANCE = 0.3 * ONE;
/** Height over the ground counts for less than other distance: who jumps is still over the same ground. */
const ALTITUDE_WEIGHT = 0.25;

function mix(a: Vec3, b: Vec3, c: Vec3, ofB: number, ofC: number): Vec3 {
  return {
    x: nearest(a.x + (b.x - a.x) * ofB + (c.x - a.x) * ofC, 'findPath'),
    y: nearest(a.y + (b.y - a.y) * ofB + (c.y - a.y) * ofC, 'findPath'),
    z: nearest(a.z + (b.z - a.z) * ofB + (c.z - a.z) * ofC, 'findPath'),
  };
}

function squaredOnGround(a: Vec3, b: Vec3): number {
  return (a.x - b.x) * (a.x - b.x) + (a.z - b.z) * (a.z - b.z);
}

function nearestOnEdge(a: Vec3, b: Vec3, { x, z }: Vec3): Vec3 {
  const along = ((x - a.x) * (b.x - a.x) + (z - a.z) * (b.z - a.z)) / (squaredOnGround(a, b) || 1);
  return mix(a, b, a, Math.min(1, Math.max(0, along)), 0);
}

/** The point of a triangle that is nearest when seen from above. */
function nearestOnTriangle({ a, b, c }: Triangle, point: Vec3): Vec3 {
  const area = side(a, b, c);
  const ofB = side(c, a, point) / area;
  const ofC = side(a, b, point) / area;
  if (area !== 0 && ofB >= 0 && ofC >= 0 && ofB + ofC <= 1) return mix(a, b, c, ofB, ofC);
  return [nearestOnEdge(a, b, point), nearestOnEdge(b, c, point), nearestOnEdge(c, a, point)].reduce((best, other) =>
    squaredOnGround(other, point) < squaredOnGround(best, point) ? other : best,
  );
}

function squaredDistance(point: Vec3, ground: Vec3): number {
  const altitude = point.y - ground.y;
  const vertical = Math.max(0, Math.abs(altitude) - HEIGHT_TOLERANCE) * (altitude > 0 ? ALTITUDE_WEIGHT : 1);
  return squaredOnGround(point, ground) + vertical * vertical;
}

/** Finds where on a navigation mesh a point is. */
export class Surface {
  private readonly triangles: Triangle[] = [];
  private readonly grid = new Grid();
  private readonly islands: Int32Array;

  constructor({ vertices, polygons }: NavMeshData, islands: Int32Array) {
    this.islands = islands;
    for (const [polygon, { surface }] of polygons.entries()) {
      for (let i = 0; i < surface.length; i += 3) {
        const [a, b, c] = surface.slice(i, i + 3).map((index) => vertices[index]);
        this.triangles.push({ polygon, a, b, c });
        const [xs, zs] = [
          [a.x, b.x, c.x],
          [a.z, b.z, c.z],
        ];
        this.grid.add(Math.min(...xs), Math.min(...zs), Math.max(...xs), Math.max(...zs));
      }
    }
    this.grid.build(GRID_CELL);
  }

  /** The nearest ground within 16 m. With `from`, only ground that can be walked to from that polygon. */
  locate(point: Vec3, from?: number): Location | undefined {
    for (let radius: number = FIRST_RADIUS; radius <= LAST_RADIUS; radius *= WIDENING) {
      const found = this.nearestWithin(point, radius, from);
      if (found) return found;
    }
    return undefined;
  }

  private nearestWithin(point: Vec3, radius: number, from: number | undefined): Location | undefined {
    const { grid, islands } = this;
    let best: Location | undefined;
    let bestIndex = -1;
    let bestSquared = radius * radius;
    for (let i = grid.query(point.x - radius, point.z - radius, point.x + radius, point.z + radius) - 1; i >= 0; i--) {
      const index = grid.found[i];
      const triangle = this.triangles[index];
      if (from !== undefined && islands[triangle.polygon] !== islands[from]) continue;
      const ground = nearestOnTriangle(triangle, point);
      const squared = squaredDistance(point, ground);
      // The grid gives no fixed order, so the index breaks a tie.
      if (squared > bestSquared || (squared === bestSquared && index > bestIndex)) continue;
      best = { polygon: triangle.polygon, point: ground };
      bestIndex = index;
      bestSquared = squared;
    }
    return best;
  }
}
