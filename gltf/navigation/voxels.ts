// The steps of Recast, as navcat has them. They use only arithmetic that every engine agrees on, but for its test of
// slopes, which is done here instead.
import type { PolyMesh, PolyMeshDetail } from 'navcat';
import { seriesCos } from '../../core/base/math/series.ts';
import type { Bounds } from '../file/geometry.ts';

type Navcat = typeof import('navcat');

/** Who walks the mesh, and how finely it is baked. In metres and radians. */
export interface VoxelSettings {
  readonly radius: number;
  readonly height: number;
  readonly stepHeight: number;
  readonly maxSlope: number;
  readonly cellSize: number;
}

/** A baked path is about this near to the ground's height. */
const CELL_HEIGHT = 0.05;
/** navcat keeps a height in 13 bits. */
const MAX_LEVELS = 8191;
/** About a gigabyte, and a minute. */
const MAX_CELLS = 4_000_000;
/** Ground smaller than this many cells is left out, and regions smaller than the second are joined to a neighbour. */
const MIN_REGION_CELLS = 16;
const MERGE_REGION_CELLS = 400;
/** How many cells an edge may stray from the outline. */
const EDGE_ERROR_CELLS = 1;
/** Longer edges make thin polygons, between which the search picks detours. */
const MAX_EDGE_CELLS = 64;
const MAX_CORNERS = 6;
const HEIGHT_SAMPLE_CELLS = 6;
const HEIGHT_ERROR = 0.15;

async function loadNavcat(): Promise<Navcat> {
  try {
    return await import('navcat');
  } catch (cause) {
    throw new Error('baking a navigation mesh needs the navcat package; install it with: npm install navcat', {
      cause,
    });
  }
}

/** Marks the triangles that are flat enough. Either side counts, as it does in collisions. */
function walkableAreas(navcat: Navcat, corners: Float64Array, maxSlope: number): number[] {
  const minFlatness = seriesCos(maxSlope);
  return Array.from({ length: corners.length / 9 }, (_, triangle) => {
    const [ax, ay, az, bx, by, bz, cx, cy, cz] = corners.subarray(triangle * 9, triangle * 9 + 9);
    const x = (by - ay) * (cz - az) - (bz - az) * (cy - ay);
    const y = (bz - az) * (cx - ax) - (bx - ax) * (cz - az);
    const z = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
    return Math.abs(y) > minFlatness * Math.sqrt(x * x + y * y + z * z) ? navcat.WALKABLE_AREA : navcat.NULL_AREA;
  });
}

function gridSize(bounds: Bounds, cellSize: number): [width: number, length: number] {
  const [width, height, length] = [0, 1, 2].map((axis) => bounds[axis + 3] - bounds[axis]);
  const size = [width, length].map((side) => Math.max(1, Math.ceil(side / cellSize)));
  const area = `${Math.round(width)} by ${Math.round(length)} m`;
  if (size[0] * size[1] > MAX_CELLS)
    throw new RangeError(
      `a navigation mesh has at most ${MAX_CELLS} cells, and ${area} takes ${size[0] * size[1]}; give smaller bounds or a larger cellSize`,
    );
  if (height > MAX_LEVELS * CELL_HEIGHT)
    throw new RangeError(
      `a navigation mesh spans at most ${Math.floor(MAX_LEVELS * CELL_HEIGHT)} m of height, not ${Math.round(height)}; give smaller bounds`,
    );
  return [size[0], size[1]];
}

/** The walkable polygons of some triangles, each given as nine numbers. */
export async function traceWalkable(
  corners: Float64Array,
  bounds: Bounds,
  { radius, height, stepHeight, maxSlope, cellSize }: VoxelSettings,
): Promise<{ mesh: PolyMesh; detail: PolyMeshDetail }> {
  const [width, length] = gridSize(bounds, cellSize);
  const navcat = await loadNavcat();
  const context = navcat.BuildContext.create();
  // The slack keeps a size that is a whole number of cells on the right side of rounding.
  const clearance = Math.ceil(height / CELL_HEIGHT - 1e-6);
  const climb = Math.floor(stepHeight / CELL_HEIGHT + 1e-6);

  const field = navcat.createHeightfield(width, length, bounds, cellSize, CELL_HEIGHT);
  const indices = Array.from({ length: corners.length / 3 }, (_, index) => index);
  navcat.rasterizeTriangles(context, field, corners, indices, walkableAreas(navcat, corners, maxSlope), climb);
  navcat.filterLowHangingWalkableObstacles(field, climb);
  // The filter of ledges is left out: it takes stairs with short treads for cliffs, and erosion keeps off real ones.
  navcat.filterWalkableLowHeightSpans(field, clearance);

  const open = navcat.buildCompactHeightfield(context, clearance, climb, field);
  navcat.erodeWalkableArea(Math.ceil(radius / cellSize - 1e-6), open);
  navcat.buildDistanceField(open);
  navcat.buildRegions(context, open, 0, MIN_REGION_CELLS, MERGE_REGION_CELLS);
  const flags = navcat.ContourBuildFlags.CONTOUR_TESS_WALL_EDGES;
  const contours = navcat.buildContours(context, open, EDGE_ERROR_CELLS, MAX_EDGE_CELLS, flags);
  const mesh = navcat.buildPolyMesh(context, contours, MAX_CORNERS);
  return {
    mesh,
    detail: navcat.buildPolyMeshDetail(context, mesh, open, HEIGHT_SAMPLE_CELLS * cellSize, HEIGHT_ERROR),
  };
}
