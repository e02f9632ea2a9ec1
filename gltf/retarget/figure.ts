import { rotationOf } from '../file/affine.ts';
import {
  add,
  arc,
  dot,
  invert,
  length,
  midpoint,
  multiply,
  type Quat,
  rotate,
  scale,
  sub,
  type Vec,
  Y,
} from '../file/geometry.ts';
import { LIMBS } from '../humanoid/bones.ts';
import type { FoundHumanoid } from '../humanoid/find.ts';
import { isSymmetric } from './reference-pose.ts';
import { findAxes, findTPose, limbAxis } from './t-pose.ts';

/** An arm or a leg. Each reach is from a bone to the next joint, in the T-pose. */
export interface Limb {
  readonly upper: number;
  readonly lower: number;
  /** The hand or foot. */
  readonly end: number | undefined;
  /** A node where the lower bone ends. */
  readonly tip: number | undefined;
  readonly upperReach: Vec;
  readonly lowerReach: Vec;
}

/**
 * A humanoid, measured. Points and rotations are in the standard axes, where y is up and the body faces +z, and in the
 * file's units. A bone's `turn` is its rotation away from the T-pose, which means the same on any figure.
 */
export interface Figure extends FoundHumanoid {
  /** From the standard axes to the scene's. */
  readonly axes: Quat;
  /** Each node's rotation in the T-pose. */
  readonly tPose: readonly Quat[];
  /** For each node, takes a vector that moves with it from the scene at rest to the T-pose. */
  readonly fromRest: readonly Quat[];
  /** In the order of `LIMBS`. */
  readonly limbs: readonly Limb[];
  /** The point between the hip joints, at rest. */
  readonly pelvis: Vec;
  readonly legLength: number;
  /** Where the ankle of a flat foot is along y. */
  readonly ankleHeight: number;
  /** From the ankle to the ball of the foot, in the T-pose. */
  readonly ball: Vec;
}

/** For a foot with no toes, how far ahead its ball is, in legs. */
const BALL_DISTANCE = 0.15;
/** How high the ball of a foot is over its sole, in legs. */
const BALL_HEIGHT = 0.025;

/** `reference` is a pose in which it stands straight. */
export function measureFigure(humanoid: FoundHumanoid, reference: Float64Array): Figure {
  const { tree, bones, tips } = humanoid;
  const tPose = findTPose(humanoid, reference, findAxes(humanoid, reference, isSymmetric(humanoid, reference)));
  const axes = findAxes(humanoid, tree.matrices, isSymmetric(humanoid, tree.matrices));
  const fromRest = tPose.map((rotation, node) => multiply(rotation, invert(rotationOf(tree.matrices, node))));
  const reach = (from: number, to: number): Vec => rotate(fromRest[from], sub(tree.points[to], tree.points[from]));
  const limbs = LIMBS.map((limb, i): Limb => {
    const [upper, lower, tip] = [bones[limb.upper] as number, bones[limb.lower] as number, tips[i]];
    const upperReach = reach(upper, lower);
    const lowerReach = tip === undefined ? scale(limbAxis(limb), length(upperReach)) : reach(lower, tip);
    return { upper, lower, end: bones[limb.end], tip, upperReach, lowerReach };
  });
  const legs = limbs.slice(2);
  const legLength = legs.reduce((sum, leg) => sum + length(leg.upperReach) + length(leg.lowerReach), 0) / 2;
  const standard = (point: Vec): Vec => rotate(invert(axes), point);
  const ankles = legs.map(({ lower, lowerReach }) =>
    standard(add(tree.points[lower], rotate(invert(fromRest[lower]), lowerReach))),
  );
  const foot = bones.leftFoot;
  const toes = bones.leftToes ?? tree.children[foot ?? -1]?.[0];
  return {
    ...humanoid,
    axes,
    tPose,
    fromRest,
    limbs,
    pelvis: standard(midpoint(tree.points[legs[0].upper], tree.points[legs[1].upper])),
    legLength,
    ankleHeight: Math.min(ankles[0][1], ankles[1][1]),
    ball: foot === undefined || toes === undefined ? [0, 0, BALL_DISTANCE * legLength] : reach(foot, toes),
  };
}

export function isUpright({ axes }: Figure): boolean {
  return dot(rotate(axes, Y), Y) > 0.5;
}

/** Whether its feet are well under the origin at rest, as where the origin is at the hips. */
export function isSunk({ ankleHeight, legLength }: Figure): boolean {
  return ankleHeight < -0.4 * legLength;
}

/** The figure with its floor at the origin. */
export function onFloor(figure: Figure): Figure {
  return isSunk(figure) ? { ...figure, ankleHeight: BALL_HEIGHT * figure.legLength - figure.ball[1] } : figure;
}

/** For a figure that lies along another axis at rest: the same, standing up along y. */
export function stoodUp(figure: Figure): Figure {
  return isUpright(figure)
    ? figure
    : onFloor({ ...figure, axes: multiply(arc(rotate(figure.axes, Y), Y), figure.axes) });
}
