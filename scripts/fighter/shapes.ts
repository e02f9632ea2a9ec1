import { CatmullRomCurve3, MathUtils, Vector3 } from 'three';
import { smoothCurve } from './curve.ts';
import type { Triple } from './skeleton.ts';

/** An sRGB colour, or a shade (0 to 1) of the player's colour. */
export type Paint = number | { team: number };
/** How much each bone moves a point. */
export type Weights = (point: Vector3) => Record<string, number>;

/** Rows of points, each a closed ring; neighbouring rings are joined by quads. */
export type Surface = Vector3[][];

export interface Shape {
  surface: Surface;
  paint: Paint;
  /** Left out on parts that hang rigidly on one bone. */
  weights?: Weights;
}

/** One cross-section: its place along the axis, its half width and half depth, and its shift forward. */
export type Section = readonly [along: number, width: number, depth: number, shift?: number];

/** A point on a body of revolution; the angle is in degrees from the front toward the left. */
export type Profile = (along: number, angle: number, lift?: number) => Vector3;

export function steps(from: number, to: number, count: number): number[] {
  return Array.from({ length: count + 1 }, (_, i) => MathUtils.lerp(from, to, i / count));
}

function ringAngles(sides: number): number[] {
  return steps(0, 360, sides).slice(0, -1);
}

/** The smooth upright body through `sections`. Garments sample the same profile, lifted off it. */
export function profile(sections: readonly Section[]): Profile {
  const at = sections.map((section) => section[0]);
  const [width, depth, shift] = [1, 2, 3].map((column) =>
    smoothCurve(
      at,
      sections.map((section) => section[column] ?? 0),
    ),
  );
  return (along, angle, lift = 0) => {
    const radians = MathUtils.degToRad(angle);
    const x = (width(along) + lift) * Math.sin(radians);
    return new Vector3(x, along, shift(along) + (depth(along) + lift) * Math.cos(radians));
  };
}

/** A surface from a function of the row (0 at the bottom, 1 at the top) and the angle. */
export function sheet(rows: number, sides: number, point: (row: number, angle: number) => Vector3): Surface {
  return steps(0, 1, rows).map((row) => ringAngles(sides).map((angle) => point(row, angle)));
}

/** An upright surface with one ring for each section. */
export function loft(sections: readonly Section[], sides = 12): Surface {
  const body = profile(sections);
  return sections.map(([along]) => ringAngles(sides).map((angle) => body(along, angle)));
}

/** A raised strip around a profile, with its edges tucked in: a belt, a cuff, a plate. */
export function band(body: Profile, from: number, to: number, lift: number, sides = 16): Surface {
  const bevel = Math.min(0.008, (to - from) / 4);
  const rows = [
    [from, -0.004],
    [from + bevel, lift],
    [to - bevel, lift],
    [to, -0.004],
  ];
  return rows.map(([along, height]) => ringAngles(sides).map((angle) => body(along, angle, height)));
}

/** An ellipsoid; a `roundness` under 1 squares it off. */
export function blob(centre: Triple, radii: Triple, sides = 10, roundness = 1): Surface {
  const square = (value: number): number => Math.sign(value) * Math.abs(value) ** roundness;
  return sheet(Math.ceil(sides * 0.6), sides, (row, angle) => {
    const radians = MathUtils.degToRad(angle);
    const ring = Math.sin(row * Math.PI);
    return new Vector3(
      square(ring * Math.sin(radians)),
      square(-Math.cos(row * Math.PI)),
      square(ring * Math.cos(radians)),
    )
      .multiply(new Vector3(...radii))
      .add(new Vector3(...centre));
  });
}

/** A closed tube along a smooth path, with `radii` spread evenly along it. */
export function tube(path: readonly (Triple | Vector3)[], radii: readonly number[], rows = 6, sides = 6): Surface {
  const curve = new CatmullRomCurve3(path.map((point) => new Vector3(...point)));
  const { normals, binormals } = curve.computeFrenetFrames(rows);
  const radius = smoothCurve(steps(0, 1, radii.length - 1), radii);
  const ring = (row: number, size: number): Vector3[] =>
    ringAngles(sides).map((angle) =>
      curve
        .getPointAt(row / rows)
        .addScaledVector(normals[row], size * Math.cos(MathUtils.degToRad(angle)))
        .addScaledVector(binormals[row], size * Math.sin(MathUtils.degToRad(angle))),
    );
  return [ring(0, 0), ...steps(0, 1, rows).map((t, row) => ring(row, radius(t))), ring(rows, 0)];
}

export function moved(surface: Surface, move: (point: Vector3) => Vector3): Surface {
  return surface.map((ring) => ring.map((point) => move(point.clone())));
}

function flipped(point: Vector3): Vector3 {
  return new Vector3(-point.x, point.y, point.z);
}

/** The right-hand twin of a left-hand shape. */
export function mirrored({ surface, paint, weights }: Shape): Shape {
  const twin: Shape = { surface: surface.map((ring) => ring.map(flipped).reverse()), paint };
  if (!weights) return twin;
  const onRight = ([bone, weight]: [string, number]): [string, number] => [bone.replace(/\.l$/, '.r'), weight];
  return { ...twin, weights: (point) => Object.fromEntries(Object.entries(weights(flipped(point))).map(onRight)) };
}

export function bothSides(shapes: readonly Shape[]): Shape[] {
  return [...shapes, ...shapes.map(mirrored)];
}

/** Weights that pass smoothly from bone to bone along an axis. Each joint is [place, blend half width, next bone]. */
export function chain(axis: 'x' | 'y' | 'z', first: string, ...joints: [number, number, string][]): Weights {
  return (point) => {
    const weights: Record<string, number> = { [first]: 1 };
    for (const [place, blend, bone] of joints) {
      const share = MathUtils.smoothstep(point[axis], place - blend, place + blend);
      for (const earlier of Object.keys(weights)) weights[earlier] *= 1 - share;
      weights[bone] = share;
    }
    return weights;
  };
}

export function skinned(weights: Weights, shapes: readonly Shape[]): Shape[] {
  return shapes.map((shape) => ({ ...shape, weights }));
}
