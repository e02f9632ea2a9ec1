import * as quat from '../../base/math/quat.ts';
import type { Real } from '../../base/math/scalar.ts';
import * as transform from '../../base/math/transform.ts';
import type { Triple, Vec3 } from '../../base/math/types.ts';
import * as vec3 from '../../base/math/vec3.ts';
import { contentHash } from '../../base/state/hash.ts';
import { requireInteger } from '../../base/support/checks.ts';
import { show, suggest } from '../../base/support/errors.ts';
import { POSE_STRIDE, type Pose, readBone, writeBone } from './pose.ts';

/** A bone, by name or by index. A name that repeats means its first bone. */
export type BoneRef = string | number;

/** Bone indices in rising order, with every ancestor of each: the bones to compute. */
export type BoneSet = Int32Array;

/** Bones as parallel arrays, parents before children. Never change one. */
export interface Skeleton {
  readonly names: readonly string[];
  /** The index of each bone's parent, or -1. */
  readonly parents: Int32Array;
  /** The local pose with no animation. */
  readonly rest: Pose;
  readonly allBones: BoneSet;
  readonly hash: string;
}

/** One bone at rest, relative to its parent, in ordinary numbers. */
export interface BoneDefinition {
  readonly name: string;
  /** An earlier bone. Left out for a root. */
  readonly parent?: BoneRef;
  readonly position?: Triple;
  /** A quaternion: x, y, z, w. */
  readonly rotation?: readonly [Real, Real, Real, Real];
  readonly scale?: Triple;
}

export function skeletonFromArrays(names: readonly string[], parents: Int32Array, rest: Pose): Skeleton {
  const allBones = Int32Array.from(names, (_, bone) => bone);
  return Object.freeze({ names, parents, rest, allBones, hash: contentHash([names, parents, rest]) });
}

function checkPart(what: string, parts: readonly number[] | undefined, size: number): void {
  const fits = (part: number): boolean => typeof part === 'number' && Math.abs(part) < 32768;
  if (parts === undefined || (Array.isArray(parts) && parts.length === size && parts.every(fits))) return;
  throw new RangeError(`${what} must be an array of ${size} ordinary numbers, each under 32768 in size`);
}

/** Builds a skeleton by hand. List parents before their children. */
export function defineSkeleton(bones: readonly BoneDefinition[]): Skeleton {
  const names: string[] = [];
  const parents = new Int32Array(bones.length);
  const rest = new Int32Array(bones.length * POSE_STRIDE);
  bones.forEach(({ name, parent, position, rotation, scale }, bone) => {
    if (typeof name !== 'string') throw new TypeError(`the name of bone ${bone} must be a string, not ${show(name)}`);
    checkPart(`the position of bone ${show(name)}`, position, 3);
    checkPart(`the rotation of bone ${show(name)}`, rotation, 4);
    checkPart(`the scale of bone ${show(name)}`, scale, 3);
    parents[bone] =
      parent === undefined
        ? -1
        : boneIndex({ names }, parent, `the parent of ${show(name)}, which must come before it`);
    writeBone(
      rest,
      bone,
      transform.of(
        position && vec3.from(...position),
        rotation && quat.from(...rotation),
        scale && vec3.from(...scale),
      ),
    );
    names.push(name);
  });
  return skeletonFromArrays(names, parents, rest);
}

/** The index of a bone. `purpose` says in the error what the bone was wanted for. */
export function boneIndex({ names }: Pick<Skeleton, 'names'>, bone: BoneRef, purpose?: string): number {
  const index = typeof bone === 'string' ? names.indexOf(bone) : bone;
  if (names[index] !== undefined) return index;
  const wanted = purpose ? ` for ${purpose}` : '';
  if (typeof bone !== 'string') return requireInteger(`the bone index${wanted}`, bone, 0, names.length - 1);
  throw new Error(`the skeleton has no bone ${show(bone)}${wanted}${suggest(bone, names)}`);
}

/**
 * The way that a bone points at rest, as a unit vector in its own space: toward its children or, with none, straight
 * on from its parent. +y if neither gives a direction.
 */
export function boneForward(skeleton: Skeleton, bone: BoneRef): Vec3 {
  const { parents, rest, allBones } = skeleton;
  const index = boneIndex(skeleton, bone, 'its forward direction');
  const toChildren = [...allBones]
    .filter((child) => parents[child] === index)
    .reduce((sum, child) => vec3.add(sum, readBone(rest, child).position), vec3.zero());
  const parent = transform.relative(readBone(rest, index), transform.of()).position;
  const onward = parents[index] < 0 ? vec3.zero() : vec3.sub(vec3.zero(), parent);
  return vec3.normalize([toChildren, onward].find(({ x, y, z }) => (x | y | z) !== 0) ?? vec3.from(0, 1, 0));
}

/** These bones and their ancestors, so that a pose can skip the rest. */
export function boneSet(skeleton: Skeleton, bones: Iterable<BoneRef>): BoneSet {
  const wanted = new Uint8Array(skeleton.names.length);
  for (const bone of bones) for (let at = boneIndex(skeleton, bone); at >= 0; at = skeleton.parents[at]) wanted[at] = 1;
  return skeleton.allBones.filter((bone) => wanted[bone] === 1);
}

/** A new pose buffer, filled with the local rest pose. */
export function createPose(skeleton: Skeleton): Pose {
  return skeleton.rest.slice();
}
