import type { Actor, OwnedActor } from '../actor/actor.ts';
import { layersOf, placementOf, scratch } from '../actor/pose.ts';
import { HitDetector, isAttacking } from '../combat/detect.ts';
import { flyProjectiles } from '../combat/flight.ts';
import type { Projectile } from '../combat/projectile.ts';
import { resolveHits } from '../combat/resolve.ts';
import { AFTER_STEP, type Deferring } from '../game/advance.ts';
import { defineEvent } from '../game/events.ts';
import type { StepContext } from '../game/game.ts';
import { type Fx, ZERO } from '../math/scalar.ts';
import type { Transform } from '../math/types.ts';
import * as vec3 from '../math/vec3.ts';
import { blendPose } from '../rig/blend-pose.ts';
import { Checkout } from './checkout.ts';
import { type Contents, socketNamed } from './contents.ts';
import { ActorMover } from './move-actor.ts';
import { pushActors } from './push.ts';
import { Scene } from './scene.ts';
import { sealActors } from './seal.ts';
import type { WorldState } from './world-types.ts';

/** Emitted for each audio key that an actor's clips cross. `actor` is its id, and the offsets are in frames. */
export const actorSound = /* @__PURE__ */ defineEvent<{
  actor: number;
  stream: string;
  startOffset: Fx;
  endOffset: Fx;
}>('actorSound');

/** Starts a socket with nothing left over from the last one. */
function plugIn(actor: OwnedActor, scene: Scene): void {
  if (actor.memorySocket !== null) {
    actor.desiredMove = vec3.zero();
    actor.desiredTurn = ZERO;
    socketNamed(scene.contents, actor.memorySocket).unplug?.(actor, scene);
  }
  actor.memorySocket = actor.socket;
  actor.memoryPlayer = actor.player;
  actor.memory = [];
  actor.pastInput = null;
}

function control(scene: Scene): void {
  const { actors, parts, contents, frozen } = scene;
  for (let i = 0; i < actors.length; i++) {
    const actor = actors[i];
    if (actor.socket !== actor.memorySocket || actor.player !== actor.memoryPlayer) plugIn(actor, scene);
    if (actor.socket !== null) socketNamed(contents, actor.socket)(actor, scene);
  }
  for (let i = 0; i < actors.length; i++)
    if (!frozen[i]) parts[i].character.update?.(actors[i].character, actors[i], scene);
}

/** Spends a frame of hit-stop, in which actions don't age. */
function waitOut(actor: OwnedActor, frame: number): void {
  if (actor.hitStop > 0) actor.hitStop--;
  for (const action of actor.actions) if (action.expires > frame) action.expires++;
}

function move(scene: Scene): void {
  const { actors, parts, frozen } = scene;
  const mover = new ActorMover(scene);
  for (let i = 0; i < actors.length; i++) {
    if (frozen[i]) waitOut(actors[i], scene.frame);
    else mover.advance(actors[i], parts[i]);
  }
  pushActors(scene);
  scene.forgetNeighbours();
  for (const { cue, actor } of mover.cues) {
    if (cue.type === 'audio') {
      scene.emit(actorSound, {
        actor: actor.id,
        stream: cue.stream,
        startOffset: cue.startOffset,
        endOffset: cue.endOffset,
      });
    }
    scene.contents.hooks.onCue?.(cue, actor, scene);
  }
}

function solveIk(scene: Scene): void {
  const { actors, parts, frozen } = scene;
  const { hooks } = scene.contents;
  if (hooks.aim) for (let i = 0; i < actors.length; i++) if (!frozen[i]) hooks.aim(actors[i], scene);
  const surroundings = { placement: undefined as Transform | undefined, ground: scene.stage, grounded: true };
  for (let i = 0; i < actors.length; i++) {
    const { ik, rig } = parts[i];
    if (ik === null || frozen[i]) continue;
    const actor = actors[i];
    const bones = ik.bonesToAdvance(actor.ik);
    if (bones.length > 0) blendPose(rig, layersOf(parts[i], actor), scratch.local, bones);
    surroundings.placement = placementOf(actor);
    surroundings.grounded = actor.grounded;
    ik.advance(actor.ik, scratch.local, scratch.model, surroundings);
  }
}

function fight(scene: Scene): void {
  const { actors, frozen } = scene;
  let detector = scene.projectiles.length > 0 ? new HitDetector(scene) : undefined;
  for (let i = 0; i < actors.length; i++) {
    if (!isAttacking(scene, i)) continue;
    detector ??= new HitDetector(scene);
    detector.attack(i);
  }
  if (detector && scene.projectiles.length > 0) flyProjectiles(scene, detector);
  for (let i = 0; i < actors.length; i++) if (actors[i].invulnerable > 0 && !frozen[i]) actors[i].invulnerable--;
  if (detector && detector.touches.length > 0) resolveHits(scene, detector.touches);
}

/** One frame of a world. Each phase runs for every actor before the next starts, so that none gains by its place. */
export function stepWorld(
  contents: Contents,
  state: WorldState,
  inputs: readonly unknown[],
  context: StepContext,
): void {
  const actors = new Checkout<Actor>(state, 'actors');
  const projectiles = new Checkout<Projectile>(state, 'projectiles');
  const { before } = actors;
  const scene = new Scene(contents, context, inputs, {
    actors: before,
    projectiles: projectiles.before,
    nextId: state.nextId,
  });
  control(scene);
  move(scene);
  solveIk(scene);
  fight(scene);
  scene.forgetNeighbours();
  const stepped = scene.settle<Actor>(scene.actors, scene.spawned);
  if (actors.checkIn(state, 'actors', stepped))
    (context as Deferring)[AFTER_STEP]?.push(() => sealActors(stepped, before));
  projectiles.checkIn(state, 'projectiles', scene.settle(scene.projectiles, scene.launched));
  if (scene.spawned.length + scene.launched.length > 0) (state as { nextId: number }).nextId = scene.nextId;
}
