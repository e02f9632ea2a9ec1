import type { Real } from '../../core/base/math/scalar.ts';
import type { Triple } from '../../core/base/math/types.ts';
import { requireFields, requireNumber, requireNumbers } from '../../core/base/support/checks.ts';
import { requireStage, type Stage, type StageDefinition, withSections } from '../../core/gameplay/collision/stage.ts';
import { stageTriangles } from '../../core/gameplay/collision/stage-triangles.ts';
import { encodeNavMesh, NAVIGATION_SECTION } from '../../core/gameplay/navigation/codec.ts';
import { type Bounds, boundsOf } from '../file/geometry.ts';
import { toNavMeshData } from './mesh-data.ts';
import { traceWalkable, type VoxelSettings } from './voxels.ts';

/** Who a navigation mesh is for. The first four are those of its capsule, with the same defaults. */
export interface NavigationOptions {
  /** Default 0.35. */
  readonly radius?: Real;
  /** Default 1.8. */
  readonly height?: Real;
  /** Default 0.3. */
  readonly stepHeight?: Real;
  /** In radians. Default 0.8. */
  readonly maxSlope?: Real;
  /** How finely the ground is sampled. Default: half the radius. */
  readonly cellSize?: Real;
  /** The part of the stage to cover. Default: all of it, and 10 m more of an endless floor. */
  readonly bounds?: { readonly min: Triple; readonly max: Triple };
}

const ENDLESS_MARGIN = 10;

function compileSettings(options: NavigationOptions): VoxelSettings {
  requireFields('navigation', options, ['radius', 'height', 'stepHeight', 'maxSlope', 'cellSize', 'bounds']);
  const { radius = 0.35, height = 1.8, stepHeight = 0.3, maxSlope = 0.8, cellSize = radius / 2 } = options;
  return {
    radius: requireNumber('the radius of navigation', radius, 0.01, 100),
    height: requireNumber('the height of navigation', height, 0.15, 100),
    stepHeight: requireNumber('the stepHeight of navigation', stepHeight, 0, 100),
    maxSlope: requireNumber('the maxSlope of navigation, in radians,', maxSlope, 0, 1.5),
    // navcat counts the distance to an edge in half cells, in one byte.
    cellSize: requireNumber('the cellSize of navigation', cellSize, radius / 100, 100),
  };
}

function requireBounds(bounds: NonNullable<NavigationOptions['bounds']>): Bounds {
  requireFields('the bounds of navigation', bounds, ['min', 'max']);
  const [min, max] = [bounds.min, bounds.max].map((end) => requireNumbers("each end of navigation's bounds", end, 3));
  if (min.every((low, axis) => low <= max[axis])) return [...min, ...max] as Bounds;
  throw new RangeError('the bounds of navigation must have no part of min above that of max');
}

/** The same stage with a navigation mesh, which its file then holds too. It needs the `navcat` package. */
export async function bakeNavigation(
  stage: Stage | Partial<StageDefinition>,
  options: NavigationOptions = {},
): Promise<Stage> {
  const compiled = requireStage(stage);
  const settings = compileSettings(options);
  const given = options.bounds && requireBounds(options.bounds);
  // Endless solids are cut off beyond the bounds, wherever those are.
  const corners = stageTriangles(compiled, ENDLESS_MARGIN + 2 * Math.max(0, ...(given ?? []).map(Math.abs)));
  const traced = corners.length > 0 ? await traceWalkable(corners, given ?? boundsOf(corners), settings) : undefined;
  if (!traced?.mesh.nPolys) {
    throw new Error(
      `the stage has no ground that a capsule of radius ${settings.radius} and height ${settings.height} can walk on; check that it is in metres, with y up`,
    );
  }
  return withSections(compiled, { [NAVIGATION_SECTION]: encodeNavMesh(toNavMeshData(traced.mesh, traced.detail)) });
}
