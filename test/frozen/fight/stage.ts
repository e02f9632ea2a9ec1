import type { StageDefinition, StageSolid } from 'tickback';

/** A square dish, in metres from its middle: level out to `flat`, then rising to `rim` at the walls. */
export const ARENA = { flat: 2, wall: 6, rim: 0.8 } as const;

/** The four sides, each as the direction that it lies in and the yaw that faces it. */
const SIDES = [
  { x: 0, z: 1, yaw: 0 },
  { x: 1, z: 0, yaw: Math.PI / 2 },
  { x: 0, z: -1, yaw: Math.PI },
  { x: -1, z: 0, yaw: -Math.PI / 2 },
];

function side({ x, z, yaw }: (typeof SIDES)[number]): StageSolid[] {
  const { flat, wall, rim } = ARENA;
  const middle = (flat + wall) / 2;
  return [
    { type: 'slope', position: [x * middle, 0, z * middle], size: [2 * wall, rim, wall - flat], yaw },
    { type: 'wall', from: [(x + z) * wall, (z + x) * wall], to: [(x - z) * wall, (z - x) * wall] },
  ];
}

export const STAGE: StageDefinition = { solids: [{ type: 'floor' }, ...SIDES.flatMap(side)] };
