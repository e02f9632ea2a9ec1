import type { GLTF } from '@gltf-transform/core';
import { POSE_STRIDE, ROTATION } from '../core/animation/skeleton/pose.ts';
import type { Animation } from './file/animations.ts';
import { listOf } from './file/container.ts';
import { DEGREE, fromAxisAngle, multiply, type Quat, rotate, Y } from './file/geometry.ts';
import type { Hierarchy } from './file/hierarchy.ts';
import type { Sampler } from './file/sampler.ts';

/** The top nodes that hold something with no skin. They must be bones to turn, while a skin follows its joints. */
export function rigidTopNodes(json: GLTF.IGLTF): number[] {
  const nodes = listOf('"nodes"', json.nodes);
  const children = new Set(nodes.flatMap((node) => node.children ?? []));
  const isRigid = ({ mesh, skin, children }: GLTF.INode): boolean =>
    skin === undefined && (mesh ?? children) !== undefined;
  return [...nodes.keys()].filter((index) => !children.has(index) && isRigid(nodes[index]));
}

/** Turns positions or rotations. A spline's tangents turn as its values do. */
function turnValues(turn: Quat, values: ArrayLike<number>, width: number): Float64Array {
  const turned = Float64Array.from(values);
  for (let at = 0; at < turned.length; at += width) {
    const value = [...turned.subarray(at, at + width)];
    turned.set(width === 4 ? multiply(turn, value) : rotate(turn, value), at);
  }
  return turned;
}

/** A model and its clips turned about y. Only the bones with no parent change. */
export function turnModel(
  hierarchy: Hierarchy,
  animations: readonly Animation[],
  degrees: number,
): { hierarchy: Hierarchy; animations: Animation[] } {
  const turn = fromAxisAngle(Y, degrees * DEGREE);
  const { parents } = hierarchy;
  const rest = hierarchy.rest.slice();
  parents.forEach((parent, bone) => {
    if (parent >= 0) return;
    const at = bone * POSE_STRIDE;
    rest.set(turnValues(turn, rest.subarray(at, at + 3), 3), at);
    rest.set(turnValues(turn, rest.subarray(at + ROTATION, at + ROTATION + 4), 4), at + ROTATION);
  });
  const turnCurve = ([curve, sampler]: [number, Sampler]): [number, Sampler] => {
    const stays = parents[Math.floor(curve / 3)] >= 0 || curve % 3 === 2;
    return [curve, stays ? sampler : { ...sampler, values: turnValues(turn, sampler.values, sampler.width) }];
  };
  return {
    hierarchy: { ...hierarchy, rest },
    animations: animations.map((animation) => ({
      ...animation,
      curves: new Map([...animation.curves].map(turnCurve)),
    })),
  };
}
