export type Point = readonly [number, number];
export type Triangle = readonly [number, number, number];

// BigInt keeps the predicates exact, which matters because the usual layouts, grids and rings, are full of ties.
type Exact = readonly [bigint, bigint];

/** Positive when `c` is left of the line from `a` to `b`. */
function orientation(a: Exact, b: Exact, c: Exact): bigint {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

function squaredDistance(a: Exact, b: Exact): bigint {
  return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]);
}

function isInsideCircle(a: Exact, b: Exact, c: Exact, p: Exact): boolean {
  const lifted =
    squaredDistance(a, p) * orientation(p, b, c) +
    squaredDistance(b, p) * orientation(p, c, a) +
    squaredDistance(c, p) * orientation(p, a, b);
  return lifted * orientation(a, b, c) > 0n;
}

export function edgesOf([a, b, c]: Triangle): Point[] {
  return [
    [a, b],
    [b, c],
    [c, a],
  ];
}

function overlap(points: readonly Exact[], first: Triangle, second: Triangle): boolean {
  const straddles = ([a, b]: Point, [c, d]: Point): boolean =>
    orientation(points[a], points[b], points[c]) * orientation(points[a], points[b], points[d]) < 0n;
  return edgesOf(first).some((one) => edgesOf(second).some((other) => straddles(one, other) && straddles(other, one)));
}

/**
 * A Delaunay triangulation of distinct integer points, or none if they are in line. Where there is a choice, diagonals
 * run outward from the origin, so that a layout that is the same left and right blends the same left and right.
 */
export function triangulate(integers: readonly Point[]): Triangle[] {
  const points = integers.map(([x, y]): Exact => [BigInt(x), BigInt(y)]);
  const candidates: Triangle[] = [];
  for (let a = 0; a < points.length; a++) {
    for (let b = a + 1; b < points.length; b++) {
      for (let c = b + 1; c < points.length; c++) {
        if (orientation(points[a], points[b], points[c]) === 0n) continue;
        if (!points.some((p) => isInsideCircle(points[a], points[b], points[c], p))) candidates.push([a, b, c]);
      }
    }
  }
  const radiiSquared = (triangle: Triangle): number[] =>
    triangle.map((i) => Number(squaredDistance(points[i], [0n, 0n])));
  candidates.sort(
    (a, b) =>
      Math.min(...radiiSquared(a)) - Math.min(...radiiSquared(b)) ||
      Math.max(...radiiSquared(b)) - Math.max(...radiiSquared(a)),
  );
  const chosen: Triangle[] = [];
  for (const triangle of candidates)
    if (!chosen.some((other) => overlap(points, triangle, other))) chosen.push(triangle);
  return chosen;
}
