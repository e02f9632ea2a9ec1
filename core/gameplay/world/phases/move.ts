import type { Fx } from '../../../base/math/scalar.ts';
import { defineEvent } from '../../../simulation/game/events.ts';
import type { MutableActor } from '../../actor/actor.ts';
import type { Scene } from '../scene/scene.ts';
import { ActorMover } from './actor-mover.ts';
import { carryVictims } from './holds.ts';
import { PlatformMover } from './move-platforms.ts';
import { pushActors } from './push-actors.ts';

/** Emitted for each audio key that an actor's clips cross. `actor` is its id, and the offsets are in frames. */
export const actorSound = /* @__PURE__ */ defineEvent<{
  actor: number;
  stream: string;
  startOffset: Fx;
  endOffset: Fx;
}>('actorSound');

/** Spends a frame of hit-stop, in which actions don't age. */
function spendHitStop(actor: MutableActor, frame: number): void {
  if (actor.hitStop > 0) actor.hitStop--;
  for (const action of actor.actions) if (action.expires > frame) action.expires++;
}

/**
 * Moves the platforms, animates and moves each actor, pushes apart those that overlap, and reports the cues that their
 * clips crossed.
 */
export function move(scene: Scene): void {
  const { actors, parts, frozen } = scene;
  const { bodies } = scene.scratch;
  const mover = new ActorMover(scene);
  const platforms =
    scene.level && scene.stage.parts.platforms.length > 0 ? new PlatformMover(scene, scene.level) : undefined;
  platforms?.moveAll();
  bodies.clear();
  for (let i = 0; i < actors.length; i++) {
    if (frozen[i]) spendHitStop(actors[i], scene.frame);
    else mover.advance(actors[i], parts[i], platforms?.driftOf(actors[i])?.velocity);
    bodies.addPath(scene.startOf(i).position, actors[i].position, parts[i].capsule.radius);
  }
  pushActors(scene, bodies);
  platforms?.handOverSpeed();
  if (scene.registry.hasGrabs) carryVictims(scene);
  scene.invalidateNeighbours();
  for (const { cue, actor } of mover.cues) {
    if (cue.type === 'audio') {
      scene.emit(actorSound, {
        actor: actor.id,
        stream: cue.stream,
        startOffset: cue.startOffset,
        endOffset: cue.endOffset,
      });
    }
    scene.registry.hooks.onCue?.(cue, actor, scene);
  }
}
