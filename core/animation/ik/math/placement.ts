import type { Transform } from '../../../base/math/types.ts';
import { Vector } from '../../../base/math/vector.ts';
import { Rotation } from './rotation.ts';

const inverse = /* @__PURE__ */ new Rotation();

/** The transform from skeleton space to the world, in doubles. */
export class Placement {
  readonly position = new Vector();
  readonly rotation = new Rotation();
  readonly scale = new Vector();
  /** The same transform in fixed point, as it was passed to `set`. */
  transform: Transform | undefined = undefined;

  set(transform: Transform | undefined): void {
    this.transform = transform;
    if (transform) {
      this.position.fromFixed(transform.position);
      this.rotation.fromFixed(transform.rotation);
      this.scale.fromFixed(transform.scale);
    } else {
      this.position.set(0, 0, 0);
      this.rotation.identity();
      this.scale.set(1, 1, 1);
    }
  }

  vectorToWorld(v: Vector): Vector {
    v.x *= this.scale.x;
    v.y *= this.scale.y;
    v.z *= this.scale.z;
    return v.rotate(this.rotation);
  }

  vectorToSkeleton(v: Vector): Vector {
    const { scale } = this;
    v.unrotate(this.rotation);
    v.x = scale.x === 0 ? 0 : v.x / scale.x;
    v.y = scale.y === 0 ? 0 : v.y / scale.y;
    v.z = scale.z === 0 ? 0 : v.z / scale.z;
    return v;
  }

  pointToWorld(point: Vector): Vector {
    return this.vectorToWorld(point).add(this.position);
  }

  pointToSkeleton(point: Vector): Vector {
    return this.vectorToSkeleton(point.subVectors(point, this.position));
  }

  rotationToSkeleton(q: Rotation): Rotation {
    const { x, y, z } = this.scale;
    return q
      .multiply(inverse.copy(this.rotation).invert(), q)
      .mirror((x < 0 ? 1 : 0) | (y < 0 ? 2 : 0) | (z < 0 ? 4 : 0));
  }
}
