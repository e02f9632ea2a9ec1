import {
  type BufferGeometry,
  CircleGeometry,
  Color,
  ConeGeometry,
  MathUtils,
  RingGeometry,
  SphereGeometry,
} from 'three';
import { mergeGeometries } from 'three/addons/utils/BufferGeometryUtils.js';
import { ARENA } from '../rules/index.ts';
import { around, type Blocks, bake, block, HAZE, lump, paint, seeded, slab } from './blocks.ts';
import { cherryTree, gate, lantern, pagoda, pine, STONE } from './buildings.ts';
import { COURT_EDGE } from './court.ts';

type Random = ReturnType<typeof seeded>;

export const SKY_RADIUS = 400;
const GARDEN_RADIUS = 24;
const WEDGES = 16;
/** From the horizon up: the sine of the angle, and the colour there. */
const SKY = [
  [0, 0xffc890],
  [0.07, 0xf79a7c],
  [0.17, 0xb85f8c],
  [0.32, 0x5c4288],
  [0.7, 0x1f1c4a],
];

function sky(): BufferGeometry {
  // Mirrored, so that its faces are seen from inside.
  const dome = block(
    new SphereGeometry(SKY_RADIUS, 12, 32, 0, 2 * Math.PI, 0, 0.55 * Math.PI).scale(-1, 1, 1),
    0,
    [0, 0, 0],
  );
  return paint(dome, ({ y }, _normal, colour) => {
    colour.copy(HAZE);
    let below = -0.05;
    for (const [height, hex] of SKY) {
      colour.lerp(new Color(hex), MathUtils.clamp((y / SKY_RADIUS - below) / (height - below), 0, 1));
      below = height;
    }
    return colour;
  });
}

function sunAndClouds(random: Random): Blocks {
  const clouds = Array.from({ length: 44 }, (_, index) => {
    const height = random(22, 130);
    const streak = new CircleGeometry(1, 14).scale(random(25, 60), random(1, 2.6), 1);
    return around(index * 8.2, 330 + index * 0.3, [block(streak, height < 60 ? 0xffc0a0 : 0xd97f98, [0, height, 0])]);
  });
  return [...around(-9, 370, [block(new CircleGeometry(25, 40), 0xfff2c8, [0, 27, 0])]), ...clouds.flat()];
}

function peak(random: Random, radius: number, height: number): BufferGeometry {
  const cone = new ConeGeometry(radius, height, 7, 4, true).rotateY(random(0, 6));
  const { position } = cone.attributes;
  for (let i = 0; i < position.count; i++) {
    // The same shift for vertices in the same place, so that the seam stays shut.
    const [x, y, z] = [position.getX(i), position.getY(i), position.getZ(i)];
    const crag = Math.sin(x * 1.7 + y) * Math.cos(z * 1.3) * radius * 0.13;
    position.setXYZ(i, x + crag, y + crag, z - crag);
  }
  return block(cone, 0x4b4280, [0, height / 2 - 14, 0]);
}

function mountains(random: Random): Blocks {
  const range = (count: number, distance: number, tallest: number): Blocks =>
    Array.from({ length: count }, (_, index) => {
      const degrees = ((index + random(0, 0.6)) * 360) / count;
      // They part where the sun goes down.
      const room = MathUtils.clamp(Math.abs(((degrees + 189) % 360) - 180) / 30, 0.3, 1);
      return around(degrees, distance * random(0.9, 1.1), [
        peak(random, distance * 0.22, 14 + tallest * random(0.5, 1) * room),
      ]);
    }).flat();
  return [...range(30, 210, 36), ...range(19, 110, 19)];
}

/** Nothing tall stands nearer than 17 m, which is as far out as the camera goes. */
function garden(random: Random): Blocks {
  const lawn = block(
    new RingGeometry(COURT_EDGE * Math.SQRT2 - 0.1, GARDEN_RADIUS, 4).rotateZ(Math.PI / 4).rotateX(-Math.PI / 2),
    0x5d6b4a,
    [0, -0.02, 0],
  );
  const meadow = block(new RingGeometry(12, GARDEN_RADIUS, 20).rotateX(-Math.PI / 2), 0x5d6b4a, [0, -0.03, 0]);
  const paving = [0, 1, 2, 3, 4, 5, 6, 7].map((step) => slab(STONE, [2.6, 0.04, 1.3], [0, 0, -step * 1.5]));
  const rocks = Array.from({ length: 46 }, (_, index) => {
    const size = random(0.3, 0.8);
    return around(index * 7.9 + 9, random(15, GARDEN_RADIUS), [
      lump(index % 3 ? 0x3f6248 : 0x7c7488, [size * 1.4, size, size], [random(-1, 1), 0, 0]),
    ]);
  });
  return [
    lawn,
    meadow,
    ...[0, 90, 180, 270].flatMap((degrees) =>
      around(
        degrees,
        COURT_EDGE + 0.9,
        paving.map((stone) => stone.clone()),
      ),
    ),
    ...[0, 90, 270].flatMap((degrees) => around(degrees, 19, [...gate(), ...lantern(-3.4), ...lantern(3.4)])),
    ...around(180, 22, pagoda(2, 7)),
    ...around(31, 31, [...pagoda(3, 4).map((shape) => shape.rotateY(0.6)), lump(0x5c5478, [9, 3, 9], [0, -2.2, 0])]),
    ...[-30, -58, 52, 70, 118, 148, 214, 242].flatMap((degrees) =>
      around(degrees, random(18.5, 20), cherryTree(random)),
    ),
    ...[-42, -47, -72, 17, 42, 104, 132, 137, 160, 200, 228, 256].flatMap((degrees) =>
      around(degrees, 22.5, pine(random(0.8, 1.3))),
    ),
    ...rocks.flat(),
  ].map((shape) => shape.translate(0, ARENA.rim, 0));
}

/** Joins shapes into wedges round the arena, so that those behind the camera are not drawn. */
function inWedges(shapes: Blocks): BufferGeometry[] {
  const wedges = Array.from({ length: WEDGES }, (): Blocks => []);
  for (const shape of shapes) {
    const { position } = shape.attributes;
    const turn = Math.atan2(position.getX(0), position.getZ(0)) / (2 * Math.PI) + 1;
    wedges[Math.floor(turn * WEDGES) % WEDGES].push(shape);
  }
  return wedges.filter((wedge) => wedge.length > 0).map((wedge) => mergeGeometries(wedge));
}

/** A temple garden on a mountain top at sunset. The nearest things come first, which draws quickest. */
export function landscape(): BufferGeometry[] {
  const random = seeded(7);
  const [near, far] = [garden(random), mountains(random)].map((blocks) => inWedges(blocks).map(bake));
  return [...near, ...far, mergeGeometries([...sunAndClouds(random), sky()])];
}
