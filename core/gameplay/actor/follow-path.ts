// A path is kept in `actor.memory`, from an index that the socket chooses: the frame of the next search, and then the
// x, y and z of the next few corners, last first.
import { type Fx, ONE } from '../../base/math/scalar.ts';
import type { Vec3 } from '../../base/math/types.ts';
import type { WorldScene } from '../world/scene/scene-types.ts';
import type { Actor } from './actor.ts';

/** Enough to last until the next search, and few enough to keep snapshots small. */
const CORNERS_KEPT = 4;
/** The least and most frames until the next search. The spread keeps a crowd from searching on one frame. */
const WINDING_INTERVAL = [20, 40] as const;
/** A straight path costs little to find, and its end is what goes stale as the goal moves. */
const STRAIGHT_INTERVAL = [6, 12] as const;
/** After a step's budget was spent. */
const RETRY_INTERVAL = [1, 8] as const;
/** A corner counts as passed from this near, plus a frame's travel. */
const CORNER_RADIUS = 0.15 * ONE;

function pointCount({ memory }: Actor, start: number): number {
  return (memory.length - start - 1) / 3;
}

/** Whether the actor's path bends before its end. */
export function hasCornersLeft(actor: Actor, start: number): boolean {
  return pointCount(actor, start) > 1;
}

function search(actor: Actor, scene: WorldScene, goal: Vec3, start: number): void {
  const { memory } = actor;
  const path = scene.findPath(actor.position, goal);
  const [least, most] = !path ? RETRY_INTERVAL : path.points.length === 1 ? STRAIGHT_INTERVAL : WINDING_INTERVAL;
  memory[start] = scene.frame + scene.random.int(least, most);
  if (!path) return;
  memory.length = start + 1;
  for (const { x, y, z } of path.points.slice(0, CORNERS_KEPT).reverse()) memory.push(x, y, z);
}

function isAtNextPoint({ memory, position, velocity }: Actor): boolean {
  const x = memory[memory.length - 3] - position.x;
  const z = memory[memory.length - 1] - position.z;
  return Math.sqrt(x * x + z * z) <= CORNER_RADIUS + Math.sqrt(velocity.x * velocity.x + velocity.z * velocity.z);
}

/** The point that an actor should walk to now on its way to a goal, or undefined if it has none. Call it on each frame. */
export function followPath(actor: Actor, scene: WorldScene, goal: Vec3, start: number): Vec3 | undefined {
  const { memory } = actor;
  if (memory.length === start || scene.frame >= memory[start]) search(actor, scene, goal, start);
  while (pointCount(actor, start) > 0 && isAtNextPoint(actor)) memory.length -= 3;
  if (pointCount(actor, start) === 0) return undefined;
  const [x, y, z] = memory.slice(-3) as Fx[];
  return { x, y, z };
}
