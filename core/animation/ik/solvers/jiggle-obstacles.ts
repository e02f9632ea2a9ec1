import { type Fx, ONE, type Real } from '../../../base/math/scalar.ts';
import type { Triple } from '../../../base/math/types.ts';
import { MIN_LENGTH, UP, Vector } from '../../../base/math/vector.ts';
import type { BoneRef } from '../../skeleton/skeleton.ts';
import { Angle } from '../math/angle.ts';
import type { ModifierBuilder } from '../stack/modifier.ts';
import type { SolverContext } from '../stack/solver-context.ts';

/** A sphere, or with `to` a capsule, that jiggling bones stay out of. */
export interface JiggleCollider {
  /** The bone that carries it. Left out, it stands still in the world. */
  readonly bone?: BoneRef;
  /** Its centre, in the bone's space. Default the origin. */
  readonly position?: Triple;
  /** The centre of a capsule's other end. */
  readonly to?: Triple;
  /** In metres of the skeleton's space, or of the world if it has no bone. */
  readonly radius: Real;
}

/** Pushing a bone out of one obstacle can push it into another, or along a capsule, so it takes several passes. */
const MAX_PASSES = 4;

const centre = /* @__PURE__ */ new Vector();
const end = /* @__PURE__ */ new Vector();
const minAngle = /* @__PURE__ */ new Angle();

export interface Collider {
  /** -1 if it stands in the world. */
  readonly bone: number;
  readonly from: Vector;
  readonly to: Vector | undefined;
  readonly radius: number;
}

/** What a jiggling chain can't pass through. */
export interface ObstacleSettings {
  readonly colliders: readonly Collider[];
  readonly thickness: number;
  readonly usesGround: boolean;
}

export function compileCollider(builder: ModifierBuilder, { bone, position, to, radius }: JiggleCollider): Collider {
  return {
    bone: bone === undefined ? -1 : builder.bone('collider', bone),
    from: builder.vector("a collider's position", position),
    to: to && builder.vector("a collider's other end", to),
    radius: builder.number("a collider's radius", radius, 0),
  };
}

/** A collider in the world, for one step. */
class PlacedCollider {
  readonly collider: Collider;
  readonly start = new Vector();
  readonly axis = new Vector();
  radius = 0;

  constructor(collider: Collider) {
    this.collider = collider;
  }

  toWorld(context: SolverContext, out: Vector, point: Vector): Vector {
    const { bone } = this.collider;
    return bone < 0 ? out.copy(point) : context.placement.pointToWorld(context.point(out, bone, point));
  }
}

/** Swings `bone` out to `minAngle` from the direction `centre`, keeping its length. False if it was clear. */
function keepAway(bone: Vector): boolean {
  if (bone.x * centre.x + bone.y * centre.y + bone.z * centre.z <= minAngle.cos + MIN_LENGTH) return false;
  bone.setFromPolar(centre, end.copy(bone).orthonormalize(centre), minAngle.updateSin());
  return true;
}

/** Keeps bones clear of obstacles. Each rules out a cone of directions, so bones keep their length. */
export class Obstacles {
  private readonly shapes: readonly PlacedCollider[];
  private readonly thickness: number;
  private readonly usesGround: boolean;

  constructor({ colliders, thickness, usesGround }: ObstacleSettings) {
    this.shapes = colliders.map((collider) => new PlacedCollider(collider));
    this.thickness = thickness;
    this.usesGround = usesGround;
  }

  place(context: SolverContext): void {
    for (let i = 0; i < this.shapes.length; i++) {
      const shape = this.shapes[i];
      const { bone, from, to, radius } = shape.collider;
      shape.toWorld(context, shape.start, from);
      if (to) shape.toWorld(context, shape.axis, to).subVectors(shape.axis, shape.start).normalize(UP);
      shape.radius = radius * (bone < 0 ? 1 : Math.abs(context.placement.scale.y)) + this.thickness;
    }
  }

  /** Turns a bone clear. `bone` is a unit vector from `origin`, with the bone's length in `length`. */
  avoid(context: SolverContext, origin: Vector, bone: Vector): void {
    if (bone.length === 0) return;
    for (let pass = 0, pushed = true; pushed && pass < MAX_PASSES; pass++) {
      pushed = this.usesGround && this.avoidGround(context, origin, bone);
      for (let i = 0; i < this.shapes.length; i++) pushed = this.avoidShape(this.shapes[i], origin, bone) || pushed;
    }
  }

  private avoidShape({ start, axis, radius, collider }: PlacedCollider, origin: Vector, bone: Vector): boolean {
    centre.subVectors(start, origin);
    if (collider.to) {
      // Finds the sphere of the capsule that is nearest to the bone.
      const slant = axis.x * bone.x + axis.y * bone.y + axis.z * bone.z;
      const onBone = centre.x * bone.x + centre.y * bone.y + centre.z * bone.z;
      const onAxis = centre.x * axis.x + centre.y * axis.y + centre.z * axis.z;
      const crossing = (onBone - slant * onAxis) / Math.max(MIN_LENGTH, 1 - slant * slant);
      const along = Math.max(0, Math.min(axis.length, Math.max(0, Math.min(bone.length, crossing)) * slant - onAxis));
      end.length = Math.max(
        0,
        Math.min(axis.length, Math.max(0, Math.min(bone.length, onBone + along * slant)) * slant - onAxis),
      );
      centre.addScaled(axis, end);
    }
    const { length } = bone;
    const distance = centre.normalize(UP).length;
    if (distance === 0 || distance >= length + radius) return false;
    // A bone that is long enough touches the sphere with its side, and a shorter one with its end.
    const tangent = Math.max(0, distance * distance - radius * radius);
    if (length * length >= tangent) minAngle.cos = Math.sqrt(tangent) / distance;
    else minAngle.cos = (length * length + tangent) / (2 * length * distance);
    return keepAway(bone);
  }

  private avoidGround({ ground, groundHit: hit }: SolverContext, origin: Vector, bone: Vector): boolean {
    end.copy(origin).addScaled(bone, bone);
    const top = ((origin.y + bone.length) * ONE) | 0;
    const bottom = ((end.y - this.thickness) * ONE) | 0;
    if (!ground?.groundAt(((end.x * ONE) | 0) as Fx, ((end.z * ONE) | 0) as Fx, top as Fx, bottom as Fx, hit))
      return false;
    centre.set(0, -1, 0);
    minAngle.cos = (origin.y - hit.height / 65536 - this.thickness) / bone.length;
    return keepAway(bone);
  }
}
