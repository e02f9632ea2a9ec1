import { POSE_STRIDE, ROTATION } from '../../core/animation/skeleton/pose.ts';
import { axesOf, determinant, inAxes, rotationOf } from '../file/affine.ts';
import {
  add,
  invert,
  midpoint,
  mirrorRotation,
  multiply,
  type Quat,
  rotate,
  sub,
  type Vec,
  ZERO_VECTOR,
} from '../file/geometry.ts';
import type { Figure, Limb } from './figure.ts';

/** One frame of a body, in the standard axes. Bones are given turns, and the hips and the root are given places. */
export class BodyPose {
  /** Each bone's rotation away from the T-pose. A bone with none keeps its rest angle to its carrier. */
  readonly turns = new Map<number, Quat>();
  readonly places = new Map<number, Vec>();
  readonly figure: Figure;
  private readonly carriers: readonly number[];
  private readonly knownRotations = new Map<number, Quat>();
  private readonly knownPoints = new Map<number, Vec>();

  constructor(figure: Figure, carriers: readonly number[]) {
    this.figure = figure;
    this.carriers = carriers;
  }

  /** Call it after changing `turns` or `places`. */
  update(): void {
    this.knownRotations.clear();
    this.knownPoints.clear();
  }

  /** Takes a vector that moves with a node from the scene at rest to where it is now. Node -1 is the scene. */
  private rotation(node: number): Quat {
    if (node < 0) return invert(this.figure.axes);
    let rotation = this.knownRotations.get(node);
    if (!rotation) {
      const turn = this.turns.get(node);
      rotation = turn ? multiply(turn, this.figure.fromRest[node]) : this.rotation(this.carriers[node]);
      this.knownRotations.set(node, rotation);
    }
    return rotation;
  }

  turnOf(node: number): Quat {
    return this.turns.get(node) ?? multiply(this.rotation(node), invert(this.figure.fromRest[node]));
  }

  point(node: number): Vec {
    if (node < 0) return ZERO_VECTOR;
    let point = this.places.get(node) ?? this.knownPoints.get(node);
    if (!point) {
      const { points } = this.figure.tree;
      const carrier = this.carriers[node];
      point = add(
        this.point(carrier),
        rotate(this.rotation(carrier), sub(points[node], points[carrier] ?? ZERO_VECTOR)),
      );
      this.knownPoints.set(node, point);
    }
    return point;
  }

  pelvis(): Vec {
    const { limbs } = this.figure;
    return midpoint(this.point(limbs[2].upper), this.point(limbs[3].upper));
  }

  /** Where a limb's lower bone ends. */
  tip({ lower, lowerReach }: Limb): Vec {
    return add(this.point(lower), rotate(this.turnOf(lower), lowerReach));
  }

  /** Gives the function that reads a node's rotation as glTF has it, relative to its parent. */
  localRotation(node: number): () => Quat {
    const { parents, matrices, hierarchy } = this.figure.tree;
    const parent = parents[node];
    const rest = [...hierarchy.rest.subarray(node * POSE_STRIDE + ROTATION, node * POSE_STRIDE + ROTATION + 4)];
    const frame = parent < 0 ? [0, 0, 0, 1] : rotationOf(matrices, parent);
    const mirrors = parent >= 0 && determinant(axesOf(matrices, parent)) < 0;
    return () => {
      const inScene = multiply(invert(this.rotation(parent)), this.rotation(node));
      const inParent = multiply(multiply(invert(frame), inScene), frame);
      return multiply(mirrors ? mirrorRotation(inParent) : inParent, rest);
    };
  }

  /** The same for its position. */
  localPosition(node: number): () => Vec {
    const { parents, matrices } = this.figure.tree;
    const parent = parents[node];
    return () => {
      const offset = rotate(invert(this.rotation(parent)), sub(this.point(node), this.point(parent)));
      return parent < 0 ? offset : inAxes(axesOf(matrices, parent), offset);
    };
  }
}
