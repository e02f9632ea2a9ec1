import { Matrix4, Quaternion, Vector3 } from 'three';
import type { Pose, Skeleton } from 'tickback';

const parts = (pose: Pose, bone: number) =>
  Array.from(pose.subarray(bone * 10, bone * 10 + 10), (part) => part / 65536);

export const floatRotation = (pose: Pose, bone: number) => new Quaternion().fromArray(parts(pose, bone), 3).normalize();

/** A bone's matrix in skeleton space, from a local pose, by three.js's floating-point maths. */
export function floatMatrix(skeleton: Skeleton, local: Pose, bone: number): Matrix4 {
  if (bone < 0) return new Matrix4();
  const own = parts(local, bone);
  return new Matrix4()
    .compose(new Vector3().fromArray(own), floatRotation(local, bone), new Vector3().fromArray(own, 7))
    .premultiply(floatMatrix(skeleton, local, skeleton.parents[bone]));
}

export const floatPosition = (skeleton: Skeleton, local: Pose, bone: number) =>
  new Vector3().setFromMatrixPosition(floatMatrix(skeleton, local, bone));
