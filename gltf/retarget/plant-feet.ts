// Legs of other proportions, pointing the same ways, do not reach the same floor. This makes up the difference.
import { seriesAtan2 } from '../../core/base/math/series.ts';
import {
  add,
  cross,
  DEGREE,
  dot,
  fromAxisAngle,
  length,
  multiply,
  normalize,
  type Quat,
  rotate,
  smoothStep,
  sub,
  type Vec,
  Y,
} from '../file/geometry.ts';
import type { BodyPose } from './body-pose.ts';
import type { Figure } from './figure.ts';

/** How far the hips may tilt to bring both feet down. */
const MAX_HIP_TILT = 10 * DEGREE;
/** How far a thigh or a shin may then point away from the source's. */
const MAX_LEG_TILT = 2.5 * DEGREE;
/** How far a foot that still falls short may point down. */
const MAX_FOOT_TILT = 25 * DEGREE;
/** It does so fully under the first of these heights, in legs, and not at all over the second. */
const TOUCHING = [0.02, 0.15] as const;
/** A foot counts as planted under the first of these heights, in legs, and not at all over the second. */
const PLANTED = [0.04, 0.3] as const;
/** The same for the lower foot, which holds the whole body to the floor. It lets go more slowly, so a jump has no jolt. */
const GROUNDED = [0.05, 0.5] as const;

/** How high a foot is over the floor: its heel or its ball, whichever is lower. */
export function clearance({ ankleHeight, ball }: Figure, ankle: Vec, footTurn: Quat): number {
  return ankle[1] - ankleHeight + Math.min(0, rotate(footTurn, ball)[1] - ball[1]);
}

function clearances(pose: BodyPose): number[] {
  const { figure } = pose;
  return figure.limbs.slice(2).map((leg) => clearance(figure, pose.tip(leg), pose.turnOf(leg.end ?? leg.lower)));
}

/** A bone, and the line that it swings. To raise the end of the line raises the left foot over the right. */
type Lever = readonly [node: number, line: Vec];

/** Tilts the levers, each by at most `limit`, to raise the left foot by `lift`. One that is upright has no effect. */
function tilt(pose: BodyPose, levers: readonly Lever[], lift: number, limit: number): void {
  const axes = levers.map(([, line]) => cross(line, Y));
  // The damping keeps nearly upright levers from flicking from one side to the other.
  const damping = dot(levers[0][1], levers[0][1]) / 25;
  const wanted = lift / axes.reduce((sum, axis) => sum + dot(axis, axis), damping);
  const most = limit / Math.sqrt(Math.max(damping * 4, ...axes.map((axis) => dot(axis, axis))));
  const rate = Math.max(-most, Math.min(most, wanted));
  levers.forEach(([node], i) => {
    pose.turns.set(node, multiply(fromAxisAngle(normalize(axes[i]), rate * length(axes[i])), pose.turnOf(node)));
  });
  pose.update();
}

/** Points a foot down until its ball is `drop` lower than the foot was, if it can reach. */
function tiptoe(pose: BodyPose, foot: number, drop: number): void {
  const { ball } = pose.figure;
  const turn = pose.turnOf(foot);
  const now = rotate(turn, ball);
  const reach = length(ball);
  const height = Math.max(-reach, Math.min(now[1], ball[1]) - drop);
  const pitch =
    seriesAtan2(now[1], length(cross(now, Y))) - seriesAtan2(height, Math.sqrt(reach * reach - height * height));
  // A foot that points straight down has no way to tilt, and one that points up stands on its heel.
  const share =
    smoothStep(length(cross(now, Y)) / reach, 0, 0.3) *
    (1 - smoothStep((now[1] - ball[1]) / reach, 0, 0.1)) *
    smoothStep(drop / reach, 0, 0.1);
  pose.turns.set(foot, multiply(fromAxisAngle(normalize(cross(Y, now)), Math.min(MAX_FOOT_TILT, pitch) * share), turn));
}

/** Levels the feet and sets the height of the hips, so that the left and right feet are `wanted` over the floor. */
export function plantFeet(pose: BodyPose, wanted: readonly number[]): void {
  // A large foot may dip under the floor in its own clip. That is no reason to push another down.
  const goals = clearances(pose).map((height, i) => Math.max(wanted[i], Math.min(0, height)));
  const { limbs, bones, legLength } = pose.figure;
  const [hips, left, right] = [bones.hips as number, limbs[2], limbs[3]];
  const gap = (): number => {
    const heights = clearances(pose);
    return goals[0] - goals[1] - (heights[0] - heights[1]);
  };
  // With one foot well off the floor, the gap between them is left as it is.
  const allowed = gap() * smoothStep(Math.max(...goals) / legLength, ...PLANTED);
  tilt(pose, [[hips, sub(pose.point(left.upper), pose.point(right.upper))]], gap() - allowed, MAX_HIP_TILT);
  const levers: Lever[] = [
    [left.upper, sub(pose.point(left.lower), pose.point(left.upper))],
    [left.lower, sub(pose.tip(left), pose.point(left.lower))],
    [right.upper, sub(pose.point(right.upper), pose.point(right.lower))],
    [right.lower, sub(pose.point(right.lower), pose.tip(right))],
  ];
  tilt(pose, levers, gap() - allowed, MAX_LEG_TILT);

  const lowest = Math.min(...goals);
  const lift = (lowest - Math.min(...clearances(pose))) * (1 - smoothStep(lowest / legLength, ...GROUNDED));
  pose.places.set(hips, add(pose.point(hips), [0, lift, 0]));
  pose.update();
  clearances(pose).forEach((height, i) => {
    const foot = limbs[2 + i].end;
    const drop = (height - goals[i]) * (1 - smoothStep(goals[i] / legLength, ...TOUCHING));
    if (foot !== undefined && drop > 0) tiptoe(pose, foot, drop);
  });
  pose.update();
}
