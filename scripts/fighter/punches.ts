import { CROUCH, keyed, type Motion, STANCE } from './keyframes.ts';

// Each attack has a wind-up, a strike that is held for a moment so that it reads, and a recovery.
// The hips turn first, the shoulders follow and the fist comes last.

const jab = keyed('Jab', STANCE, [
  [2, { hips: [0, 0.84, -0.02], chest: [6, 14, 0], handL: [-0.05, -0.07, 0.28] }],
  [
    5,
    {
      hips: [0, 0.83, 0.12],
      pelvis: [8, -48, 0],
      chest: [8, -18, -6],
      handL: [-0.08, 0.04, 0.55],
      elbowL: [1, -0.6, 0],
      handR: [0.12, 0, 0.22],
      ankleR: [28, -50, 0],
    },
  ],
  [8, { hips: [0, 0.83, 0.13] }],
  [
    13,
    { hips: [0, 0.84, 0.04], pelvis: [5, -38, 0], chest: [8, 2, 0], handL: [-0.06, -0.06, 0.3], elbowL: STANCE.elbowL },
  ],
  [18, STANCE],
]);

const cross = keyed('Cross', STANCE, [
  [3, { hips: [-0.02, 0.82, -0.02], pelvis: [4, -40, 0], chest: [6, -14, 0], handR: [0.02, -0.08, 0.2] }],
  [5, { hips: [0, 0.81, 0.09], pelvis: [8, -5, 0], chest: [8, 0, 0], handR: [0.05, -0.02, 0.3] }],
  [
    7,
    {
      hips: [0.03, 0.81, 0.2],
      pelvis: [12, 14, 0],
      chest: [10, 36, 0],
      handR: [0.08, 0.08, 0.55],
      elbowR: [-1, -0.6, 0],
      blade: [0.1, 1, 0],
      handL: [0, -0.04, 0.24],
      ankleR: [50, -10, 0],
      kneeR: [-0.1, 0, 1],
    },
  ],
  [11, { chest: [11, 40, 0] }],
  [
    18,
    {
      hips: [0, 0.83, 0.06],
      pelvis: [6, -22, 0],
      chest: [8, 12, 0],
      handR: [0.07, -0.08, 0.28],
      elbowR: STANCE.elbowR,
      ankleR: [22, -40, 0],
    },
  ],
  [24, STANCE],
]);

const uppercut = keyed('Uppercut', STANCE, [
  [
    8,
    {
      hips: [-0.04, 0.66, -0.03],
      pelvis: [16, -52, 0],
      chest: [20, -24, 10],
      handR: [-0.1, -0.36, -0.08],
      elbowR: [-0.4, 0, -1],
      blade: [-0.6, 0.3, 0.6],
      handL: [-0.12, -0.02, 0.36],
    },
  ],
  [
    11,
    {
      hips: [0, 0.69, 0.12],
      pelvis: [16, -15, 0],
      chest: [14, 0, 6],
      handR: [0, -0.34, 0.26],
      elbowR: [-0.3, -1, -0.6],
    },
  ],
  [
    14,
    {
      hips: [0.03, 0.82, 0.24],
      pelvis: [10, 16, 0],
      chest: [4, 32, -4],
      handR: [0.1, 0, 0.5],
      elbowR: [-0.2, -1, 0.2],
      blade: [-0.6, 0.8, 0],
      handL: [0.04, -0.2, 0.14],
      elbowL: [0.4, -0.6, -1],
      ankleR: [55, -10, 0],
      kneeR: [-0.1, 0, 1],
    },
  ],
  [
    18,
    {
      hips: [0.03, 0.9, 0.22],
      pelvis: [2, 22, 0],
      chest: [-10, 42, -10],
      head: [-16, 0, 0],
      handR: [0.06, 0.45, 0.26],
      elbowR: [-0.3, -0.5, 1],
      blade: [-0.7, 0.4, -0.6],
      ankleL: [16, -10, 0],
      ankleR: [68, -10, 0],
    },
  ],
  [24, { handR: [0.06, 0.47, 0.2] }],
  [33, { ...STANCE, hips: [0, 0.8, 0.06], pelvis: [6, -22, 0], handR: [0.07, 0, 0.3] }],
  [40, STANCE],
]);

const crouchJab = keyed('Crouch_Jab', CROUCH, [
  [2, { chest: [18, 16, 0], handL: [-0.06, -0.08, 0.25] }],
  [
    5,
    {
      hips: [0, 0.49, 0.08],
      pelvis: [20, -46, 0],
      chest: [14, -16, -6],
      handL: [-0.04, -0.04, 0.55],
      elbowL: [1, -0.6, 0],
    },
  ],
  [8, { hips: [0, 0.49, 0.09] }],
  [18, CROUCH],
]);

const cast = keyed('Cast', STANCE, [
  [
    7,
    {
      hips: [-0.03, 0.76, -0.1],
      pelvis: [6, -58, 0],
      chest: [12, -30, 0],
      handL: [-0.3, -0.25, -0.2],
      elbowL: [-0.3, -1, 0.8],
      handR: [-0.16, -0.34, 0.02],
      elbowR: [0.2, 0, -1],
      blade: [-0.6, 0.6, -0.5],
    },
  ],
  [10, { hips: [-0.03, 0.74, -0.11], chest: [14, -34, 0] }],
  [
    14,
    {
      hips: [0.02, 0.74, 0.18],
      pelvis: [14, -12, 0],
      chest: [10, 12, 0],
      handL: [-0.15, 0.02, 0.52],
      elbowL: [1, -0.7, 0],
      handR: [0.15, -0.1, 0.52],
      elbowR: [-1, -0.7, 0],
      blade: [-0.8, 0.6, 0],
      ankleR: [36, -30, 0],
      kneeR: [-0.3, 0, 1],
    },
  ],
  [26, { hips: [0.02, 0.75, 0.15], chest: [6, 12, 0] }],
  [38, STANCE],
]);

export const PUNCHES: readonly Motion[] = [jab, cross, uppercut, crouchJab, cast];
