import { addGraphLayers } from '../../animation/graph/graph.ts';
import type { CompiledIkStack } from '../../animation/ik/stack/stack.ts';
import type { IkGround } from '../../animation/ik/types.ts';
import { blendPose } from '../../animation/rig/blend-pose.ts';
import { Layers } from '../../animation/rig/layers.ts';
import { toModelSpace } from '../../animation/skeleton/model-space.ts';
import type { Pose } from '../../animation/skeleton/pose.ts';
import type { BoneSet } from '../../animation/skeleton/skeleton.ts';
import { createPose } from '../../animation/skeleton/skeleton.ts';
import { nearest } from '../../base/math/scalar.ts';
import { seriesCos, seriesSin } from '../../base/math/series.ts';
import * as transform from '../../base/math/transform.ts';
import type { Transform } from '../../base/math/types.ts';
import type { Actor } from './actor.ts';
import { weightInControl } from './movement-graph.ts';
import { type ActorParts, movementGraphOf } from './parts.ts';

/** Writes the transform from an actor's skeleton to the world. `out` must have no scale, and no tilt. */
export function writePlacement({ position, yaw }: Actor, out: Transform): Transform {
  out.position.x = position.x;
  out.position.y = position.y;
  out.position.z = position.z;
  out.rotation.y = nearest(seriesSin(yaw / 131072) * 65536, 'placement');
  out.rotation.w = nearest(seriesCos(yaw / 131072) * 65536, 'placement');
  return out;
}

/** Poses the actors of one kind, one at a time. It holds scratch space, so take it from `parts.posers`. */
export class ActorPoser {
  readonly local: Pose;
  readonly model: Pose;
  readonly #parts: ActorParts;
  readonly #layers = new Layers();
  readonly #ikScene = { placement: transform.of(), ground: undefined as IkGround | undefined, grounded: true };

  constructor(parts: ActorParts) {
    this.#parts = parts;
    this.local = createPose(parts.rig.skeleton);
    this.model = createPose(parts.rig.skeleton);
  }

  /** The clips of the graph in control and of those that fade out. The next call overwrites them. */
  layersOf(actor: Actor): Layers {
    const { fading } = actor;
    const parts = this.#parts;
    const layers = this.#layers;
    layers.clear();
    for (let i = 0; fading !== null && i < fading.length; i++) {
      addGraphLayers(movementGraphOf(parts, fading[i].movement).graph, fading[i].graph, layers, fading[i].weight);
    }
    addGraphLayers(movementGraphOf(parts, actor.movement).graph, actor.graph, layers, weightInControl(actor));
    return layers;
  }

  /** Writes the `wanted` bones after IK. Each comes out the same whichever others are wanted. */
  pose(actor: Actor, wanted: BoneSet, local: Pose = this.local, model: Pose = this.model): void {
    const { rig, ik } = this.#parts;
    const plan = ik?.planToApply(actor.ik, wanted);
    blendPose(rig, this.layersOf(actor), local, plan ? plan.bones : wanted);
    if (ik && plan) ik.applyWithPlan(plan, actor.ik, local, model, writePlacement(actor, this.#ikScene.placement));
    else toModelSpace(rig.skeleton, local, model, wanted);
  }

  /** Steps the actor's IK stack, posing only the bones that its springs and reports need. */
  advanceIk(ik: CompiledIkStack, actor: Actor, ground: IkGround): void {
    const ikScene = this.#ikScene;
    const plan = ik.planToAdvance(actor.ik);
    if (plan.bones.length > 0) blendPose(this.#parts.rig, this.layersOf(actor), this.local, plan.bones);
    writePlacement(actor, ikScene.placement);
    ikScene.ground = ground;
    ikScene.grounded = actor.grounded;
    ik.advanceWithPlan(plan, actor.ik, this.local, this.model, ikScene);
  }
}

export function advanceIk({ ik, posers }: ActorParts, actor: Actor, ground: IkGround): void {
  if (ik === null) return;
  const poser = posers.acquire();
  poser.advanceIk(ik, actor, ground);
  posers.release(poser);
}
