import type { Vec3 } from '../../base/math/types.ts';
import { requireInteger } from '../../base/support/checks.ts';
import type { Stage } from '../collision/stage.ts';
import { decodeNavMesh, NAVIGATION_SECTION } from './codec.ts';
import { createNavMesh, type NavMesh, type Path } from './nav-mesh.ts';

/** The polygons that the searches of one step may look at, unless the world says otherwise. */
const DEFAULT_BUDGET = 2048;
const NEEDS_MESH =
  'needs a stage with a navigation mesh; bake one with `tickback bake --stage --navigation` or bakeNavigation';

/** The searches of one step, which share its budget. */
export class PathFinder {
  private readonly mesh: NavMesh;
  private readonly budget: number;
  private spent = 0;

  constructor(navigation: Navigation | null) {
    if (!navigation) throw new Error(`findPath ${NEEDS_MESH}`);
    this.mesh = navigation.mesh;
    this.budget = navigation.budget;
  }

  find(from: Vec3, to: Vec3): Path | undefined {
    if (this.spent >= this.budget) return undefined;
    const hadAll = this.spent === 0;
    const { path, isCutShort, visited } = this.mesh.search(from, to, this.budget - this.spent);
    this.spent += visited;
    // Asking again can only help a search that had less than the whole budget.
    return isCutShort && !hadAll ? undefined : path;
  }
}

/** A world's navigation mesh and budget. */
export interface Navigation {
  readonly mesh: NavMesh;
  readonly budget: number;
}

export function compileNavigation(stage: Stage, budget: number | undefined): Navigation | null {
  const bytes = stage.sections[NAVIGATION_SECTION];
  if (!bytes && budget !== undefined) throw new Error(`pathBudget ${NEEDS_MESH}`);
  if (!bytes) return null;
  requireInteger('the pathBudget', budget ?? DEFAULT_BUDGET, 1, 0x7fffffff);
  try {
    return { mesh: createNavMesh(decodeNavMesh(bytes)), budget: budget ?? DEFAULT_BUDGET };
  } catch (cause) {
    throw new Error("the stage's navigation mesh is damaged; bake the stage again", { cause });
  }
}
