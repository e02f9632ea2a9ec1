import { keyed, type Motion, STANCE } from './keyframes.ts';
import type { Controls } from './posing.ts';

/** Square to the opponent, with both hands at its collar. */
const GRIPPING: Controls = {
  ...STANCE,
  hips: [0, 0.82, 0.16],
  pelvis: [10, -10, 0],
  chest: [8, 10, 0],
  handL: [-0.07, -0.02, 0.52],
  handR: [0.09, -0.02, 0.52],
  elbowL: [1, -0.7, 0],
  elbowR: [-1, -0.7, 0],
  blade: [-0.8, 0.6, 0],
  ankleR: [30, -30, 0],
  kneeR: [-0.3, 0, 1],
};

const grab = keyed('Grab', STANCE, [
  [4, { hips: [0, 0.8, 0.04], handL: [0.14, -0.02, 0.34], handR: [-0.14, -0.02, 0.34] }],
  [8, GRIPPING],
  [18, { chest: [22, 10, 0], handL: [-0.16, -0.16, 0.36], handR: [0.16, -0.2, 0.36] }],
  [34, STANCE],
]);

const hands = (up: number, forward: number): Partial<Controls> => ({
  handL: [-0.07, up, forward],
  handR: [0.09, up, forward],
});

/** Sinks, heaves the opponent overhead, and lets go on frame 34. */
const throwing = keyed('Throw', GRIPPING, [
  [10, { hips: [0, 0.68, 0.08], chest: [12, 10, 0], ...hands(0.05, 0.46) }],
  [24, { hips: [0, 0.87, 0], pelvis: [-4, -10, 0], chest: [-12, 10, 0], head: [-30, 0, 0], ...hands(0.5, 0.2) }],
  [28, { hips: [0, 0.86, -0.03], chest: [-16, 10, 0], ...hands(0.53, 0.1) }],
  [34, { hips: [0, 0.76, 0.2], pelvis: [16, -10, 0], chest: [16, 10, 0], head: [5, 0, 0], ...hands(0.05, 0.53) }],
  [40, { hips: [0, 0.72, 0.2], chest: [26, 10, 0], ...hands(-0.3, 0.42) }],
  [54, STANCE],
]);

/** The other half of `throwing`. The game carries it by the chest, so it only dangles and tips. */
const thrown = keyed('Thrown', { ...STANCE, chest: [-8, 6, 0], wince: [1] }, [
  [10, { pelvis: [6, 0, 0], chest: [0, 0, 0], footL: [0.15, 0, 0.1], footR: [-0.15, 0, 0], kneeR: [0, 0.2, 1] }],
  [
    24,
    {
      pelvis: [48, 0, 0],
      head: [30, 0, 0],
      handL: [0.4, -0.1, 0.2],
      handR: [-0.4, -0.15, 0.2],
      footL: [0.2, 0.45, -0.65],
      footR: [-0.2, 0.2, -0.45],
      ankleL: [90, 0, 0],
      ankleR: [70, 0, 0],
      kneeL: [0, -1, 0.6],
      kneeR: [0, -1, 0.6],
    },
  ],
  [28, { pelvis: [54, 0, 0], footL: [0.2, 0.3, -0.55], footR: [-0.2, 0.5, -0.65] }],
  [
    34,
    {
      pelvis: [-12, 0, 0],
      head: [10, 0, 0],
      handL: [0.25, 0.1, 0.4],
      handR: [-0.25, 0.1, 0.4],
      footL: [0.2, 0.15, 0.2],
      footR: [-0.2, 0.1, 0],
      ankleL: [20, 0, 0],
      ankleR: [30, 0, 0],
      kneeL: [0, 0.2, 1],
      kneeR: [0, 0.2, 1],
    },
  ],
]);

export const THROWS: readonly Motion[] = [grab, throwing, thrown];
