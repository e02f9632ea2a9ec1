import { type Fx, nearest } from '../../base/math/scalar.ts';
import { seriesCos, seriesSin } from '../../base/math/series.ts';
import { atan2, wrapAngle } from '../../base/math/trigonometry.ts';
import type { Vec3 } from '../../base/math/types.ts';

/** Converts directions between an actor's own frame and the world, with no garbage. */
class Facing {
  // The fractions make V8 store these fields as doubles.
  sin = 0.5;
  cos = 0.5;
  private yaw = Number.NaN;

  set(yaw: Fx): this {
    if (yaw === this.yaw) return this;
    this.yaw = yaw;
    this.sin = seriesSin(yaw / 65536);
    this.cos = seriesCos(yaw / 65536);
    return this;
  }

  /** The sideways component of a world direction, in the actor's own frame. */
  localX(x: number, z: number): Fx {
    return nearest(x * this.cos - z * this.sin, 'facing');
  }

  /** The forward component of a world direction, in the actor's own frame. */
  localZ(x: number, z: number): Fx {
    return nearest(x * this.sin + z * this.cos, 'facing');
  }

  toWorld({ x, y, z }: Vec3, out: Vec3): Vec3 {
    out.x = nearest(x * this.cos + z * this.sin, 'facing');
    out.y = y;
    out.z = nearest(z * this.cos - x * this.sin, 'facing');
    return out;
  }
}

/** Shared by every system. Set it just before use, with no call to a game's code in between. */
export const facing = /* @__PURE__ */ new Facing();

/** The turn from a yaw to a direction on the ground, or 0 if there is no direction. */
export function turnTo(yaw: Fx, x: number, z: number): Fx {
  if (x === 0 && z === 0) return 0 as Fx;
  // Straight along -z, PI and -PI are the same heading. Choosing the one nearer to `yaw` keeps a mirrored match
  // mirrored.
  const heading = atan2(x as Fx, z as Fx);
  return wrapAngle(((x === 0 && yaw < 0 ? -heading : heading) - yaw) as Fx);
}

/** The angle by which an actor must turn to face a point. Set `desiredTurn` to it. */
export function angleToward({ position, yaw }: { readonly position: Vec3; readonly yaw: Fx }, point: Vec3): Fx {
  return turnTo(yaw, point.x - position.x, point.z - position.z);
}
