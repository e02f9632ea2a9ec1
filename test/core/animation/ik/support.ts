import seedrandom from 'seedrandom';
import { Quaternion, Vector3 } from 'three';
import {
  type BoneDefinition,
  createPose,
  defineSkeleton,
  type IkScene,
  type IkStack,
  type Pose,
  type Quat,
  vec3,
} from 'tickback';
import { floatMatrix, floatPosition, floatRotation } from '../../../support/float-pose.ts';

export const DEGREE = Math.PI / 180;
export const v = (x: number, y: number, z: number) => new Vector3(x, y, z);
export const fixed = (point: Vector3) => vec3.from(point.x, point.y, point.z);
export const floatQuat = (q: Quat) => new Quaternion(q.x, q.y, q.z, q.w).normalize();

export function seeded(seed: string) {
  const next = seedrandom(seed);
  const between = (min: number, max: number) => min + next() * (max - min);
  const direction = () => new Vector3().setFromSphericalCoords(1, Math.acos(between(-1, 1)), between(0, 2 * Math.PI));
  return { between, direction, rotation: () => new Quaternion().setFromAxisAngle(direction(), between(0, Math.PI)) };
}

/** Bones b0, b1... each at an offset from the one before, starting at the origin. */
export function chainOf(offsets: number[][], root: Partial<BoneDefinition> = {}) {
  const bones = offsets.map(([x, y, z], i): BoneDefinition => ({ name: `b${i + 1}`, parent: i, position: [x, y, z] }));
  return defineSkeleton([{ name: 'b0', ...root }, ...bones]);
}

/** A stack with a state and poses, read through floating-point forward kinematics. */
export function puppet<Controls>(stack: IkStack<Controls>, animated: Pose = stack.skeleton.rest) {
  const { skeleton } = stack;
  const state = stack.createState();
  const [local, model] = [createPose(skeleton), createPose(skeleton)];
  const index = (bone: string) => skeleton.names.indexOf(bone);
  return {
    ...stack.modifiers,
    stack,
    state,
    local,
    model,
    /** Returns the most that a joint turned since the step before, in degrees. */
    step(scene?: IkScene) {
      const before = local.slice();
      local.set(animated);
      stack.advance(state, local, model, scene, skeleton.allBones);
      return (
        Math.max(...skeleton.names.map((_, b) => floatRotation(before, b).angleTo(floatRotation(local, b)))) / DEGREE
      );
    },
    at: (bone: string, offset = v(0, 0, 0)) => offset.clone().applyMatrix4(floatMatrix(skeleton, local, index(bone))),
    facing: (bone: string, axis: Vector3) => axis.clone().transformDirection(floatMatrix(skeleton, local, index(bone))),
    turn: (bone: string) => floatRotation(local, index(bone)),
    modelTurn: (bone: string) => floatRotation(model, index(bone)),
    /** The most that any bone's distance from its parent differs from the animation's. */
    stretch() {
      const length = (pose: Pose, b: number) =>
        floatPosition(skeleton, pose, b).distanceTo(floatPosition(skeleton, pose, skeleton.parents[b]));
      return Math.max(...skeleton.names.map((_, b) => Math.abs(length(local, b) - length(animated, b))));
    },
  };
}

/** A whole turn in steps of one degree, on a random great circle that passes `miss` radians from `through`. */
export function circleThrough(through: Vector3, miss: number, random: ReturnType<typeof seeded>) {
  const axis = random.direction().cross(through).normalize();
  const start = through.clone().normalize().addScaledVector(axis, miss).normalize();
  axis.projectOnPlane(start).normalize();
  return Array.from({ length: 361 }, (_, i) => start.clone().applyAxisAngle(axis, (i - 90) * DEGREE));
}
