import { BufferAttribute, BufferGeometry, Color, LineBasicMaterial, LineSegments, Vector3 } from 'three';

const CIRCLE_SEGMENTS = 24;

/** Coloured lines that are drawn afresh each frame, over everything else, in one call. */
export class Lines {
  readonly object = new LineSegments(
    new BufferGeometry(),
    new LineBasicMaterial({ vertexColors: true, depthTest: false, transparent: true, toneMapped: false, fog: false }),
  );
  private readonly pen = new Color();
  private readonly data = { position: [] as number[], color: [] as number[] };

  constructor() {
    this.object.frustumCulled = false;
    this.object.renderOrder = Number.MAX_SAFE_INTEGER;
  }

  colour(hex: number): this {
    this.pen.set(hex);
    return this;
  }

  line(a: Vector3, b: Vector3): void {
    const { r, g, b: blue } = this.pen;
    this.data.position.push(a.x, a.y, a.z, b.x, b.y, b.z);
    this.data.color.push(r, g, blue, r, g, blue);
  }

  cross(centre: Vector3, size: number): void {
    for (let axis = 0; axis < 3; axis++) {
      const arm = new Vector3().setComponent(axis, size);
      this.line(centre.clone().sub(arm), arm.add(centre));
    }
  }

  /** Draws a capsule, or a sphere if its ends are the same. */
  capsule(a: Vector3, b: Vector3, radius: number): void {
    const along = a.equals(b) ? new Vector3(0, 1, 0) : b.clone().sub(a).normalize();
    const u = (Math.abs(along.y) < 0.9 ? new Vector3(0, 1, 0) : new Vector3(1, 0, 0)).cross(along).setLength(radius);
    const v = along.clone().cross(u);
    along.multiplyScalar(radius);
    for (const [end, outward] of [
      [a, along.clone().negate()],
      [b, along],
    ]) {
      this.arc(end, u, v, 1);
      this.arc(end, u, outward, 0.5);
      this.arc(end, v, outward, 0.5);
    }
    for (const side of [u, v, u.clone().negate(), v.clone().negate()])
      this.line(a.clone().add(side), b.clone().add(side));
  }

  /** Shows the lines added since the last call. */
  flush(): void {
    const { geometry } = this.object;
    geometry.setDrawRange(0, this.data.position.length / 3);
    // A buffer can't grow, and three.js frees one only with its geometry.
    const isFull = (geometry.attributes.position?.array.length ?? -1) < this.data.position.length;
    if (isFull) geometry.dispose();
    for (const [name, numbers] of Object.entries(this.data)) {
      if (isFull) geometry.setAttribute(name, new BufferAttribute(new Float32Array(numbers.length * 2), 3));
      geometry.attributes[name].array.set(numbers);
      geometry.attributes[name].needsUpdate = true;
      numbers.length = 0;
    }
  }

  dispose(): void {
    this.object.removeFromParent();
    this.object.geometry.dispose();
    this.object.material.dispose();
  }

  private arc(centre: Vector3, u: Vector3, v: Vector3, turns: number): void {
    const point = (segment: number): Vector3 => {
      const angle = (segment / CIRCLE_SEGMENTS) * 2 * Math.PI;
      return centre.clone().addScaledVector(u, Math.cos(angle)).addScaledVector(v, Math.sin(angle));
    };
    for (let segment = 0; segment < CIRCLE_SEGMENTS * turns; segment++) this.line(point(segment), point(segment + 1));
  }
}
