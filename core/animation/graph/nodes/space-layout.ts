import { ONE } from '../../../base/math/scalar.ts';
import { edgesOf, type Point, type Triangle } from './triangulate.ts';

/** The points of a blend space, and the weights that a position gives them. A 1D space has all its points at y = 0. */
export class SpaceLayout {
  private readonly xs: Float64Array;
  private readonly ys: Float64Array;
  private readonly corners: Int32Array;
  /** The ends of the segments to fall back on when no triangle holds the position. */
  private readonly ends: Int32Array;

  constructor(points: readonly Point[], triangles: readonly Triangle[]) {
    this.xs = Float64Array.from(points, ([x]) => x);
    this.ys = Float64Array.from(points, ([, y]) => y);
    this.corners = Int32Array.from(triangles.flat());
    const inLine = [...points.keys()].sort((a, b) => this.xs[a] - this.xs[b] || this.ys[a] - this.ys[b]);
    const segments = triangles.length > 0 ? triangles.flatMap(edgesOf) : inLine.slice(1).map((b, i) => [inLine[i], b]);
    this.ends = Int32Array.from(segments.flat());
  }

  /** Writes a weight for each point. They sum to exactly 1. */
  weigh(x: number, y: number, weights: Int32Array): Int32Array {
    for (let i = 0; i < weights.length; i++) weights[i] = 0;
    if (weights.length === 1) weights[0] = ONE;
    else if (!this.weighInTriangle(x, y, weights)) this.weighOnSegment(x, y, weights);
    return weights;
  }

  private weighInTriangle(x: number, y: number, weights: Int32Array): boolean {
    const { corners, xs, ys } = this;
    for (let i = 0; i < corners.length; i += 3) {
      const a = corners[i];
      const b = corners[i + 1];
      const c = corners[i + 2];
      const areaA = (xs[b] - x) * (ys[c] - y) - (ys[b] - y) * (xs[c] - x);
      const areaB = (xs[c] - x) * (ys[a] - y) - (ys[c] - y) * (xs[a] - x);
      const areaC = (xs[a] - x) * (ys[b] - y) - (ys[a] - y) * (xs[b] - x);
      const area = areaA + areaB + areaC;
      if (area === 0 || areaA * area < 0 || areaB * area < 0 || areaC * area < 0) continue;
      weights[a] = (areaA * ONE) / area;
      weights[b] = (areaB * ONE) / area;
      weights[c] = (areaC * ONE) / area;
      const heaviest = weights[a] >= weights[b] && weights[a] >= weights[c] ? a : weights[b] >= weights[c] ? b : c;
      weights[heaviest] += ONE - weights[a] - weights[b] - weights[c];
      return true;
    }
    return false;
  }

  private weighOnSegment(x: number, y: number, weights: Int32Array): void {
    const { ends, xs, ys } = this;
    let nearestDistance = Infinity;
    let nearest = 0;
    let along = 0;
    for (let i = 0; i < ends.length; i += 2) {
      const fromX = x - xs[ends[i]];
      const fromY = y - ys[ends[i]];
      const spanX = xs[ends[i + 1]] - xs[ends[i]];
      const spanY = ys[ends[i + 1]] - ys[ends[i]];
      const t = Math.max(0, Math.min(1, (fromX * spanX + fromY * spanY) / (spanX * spanX + spanY * spanY)));
      const distance = (fromX - t * spanX) * (fromX - t * spanX) + (fromY - t * spanY) * (fromY - t * spanY);
      if (distance >= nearestDistance) continue;
      nearestDistance = distance;
      nearest = i;
      along = t;
    }
    // The lighter end is the one that is rounded, so that a mirrored position gets mirrored weights.
    const lighter = along < 0.5 ? 1 : 0;
    weights[ends[nearest + lighter]] = (lighter ? along : 1 - along) * ONE + 0.5;
    weights[ends[nearest + 1 - lighter]] = ONE - weights[ends[nearest + lighter]];
  }
}
