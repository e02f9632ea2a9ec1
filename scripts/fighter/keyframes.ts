import { smoothCurve } from './curve.ts';
import type { Controls } from './posing.ts';

export interface Motion {
  name: string;
  /** Length at 60 frames a second. */
  frames: number;
  /** Frames between stored keys: slow clips need fewer. */
  keyEvery: number;
  at(frame: number): Controls;
}

export type Key = readonly [frame: number, change: Partial<Controls>];

/** The fighting stance, left foot forward, that most clips start and end in. */
export const STANCE: Controls = {
  root: [0, 0, 0],
  hips: [0, 0.85, 0],
  pelvis: [4, -35, 0],
  chest: [8, 6, 0],
  head: [5, -4, 0],
  handL: [-0.06, -0.08, 0.36],
  handR: [0.07, -0.09, 0.27],
  elbowL: [0.35, -1, -0.2],
  elbowR: [-0.45, -1, -0.3],
  blade: [-0.25, 0.85, 0.5],
  footL: [0.12, 0, 0.4],
  footR: [-0.25, 0, -0.2],
  ankleL: [0, -10, 0],
  ankleR: [12, -50, 0],
  kneeL: [0, 0.2, 1],
  kneeR: [-0.7, 0.2, 0.7],
  wince: [0],
};

export const CROUCH: Controls = {
  ...STANCE,
  hips: [0, 0.48, -0.04],
  pelvis: [20, -30, 0],
  chest: [20, 8, 0],
  head: [8, -4, 0],
  handL: [-0.08, -0.06, 0.32],
  handR: [0.06, -0.06, 0.27],
  ankleR: [38, -50, 0],
  kneeL: [0.25, 0.5, 1],
};

/** A clip through poses. Each key changes the pose before it; the last key's frame is the length. */
export function keyed(name: string, start: Controls, keys: readonly Key[], keyEvery = 1): Motion {
  const frames = [0, ...keys.map(([frame]) => frame)];
  const poses = [start];
  for (const [, change] of keys) poses.push({ ...poses[poses.length - 1], ...change });
  const curves = (Object.keys(start) as (keyof Controls)[]).map((control) => ({
    control,
    parts: start[control].map((_, part) =>
      smoothCurve(
        frames,
        poses.map((pose) => pose[control][part]),
      ),
    ),
  }));
  return {
    name,
    frames: frames[frames.length - 1],
    keyEvery,
    at: (frame) => ({
      ...start,
      ...Object.fromEntries(curves.map(({ control, parts }) => [control, parts.map((curve) => curve(frame))])),
    }),
  };
}
