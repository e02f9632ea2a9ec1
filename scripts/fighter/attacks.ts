import { CROUCH, keyed, type Motion, STANCE } from './keyframes.ts';
import { FALLING, TUCKED } from './movement.ts';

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

const kick = keyed('Kick', STANCE, [
  [3, { hips: [0.03, 0.82, 0.1], pelvis: [4, -30, 0], chest: [8, -12, 0], ankleR: [45, -40, 0] }],
  [
    7,
    {
      hips: [0.08, 0.9, 0.26],
      pelvis: [-10, 20, -12],
      chest: [10, -25, 0],
      footR: [-0.3, 0.62, 0.25],
      ankleR: [75, 10, -30],
      kneeR: [-0.1, 0.7, 1],
      ankleL: [12, 25, 0],
      kneeL: [0.5, 0.2, 1],
      handL: [-0.05, 0.02, 0.28],
      handR: [-0.15, -0.15, 0.2],
    },
  ],
  [
    10,
    {
      hips: [0.08, 0.93, 0.36],
      pelvis: [-14, 68, -42],
      chest: [14, -32, 12],
      footR: [-0.02, 1.2, 1.3],
      ankleR: [5, 10, -70],
      kneeR: [1, 0.6, 0],
      ankleL: [14, 85, 0],
      kneeL: [1, 0.2, 0.1],
      handR: [-0.3, -0.3, -0.15],
      elbowR: [-0.3, 0.2, -1],
      blade: [-0.8, 0.5, 0.2],
      head: [0, 10, -12],
    },
  ],
  [14, { pelvis: [-14, 76, -44], footR: [0.1, 1.2, 1.29] }],
  [
    20,
    {
      hips: [0.07, 0.9, 0.26],
      pelvis: [-8, 25, -14],
      chest: [10, -20, 0],
      footR: [-0.2, 0.55, 0.35],
      ankleR: [65, 10, -25],
      kneeR: [0, 0.7, 1],
      ankleL: [10, 30, 0],
      kneeL: [0.5, 0.2, 1],
      handR: [-0.1, -0.15, 0.2],
      elbowR: STANCE.elbowR,
      head: STANCE.head,
    },
  ],
  [26, { ...STANCE, hips: [0, 0.81, 0.04], ankleR: [30, -45, 0] }],
  [32, STANCE],
]);

const airKick = keyed('Air_Kick', TUCKED, [
  [3, { pelvis: [-10, -30, 0], footL: [0.1, 0.62, 0.25], ankleL: [0, -10, 0] }],
  [
    6,
    {
      pelvis: [-28, -50, 0],
      chest: [22, 15, 0],
      head: [20, 0, 0],
      footL: [0.02, 0.42, 0.86],
      ankleL: [-35, -10, 0],
      kneeL: [0, 1, 0.5],
      footR: [-0.08, 0.52, 0.02],
      handL: [0.05, -0.2, 0.42],
      handR: [-0.25, 0.1, 0.05],
    },
  ],
  [16, { footL: [0.02, 0.4, 0.85] }],
  [26, FALLING],
]);

const sweep = keyed('Sweep', CROUCH, [
  [4, { hips: [0.03, 0.46, 0.08], pelvis: [24, -42, 0], chest: [22, -14, 0] }],
  [
    7,
    {
      hips: [0.08, 0.4, 0.22],
      pelvis: [16, 10, -8],
      chest: [22, -15, 0],
      footR: [-0.68, 0.06, 0.55],
      ankleR: [10, -45, -30],
      kneeR: [0, 1, 0.5],
      ankleL: [25, 30, 0],
      kneeL: [0.7, 0.4, 0.8],
      handL: [0.15, -0.35, 0.15],
    },
  ],
  [
    10,
    {
      hips: [0.08, 0.36, 0.3],
      pelvis: [6, 62, -22],
      chest: [26, -24, -8],
      footR: [-0.04, 0.12, 1.25],
      ankleR: [0, 0, -65],
      kneeR: [0.7, 1, 0],
      ankleL: [35, 70, 0],
      kneeL: [1, 0.4, 0.3],
      handL: [0.15, -0.5, -0.05],
      elbowL: [0.4, 0, -1],
      handR: [-0.05, -0.02, 0.3],
    },
  ],
  [14, { pelvis: [6, 72, -22], footR: [0.18, 0.12, 1.23] }],
  [
    23,
    {
      hips: [0.06, 0.42, 0.16],
      pelvis: [18, 10, -6],
      chest: [22, -8, 0],
      footR: [-0.42, 0.07, 0.4],
      ankleR: [25, -30, -15],
      kneeR: [-0.3, 1, 0.6],
      ankleL: [15, 25, 0],
      kneeL: [0.6, 0.4, 0.9],
      handL: [0.05, -0.25, 0.25],
      elbowL: CROUCH.elbowL,
    },
  ],
  [30, CROUCH],
  [34, CROUCH],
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

const slash = keyed('Slash', STANCE, [
  [
    5,
    {
      hips: [-0.02, 0.86, -0.05],
      pelvis: [-2, -45, 0],
      chest: [-4, -14, 0],
      handR: [-0.12, 0.24, 0.14],
      elbowR: [-1, -0.3, 0.4],
      blade: [-0.2, 0.9, -0.4],
    },
  ],
  [
    10,
    {
      hips: [-0.02, 0.87, -0.07],
      pelvis: [-6, -48, 0],
      chest: [-12, -24, 0],
      handR: [-0.04, 0.4, -0.02],
      elbowR: [-1, 0, 0.6],
      blade: [0.1, 0.2, -1],
      handL: [-0.04, 0, 0.46],
    },
  ],
  [
    13,
    {
      hips: [0, 0.84, 0.08],
      pelvis: [4, -10, 0],
      chest: [0, 0, 0],
      handR: [-0.04, 0.4, 0.28],
      elbowR: [-1, -0.5, 0.3],
      blade: [-0.2, 1, -0.05],
    },
  ],
  [
    16,
    {
      hips: [0.03, 0.76, 0.2],
      pelvis: [14, 12, 0],
      chest: [12, 28, 0],
      handR: [0.1, 0.02, 0.53],
      elbowR: [-0.5, -1, 0],
      blade: [0.02, 0.15, 1],
      handL: [0.12, -0.26, 0],
      elbowL: [0.4, 0, -1],
      ankleR: [50, -10, 0],
      kneeR: [-0.1, 0, 1],
    },
  ],
  [
    20,
    {
      hips: [0.03, 0.71, 0.22],
      pelvis: [20, 18, 0],
      chest: [20, 36, 0],
      handR: [0.2, -0.32, 0.36],
      elbowR: [-0.7, -0.6, -0.4],
      blade: [0.5, -0.35, 0.8],
    },
  ],
  [27, { handR: [0.22, -0.33, 0.32], blade: [0.6, -0.33, 0.7] }],
  [36, { ...STANCE, hips: [0, 0.81, 0.06], pelvis: [8, -20, 0], handR: [0.08, -0.18, 0.3], blade: [0, 0.6, 0.8] }],
  [42, STANCE],
]);

const swing = keyed('Swing', STANCE, [
  [
    6,
    {
      hips: [-0.03, 0.8, -0.05],
      pelvis: [4, -52, 0],
      chest: [4, -22, 0],
      handR: [-0.3, -0.04, 0.05],
      elbowR: [0, -1, -0.4],
      blade: [-0.8, 0.6, -0.2],
    },
  ],
  [
    12,
    {
      hips: [-0.04, 0.77, -0.08],
      pelvis: [4, -60, 0],
      chest: [4, -38, 0],
      handR: [-0.34, 0, -0.2],
      blade: [-0.2, 0.3, -1],
      handL: [-0.2, -0.04, 0.4],
    },
  ],
  [
    16,
    {
      hips: [0, 0.76, 0.06],
      pelvis: [8, -18, 0],
      chest: [6, -10, 0],
      handR: [-0.42, -0.08, 0.26],
      blade: [-1, 0.15, 0.1],
    },
  ],
  [
    19,
    {
      hips: [0.03, 0.76, 0.18],
      pelvis: [10, 14, 0],
      chest: [8, 26, 0],
      handR: [0.04, -0.08, 0.53],
      elbowR: [-0.5, -1, 0],
      blade: [-0.05, 0.04, 1],
      handL: [0.14, -0.22, 0.05],
      elbowL: [0.4, -0.3, -1],
      ankleR: [50, -10, 0],
      kneeR: [-0.1, 0, 1],
    },
  ],
  [
    23,
    { pelvis: [10, 28, 0], chest: [10, 50, 0], handR: [0.4, -0.1, 0.3], elbowR: [-0.2, -1, 0.5], blade: [1, 0.1, 0.1] },
  ],
  [30, { handR: [0.42, -0.1, 0.24], blade: [1, 0.25, -0.2] }],
  [40, { ...STANCE, hips: [0, 0.81, 0.05], pelvis: [6, -18, 0], handR: [0.14, -0.12, 0.32], blade: [0.2, 0.85, 0.5] }],
  [46, STANCE],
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

export const ATTACKS: readonly Motion[] = [jab, cross, uppercut, kick, airKick, sweep, crouchJab, slash, swing, cast];
