/** A move, a velocity or a normal in doubles, changed in place. */
export class Direction {
  x = 0.5;
  y = 0.5;
  z = 0.5;

  set(x: number, y: number, z: number): void {
    this.x = x;
    this.y = y;
    this.z = z;
  }

  dot(other: Direction): number {
    return this.x * other.x + this.y * other.y + this.z * other.z;
  }

  /** Removes the part that goes into a surface. */
  clip(normal: Direction): void {
    const into = this.dot(normal);
    if (into < 0) this.set(this.x - normal.x * into, this.y - normal.y * into, this.z - normal.z * into);
  }

  /** Keeps only the part along the line where two surfaces meet. */
  followCrease(a: Direction, b: Direction): void {
    const x = a.y * b.z - a.z * b.y;
    const y = a.z * b.x - a.x * b.z;
    const z = a.x * b.y - a.y * b.x;
    const size = x * x + y * y + z * z;
    const along = size > 1e-12 ? (this.x * x + this.y * y + this.z * z) / size : 0;
    this.set(x * along, y * along, z * along);
  }
}
