import { rowCount, rowTime } from '../../core/animation/clip/curves.ts';
import { blendLinear, type Numbers } from '../../core/animation/clip/interpolate.ts';
import type { Animation } from '../file/animations.ts';
import { playFrames, sampleFrames } from '../file/frames.ts';
import {
  add,
  arc,
  DEGREE,
  fromAxisAngle,
  invert,
  multiply,
  normalize,
  rotate,
  scale,
  smoothStep,
  sub,
  twistAngle,
} from '../file/geometry.ts';
import { isConstant, type Sampler } from '../file/sampler.ts';
import { BodyPose } from './body-pose.ts';
import { findCarriers } from './carriers.ts';
import type { Namesakes } from './copy.ts';
import { type Figure, isSunk, onFloor } from './figure.ts';
import { findTwistBones, type Link, linkBones, type TwistBone } from './links.ts';
import { plantFeet } from './plant-feet.ts';
import { SourcePose } from './source-pose.ts';

/** Past this twist of a wrist, its twist bones unwind, so that they don't jump when it passes half a turn. */
const FULL_TWIST = 120 * DEGREE;

/** Turns the clips of one humanoid into clips of another, frame by frame. */
export class Retargeter {
  readonly links: readonly Link[];
  private readonly source: Figure;
  private readonly body: Figure;
  private readonly mirrored: boolean;
  private readonly twistBones: readonly TwistBone[];
  private readonly carriers: readonly number[];
  /** The body's units for each of the source's. */
  private readonly ratio: number;

  /** `namesakes` pairs the bones that are not a humanoid's, such as those of a ponytail. */
  constructor(source: Figure, body: Figure, namesakes: Namesakes, mirrored = false) {
    this.source = source;
    this.body = body;
    this.mirrored = mirrored;
    this.links = linkBones(source, body, namesakes, mirrored);
    this.carriers = findCarriers(body);
    this.twistBones = findTwistBones(body, this.links, this.carriers);
    this.ratio = body.legLength / source.legLength;
  }

  /** A clip's curves on the body's nodes, with a key for each frame. */
  retarget(animation: Animation, rate: number): Map<number, Sampler> {
    const { length } = animation;
    const frames = sampleFrames(animation, rate);
    const play = (figure: Figure, visit: (pose: SourcePose, row: number) => void): void =>
      playFrames(figure.tree.hierarchy, frames, length, (row, _, matrices) =>
        visit(new SourcePose(figure, matrices, this.mirrored), row),
      );

    // A skeleton may rest with its hips at the origin, and yet stand on the origin in its clips.
    let source = this.source;
    if (isSunk(source) && !this.mirrored) {
      let lowest = Number.POSITIVE_INFINITY;
      play(source, (from) => {
        lowest = Math.min(lowest, ...from.clearances());
      });
      if (lowest > -source.ankleHeight / 2) source = onFloor(source);
    }

    const pose = new BodyPose(this.body, this.carriers);
    const root = this.travellingRoot(animation);
    const times = Array.from({ length: rowCount(length) }, (_, row) => rowTime(row, length) / 65536 / rate);
    const outputs = this.listOutputs(pose, root !== undefined).map((output) => ({
      ...output,
      values: new Float64Array(times.length * output.width),
    }));
    play(source, (from, row) => {
      pose.turns.clear();
      pose.places.clear();
      if (root !== undefined) this.moveRoot(from, pose, root);
      this.turnBones(from, pose);
      this.placeHips(from, pose, source.ankleHeight);
      this.twist(pose);
      for (const { read, values, width } of outputs) values.set(read(), row * width);
    });
    const stepped = [...animation.curves.values()].every(
      (sampler) => sampler.interpolation === 'STEP' || isConstant(sampler),
    );
    const interpolation = stepped ? 'STEP' : 'LINEAR';
    return new Map(
      outputs.map(({ curve, width, values }) => [
        curve,
        { times, values, width, interpolation, rotation: width === 4 },
      ]),
    );
  }

  /** The source's root, if both figures have one and the clip animates it or what carries it. */
  private travellingRoot({ curves }: Animation): number | undefined {
    const { tree, bones } = this.source;
    if (bones.root === undefined || this.body.bones.root === undefined) return undefined;
    const moves = [bones.root, ...tree.ancestors(bones.root)].some(
      (node) => curves.has(node * 3) || curves.has(node * 3 + 1),
    );
    return moves ? bones.root : undefined;
  }

  private listOutputs(pose: BodyPose, withRoot: boolean): { curve: number; width: number; read(): Numbers }[] {
    const { tree, bones } = this.body;
    const loose = [...this.carriers.keys()].filter((node) => this.carriers[node] !== tree.parents[node]);
    const placed = [bones.hips as number, ...(withRoot ? [bones.root as number] : []), ...loose];
    const turned = new Set([...placed, ...[...this.links, ...this.twistBones].map(({ node }) => node)]);
    return [
      ...placed.map((node) => ({ curve: node * 3, width: 3, read: pose.localPosition(node) })),
      ...[...turned].map((node) => ({ curve: node * 3 + 1, width: 4, read: pose.localRotation(node) })),
    ];
  }

  /** The body's root leaves its rest as the source's does. */
  private moveRoot(from: SourcePose, pose: BodyPose, sourceRoot: number): void {
    const root = this.body.bones.root as number;
    const rest = new SourcePose(this.source, this.source.tree.matrices, this.mirrored);
    pose.update();
    const travel = scale(sub(from.point(sourceRoot), rest.point(sourceRoot)), this.ratio);
    pose.places.set(root, add(pose.point(root), travel));
    pose.turns.set(
      root,
      multiply(multiply(from.turnOf(sourceRoot), invert(rest.turnOf(sourceRoot))), pose.turnOf(root)),
    );
  }

  private turnBones(from: SourcePose, pose: BodyPose): void {
    const { turns } = pose;
    for (const { node, from: first, to, share = 0 } of this.links) {
      turns.set(
        node,
        to === undefined ? from.turnOf(first) : blendLinear(from.turnOf(first), from.turnOf(to), share, true),
      );
    }
    this.body.limbs.forEach((limb, i) => {
      // The turns carry the twist. The joints give the direction, which stretch and IK may have changed.
      const directions = from.directions(from.limb(i));
      for (const [half, [node, reach]] of (
        [
          [limb.upper, limb.upperReach],
          [limb.lower, limb.lowerReach],
        ] as const
      ).entries()) {
        const turn = pose.turnOf(node);
        turns.set(node, multiply(arc(rotate(turn, reach), directions[half]), turn));
      }
      const hand = from.limb(i).end;
      if (i >= 2 || limb.end !== undefined || hand === undefined) return;
      // With no hand to turn, the fingers bend from the forearm as the source's do from its hand.
      const toForearm = multiply(pose.turnOf(limb.lower), invert(from.turnOf(hand)));
      for (const { node } of this.links) {
        if (this.body.tree.isAbove(limb.lower, node)) turns.set(node, multiply(toForearm, pose.turnOf(node)));
      }
    });
  }

  private placeHips(from: SourcePose, pose: BodyPose, sourceAnkleHeight: number): void {
    const { bones, pelvis, ankleHeight } = this.body;
    const hips = bones.hips as number;
    const goal = add(
      [pelvis[0], ankleHeight, pelvis[2]],
      scale(sub(from.pelvis(), [0, sourceAnkleHeight, 0]), this.ratio),
    );
    pose.update();
    pose.places.set(hips, add(pose.point(hips), sub(goal, pose.pelvis())));
    pose.update();
    plantFeet(
      pose,
      from.clearances().map((height) => height * this.ratio),
    );
  }

  private twist(pose: BodyPose): void {
    for (const { node, limb, share } of this.twistBones) {
      const { lower, end, lowerReach } = this.body.limbs[limb];
      const axis = normalize(lowerReach);
      const angle = twistAngle(multiply(invert(pose.turnOf(lower)), pose.turnOf(end as number)), axis);
      const taken = angle * share * (1 - smoothStep(Math.abs(angle), FULL_TWIST, Math.PI));
      pose.turns.set(node, multiply(pose.turnOf(lower), fromAxisAngle(axis, taken)));
    }
    pose.update();
  }
}
