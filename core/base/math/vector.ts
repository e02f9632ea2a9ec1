import type { Fx, Real } from './scalar.ts';
import type { Vec3 } from './types.ts';

/** A unit quaternion in doubles. */
type UnitQuaternion = Readonly<Record<'x' | 'y' | 'z' | 'w', Real>>;

/** One step of fixed point. Hot code writes 65536 as a literal, since bundlers turn constants into variables. */
export const UNIT = 1 / 65536;
/** A length below this is rounding error, and has no direction. */
export const MIN_LENGTH = 1e-9;

/**
 * A scratch vector of doubles, changed in place, for IK and collision. It uses only + - * / and sqrt, so every engine
 * agrees. IK's methods take and return no computed double, because V8 boxes those in any call that it does not inline.
 */
export class Vector {
  x = 0;
  y = 0;
  z = 0;
  /** The length that the last `updateLength` or `normalize` found. */
  length = 0;

  set(x: number, y: number, z: number): this {
    this.x = x;
    this.y = y;
    this.z = z;
    return this;
  }

  copy(a: Vector): this {
    this.x = a.x;
    this.y = a.y;
    this.z = a.z;
    return this;
  }

  fromFixed(a: Vec3): this {
    this.x = a.x / 65536;
    this.y = a.y / 65536;
    this.z = a.z / 65536;
    return this;
  }

  load(state: readonly number[], at: number): this {
    this.x = state[at] / 65536;
    this.y = state[at + 1] / 65536;
    this.z = state[at + 2] / 65536;
    return this;
  }

  store(state: number[], at: number): void {
    state[at] = (this.x * 65536 + (this.x < 0 ? -0.5 : 0.5)) | 0;
    state[at + 1] = (this.y * 65536 + (this.y < 0 ? -0.5 : 0.5)) | 0;
    state[at + 2] = (this.z * 65536 + (this.z < 0 ? -0.5 : 0.5)) | 0;
  }

  add(a: Vector): this {
    this.x += a.x;
    this.y += a.y;
    this.z += a.z;
    return this;
  }

  subVectors(a: Vector, b: Vector): this {
    this.x = a.x - b.x;
    this.y = a.y - b.y;
    this.z = a.z - b.z;
    return this;
  }

  /** Adds `direction` times `amount.length`. The factor travels in an object so that it is not boxed. */
  addScaled(direction: Vector, amount: { readonly length: number }): this {
    this.x += direction.x * amount.length;
    this.y += direction.y * amount.length;
    this.z += direction.z * amount.length;
    return this;
  }

  cross(a: Vector, b: Vector): this {
    const x = a.y * b.z - a.z * b.y;
    const y = a.z * b.x - a.x * b.z;
    this.z = a.x * b.y - a.y * b.x;
    this.x = x;
    this.y = y;
    return this;
  }

  dot(a: Vector): number {
    return this.x * a.x + this.y * a.y + this.z * a.z;
  }

  /** Removes the part along a unit vector. */
  projectOnPlane(normal: Vector): this {
    const along = this.x * normal.x + this.y * normal.y + this.z * normal.z;
    this.x -= along * normal.x;
    this.y -= along * normal.y;
    this.z -= along * normal.z;
    return this;
  }

  /** Removes the part that goes into a surface with this unit normal. */
  clip(normal: Vector): this {
    return this.dot(normal) < 0 ? this.projectOnPlane(normal) : this;
  }

  /** Keeps only the part along the line where two surfaces with these normals meet. */
  projectOnCrease(a: Vector, b: Vector): this {
    const x = a.y * b.z - a.z * b.y;
    const y = a.z * b.x - a.x * b.z;
    const z = a.x * b.y - a.y * b.x;
    const size = x * x + y * y + z * z;
    const along = size > 1e-12 ? (this.x * x + this.y * y + this.z * z) / size : 0;
    return this.set(x * along, y * along, z * along);
  }

  /** Moves toward `a` by `alpha`, which is in fixed point so that V8 does not box it. */
  lerp(a: Vector, alpha: Fx): this {
    const t = alpha / 65536;
    this.x += (a.x - this.x) * t;
    this.y += (a.y - this.y) * t;
    this.z += (a.z - this.z) * t;
    return this;
  }

  scale(factor: Fx): this {
    this.x *= factor / 65536;
    this.y *= factor / 65536;
    this.z *= factor / 65536;
    return this;
  }

  updateLength(): this {
    this.length = Math.sqrt(this.x * this.x + this.y * this.y + this.z * this.z);
    return this;
  }

  /** Scales to length 1, and keeps the old length in `length`. A zero vector becomes `fallback`, with `length` 0. */
  normalize(fallback: Vector): this {
    const length = Math.sqrt(this.x * this.x + this.y * this.y + this.z * this.z);
    if (length > MIN_LENGTH) {
      const scale = 1 / length;
      this.x *= scale;
      this.y *= scale;
      this.z *= scale;
      this.length = length;
      return this;
    }
    this.length = 0;
    return this.copy(fallback);
  }

  /**
   * Becomes the nearest unit vector at right angles to the unit vector `axis`. If it lay along `axis`, any such vector
   * is chosen and `length` is 0.
   */
  orthonormalize(axis: Vector): this {
    if (this.projectOnPlane(axis).normalize(axis).length > 0) return this;
    this.set(0, 0, 1);
    if (Math.abs(axis.z) > 0.9) this.set(0, 1, 0);
    this.projectOnPlane(axis).normalize(axis).length = 0;
    return this;
  }

  /** The direction at `angle` from `from` toward `side`, which are unit vectors at right angles. */
  setFromPolar(from: Vector, side: Vector, angle: { readonly cos: number; readonly sin: number }): this {
    this.x = from.x * angle.cos + side.x * angle.sin;
    this.y = from.y * angle.cos + side.y * angle.sin;
    this.z = from.z * angle.cos + side.z * angle.sin;
    return this;
  }

  rotate(q: UnitQuaternion): this {
    const tx = 2 * (q.y * this.z - q.z * this.y);
    const ty = 2 * (q.z * this.x - q.x * this.z);
    const tz = 2 * (q.x * this.y - q.y * this.x);
    this.x += q.w * tx + (q.y * tz - q.z * ty);
    this.y += q.w * ty + (q.z * tx - q.x * tz);
    this.z += q.w * tz + (q.x * ty - q.y * tx);
    return this;
  }

  unrotate(q: UnitQuaternion): this {
    const tx = 2 * (q.y * this.z - q.z * this.y);
    const ty = 2 * (q.z * this.x - q.x * this.z);
    const tz = 2 * (q.x * this.y - q.y * this.x);
    this.x += q.y * tz - q.z * ty - q.w * tx;
    this.y += q.z * tx - q.x * tz - q.w * ty;
    this.z += q.x * ty - q.y * tx - q.w * tz;
    return this;
  }
}

export const UP: Vector = /* @__PURE__ */ (() => new Vector().set(0, 1, 0))();
