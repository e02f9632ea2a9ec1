// Two bodies can be compared only in the same pose. This works out how each bone would be turned in one standard
// T-pose: upright, facing +z, with straight limbs, the palms down and the feet flat. Bone axes and rolls then drop out.
import { columnOf, ORIGIN, rotationOf, toRotation } from '../file/affine.ts';
import {
  add,
  angleAbout,
  angleBetween,
  arc,
  cross,
  DEGREE,
  fromAxisAngle,
  IDENTITY,
  invert,
  length,
  midpoint,
  multiply,
  nearestAxis,
  normalize,
  projectOnPlane,
  type Quat,
  rotate,
  scale,
  smoothStep,
  sub,
  type Vec,
  X,
  Y,
  Z,
} from '../file/geometry.ts';
import { entriesOf, FINGERS, fingerBones, LIMBS, type LimbBones, parentIn, SPINE } from '../humanoid/bones.ts';
import type { FoundHumanoid } from '../humanoid/find.ts';
import type { HumanBone } from '../types.ts';

/** A body that leans less than about 70° from y stands along y. */
const MIN_UPRIGHT = 0.35;
/** A symmetric body that faces within this of an axis is taken to face along it. */
const MAX_SNAP = 3 * DEGREE;

/** The direction from a body's knees to its shoulders. */
export function lengthwise({ bones }: FoundHumanoid, matrices: Float64Array): Vec {
  const middle = (part: 'UpperArm' | 'LowerLeg'): Vec =>
    midpoint(
      columnOf(matrices, bones[`left${part}`] as number, ORIGIN),
      columnOf(matrices, bones[`right${part}`] as number, ORIGIN),
    );
  return normalize(sub(middle('UpperArm'), middle('LowerLeg')));
}

/** The rotation from the standard axes to those of a body in some pose. */
export function findAxes(humanoid: FoundHumanoid, matrices: Float64Array, symmetric: boolean): Quat {
  const at = (bone: HumanBone): Vec => columnOf(matrices, humanoid.bones[bone] as number, ORIGIN);
  const rising = lengthwise(humanoid, matrices);
  const up = rising[1] > MIN_UPRIGHT ? Y : nearestAxis(rising);
  const across = add(sub(at('leftUpperArm'), at('rightUpperArm')), sub(at('leftUpperLeg'), at('rightUpperLeg')));
  const exact = normalize(projectOnPlane(across, up));
  // A stance may turn the body well away from the way that it faces.
  const left = symmetric && angleBetween(exact, nearestAxis(exact)) > MAX_SNAP ? exact : nearestAxis(exact);
  return toRotation([left, up, cross(left, up)]);
}

/** The way that a limb points in the T-pose. */
export function limbAxis({ kind, side }: LimbBones): Vec {
  return kind === 'leg' ? [0, -1, 0] : [side === 'left' ? 1 : -1, 0, 0];
}

/** Builds up, for each humanoid bone, the rotation that takes it from the reference pose to the T-pose. */
class Straightener {
  readonly turns = new Map<HumanBone, Quat>();
  private readonly humanoid: FoundHumanoid;
  /** In the standard axes. */
  private readonly points: readonly Vec[];

  constructor(humanoid: FoundHumanoid, points: readonly Vec[]) {
    this.humanoid = humanoid;
    this.points = points;
  }

  /** A bone with no turn of its own follows its parent. */
  turnOf(bone: HumanBone | undefined): Quat {
    return bone === undefined ? IDENTITY : (this.turns.get(bone) ?? this.turnOf(parentIn(this.humanoid.bones, bone)));
  }

  /** From one node to another, once `bone` has turned as far as it has. */
  private line(bone: HumanBone, from: number | undefined, to: number | undefined): Vec | undefined {
    if (from === undefined || to === undefined) return undefined;
    return rotate(this.turnOf(bone), sub(this.points[to], this.points[from]));
  }

  private turn(bone: HumanBone, by: Quat): void {
    this.turns.set(bone, multiply(by, this.turnOf(bone)));
  }

  private aim(bone: HumanBone, from: number | undefined, to: number | undefined, direction: Vec): void {
    const line = this.line(bone, from, to);
    if (line) this.turn(bone, arc(line, direction));
  }

  /** Squares the hips and the shoulders, and leaves the curve of the spine, which is the character's own. */
  trunk(): void {
    const { bones } = this.humanoid;
    this.aim('hips', bones.rightUpperLeg, bones.leftUpperLeg, X);
    const chest = SPINE.filter((bone) => bones[bone] !== undefined).at(-1);
    if (chest) this.aim(chest, bones.rightUpperArm, bones.leftUpperArm, X);
    this.turns.set('head', IDENTITY);
  }

  limb(limb: LimbBones, tip: number | undefined): void {
    const { bones } = this.humanoid;
    const { upper, lower, kind } = limb;
    const axis = limbAxis(limb);
    this.aim(upper, bones[upper], bones[lower], axis);
    const bent = this.line(upper, bones[lower], tip);
    if (bent) {
      // A clear bend shows where the hinge is: an elbow bends forward and a knee back.
      const trust = smoothStep(angleBetween(bent, axis), 15 * DEGREE, 30 * DEGREE);
      this.turn(upper, fromAxisAngle(axis, trust * angleAbout(axis, bent, kind === 'arm' ? Z : scale(Z, -1))));
    }
    this.aim(lower, bones[lower], tip, axis);
    if (kind === 'arm') this.hand(limb, tip);
    else this.foot(limb);
  }

  /** A foot is flat already, however the leg stands. */
  private foot({ end, side }: LimbBones): void {
    const { bones } = this.humanoid;
    this.turns.set(end, IDENTITY);
    const toToes = this.line(end, bones[end], bones[`${side}Toes`]);
    if (toToes && toToes[2] > length(toToes) / 4) this.turn(end, fromAxisAngle(Y, angleAbout(Y, toToes, Z)));
  }

  private hand(limb: LimbBones, wrist: number | undefined): void {
    const { bones, tree } = this.humanoid;
    const { end, side } = limb;
    const axis = limbAxis(limb);
    const knuckles = FINGERS.slice(1).flatMap((finger) => bones[fingerBones(side, finger)[0]] ?? []);
    if (bones[end] !== undefined && knuckles.length > 1) {
      this.aim(end, wrist, knuckles[(knuckles.length - 1) >> 1], axis);
      const angle = angleAbout(axis, this.line(end, knuckles.at(-1), knuckles[0]) as Vec, Z);
      // Knuckles lie on an arch, so a small angle says nothing about the palm.
      this.turn(end, fromAxisAngle(axis, angle * smoothStep(Math.abs(angle), 15 * DEGREE, 35 * DEGREE)));
    }
    for (const finger of FINGERS) {
      const chain = fingerBones(side, finger).filter((bone) => bones[bone] !== undefined);
      chain.forEach((bone, i) => {
        const node = bones[bone] as number;
        const next = i + 1 < chain.length ? bones[chain[i + 1]] : tree.children[node][0];
        this.aim(bone, node, next, finger === 'Thumb' ? add(axis, Z) : axis);
      });
    }
  }
}

/** Each node's rotation in the T-pose, in the standard axes. `axes` are those of the pose that `matrices` has. */
export function findTPose(humanoid: FoundHumanoid, matrices: Float64Array, axes: Quat): Quat[] {
  const { tree, bones, tips } = humanoid;
  const toStandard = invert(axes);
  const straightener = new Straightener(
    humanoid,
    tree.names.map((_, node) => rotate(toStandard, columnOf(matrices, node, ORIGIN))),
  );
  straightener.trunk();
  for (const [i, limb] of LIMBS.entries()) straightener.limb(limb, tips[i]);
  const boneAt = new Map(entriesOf(bones).map(([bone, node]) => [node, bone]));
  const turns: Quat[] = [];
  return tree.names.map((_, node) => {
    const bone = boneAt.get(node);
    turns.push(bone ? straightener.turnOf(bone) : (turns[tree.parents[node]] ?? IDENTITY));
    return multiply(multiply(turns[node], toStandard), rotationOf(matrices, node));
  });
}
