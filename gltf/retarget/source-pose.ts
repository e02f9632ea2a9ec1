import { columnOf, ORIGIN, rotationOf } from '../file/affine.ts';
import { add, invert, midpoint, mirrorRotation, multiply, type Quat, rotate, sub, type Vec } from '../file/geometry.ts';
import type { Figure, Limb } from './figure.ts';
import { clearance } from './plant-feet.ts';

/** One frame of the clip that is being retargeted, in the standard axes. */
export class SourcePose {
  private readonly figure: Figure;
  private readonly matrices: Float64Array;
  private readonly mirrored: boolean;
  private readonly toStandard: Quat;

  /** With `mirrored`, it is seen in a mirror, and its left limbs are its right. */
  constructor(figure: Figure, matrices: Float64Array, mirrored: boolean) {
    this.figure = figure;
    this.matrices = matrices;
    this.mirrored = mirrored;
    this.toStandard = invert(figure.axes);
  }

  private reflect(turn: Quat): Quat {
    return this.mirrored ? mirrorRotation(turn) : turn;
  }

  /** A node's rotation away from the T-pose. */
  turnOf(node: number): Quat {
    const rotation = multiply(this.toStandard, rotationOf(this.matrices, node));
    return this.reflect(multiply(rotation, invert(this.figure.tPose[node])));
  }

  /** Measured sideways and forward from where the pelvis rests. */
  point(node: number): Vec {
    const [x, y, z] = rotate(this.toStandard, columnOf(this.matrices, node, ORIGIN));
    const { pelvis } = this.figure;
    return [this.mirrored ? pelvis[0] - x : x - pelvis[0], y, z - pelvis[2]];
  }

  /** By its place in `LIMBS`. */
  limb(index: number): Limb {
    return this.figure.limbs[this.mirrored ? index ^ 1 : index];
  }

  tip({ tip, lower, lowerReach: [x, y, z] }: Limb): Vec {
    if (tip !== undefined) return this.point(tip);
    return add(this.point(lower), rotate(this.turnOf(lower), [this.mirrored ? -x : x, y, z]));
  }

  /** The directions of a limb's upper and lower bones. */
  directions(limb: Limb): [Vec, Vec] {
    const joint = this.point(limb.lower);
    return [sub(joint, this.point(limb.upper)), sub(this.tip(limb), joint)];
  }

  pelvis(): Vec {
    return midpoint(this.point(this.limb(2).upper), this.point(this.limb(3).upper));
  }

  /** How high the left and right feet are over the floor. */
  clearances(): number[] {
    return [this.limb(2), this.limb(3)].map((leg) =>
      clearance(this.figure, this.tip(leg), this.turnOf(leg.end ?? leg.lower)),
    );
  }
}
