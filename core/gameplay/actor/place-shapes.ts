import { POSE_STRIDE, type Pose } from '../../animation/skeleton/pose.ts';
import { boneSet } from '../../animation/skeleton/skeleton.ts';
import { type Fx, nearest } from '../../base/math/scalar.ts';
import type { Vec3 } from '../../base/math/types.ts';
import * as vec3 from '../../base/math/vec3.ts';
import { SWEPT_RADIUS, SWEPT_STRIDE } from '../collision/swept-capsules.ts';
import type { BoneShape } from '../combat/bone-shape.ts';
import type { ShapeGroup } from '../combat/combat-shapes.ts';
import type { Actor } from './actor.ts';
import { facing } from './facing.ts';
import type { ActorShape } from './kind-types.ts';
import { type ActorParts, heightOf, isDefeated, movementGraphOf } from './parts.ts';

/** Writes a point of a bone in world space. `facing` must be the actor's. */
function placePoint(model: Pose, bone: number, offset: Vec3, origin: Vec3, out: Float64Array, to: number): void {
  const at = bone * POSE_STRIDE;
  const qx = model[at + 3] / 65536;
  const qy = model[at + 4] / 65536;
  const qz = model[at + 5] / 65536;
  const qw = model[at + 6] / 65536;
  const ox = offset.x * (model[at + 7] / 65536);
  const oy = offset.y * (model[at + 8] / 65536);
  const oz = offset.z * (model[at + 9] / 65536);
  const tx = 2 * (qy * oz - qz * oy);
  const ty = 2 * (qz * ox - qx * oz);
  const tz = 2 * (qx * oy - qy * ox);
  const x = model[at] + (ox + qw * tx + (qy * tz - qz * ty));
  const z = model[at + 2] + (oz + qw * tz + (qx * ty - qy * tx));
  out[to] = origin.x + (x * facing.cos + z * facing.sin);
  out[to + 1] = origin.y + model[at + 1] + (oy + qw * ty + (qz * tx - qx * tz));
  out[to + 2] = origin.z + (z * facing.cos - x * facing.sin);
}

function placeCapsule(parts: ActorParts, actor: Actor, out: Float64Array, at: number, frameOffset: number): void {
  const { radius } = parts.capsule;
  const { x, y, z } = actor.position;
  const to = at + frameOffset;
  out[to] = out[to + 3] = x;
  out[to + 2] = out[to + 5] = z;
  out[to + 1] = y + radius;
  out[to + 4] = y + heightOf(parts, actor) - radius;
  out[at + SWEPT_RADIUS] = radius;
}

/**
 * Writes a group's shapes, or the actor's capsule if it has none, as swept capsules from `out[at]` on. `frameOffset`
 * says which ends to write: 0 for the previous frame's and `SWEPT_CURRENT` for this frame's.
 */
export function placeShapes(
  parts: ActorParts,
  actor: Actor,
  group: Pick<ShapeGroup, 'shapes' | 'bones'>,
  out: Float64Array,
  at: number,
  frameOffset: number,
): void {
  const { shapes } = group;
  if (shapes.length === 0) {
    placeCapsule(parts, actor, out, at, frameOffset);
    return;
  }
  const poser = parts.posers.acquire();
  poser.pose(actor, group.bones);
  facing.set(actor.yaw);
  for (let i = 0, to = at; i < shapes.length; i++, to += SWEPT_STRIDE) {
    const shape = shapes[i];
    placePoint(poser.model, shape.bone, shape.offset, actor.position, out, to + frameOffset);
    placePoint(poser.model, shape.endBone, shape.endOffset, actor.position, out, to + frameOffset + 3);
    out[to + SWEPT_RADIUS] = shape.radius;
  }
  parts.posers.release(poser);
}

/** Whether a hitbox is the actor's own, or of something that it wears. */
export function isCarried({ wardrobe }: ActorParts, actor: Actor, { item }: BoneShape): boolean {
  return item === null || actor.worn[wardrobe[item].slot] === item;
}

/** A bit for each hurtbox that can be hit now. */
export function hurtboxesOn(parts: ActorParts, actor: Actor): number {
  if (actor.invulnerable > 0 || isDefeated(parts, actor)) return 0;
  return parts.trackReader.hurtboxesOn(movementGraphOf(parts, actor.movement).graph, actor.graph);
}

export function pointAt(buffer: ArrayLike<number>, at: number): Vec3 {
  return vec3.of(
    nearest(buffer[at], 'a shape'),
    nearest(buffer[at + 1], 'a shape'),
    nearest(buffer[at + 2], 'a shape'),
  );
}

/** Where a bone is in the world, after IK. */
export function bonePosition(parts: ActorParts, actor: Actor, bone: number): Vec3 {
  // The sets are reused, because an IK stack caches its plans by the identity of the set.
  const sets = setsOfOneBone.get(parts) ?? [];
  setsOfOneBone.set(parts, sets);
  sets[bone] ??= boneSet(parts.rig.skeleton, [bone]);
  const poser = parts.posers.acquire();
  poser.pose(actor, sets[bone]);
  const local = pointAt(poser.model, bone * POSE_STRIDE);
  parts.posers.release(poser);
  return vec3.add(actor.position, facing.set(actor.yaw).toWorld(local, local));
}

const setsOfOneBone = /* @__PURE__ */ new WeakMap<ActorParts, Int32Array[]>();

/** Every shape of an actor, for debug views. */
export function describeShapes(parts: ActorParts, actor: Actor): ActorShape[] {
  const { hurtboxes, hurtboxNames, hitboxes, attacks } = parts.combatShapes;
  const buffer = new Float64Array(Math.max(hurtboxNames.length, hitboxes.shapes.length) * SWEPT_STRIDE);
  const read = (type: ActorShape['type'], name: string, index: number, active: boolean): ActorShape => {
    const at = index * SWEPT_STRIDE;
    return {
      type,
      name,
      a: pointAt(buffer, at),
      b: pointAt(buffer, at + 3),
      radius: buffer[at + SWEPT_RADIUS] as Fx,
      active,
    };
  };
  placeCapsule(parts, actor, buffer, 0, 0);
  const shapes = [read('capsule', 'capsule', 0, true)];
  const on = hurtboxesOn(parts, actor);
  placeShapes(parts, actor, hurtboxes, buffer, 0, 0);
  shapes.push(...hurtboxNames.map((name, index) => read('hurtbox', name, index, (on & (1 << index)) !== 0)));
  const active = Object.hasOwn(attacks, actor.attack) ? attacks[actor.attack].shapes : [];
  placeShapes(parts, actor, hitboxes, buffer, 0, 0);
  hitboxes.shapes.forEach((shape, index) => {
    if (isCarried(parts, actor, shape)) shapes.push(read('hitbox', shape.name, index, active.includes(shape)));
  });
  return shapes;
}
