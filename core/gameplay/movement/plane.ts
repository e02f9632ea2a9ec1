import { type Fx, neg, type Real, ZERO } from '../../base/math/scalar.ts';
import { HALF_PI, PI } from '../../base/math/trigonometry.ts';
import type { Vec3 } from '../../base/math/types.ts';
import * as vec3 from '../../base/math/vec3.ts';
import { requireFields, requireReal } from '../../base/support/checks.ts';
import type { Capsule } from '../collision/capsule.ts';
import { type Mover, moveAndSlide } from '../collision/slide.ts';
import type { Stage } from '../collision/stage.ts';

/** An upright plane, by the coordinate that is the same all over it. */
export type PlaneDefinition = { readonly x: Real } | { readonly z: Real };

/** A compiled plane. A world's hash covers the names of these fields, so they can't change. */
export interface Plane {
  readonly axis: 'x' | 'z';
  readonly at: Fx;
}

/** The search for where a move is stopped ends within 1/1024 of the move. */
const HALVINGS = 10;

export function compilePlane(definition: PlaneDefinition): Plane {
  const fields = requireFields("the world's plane", definition, ['x', 'z']);
  if ((fields.x === undefined) === (fields.z === undefined))
    throw new TypeError("the world's plane needs either x or z, such as { z: 0 } for a game along x");
  const axis = fields.x === undefined ? 'z' : 'x';
  return { axis, at: requireReal(`the ${axis} of the world's plane`, fields[axis]) };
}

/** The nearer of the two yaws that lie in the plane, so that what is done in mid-turn goes along it at full speed. */
export function headingInPlane(plane: Plane | undefined, yaw: Fx): Fx {
  if (!plane) return yaw;
  if (plane.axis === 'z') return yaw < 0 ? neg(HALF_PI) : HALF_PI;
  return Math.abs(yaw) <= HALF_PI ? ZERO : PI;
}

/** A direction without its part across the plane. */
export function alongPlane({ axis }: Plane, direction: Vec3): Vec3 {
  return direction[axis] === 0 ? direction : { ...direction, [axis]: ZERO };
}

/** The nearest point of the plane. */
export function ontoPlane({ axis, at }: Plane, point: Vec3): Vec3 {
  return point[axis] === at ? point : { ...point, [axis]: at };
}

/** Where a move would end. The mover is left as it is. */
function tryMove({ solids }: Stage, capsule: Capsule, from: Mover, move: Vec3, part: number): Mover {
  const { position, velocity, grounded, crouching } = from;
  const mover = { position: vec3.copy(position), velocity: vec3.copy(velocity), grounded, crouching };
  moveAndSlide(solids, capsule, mover, move.x * part, move.y * part, move.z * part);
  return mover;
}

/** Makes as much of a move as the stage does not turn out of the plane. Returns whether that was all of it. */
function moveWithin({ axis, at }: Plane, stage: Stage, capsule: Capsule, mover: Mover, move: Vec3): boolean {
  let end = tryMove(stage, capsule, mover, move, 1);
  let isWhole = end.position[axis] === at;
  if (!isWhole) {
    const whole = end;
    // A capsule that starts inside a solid is pushed out however short the move, and that is no deflection.
    end = tryMove(stage, capsule, mover, move, 0);
    const across = end.position[axis];
    isWhole = whole.position[axis] === across;
    if (isWhole) end = whole;
    for (let pass = 0, part = 0, step = 0.5; pass < HALVINGS && !isWhole; pass++, step /= 2) {
      const trial = tryMove(stage, capsule, mover, move, part + step);
      if (trial.position[axis] !== across) continue;
      end = trial;
      part += step;
    }
  }
  Object.assign(mover.position, end.position)[axis] = at;
  Object.assign(mover.velocity, end.velocity)[axis] = ZERO;
  mover.grounded = end.grounded;
  return isWhole;
}

/** As `moveAndSlide`, but a surface that would slide the capsule out of the plane stops it. */
export function slideInPlane(plane: Plane, stage: Stage, capsule: Capsule, mover: Mover, wanted: Vec3): void {
  const { position, velocity } = mover;
  const move = alongPlane(plane, wanted);
  position[plane.axis] = plane.at;
  velocity[plane.axis] = ZERO;
  const startY = position.y;
  const rise = velocity.y;
  if (moveWithin(plane, stage, capsule, mover, move)) return;
  velocity.x = velocity.z = ZERO;
  // A jump or a fall goes on along the wall.
  const rest = vec3.of(ZERO, (move.y - (position.y - startY)) as Fx, ZERO);
  if (rest.y * move.y <= 0) return;
  velocity.y = rise;
  if (moveWithin(plane, stage, capsule, mover, rest)) return;
  velocity.y = ZERO;
  mover.grounded = move.y < 0;
}
