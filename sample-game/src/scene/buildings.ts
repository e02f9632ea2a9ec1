import { type Blocks, lump, slab, taper } from './blocks.ts';

export const STONE = 0x9a8f92;
export const LACQUER = 0xc73a26;
export const GOLD = 0xe9b63e;
const TILE = 0x33405c;
const PLASTER = 0xf1e2c8;
const BARK = 0x45282c;
const LAMP = 0xffb648;

/** Steep at the top and flaring at the eaves. */
function roof(radius: number, y: number): Blocks {
  return [
    taper(GOLD, [radius * 0.97, radius, radius * 0.02], [0, y, 0], 4),
    taper(TILE, [radius, radius * 0.58, radius * 0.13], [0, y + radius * 0.02, 0], 4),
    taper(TILE, [radius * 0.58, radius * 0.15, radius * 0.27], [0, y + radius * 0.15, 0], 4),
  ];
}

function storey(width: number, height: number, y: number): Blocks {
  const half = width / 2;
  const bays = [-0.9, -0.4, 0.4, 0.9].map((bay) => bay * half);
  return [
    slab(PLASTER, [width, height, width], [0, y, 0]),
    slab(LACQUER, [width + 0.2, 0.3, width + 0.2], [0, y + height - 0.4, 0]),
    ...bays.flatMap((along) => [
      slab(LACQUER, [0.22, height, width + 0.3], [along, y, 0]),
      slab(LACQUER, [width + 0.3, height, 0.22], [0, y, along]),
    ]),
    slab(LAMP, [half * 0.6, height * 0.62, width + 0.1], [0, y, 0], 2),
    slab(LAMP, [width + 0.1, height * 0.62, half * 0.6], [0, y, 0], 2),
    ...roof(width * 1.08, y + height - 0.1),
  ];
}

export function pagoda(storeys: number, width: number): Blocks {
  const height = 2.5;
  const floors = Array.from({ length: storeys }, (_, floor) =>
    storey(width * 0.84 ** floor, height, 0.5 + floor * (height + 0.5)),
  );
  const spire = taper(GOLD, [0.2, 0.02, 3.2], [0, storeys * (height + 0.5) + 0.6, 0]);
  return [slab(STONE, [width + 1.6, 0.5, width + 1.6], [0, 0, 0]), ...floors.flat(), spire];
}

export function gate(): Blocks {
  const half = (side: number): Blocks => [
    taper(LACQUER, [0.27, 0.21, 4], [side * 2, 0, 0]),
    taper(TILE, [0.34, 0.32, 0.55], [side * 2, 0, 0]),
    slab(LACQUER, [3, 0.28, 0.45], [side * 1.49, 0, 0])
      .rotateZ(side * 0.05)
      .translate(0, 3.85, 0),
    slab(TILE, [3.3, 0.2, 0.65], [side * 1.63, 0, 0])
      .rotateZ(side * 0.06)
      .translate(0, 4.1, 0),
  ];
  return [
    ...half(-1),
    ...half(1),
    slab(LACQUER, [5.2, 0.26, 0.2], [0, 3.05, 0]),
    slab(GOLD, [0.45, 0.62, 0.3], [0, 3.25, 0]),
  ];
}

export function lantern(x = 0): Blocks {
  return [
    taper(STONE, [0.42, 0.32, 0.18], [x, 0, 0], 6),
    taper(STONE, [0.15, 0.13, 0.6], [x, 0.18, 0], 6),
    taper(STONE, [0.2, 0.38, 0.14], [x, 0.74, 0], 4),
    slab(LAMP, [0.32, 0.32, 0.32], [x, 0.88, 0], 3),
    taper(TILE, [0.55, 0.08, 0.28], [x, 1.2, 0], 4),
    taper(GOLD, [0.08, 0, 0.2], [x, 1.47, 0], 4),
  ];
}

export function cherryTree(random: (low: number, high: number) => number): Blocks {
  const branches = [-0.65, 0.1, 0.7].map((lean) =>
    taper(BARK, [0.17, 0.07, 2], [0, 0, 0], 5).rotateZ(lean).translate(0, 1.3, 0),
  );
  const blossom = Array.from({ length: 22 }, (_, index) => {
    const [x, z, size] = [random(-2.1, 2.1), random(-1.4, 1.4), random(0.55, 0.95)];
    const y = 3.7 - x * x * 0.2 + random(-0.5, 0.5);
    return lump([0xffa3b8, 0xf27fa0, 0xffc4cf][index % 3], [size, size * 0.72, size], [x, y, z]);
  });
  return [taper(BARK, [0.32, 0.2, 1.5], [0, 0, 0], 6), ...branches, ...blossom];
}

export function pine(size: number): Blocks {
  const tiers = [0, 1, 2, 3].map((tier) =>
    taper(0x27584f, [1.3 - tier * 0.26, 0.05, 1.5], [0, 0.9 + tier * 0.8, 0], 6),
  );
  return [taper(BARK, [0.18, 0.14, 1], [0, 0, 0], 5), ...tiers].map((shape) => shape.scale(size, size, size));
}
