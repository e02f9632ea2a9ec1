import { type Fx, ONE, ZERO } from '../../../base/math/scalar.ts';
import type { Transform } from '../../../base/math/types.ts';
import * as vec3 from '../../../base/math/vec3.ts';
import { Vector } from '../../../base/math/vector.ts';
import { composeBone } from '../../skeleton/model-space.ts';
import { POSE_STRIDE, type Pose, ROTATION, SCALE } from '../../skeleton/pose.ts';
import type { BoneSet, Skeleton } from '../../skeleton/skeleton.ts';
import { Placement } from '../math/placement.ts';
import { Rotation } from '../math/rotation.ts';
import type { IkGround, IkGroundHit, IkState } from '../types.ts';

const turn = /* @__PURE__ */ new Rotation();
const shift = /* @__PURE__ */ new Vector();

function readRotation(out: Rotation, pose: Pose, bone: number): Rotation {
  const at = bone * POSE_STRIDE + ROTATION;
  out.x = pose[at] / 65536;
  out.y = pose[at + 1] / 65536;
  out.z = pose[at + 2] / 65536;
  out.w = pose[at + 3] / 65536;
  return out.normalize();
}

/**
 * The pose that a stack is working on, and what the running modifier needs to know. Modifiers write the local pose;
 * a bone of the model pose is composed when it is first read after a change. Nothing here outlives one call.
 */
export class SolverContext {
  readonly skeleton: Skeleton;
  readonly placement = new Placement();
  local: Pose;
  model: Pose;
  state: IkState = [];
  ground: IkGround | undefined = undefined;
  /** Where `ground` writes its answer. */
  readonly groundHit: IkGroundHit = { height: ZERO, normal: vec3.zero() };
  grounded = true;
  /** The running modifier's strength, with its fade and the stack's strength. */
  weight: Fx = ONE;
  /** Whether the running modifier's memory holds the last step. */
  hasHistory = false;
  /** Whether it may write its memory: true in `advance`, and never in `apply`. */
  stepping = false;
  /** Equals `generation` for each bone whose model transform is up to date. Its ancestors' then are too. */
  private readonly composedIn: Uint8Array;
  private generation = 1;
  private readonly firstChild: Int32Array;
  private readonly nextSibling: Int32Array;

  /** It starts on the rest pose. */
  constructor(skeleton: Skeleton) {
    const { parents, rest } = skeleton;
    this.skeleton = skeleton;
    this.local = rest;
    this.model = rest.slice();
    this.composedIn = new Uint8Array(parents.length);
    this.firstChild = new Int32Array(parents.length).fill(-1);
    this.nextSibling = this.firstChild.slice();
    parents.forEach((parent, bone) => {
      if (parent < 0) return;
      this.nextSibling[bone] = this.firstChild[parent];
      this.firstChild[parent] = bone;
    });
  }

  begin(state: IkState, local: Pose, model: Pose, placement: Transform | undefined): void {
    this.state = state;
    this.local = local;
    this.model = model;
    this.placement.set(placement);
    // A new generation makes every bone stale, and is much quicker than a fill.
    this.generation = (this.generation % 255) + 1;
    if (this.generation === 1) this.composedIn.fill(0);
  }

  finish(bones: BoneSet): void {
    const { composedIn, local, model } = this;
    const { parents } = this.skeleton;
    for (let i = 0; i < bones.length; i++) {
      const bone = bones[i];
      if (composedIn[bone] !== this.generation) composeBone(local, model, bone, parents[bone]);
    }
  }

  /** Brings a bone of the model pose up to date. */
  compose(bone: number): void {
    if (this.composedIn[bone] === this.generation) return;
    const parent = this.skeleton.parents[bone];
    if (parent >= 0 && this.composedIn[parent] !== this.generation) this.compose(parent);
    composeBone(this.local, this.model, bone, parent);
    this.composedIn[bone] = this.generation;
  }

  /** Call after writing a bone of the local pose. */
  changed(bone: number): void {
    if (this.composedIn[bone] !== this.generation) return;
    this.composedIn[bone] = 0;
    for (let child = this.firstChild[bone]; child >= 0; child = this.nextSibling[child]) this.changed(child);
  }

  position(out: Vector, bone: number): Vector {
    this.compose(bone);
    const at = bone * POSE_STRIDE;
    out.x = this.model[at] / 65536;
    out.y = this.model[at + 1] / 65536;
    out.z = this.model[at + 2] / 65536;
    return out;
  }

  /**
   * A bone's rotation in skeleton space. Bone -1 is the skeleton's origin, as in `mirrorMask`, `fromBone` and `toBone`.
   */
  rotation(out: Rotation, bone: number): Rotation {
    if (bone < 0) return out.identity();
    this.compose(bone);
    return readRotation(out, this.model, bone);
  }

  localPosition(out: Vector, bone: number): Vector {
    const at = bone * POSE_STRIDE;
    return out.set(this.local[at] / 65536, this.local[at + 1] / 65536, this.local[at + 2] / 65536);
  }

  localRotation(out: Rotation, bone: number): Rotation {
    return readRotation(out, this.local, bone);
  }

  /** The axes in which a bone's space is mirrored, for `Rotation.mirror`. */
  mirrorMask(bone: number): number {
    if (bone < 0) return 0;
    this.compose(bone);
    const at = bone * POSE_STRIDE + SCALE;
    return (this.model[at] >>> 31) | ((this.model[at + 1] >>> 31) << 1) | ((this.model[at + 2] >>> 31) << 2);
  }

  /** Multiplies by a bone's scale in skeleton space. */
  scale(v: Vector, bone: number): Vector {
    this.compose(bone);
    const at = bone * POSE_STRIDE + SCALE;
    v.x *= this.model[at] / 65536;
    v.y *= this.model[at + 1] / 65536;
    v.z *= this.model[at + 2] / 65536;
    return v;
  }

  /** A point of a bone's own space, in skeleton space. */
  point(out: Vector, bone: number, offset: Vector): Vector {
    if (offset.x === 0 && offset.y === 0 && offset.z === 0) return this.position(out, bone);
    this.scale(shift.copy(offset), bone).rotate(this.rotation(turn, bone));
    return this.position(out, bone).add(shift);
  }

  /** Turns a direction from a bone's own space into skeleton space, keeping its length. */
  fromBone(v: Vector, bone: number): Vector {
    return this.reflect(v, bone).rotate(this.rotation(turn, bone));
  }

  /** The reverse of `fromBone`. */
  toBone(v: Vector, bone: number): Vector {
    return this.reflect(v.unrotate(this.rotation(turn, bone)), bone);
  }

  private reflect(v: Vector, bone: number): Vector {
    const axes = this.mirrorMask(bone);
    if (axes & 1) v.x = -v.x;
    if (axes & 2) v.y = -v.y;
    if (axes & 4) v.z = -v.z;
    return v;
  }

  setLocalRotation(bone: number, q: Rotation): void {
    const at = bone * POSE_STRIDE + ROTATION;
    this.local[at] = q.x * 65536 + (q.x < 0 ? -0.5 : 0.5);
    this.local[at + 1] = q.y * 65536 + (q.y < 0 ? -0.5 : 0.5);
    this.local[at + 2] = q.z * 65536 + (q.z < 0 ? -0.5 : 0.5);
    this.local[at + 3] = q.w * 65536 + (q.w < 0 ? -0.5 : 0.5);
    this.changed(bone);
  }

  /** Sets a bone's rotation in skeleton space. Its children follow. */
  setRotation(bone: number, q: Rotation): void {
    const parent = this.skeleton.parents[bone];
    this.rotation(turn, parent).invert().multiply(turn, q).mirror(this.mirrorMask(parent));
    this.setLocalRotation(bone, turn);
  }

  /** Moves a bone by a vector in skeleton space. Its children follow. */
  move(bone: number, by: Vector): void {
    const parent = this.skeleton.parents[bone];
    shift.copy(by).unrotate(this.rotation(turn, parent));
    for (let axis = 0; axis < 3; axis++) {
      const scale = parent < 0 ? ONE : this.model[parent * POSE_STRIDE + SCALE + axis];
      const step = ((axis === 0 ? shift.x : axis === 1 ? shift.y : shift.z) * 65536 * 65536) / scale;
      if (scale !== 0) this.local[bone * POSE_STRIDE + axis] += (step + (step < 0 ? -0.5 : 0.5)) | 0;
    }
    this.changed(bone);
  }
}
