import { ONE } from '../../base/math/scalar.ts';
import type { Vec3 } from '../../base/math/types.ts';
import * as vec3 from '../../base/math/vec3.ts';
import { requirePoint } from '../../base/support/checks.ts';
import { CorridorSearch } from './corridor.ts';
import { pullString } from './funnel.ts';
import { findIslands, findPortals, type NavMeshData } from './polygons.ts';
import { Surface } from './surface.ts';

/** A way over the ground. */
export interface Path {
  /** The corners to walk to in turn, and then the end. It is empty if either end is over 16 m from walkable ground. */
  readonly points: readonly Vec3[];
  /** False if the path only comes as near to the goal as it can, or as the search had the budget for. */
  readonly reached: boolean;
}

/** The ground that actors can walk on, baked with a stage. It never changes. */
export interface NavMesh {
  /** The corners of each convex polygon, for drawing. */
  readonly polygons: readonly (readonly Vec3[])[];
  /** The nearest walkable point within 16 m. */
  nearestPoint(point: Vec3): Vec3 | undefined;
  /** Searches with no budget. Within a step, use the scene's `findPath`. */
  findPath(from: Vec3, to: Vec3): Path;
  /** @internal */
  search(from: Vec3, to: Vec3, budget: number): Search;
}

/** A path, and what it cost. */
export interface Search {
  readonly path: Path;
  readonly isCutShort: boolean;
  readonly visited: number;
}

/** The mesh keeps a radius away from walls and ledges, so a goal that is off it by this much is still on its ground. */
const MAX_GOAL_OFFSET = ONE;

function isBeside(a: Vec3, b: Vec3): boolean {
  return Math.abs(a.x - b.x) <= MAX_GOAL_OFFSET && Math.abs(a.z - b.z) <= MAX_GOAL_OFFSET;
}

export function createNavMesh(data: NavMeshData): NavMesh {
  const portals = findPortals(data);
  const islands = findIslands(portals);
  const surface = new Surface(data, islands);
  const corridors = new CorridorSearch(portals);

  function search(from: Vec3, to: Vec3, budget: number): Search {
    const start = surface.locate(requirePoint('the start of a path', from));
    const wanted = surface.locate(requirePoint('the goal of a path', to));
    const isConnected = start && wanted && islands[start.polygon] === islands[wanted.polygon];
    // A goal on another island is moved to this one first, or the search would visit all of it.
    const goal = isConnected ? wanted : start && surface.locate(to, start.polygon);
    if (!start || !goal) return { path: { points: [], reached: false }, isCutShort: false, visited: 1 };
    const { portals, end, isCutShort, visited } = corridors.find(start, goal, budget);
    const reached = goal === wanted && !isCutShort && isBeside(end, to);
    return { path: { points: pullString(start.point, portals, end), reached }, isCutShort, visited };
  }

  const mesh: NavMesh = {
    polygons: data.polygons.map(({ corners }) => corners.map((index) => vec3.copy(data.vertices[index]))),
    nearestPoint: (point) => surface.locate(requirePoint('the point', point))?.point,
    findPath: (from, to) => search(from, to, Number.POSITIVE_INFINITY).path,
    search,
  };
  return Object.freeze(mesh);
}
