import { defineStage, type StageSolid } from 'tickback';

/** A yard of 16 m by 16 m, with more solids than the broad phase tests one by one. Its far end is a pool. */
export const stage = defineStage({
  solids: [
    { type: 'floor', y: -2.5 },
    { type: 'box', position: [0, -2.5, -2.5], size: [16, 2.5, 11] },
    { type: 'slope', position: [0, -2.5, 5], size: [16, 2.5, 4], yaw: Math.PI },
    { type: 'wall', from: [-8, -8], to: [8, -8] },
    { type: 'wall', from: [-8, 8], to: [8, 8] },
    { type: 'wall', from: [-8, -8], to: [-8, 8] },
    { type: 'wall', from: [8, -8], to: [8, 8], thickness: 0.5 },
    // A low wall, and two that meet in a sharp corner.
    { type: 'wall', from: [-6, 1], to: [-3, 2], top: 0.6, thickness: 0.3 },
    { type: 'wall', from: [4, -7.5], to: [7.5, -5] },
    { type: 'wall', from: [3.5, -5.5], to: [7.5, -5] },
    // Stairs, whose last step is too high.
    ...[0.2, 0.4, 0.65, 1.2].map(
      (height, i): StageSolid => ({ type: 'box', position: [-3 - 0.6 * i, 0, -4], size: [0.6, height, 3] }),
    ),
    // A gentle slope, one with a lip, and a valley of two that are too steep to stand on.
    { type: 'slope', position: [3, 0, 0], size: [2, 0.9, 3], yaw: 1.2 },
    { type: 'slope', position: [-1.5, 0, 1], size: [1.5, 0.7, 2], yaw: -0.4, startHeight: 0.2 },
    { type: 'slope', position: [0.6, 0, -6], size: [3, 2, 1.2], yaw: Math.PI / 2 },
    { type: 'slope', position: [-0.6, 0, -6], size: [3, 2, 1.2], yaw: -Math.PI / 2 },
    // A roof to crouch under, one to jump into, and a pillar.
    { type: 'box', position: [3, 1.3, -3], size: [2, 0.3, 2] },
    { type: 'box', position: [0, 2.2, -2], size: [2.5, 0.3, 2.5], yaw: 0.3 },
    { type: 'box', position: [6, 0, -1.5], size: [0.8, 3, 0.8], yaw: 0.7 },
  ],
  water: [
    { position: [0, -2.5, 5.5], size: [16, 2.4, 5] },
    { position: [-6, 0, -1], size: [2, 0.4, 2], yaw: 0.5 },
  ],
});

/** Where the walkers make for, as x and z. */
export const SIGHTS: readonly (readonly [number, number])[] = [
  [-5, -4],
  [7.5, -5.2],
  [3, -3],
  [0, -2],
  [0, -6],
  [4.5, 0.6],
  [-2, 2],
  [0, 7.5],
  [-7, 7],
  [-6, -1],
  [6, -1.5],
  [-8, -8],
];
