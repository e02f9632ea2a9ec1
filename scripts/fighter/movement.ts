import { MathUtils } from 'three';
import { CROUCH, keyed, type Motion, STANCE } from './keyframes.ts';
import type { Controls } from './posing.ts';
import type { Triple } from './skeleton.ts';

/** Metres a frame at which the feet of the walks and the run stand still on the floor. */
export const WALK_SPEED = 0.03;
export const RUN_SPEED = 0.075;
const DODGE_DISTANCE = 1.3;

function plus(a: Triple, b: Triple, scale = 1): Triple {
  return [a[0] + b[0] * scale, a[1] + b[1] * scale, a[2] + b[2] * scale];
}

function wave(phase: number): number {
  return Math.sin(phase * 2 * Math.PI);
}

function cycle(name: string, frames: number, keyEvery: number, at: (phase: number) => Controls): Motion {
  return { name, frames, keyEvery, at: (frame) => at(frame / frames) };
}

/** Bounces on the knees, with the chest and the hands trailing a little behind. */
function breathing(name: string, pose: Controls, depth: number): Motion {
  return cycle(name, 48, 4, (phase) => ({
    ...pose,
    hips: plus(pose.hips, [0, depth, depth * 0.3], wave(phase)),
    chest: plus(pose.chest, [-1.5, 2, 0], wave(phase - 0.12)),
    handL: plus(pose.handL, [0, 0.018, 0.012], wave(phase - 0.2)),
    handR: plus(pose.handR, [0, 0.014, -0.008], wave(phase - 0.28)),
  }));
}

/**
 * One foot's step. For the `planted` share of the cycle it slides back at exactly the body's speed; then it
 * swings forward, leaving and landing at that same speed. `along` is in lengths of the whole stride.
 */
function footfall(phase: number, planted: number): { along: number; swing: number } {
  const time = MathUtils.euclideanModulo(phase, 1);
  const swing = Math.max(0, (time - planted) / (1 - planted));
  return { along: planted / 2 - time + MathUtils.smoothstep(swing, 0, 1), swing };
}

/** A boxer's shuffle. All four share one length and one phase, so that they blend. */
function walk(name: string, direction: Triple): Motion {
  const frames = 26;
  const foot = (home: Triple, phase: number): Triple => {
    const { along, swing } = footfall(phase, 0.5);
    return plus(plus(home, direction, along * WALK_SPEED * frames), [0, 0.075, 0], Math.sin(swing * Math.PI));
  };
  return cycle(name, frames, 1, (phase) => ({
    ...STANCE,
    hips: [0, 0.825 - 0.012 * wave(2 * phase + 0.25), 0],
    pelvis: plus(plus(STANCE.pelvis, [direction[2] * 4, 5, direction[0] * -4]), [0, -5, 0], wave(phase + 0.25)),
    chest: plus(STANCE.chest, [0, 5, 0], wave(phase + 0.2)),
    handL: plus(STANCE.handL, [0, 0.012, 0], wave(2 * phase)),
    handR: plus(STANCE.handR, [0, 0.012, 0], wave(2 * phase - 0.1)),
    footL: foot([0.15, 0, 0.33], phase),
    footR: foot([-0.22, 0, -0.09], phase + 0.5),
    ankleL: [8, -10, 0],
    ankleR: [18, -40, 0],
  }));
}

function run(): Motion {
  const frames = 32;
  const planted = 0.25;
  const leg = (x: number, phase: number): [foot: Triple, ankle: Triple] => {
    const { along, swing } = footfall(phase, planted);
    const lift = Math.sin(Math.PI * swing ** 0.8);
    const z = along * RUN_SPEED * frames;
    return [
      [x, 0.34 * lift, z + 0.06],
      [MathUtils.clamp(22 - z * 110, -5, 95) + 12 * lift, 0, 0],
    ];
  };
  const hand = (x: number, swing: number): Triple => [x - x * swing, -0.3 + 0.13 * swing, 0.1 + 0.26 * swing];
  return cycle('Run', frames, 1, (phase) => {
    const [footL, ankleL] = leg(0.09, phase);
    const [footR, ankleR] = leg(-0.09, phase + 0.5);
    const swing = wave(phase + 0.35);
    return {
      ...STANCE,
      ...{ footL, ankleL, footR, ankleR },
      hips: [0, 0.87 - 0.03 * wave(2 * phase), 0.04],
      pelvis: [14, -10 * swing, 0],
      chest: [10, 28 * swing, 0],
      head: [8, 0, 0],
      handL: hand(0.05, -swing),
      handR: hand(-0.05, swing),
      elbowL: [0.3, -0.4, -1],
      elbowR: [-0.3, -0.4, -1],
      blade: [-0.3, 0.9, 0.3 - 0.4 * swing],
      kneeR: [0, 0.2, 1],
    };
  });
}

/** A low hop, with its travel on the root bone. */
function dodge(name: string, direction: Triple): Motion {
  const travelled = (share: number): Triple => plus([0, 0, 0], direction, DODGE_DISTANCE * share);
  const lean = (degrees: number): Triple => plus(STANCE.pelvis, [direction[2], 0, -direction[0]], degrees);
  const feet = (shift: number, height: number): Partial<Controls> => ({
    footL: plus(plus(STANCE.footL, direction, shift), [0, height, 0]),
    footR: plus(plus(STANCE.footR, direction, shift), [0, height, 0]),
  });
  const covered: Partial<Controls> = { handL: [-0.1, 0.02, 0.26], handR: [0.1, 0, 0.24], chest: [20, 6, 0] };
  return keyed(name, STANCE, [
    [2, { hips: plus([0, 0.77, 0], direction, 0.06), pelvis: lean(10), ...covered }],
    [6, { root: travelled(0.35), hips: [0, 0.84, 0], pelvis: lean(20), ...feet(-0.2, 0.1) }],
    [11, { root: travelled(0.85), hips: [0, 0.82, 0], pelvis: lean(2), ...feet(0.08, 0.09) }],
    [14, { root: travelled(1), hips: plus([0, 0.76, 0], direction, -0.05), pelvis: lean(-8), ...feet(0, 0) }],
    [17, { hips: plus([0, 0.73, 0], direction, 0.04), pelvis: lean(0) }],
    [24, { ...STANCE, root: travelled(1) }],
  ]);
}

export const TUCKED: Controls = {
  ...STANCE,
  hips: [0, 0.95, 0],
  pelvis: [0, -20, 0],
  chest: [20, 0, 0],
  handL: [0.08, -0.12, 0.33],
  handR: [-0.06, -0.12, 0.28],
  footL: [0.12, 0.45, 0.28],
  footR: [-0.16, 0.33, -0.08],
  ankleL: [30, -10, 0],
  ankleR: [55, -25, 0],
  kneeL: [0.1, 0.6, 1],
  kneeR: [-0.3, 0.3, 1],
};

export const FALLING: Controls = {
  ...TUCKED,
  chest: [6, 0, 0],
  head: [14, 0, 0],
  handL: [0.22, 0.02, 0.3],
  handR: [-0.22, 0, 0.2],
  footL: [0.12, 0.12, 0.3],
  footR: [-0.2, 0.1, -0.14],
  ankleL: [20, -10, 0],
  ankleR: [40, -35, 0],
};

function jumps(): Motion[] {
  const stretched: Controls = {
    ...TUCKED,
    chest: [-6, 0, 0],
    handL: [0, 0.12, 0.3],
    handR: [0, 0.06, 0.26],
    footL: [0.11, 0.08, 0.2],
    footR: [-0.14, 0, -0.1],
  };
  return [
    keyed('Jump_Rise', stretched, [[16, TUCKED]], 2),
    keyed('Jump_Fall', TUCKED, [[16, FALLING]], 2),
    keyed('Jump_Land', { ...STANCE, handL: FALLING.handL, handR: FALLING.handR }, [
      [3, { hips: [0, 0.66, 0], chest: [24, 6, 0], handL: [0.02, -0.2, 0.32], handR: [0, -0.2, 0.26] }],
      [12, STANCE],
    ]),
  ];
}

export function movement(): Motion[] {
  const directions: [string, Triple][] = [
    ['Forward', [0, 0, 1]],
    ['Back', [0, 0, -1]],
    ['Left', [1, 0, 0]],
    ['Right', [-1, 0, 0]],
  ];
  return [
    breathing('Idle', STANCE, 0.018),
    breathing('Crouch', CROUCH, 0.008),
    ...directions.map(([name, direction]) => walk(`Walk_${name}`, direction)),
    run(),
    ...jumps(),
    ...directions.map(([name, direction]) => dodge(`Dodge_${name}`, direction)),
  ];
}
