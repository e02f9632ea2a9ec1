// The co-op mode's level: a walled yard with two terraces. Stairs lead up one and a lift up the other, and a bridge
// joins them. Everything is in metres, with the yard's ground at y = 0.
import { type BufferGeometry, MathUtils } from 'three';
import { type Blocks, lump, seeded, slab, taper } from '../../sample-game/src/scene/blocks.ts';

type Point = [x: number, y: number, z: number];

const YARD = 18;
const WALL_HEIGHT = 4;
const TERRACE = { x: 10, z: -6, side: 8, height: 3 };
const BRIDGE = { width: 3.2, arch: 0.6, planks: 16 };
const STAIRS = { steps: 15, run: 0.4, width: 4 };
const RAIL_HEIGHT = 0.9;

const COLOURS = {
  paving: [0x9c8f8c, 0x938683, 0xa59894],
  stone: 0x857c80,
  coping: 0xb5aaa4,
  plaster: 0xe6d6c0,
  lacquer: 0xb8382c,
  roof: 0x3f4664,
  planks: [0x9a6a42, 0x8a5c38],
  lamp: 0xffdf9a,
  dark: 0x1d1424,
  blossom: [0xe9a0c0, 0xd886b0],
  bark: 0x4c3430,
  grass: 0x5d7048,
  hill: 0x7a6a92,
};

const SIDES = [0, 1, 2, 3];
const times = (count: number): number[] => Array.from({ length: count }, (_, index) => index);
const moved = (blocks: Blocks, ...to: Point): Blocks => blocks.map((shape) => shape.translate(...to));
const turned = (blocks: Blocks, quarters: number): Blocks =>
  blocks.map((shape) => shape.rotateY((quarters * Math.PI) / 2));

function paving(): Blocks {
  const random = seeded(7);
  const tile = 3;
  const row = times((2 * YARD) / tile).map((index) => (index + 0.5) * tile - YARD);
  return row.flatMap((x) =>
    row.map((z) => slab(COLOURS.paving[Math.floor(random(0, 3))], [tile, 0.5, tile], [x, -0.5, z])),
  );
}

/** The north wall, with the gate that enemies come out of. */
function wall(): Blocks {
  const length = 2 * YARD + 2;
  const blocks = [
    slab(COLOURS.stone, [length, 1, 1], [0, 0, -0.5]),
    slab(COLOURS.plaster, [length, WALL_HEIGHT - 1, 1], [0, 1, -0.5]),
    slab(COLOURS.roof, [length + 0.8, 0.35, 1.8], [0, WALL_HEIGHT, -0.5]),
    slab(COLOURS.dark, [3, 3, 0.1], [0, 0, 0]),
    slab(COLOURS.lacquer, [4.4, 0.4, 0.7], [0, 3, 0.1]),
    ...[-15, -10, -5, -1.7, 1.7, 5, 10, 15].map((x) => slab(COLOURS.lacquer, [0.4, WALL_HEIGHT, 0.3], [x, 0, 0])),
  ];
  return moved(blocks, 0, 0, -YARD);
}

function lantern(...at: Point): Blocks {
  const parts = [
    taper(COLOURS.stone, [0.45, 0.3, 1.3], [0, 0, 0], 4),
    slab(COLOURS.lamp, [0.45, 0.4, 0.45], [0, 1.3, 0]),
    taper(COLOURS.roof, [0.65, 0.05, 0.45], [0, 1.7, 0], 4),
  ];
  return moved(parts, ...at);
}

function terrace(x: number): Blocks {
  const { z, side, height } = TERRACE;
  const corner = side / 2 - 0.6;
  return [
    slab(COLOURS.stone, [side, height - 0.3, side], [x, 0, z]),
    slab(COLOURS.coping, [side, 0.3, side], [x, height - 0.3, z]),
    ...[-1, 1].flatMap((end) => lantern(x + end * corner, height, z - corner)),
  ];
}

function stairs(): Blocks {
  const { steps, run, width } = STAIRS;
  return times(steps).map((step) => {
    const size: Point = [width, TERRACE.height * (1 - step / steps), run];
    const z = TERRACE.z + TERRACE.side / 2 + (step + 0.5) * run;
    return slab(step % 2 ? COLOURS.stone : COLOURS.coping, size, [-TERRACE.x, 0, z]);
  });
}

function bridge(): Blocks {
  const { width, arch, planks } = BRIDGE;
  const span = 2 * TERRACE.x - TERRACE.side;
  const length = span / planks;
  return times(planks).flatMap((plank) => {
    const along = (2 * (plank + 0.5)) / planks - 1;
    const lean = Math.atan((-4 * arch * along) / span);
    const rails = [-1, 1].flatMap((edge): BufferGeometry[] => {
      const z = edge * (width / 2 - 0.08);
      return [
        slab(COLOURS.lacquer, [length * 1.04, 0.1, 0.12], [0, RAIL_HEIGHT, z]),
        slab(COLOURS.lacquer, [0.1, RAIL_HEIGHT, 0.1], [0, 0, z]),
      ];
    });
    const blocks = [slab(COLOURS.planks[plank % 2], [length * 1.04, 0.25, width], [0, -0.25, 0]), ...rails];
    const y = TERRACE.height + arch * (1 - along * along);
    return moved(
      blocks.map((shape) => shape.rotateZ(lean)),
      (along * span) / 2,
      y,
      TERRACE.z,
    );
  });
}

function cover(): Blocks {
  const crate = (x: number, z: number, side: number, degrees: number): BufferGeometry =>
    slab(COLOURS.planks[0], [side, side, side], [0, 0, 0]).rotateY(MathUtils.degToRad(degrees)).translate(x, 0, z);
  return [
    ...[crate(9, 10, 1.2, 20), crate(10.4, 10.6, 0.9, -10), crate(-8, 11, 1.2, 40), crate(3, -13, 1.2, 10)],
    ...[-4, 4].flatMap((x) => [1, 11].flatMap((z) => lantern(x, 0, z))),
  ];
}

/** What is seen over the walls. */
function scenery(): Blocks {
  const random = seeded(3);
  const trees = times(20).flatMap((index) => {
    const [height, crown] = [random(4.5, 7), random(2, 3)];
    const at: Point = [((index % 5) - 2) * 8 + random(-2, 2), 0, -YARD - random(4.5, 8)];
    const tree = [
      taper(COLOURS.bark, [0.4, 0.25, height], [0, 0, 0], 5),
      lump(COLOURS.blossom[index % 2], [crown, crown * 0.75, crown], [index / 50, height, 0]),
    ];
    return turned(moved(tree, ...at), Math.floor(index / 5));
  });
  const hills = times(14).map((index) =>
    taper(COLOURS.hill, [random(22, 32), 2, random(16, 32)], [0, -1, -random(70, 90)], 6).rotateY(index * 0.45),
  );
  return [slab(COLOURS.grass, [240, 1, 240], [0, -1.6, 0]), ...trees, ...hills];
}

/** A pillar that is sunk into the ground, so that nobody can get under it. */
function lift(): Blocks {
  return [
    slab(COLOURS.planks[0], [3, TERRACE.height, 3], [0, -TERRACE.height, 0]),
    slab(COLOURS.lacquer, [3, 0.04, 3], [0, 0, 0]),
    taper(COLOURS.lamp, [0.9, 0.9, 0.01], [0, 0.04, 0], 12),
  ];
}

/** The level's meshes, by the names of their nodes. */
export function levelMeshes(): Record<string, { blocks: Blocks; at?: Point }> {
  return {
    Yard: { blocks: [...paving(), ...SIDES.flatMap((side) => turned(wall(), side)), ...cover()] },
    Terraces: { blocks: [...terrace(-TERRACE.x), ...terrace(TERRACE.x)] },
    Stairs: { blocks: stairs() },
    Bridge: { blocks: bridge() },
    Lift: { blocks: lift(), at: [TERRACE.x, 0, TERRACE.z + TERRACE.side / 2 + 1.5] },
    Scenery: { blocks: scenery() },
  };
}

/** The level's empties, each with its place and its turn about y. */
export function levelPoints(): Record<string, { at: Point; yaw?: number }> {
  const gates = SIDES.map((side) => {
    const yaw = (side * Math.PI) / 2;
    const at: Point = [-Math.sin(yaw) * (YARD - 1), 0, -Math.cos(yaw) * (YARD - 1)];
    return [`Gate${side}`, { at, yaw }];
  });
  const starts = SIDES.map((slot) => [`Start${slot}`, { at: [1.5 * slot - 2.25, 0, 7], yaw: Math.PI }]);
  return {
    ...Object.fromEntries([...gates, ...starts]),
    Supply0: { at: [-TERRACE.x, TERRACE.height, TERRACE.z] },
    Supply1: { at: [TERRACE.x, TERRACE.height, TERRACE.z] },
    Supply2: { at: [0, 0, TERRACE.z] },
    Supply3: { at: [0, TERRACE.height + BRIDGE.arch, TERRACE.z] },
  };
}

/** The lift waits at each end. */
export const LIFT_PATH = [
  { frames: 120 },
  { frames: 100, offset: [0, TERRACE.height - 0.04, 0] },
  { frames: 90 },
  { frames: 100, offset: [0, 0, 0] },
] as const;
