// The solvers' working numbers: doubles in metres, changed in place. They use + - * / and sqrt alone, so every engine
// agrees. No method takes or returns a computed double, because V8 boxes those in any call that it does not inline.

import type { Rotation } from '../../animation/ik/math/rotation.ts';
import type { Fx } from './scalar.ts';
import type { Vec3 } from './types.ts';

/** One step of fixed point. Hot code spells 65536 out, since bundlers turn constants into variables. */
export const UNIT = 1 / 65536;
/** A length below this is rounding error, and has no direction. */
export const MIN_LENGTH = 1e-9;

export class Vector {
  x = 0;
  y = 0;
  z = 0;
  /** The length that the last `updateLength` or `normalize` found. */
  length = 0;

  /** For definitions and constants only. */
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

  /** Adds `direction` times `amount.length`, which `normalize` left there. */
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

  /** Removes the part along a unit vector. */
  projectOnPlane(normal: Vector): this {
    const along = this.x * normal.x + this.y * normal.y + this.z * normal.z;
    this.x -= along * normal.x;
    this.y -= along * normal.y;
    this.z -= along * normal.z;
    return this;
  }

  /** Moves toward `a` by a share that is an integer, and so not boxed. */
  blend(a: Vector, share: Fx): this {
    const t = share / 65536;
    this.x += (a.x - this.x) * t;
    this.y += (a.y - this.y) * t;
    this.z += (a.z - this.z) * t;
    return this;
  }

  scale(share: Fx): this {
    this.x *= share / 65536;
    this.y *= share / 65536;
    this.z *= share / 65536;
    return this;
  }

  updateLength(): this {
    this.length = Math.sqrt(this.x * this.x + this.y * this.y + this.z * this.z);
    return this;
  }

  /** Becomes a unit vector: its own direction, or `fallback` (with `length` 0) if it has none. */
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

  /** Becomes a unit vector at right angles to the unit vector `axis`, as near to what it was as can be. */
  orthonormalize(axis: Vector): this {
    if (this.projectOnPlane(axis).normalize(axis).length > 0) return this;
    this.set(0, 0, 1);
    if (Math.abs(axis.z) > 0.9) this.set(0, 1, 0);
    this.projectOnPlane(axis).normalize(axis).length = 0;
    return this;
  }

  /** The direction at `angle` from `from` toward `side`, which are unit vectors at right angles. */
  setFromPolar(from: Vector, side: Vector, angle: Angle): this {
    this.x = from.x * angle.cos + side.x * angle.sin;
    this.y = from.y * angle.cos + side.y * angle.sin;
    this.z = from.z * angle.cos + side.z * angle.sin;
    return this;
  }

  rotate(q: Rotation): this {
    const tx = 2 * (q.y * this.z - q.z * this.y);
    const ty = 2 * (q.z * this.x - q.x * this.z);
    const tz = 2 * (q.x * this.y - q.y * this.x);
    this.x += q.w * tx + (q.y * tz - q.z * ty);
    this.y += q.w * ty + (q.z * tx - q.x * tz);
    this.z += q.w * tz + (q.x * ty - q.y * tx);
    return this;
  }

  unrotate(q: Rotation): this {
    const tx = 2 * (q.y * this.z - q.z * this.y);
    const ty = 2 * (q.z * this.x - q.x * this.z);
    const tz = 2 * (q.x * this.y - q.y * this.x);
    this.x += q.y * tz - q.z * ty - q.w * tx;
    this.y += q.z * tx - q.x * tz - q.w * ty;
    this.z += q.x * ty - q.y * tx - q.w * tz;
    return this;
  }
}

/** An angle as its cosine and sine, so that no solver needs trigonometry. */
export class Angle {
  cos = 1;
  sin = 0;

  /** Finds the sine of an angle from 0 to π whose `cos` was just set, perhaps out of range. */
  complete(): this {
    this.cos = this.cos < 1 ? Math.max(-1, this.cos) : 1;
    this.sin = Math.sqrt(1 - this.cos * this.cos);
    return this;
  }
}

export const UP: Vector = /* @__PURE__ */ (() => new Vector().set(0, 1, 0))();
