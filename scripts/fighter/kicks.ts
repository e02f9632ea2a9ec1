import { CROUCH, keyed, type Motion, STANCE } from './keyframes.ts';
import { FALLING, TUCKED } from './movement.ts';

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

export const KICKS: readonly Motion[] = [kick, airKick, sweep];
