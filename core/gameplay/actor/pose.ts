import { addGraphLayers } from '../../animation/graph/graph.ts';
import type { IkGround } from '../../animation/ik/types.ts';
import { blendPose } from '../../animation/rig/blend-pose.ts';
import { Layers } from '../../animation/rig/layers.ts';
import { toModelSpace } from '../../animation/skeleton/model-space.ts';
import type { Pose } from '../../animation/skeleton/pose.ts';
import type { BoneSet } from '../../animation/skeleton/skeleton.ts';
import { nearest } from '../../base/math/scalar.ts';
import { seriesCos, seriesSin } from '../../base/math/series.ts';
import * as transform from '../../base/math/transform.ts';
import type { Transform } from '../../base/math/types.ts';
import type { Actor } from './actor.ts';
import { weightInControl } from './movement-graph.ts';
import { type ActorParts, movementGraphOf } from './parts.ts';

const layers = /* @__PURE__ */ new Layers();
const placement = /* @__PURE__ */ transform.of();
const surroundings = { placement, ground: undefined as IkGround | undefined, grounded: true };

/** Scratch poses, shared by every actor. Nothing in them outlives the call that fills them. */
export const scratch: { local: Pose; model: Pose } = {
  local: /* @__PURE__ */ new Int32Array(0),
  model: /* @__PURE__ */ new Int32Array(0),
};

/** Makes the scratch poses large enough for a kind of actor. */
export function reserveScratch(length: number): void {
  if (scratch.local.length >= length) return;
  scratch.local = new Int32Array(length);
  scratch.model = new Int32Array(length);
}

/** From the actor's skeleton to the world. The next call overwrites it. */
export function placementOf({ position, yaw }: Actor): Transform {
  placement.position.x = position.x;
  placement.position.y = position.y;
  placement.position.z = position.z;
  placement.rotation.y = nearest(seriesSin(yaw / 131072) * 65536, 'placement');
  placement.rotation.w = nearest(seriesCos(yaw / 131072) * 65536, 'placement');
  return placement;
}

/** The clips of the graph in control and of those that fade out. The next call overwrites them. */
export function layersOf(parts: ActorParts, actor: Actor): Layers {
  const { fading } = actor;
  layers.clear();
  for (let i = 0; fading !== null && i < fading.length; i++) {
    addGraphLayers(movementGraphOf(parts, fading[i].movement).graph, fading[i].graph, layers, fading[i].weight);
  }
  addGraphLayers(movementGraphOf(parts, actor.movement).graph, actor.graph, layers, weightInControl(actor));
  return layers;
}

/** Writes the `wanted` bones after IK. Each comes out the same whichever others are wanted. */
export function poseActor(parts: ActorParts, actor: Actor, wanted: BoneSet, local: Pose, model: Pose): void {
  const { rig, ik } = parts;
  const plan = ik?.planToApply(actor.ik, wanted);
  blendPose(rig, layersOf(parts, actor), local, plan ? plan.bones : wanted);
  if (ik && plan) ik.applyBy(plan, actor.ik, local, model, placementOf(actor));
  else toModelSpace(rig.skeleton, local, model, wanted);
}

/** Steps the actor's IK stack, posing only the bones that its springs and reports need. */
export function advanceIk(parts: ActorParts, actor: Actor, ground: IkGround): void {
  const { rig, ik } = parts;
  if (ik === null) return;
  const plan = ik.planToAdvance(actor.ik);
  if (plan.bones.length > 0) blendPose(rig, layersOf(parts, actor), scratch.local, plan.bones);
  surroundings.placement = placementOf(actor);
  surroundings.ground = ground;
  surroundings.grounded = actor.grounded;
  ik.advanceBy(plan, actor.ik, scratch.local, scratch.model, surroundings);
}
