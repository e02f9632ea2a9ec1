import { nearest } from '../../base/math/scalar.ts';
import type { Vec3 } from '../../base/math/types.ts';
import * as vec3 from '../../base/math/vec3.ts';
import { OpenList } from './open-list.ts';
import { type Portal, side } from './polygons.ts';
import type { Location } from './surface.ts';

/** The edges that a way crosses, in order. */
export interface Corridor {
  readonly portals: readonly Portal[];
  /** The goal or, if the search was cut short, the nearest to it that the search came. */
  readonly end: Vec3;
  readonly isCutShort: boolean;
  /** The polygons that the search looked at. */
  readonly visited: number;
}

/** What a search knows of one polygon. */
interface SearchNode {
  /** The search that these fields are from. */
  search: number;
  isClosed: boolean;
  /** Where the best way so far comes in, how long it is up to there, and what it came through. */
  readonly entry: Vec3;
  length: number;
  parent: SearchNode | undefined;
  portal: Portal | undefined;
}

function distance(a: Vec3, b: Vec3): number {
  return Math.sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) + (a.z - b.z) * (a.z - b.z));
}

/**
 * The point of a portal that makes the way from one point to another shortest. Its middle would do for small polygons,
 * but between large ones that picks corridors with long detours.
 */
function bestCrossing({ left, right }: Portal, from: Vec3, goal: Vec3, out: Vec3): void {
  const [x, z] = [left.x - right.x, left.z - right.z];
  const before = Math.abs(side(right, left, from));
  const beyond = Math.abs(side(right, left, goal));
  const fromAlong = (from.x - right.x) * x + (from.z - right.z) * z;
  const goalAlong = (goal.x - right.x) * x + (goal.z - right.z) * z;
  const along = fromAlong + (goalAlong - fromAlong) * (before / (before + beyond || 1));
  const part = Math.min(1, Math.max(0, along / (x * x + z * z || 1)));
  out.x = nearest(right.x + x * part, 'findPath');
  out.y = nearest(right.y + (left.y - right.y) * part, 'findPath');
  out.z = nearest(right.z + z * part, 'findPath');
}

function portalsTo(last: SearchNode): Portal[] {
  const portals: Portal[] = [];
  for (let node: SearchNode | undefined = last; node?.portal; node = node.parent) portals.push(node.portal);
  return portals.reverse();
}

/** A* over the polygons of one mesh. No search depends on an earlier one: they only share buffers. */
export class CorridorSearch {
  private readonly portals: readonly (readonly Portal[])[];
  private readonly nodes: SearchNode[];
  private readonly open = new OpenList();
  private readonly crossing = vec3.zero();
  private search = 0;

  constructor(portals: readonly (readonly Portal[])[]) {
    this.portals = portals;
    this.nodes = portals.map(() => ({
      search: 0,
      isClosed: false,
      entry: vec3.zero(),
      length: 0,
      parent: undefined,
      portal: undefined,
    }));
  }

  /** Looks at no more than `budget` polygons. */
  find(start: Location, goal: Location, budget: number): Corridor {
    const { nodes, open } = this;
    this.search++;
    open.clear();
    this.reach(start.polygon, start.point, 0, undefined, undefined);
    open.push(start.polygon, 0);
    let closest = nodes[start.polygon];
    let visited = 0;
    while (!open.isEmpty && visited < budget) {
      const polygon = open.pop();
      const node = nodes[polygon];
      if (node.isClosed) continue;
      node.isClosed = true;
      visited++;
      if (polygon === goal.polygon) return { portals: portalsTo(node), end: goal.point, isCutShort: false, visited };
      if (distance(node.entry, goal.point) < distance(closest.entry, goal.point)) closest = node;
      for (const portal of this.portals[polygon]) this.cross(node, portal, goal.point);
    }
    return { portals: portalsTo(closest), end: vec3.copy(closest.entry), isCutShort: true, visited };
  }

  private cross(from: SearchNode, portal: Portal, goal: Vec3): void {
    const { crossing } = this;
    const next = this.nodes[portal.to];
    const isKnown = next.search === this.search;
    if (isKnown && next.isClosed) return;
    bestCrossing(portal, from.entry, goal, crossing);
    const length = from.length + distance(from.entry, crossing);
    const estimate = length + distance(crossing, goal);
    if (isKnown && estimate >= next.length + distance(next.entry, goal)) return;
    this.reach(portal.to, crossing, length, from, portal);
    this.open.push(portal.to, estimate);
  }

  private reach(polygon: number, entry: Vec3, length: number, parent?: SearchNode, portal?: Portal): void {
    const node = this.nodes[polygon];
    node.search = this.search;
    node.isClosed = false;
    node.entry.x = entry.x;
    node.entry.y = entry.y;
    node.entry.z = entry.z;
    node.length = length;
    node.parent = parent;
    node.portal = portal;
  }
}
