import { Matrix4, Quaternion, Vector3 } from 'three';
import type { Pose, Skeleton } from 'tickback';

const vectorAt = (pose: Pose, at: number) => new Vector3().fromArray(pose, at).divideScalar(65536);

export const floatRotation = (pose: Pose, bone: number) => new Quaternion().fromArray(pose, bone * 10 + 3).normalize();

const own = new Matrix4();

/** A bone's matrix in skeleton space, from a local pose, by three.js's floating-point maths. */
export function floatMatrix(skeleton: Skeleton, local: Pose, bone: number): Matrix4 {
  const matrix = new Matrix4();
  for (let at = bone; at >= 0; at = skeleton.parents[at]) {
    matrix.premultiply(own.compose(vectorAt(local, at * 10), floatRotation(local, at), vectorAt(local, at * 10 + 7)));
  }
  return matrix;
}

export const floatPosition = (skeleton: Skeleton, local: Pose, bone: number) =>
  new Vector3().setFromMatrixPosition(floatMatrix(skeleton, local, bone));
