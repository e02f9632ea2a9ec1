import type { Fx } from '../../../base/math/scalar.ts';
import type { Quat } from '../../../base/math/types.ts';
import { MIN_LENGTH, Vector } from '../../../base/math/vector.ts';
import type { Angle } from './angle.ts';

const axisScratch = /* @__PURE__ */ new Vector();

/** A scratch quaternion of doubles, changed in place. It follows the rules of `Vector`, so every engine agrees. */
export class Rotation {
  x = 0;
  y = 0;
  z = 0;
  w = 1;

  identity(): this {
    this.x = this.y = this.z = 0;
    this.w = 1;
    return this;
  }

  copy(q: Rotation): this {
    this.x = q.x;
    this.y = q.y;
    this.z = q.z;
    this.w = q.w;
    return this;
  }

  fromFixed(q: Quat): this {
    this.x = q.x / 65536;
    this.y = q.y / 65536;
    this.z = q.z / 65536;
    this.w = q.w / 65536;
    return this.normalize();
  }

  load(state: readonly number[], at: number): this {
    this.x = state[at] / 65536;
    this.y = state[at + 1] / 65536;
    this.z = state[at + 2] / 65536;
    this.w = state[at + 3] / 65536;
    return this.normalize();
  }

  store(state: number[], at: number): void {
    state[at] = (this.x * 65536 + (this.x < 0 ? -0.5 : 0.5)) | 0;
    state[at + 1] = (this.y * 65536 + (this.y < 0 ? -0.5 : 0.5)) | 0;
    state[at + 2] = (this.z * 65536 + (this.z < 0 ? -0.5 : 0.5)) | 0;
    state[at + 3] = (this.w * 65536 + (this.w < 0 ? -0.5 : 0.5)) | 0;
  }

  normalize(): this {
    const squared = this.x * this.x + this.y * this.y + this.z * this.z + this.w * this.w;
    if (!(squared > 0)) return this.identity();
    // Most quaternions are off by rounding alone. One Newton step is then good to 1e-7, and needs no square root.
    const scale = Math.abs(squared - 1) < 5e-4 ? 1.5 - squared / 2 : 1 / Math.sqrt(squared);
    this.x *= scale;
    this.y *= scale;
    this.z *= scale;
    this.w *= scale;
    return this;
  }

  invert(): this {
    this.x = -this.x;
    this.y = -this.y;
    this.z = -this.z;
    return this;
  }

  /** Takes whichever of the two signs of this rotation is nearer to `q`. */
  alignSign(q: Rotation): this {
    const sign = this.x * q.x + this.y * q.y + this.z * q.z + this.w * q.w < 0 ? -1 : 1;
    this.x *= sign;
    this.y *= sign;
    this.z *= sign;
    this.w *= sign;
    return this;
  }

  /** Mirrors it in each axis whose bit (x 1, y 2, z 4) is set. Mirroring twice restores it. */
  mirror(axes: number): this {
    if (axes === 0) return this;
    if (((axes >> 1) ^ (axes >> 2)) & 1) this.x = -this.x;
    if ((axes ^ (axes >> 2)) & 1) this.y = -this.y;
    if ((axes ^ (axes >> 1)) & 1) this.z = -this.z;
    return this;
  }

  /** Becomes the rotation `b` followed by `a`. */
  multiply(a: Rotation, b: Rotation): this {
    const x = a.w * b.x + a.x * b.w + (a.y * b.z - a.z * b.y);
    const y = a.w * b.y + a.y * b.w + (a.z * b.x - a.x * b.z);
    const z = a.w * b.z + a.z * b.w + (a.x * b.y - a.y * b.x);
    this.w = a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z;
    this.x = x;
    this.y = y;
    this.z = z;
    return this;
  }

  /** A turn about a unit axis by twice `half`. */
  setFromAxisAngle(axis: Vector, half: Angle): this {
    this.x = axis.x * half.sin;
    this.y = axis.y * half.sin;
    this.z = axis.z * half.sin;
    this.w = half.cos;
    return this;
  }

  /** The shortest turn from one unit vector to another. Opposites turn about `hinge`. */
  setFromUnitVectors(from: Vector, to: Vector, hinge: Vector): this {
    axisScratch.cross(from, to);
    this.w = 1 + from.x * to.x + from.y * to.y + from.z * to.z;
    if (this.w < MIN_LENGTH) {
      axisScratch.copy(hinge).orthonormalize(from);
      this.w = 0;
    }
    this.x = axisScratch.x;
    this.y = axisScratch.y;
    this.z = axisScratch.z;
    return this.normalize();
  }

  /** Moves toward `q` by the shortest path. */
  nlerp(q: Rotation, alpha: Fx): this {
    const keep = 1 - alpha / 65536;
    const take = this.x * q.x + this.y * q.y + this.z * q.z + this.w * q.w < 0 ? keep - 1 : 1 - keep;
    this.x = this.x * keep + q.x * take;
    this.y = this.y * keep + q.y * take;
    this.z = this.z * keep + q.z * take;
    this.w = this.w * keep + q.w * take;
    return this.normalize();
  }
}

const swung = /* @__PURE__ */ new Vector();
const twist = /* @__PURE__ */ new Rotation();

/** The rotation that takes `from` to `to`, and `fromSide` nearest to `toSide`, which is perpendicular to `to`. */
export function align(out: Rotation, from: Vector, fromSide: Vector, to: Vector, toSide: Vector): Rotation {
  swung
    .copy(fromSide)
    .rotate(out.setFromUnitVectors(from, to, fromSide))
    .orthonormalize(to);
  return out.multiply(twist.setFromUnitVectors(swung, toSide, to), out);
}
