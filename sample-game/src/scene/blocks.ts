import {
  BoxGeometry,
  BufferAttribute,
  type BufferGeometry,
  Color,
  CylinderGeometry,
  IcosahedronGeometry,
  MathUtils,
  Vector3,
} from 'three';

// The scenery is made of coloured blocks. Its light and haze are worked out once and kept in the vertex colours, so
// that drawing it costs next to nothing.

export type Blocks = BufferGeometry[];
type Point = readonly [x: number, y: number, z: number];

export const SUN_DIRECTION = new Vector3(-0.62, 0.62, -0.48).normalize();
export const HAZE = new Color(0xf0a088);
const SUNLIGHT = new Color(0xffc48a).multiplyScalar(1.15);
const SHADE = new Color(0xb9a4d6).multiplyScalar(0.95);

/** A seeded random generator, so that the scenery is the same on every visit. */
export function seeded(seed: number): (low: number, high: number) => number {
  MathUtils.seededRandom(seed);
  return (low, high) => MathUtils.lerp(low, high, MathUtils.seededRandom());
}

/** Gives each vertex the colour that `colourAt` returns for its place, its normal and its present colour. */
export function paint(
  shape: BufferGeometry,
  colourAt: (at: Vector3, normal: Vector3, colour: Color) => Color,
): BufferGeometry {
  const { position, normal } = shape.attributes;
  const colours =
    (shape.attributes.color as BufferAttribute) ?? new BufferAttribute(new Float32Array(position.count * 3), 3);
  const [at, facing, colour] = [new Vector3(), new Vector3(), new Color()];
  for (let i = 0; i < position.count; i++) {
    const { r, g, b } = colourAt(
      at.fromBufferAttribute(position, i),
      facing.fromBufferAttribute(normal, i),
      colour.fromBufferAttribute(colours, i),
    );
    colours.setXYZ(i, r, g, b);
  }
  return shape.setAttribute('color', colours);
}

/** A shape with flat faces, in one colour. A `glow` above 1 makes a lamp of it. */
export function block(shape: BufferGeometry, colour: number, at: Point, glow = 1): BufferGeometry {
  const flat = (shape.index ? shape.toNonIndexed() : shape).deleteAttribute('uv').translate(...at);
  flat.computeVertexNormals();
  return paint(flat, (_at, _normal, own) => own.set(colour).multiplyScalar(glow));
}

/** A box. `at` is the middle of its underside, as for a `taper`. */
export function slab(colour: number, [width, height, depth]: Point, at: Point, glow = 1): BufferGeometry {
  return block(new BoxGeometry(width, height, depth).translate(0, height / 2, 0), colour, at, glow);
}

/** A pillar, a cone, or with four sides a roof. */
export function taper(colour: number, [bottom, top, height]: Point, at: Point, sides = 8): BufferGeometry {
  const shape = new CylinderGeometry(top, bottom, height, sides).rotateY(Math.PI / sides);
  return block(shape.translate(0, height / 2, 0), colour, at);
}

export function lump(colour: number, size: Point, at: Point): BufferGeometry {
  return block(
    new IcosahedronGeometry(1, 0)
      .rotateY(at[0] * 9)
      .rotateX(at[2] * 7)
      .scale(...size),
    colour,
    at,
  );
}

/** Moves blocks out from the arena's middle, facing it. An angle of 0 is straight ahead of the opening camera. */
export function around(degrees: number, distance: number, blocks: Blocks, y = 0): Blocks {
  return blocks.map((shape) => shape.translate(0, y, -distance).rotateY(-MathUtils.degToRad(degrees)));
}

/** Lights a shape by the evening sun, and fades it into the haze. */
export function bake(shape: BufferGeometry): BufferGeometry {
  const light = new Color();
  return paint(shape, (at, normal, colour) => {
    light
      .copy(SUNLIGHT)
      .multiplyScalar(Math.max(0, normal.dot(SUN_DIRECTION)))
      .add(SHADE);
    const far = MathUtils.smoothstep(at.length(), 0, 230);
    const mist = 1 - MathUtils.smoothstep(at.y, -10, 9);
    return colour
      .multiply(light)
      .multiplyScalar(0.8 + 0.2 * normal.y)
      .lerp(HAZE, Math.min(1, far * 0.6 + mist * Math.min(1, far * 4)));
  });
}
