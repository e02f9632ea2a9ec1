import { ZERO } from '../../../base/math/scalar.ts';
import * as vec3 from '../../../base/math/vec3.ts';
import type { MutableActor } from '../../actor/actor.ts';
import { socketNamed } from '../scene/registry.ts';
import type { Scene } from '../scene/scene.ts';

/** Hands an actor to its new socket or player, and clears what the previous one left. */
function attachSocket(actor: MutableActor, scene: Scene): void {
  if (actor.socket !== null || actor.memorySocket !== null) {
    actor.desiredMove = vec3.zero();
    actor.desiredTurn = ZERO;
  }
  if (actor.memorySocket !== null) socketNamed(scene.registry, actor.memorySocket).unplug?.(actor, scene);
  actor.memorySocket = actor.socket;
  actor.memoryPlayer = actor.player;
  actor.memory = [];
  actor.pastInput = null;
}

/** Runs each actor's control socket, and then each character's `update`. */
export function control(scene: Scene): void {
  const { actors, parts, registry, frozen } = scene;
  for (let i = 0; i < actors.length; i++) {
    const actor = actors[i];
    if (actor.socket !== actor.memorySocket || actor.player !== actor.memoryPlayer) attachSocket(actor, scene);
    if (actor.socket !== null) socketNamed(registry, actor.socket)(actor, scene);
  }
  for (let i = 0; i < actors.length; i++)
    if (!frozen[i]) parts[i].character.update?.(actors[i].character, actors[i], scene);
}
