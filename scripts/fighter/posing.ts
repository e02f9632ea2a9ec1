import { Euler, MathUtils, Matrix4, Quaternion, Vector3 } from 'three';
import { BONES, boneIndex, restPosition, type Triple } from './skeleton.ts';

/**
 * The controls that clips are written in. Places are metres from the root; turns are degrees of
 * [pitch forward, yaw to the left, roll to the right]; directions are in the root's axes.
 */
export interface Controls {
  root: Triple;
  hips: Triple;
  pelvis: Triple;
  /** On top of the pelvis, shared between the two spine bones. */
  chest: Triple;
  /** In the root's axes, so the eyes stay on the opponent while the body turns. */
  head: Triple;
  /** The wrist, from its own shoulder. The arm is 0.55 long. */
  handL: Triple;
  handR: Triple;
  elbowL: Triple;
  elbowR: Triple;
  /** Where the weapon in the right hand points. */
  blade: Triple;
  /** The sole under the ball of the foot, which is what the foot turns about. */
  footL: Triple;
  footR: Triple;
  ankleL: Triple;
  ankleR: Triple;
  kneeL: Triple;
  kneeR: Triple;
  wince: readonly [number];
}

/** The model-space rotation of each bone that the controls move. */
type Rotations = Map<string, Quaternion>;

const X = new Vector3(1, 0, 0);
const Y = new Vector3(0, 1, 0);
const Z = new Vector3(0, 0, 1);
/** A limb stops just short of straight, so that IK in the game can tell which way it bends. */
const MAX_EXTENSION = 0.995;

function turn([pitch, yaw, roll]: Triple, share = 1): Quaternion {
  const scale = MathUtils.DEG2RAD * share;
  return new Quaternion().setFromEuler(new Euler(pitch * scale, yaw * scale, roll * scale, 'YXZ'));
}

function offset(from: string, to: string): Vector3 {
  return new Vector3(...restPosition(to)).sub(new Vector3(...restPosition(from)));
}

/** The rotation that takes one pair of directions to another; the first of each pair is met exactly. */
function align(from: Vector3, fromSide: Vector3, to: Vector3, toSide: Vector3): Quaternion {
  const frame = (main: Vector3, side: Vector3): Quaternion => {
    const x = main.clone().normalize();
    const z = x.clone().cross(side).normalize();
    return new Quaternion().setFromRotationMatrix(new Matrix4().makeBasis(x, z.clone().cross(x), z));
  };
  return frame(to, toSide).multiply(frame(from, fromSide).invert());
}

/** Two-bone IK: turns the first two of `bones` so that the third lies `reach` from the first. */
function solveLimb(out: Rotations, bones: string[], reach: Vector3, pole: Vector3, restPole: Vector3): void {
  const upper = offset(bones[0], bones[1]);
  const lower = offset(bones[1], bones[2]);
  const distance = Math.min(reach.length(), (upper.length() + lower.length()) * MAX_EXTENSION);
  const axis = reach.clone().normalize();
  const along = (upper.lengthSq() - lower.lengthSq() + distance * distance) / (2 * distance);
  const outward = pole
    .clone()
    .projectOnPlane(axis)
    .setLength(Math.sqrt(upper.lengthSq() - along * along));
  const joint = axis.clone().multiplyScalar(along).add(outward);
  const hinge = axis.clone().cross(pole);
  const restHinge = upper.clone().cross(restPole);
  out.set(bones[0], align(upper, restHinge, joint, hinge));
  out.set(bones[1], align(lower, restHinge, axis.multiplyScalar(distance).sub(joint), hinge));
}

function rotationOf(rotations: Rotations, bone: string | null): Quaternion {
  if (bone === null) return new Quaternion();
  return rotations.get(bone)?.clone() ?? rotationOf(rotations, BONES[boneIndex(bone)].parent);
}

function solveLeg(out: Rotations, controls: Controls, side: 'L' | 'R'): void {
  const bones = ['upperleg', 'lowerleg', 'foot', 'toes'].map((name) => `${name}.${side.toLowerCase()}`);
  const ball = new Vector3(...controls[`foot${side}`]);
  const [pitch, yaw, roll] = controls[`ankle${side}`];
  const foot = turn([pitch, yaw, roll]);
  const hip = offset('hips', bones[0])
    .applyQuaternion(rotationOf(out, 'hips'))
    .add(new Vector3(...controls.hips));
  const ankle = offset(bones[3], bones[2])
    .applyQuaternion(foot)
    .add(ball)
    .addScaledVector(Y, restPosition(bones[3])[1]);
  solveLimb(out, bones, ankle.sub(hip), new Vector3(...controls[`knee${side}`]), Z);
  out.set(bones[2], foot);
  // The toes stay flat on the floor while the heel lifts.
  const airborne = MathUtils.smoothstep(ball.y, 0, 0.12);
  out.set(bones[3], turn([pitch > 0 ? pitch * airborne : pitch, yaw, roll]));
}

function solveArm(out: Rotations, controls: Controls, side: 'L' | 'R'): void {
  const bones = ['upperarm', 'lowerarm', 'hand'].map((name) => `${name}.${side.toLowerCase()}`);
  const reach = new Vector3(...controls[`hand${side}`]);
  solveLimb(out, bones, reach, new Vector3(...controls[`elbow${side}`]), Z.clone().negate());
}

/** Points the right hand's slot along the blade, with the edge away from the wrist. */
function solveGrip(out: Rotations, controls: Controls): void {
  const hand = rotationOf(out, 'hand.r');
  const thumb = Z.clone().applyQuaternion(hand);
  const swing = new Quaternion().setFromUnitVectors(thumb, new Vector3(...controls.blade).normalize());
  // The wrist takes a part of the turn and the grip the rest, which a round glove hides.
  out.set('hand.r', new Quaternion().slerp(swing, 0.35).multiply(hand));
  out.set('handslot.r', swing.multiply(hand).multiply(new Quaternion().setFromAxisAngle(X, Math.PI / 2)));
}

/** The local rotation of each bone that the controls move. */
export function solve(controls: Controls): Map<string, Quaternion> {
  const model: Rotations = new Map();
  model.set('hips', turn(controls.pelvis));
  model.set('spine', turn(controls.pelvis).multiply(turn(controls.chest, 0.5)));
  model.set('chest', turn(controls.pelvis).multiply(turn(controls.chest)));
  model.set('head', turn(controls.head));
  for (const side of ['L', 'R'] as const) {
    solveArm(model, controls, side);
    solveLeg(model, controls, side);
  }
  solveGrip(model, controls);
  const local = ([bone, rotation]: [string, Quaternion]): [string, Quaternion] => [
    bone,
    rotationOf(model, BONES[boneIndex(bone)].parent).invert().multiply(rotation),
  ];
  return new Map([...model].map(local));
}
