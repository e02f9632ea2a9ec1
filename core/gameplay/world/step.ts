import { isDraft, isModified, original } from 'immer';
import { type Fx, ZERO } from '../../base/math/scalar.ts';
import * as vec3 from '../../base/math/vec3.ts';
import { defineEvent } from '../../simulation/game/events.ts';
import type { StepContext } from '../../simulation/game/game.ts';
import type { Actor, MutableActor } from '../actor/actor.ts';
import { advanceIk } from '../actor/pose.ts';
import { Grid } from '../collision/grid.ts';
import type { Projectile } from '../combat/projectile.ts';
import { DraftList } from './draft-list.ts';
import { freezeAfterStep } from './freeze-actors.ts';
import { ActorMover } from './phases/actor-mover.ts';
import { HitDetector, isAttacking } from './phases/detect-hits.ts';
import { flyProjectiles } from './phases/fly-projectiles.ts';
import { pushActors } from './phases/push-actors.ts';
import { resolveHits } from './phases/resolve-hits.ts';
import { type Registry, socketNamed } from './scene/registry.ts';
import { Scene } from './scene/scene.ts';

/** A world's state, as the engine's own systems see it. */
export type MutableWorldState = { actors: Actor[]; projectiles: Projectile[]; nextId: number };

/** Emitted for each audio key that an actor's clips cross. `actor` is its id, and the offsets are in frames. */
export const actorSound = /* @__PURE__ */ defineEvent<{
  actor: number;
  stream: string;
  startOffset: Fx;
  endOffset: Fx;
}>('actorSound');

/** Where each actor's capsule, and its hurtboxes, may have been in this frame. */
const bodies = /* @__PURE__ */ new Grid();
const targets = /* @__PURE__ */ new Grid();

/** Starts a socket with nothing left over from the last one. */
function plugIn(actor: MutableActor, scene: Scene): void {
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

function control(scene: Scene): void {
  const { actors, parts, registry, frozen } = scene;
  for (let i = 0; i < actors.length; i++) {
    const actor = actors[i];
    if (actor.socket !== actor.memorySocket || actor.player !== actor.memoryPlayer) plugIn(actor, scene);
    if (actor.socket !== null) socketNamed(registry, actor.socket)(actor, scene);
  }
  for (let i = 0; i < actors.length; i++)
    if (!frozen[i]) parts[i].character.update?.(actors[i].character, actors[i], scene);
}

/** Spends a frame of hit-stop, in which actions don't age. */
function spendHitStop(actor: MutableActor, frame: number): void {
  if (actor.hitStop > 0) actor.hitStop--;
  for (const action of actor.actions) if (action.expires > frame) action.expires++;
}

function move(scene: Scene): void {
  const { actors, parts, frozen } = scene;
  const mover = new ActorMover(scene);
  bodies.clear();
  for (let i = 0; i < actors.length; i++) {
    if (frozen[i]) spendHitStop(actors[i], scene.frame);
    else mover.advance(actors[i], parts[i]);
    bodies.addPath(scene.startOf(i).position, actors[i].position, parts[i].capsule.radius);
  }
  pushActors(scene, bodies);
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
    scene.registry.hooks.onCue?.(cue, actor, scene);
  }
}

function aim(scene: Scene): void {
  const { actors, frozen } = scene;
  const { hooks } = scene.registry;
  if (hooks.aim) for (let i = 0; i < actors.length; i++) if (!frozen[i]) hooks.aim(actors[i], scene);
}

/** Advances the IK stacks, and then finds and applies the hits. */
function fight(scene: Scene): void {
  const { actors, parts, frozen, projectiles } = scene;
  const attackers: number[] = [];
  const invulnerable: Actor[] = [];
  targets.clear();
  // A large crowd does not fit the processor's cache, so one pass over it does all that it can.
  for (let i = 0; i < actors.length; i++) {
    const actor = actors[i];
    targets.addPath(scene.startOf(i).position, actor.position, parts[i].combatShapes.hurtboxes.reach);
    if (frozen[i]) continue;
    advanceIk(parts[i], actor, scene.stage);
    if (isAttacking(scene, i)) attackers.push(i);
    if (actor.invulnerable > 0) invulnerable.push(actor);
  }
  const detector = attackers.length + projectiles.length > 0 ? new HitDetector(scene, targets) : undefined;
  for (const attacker of attackers) detector?.attack(attacker);
  if (detector && projectiles.length > 0) flyProjectiles(scene, detector);
  for (const actor of invulnerable) actor.invulnerable--;
  if (detector && detector.contacts.length > 0) resolveHits(scene, detector.contacts);
}

function projectileList(state: MutableWorldState, past: MutableWorldState | undefined): DraftList<Projectile> {
  return new DraftList(state, 'projectiles', past?.projectiles);
}

/** One frame of a world. Each phase runs for every actor before the next starts, so that none gains by its place. */
export function stepWorld(
  registry: Registry,
  state: MutableWorldState,
  inputs: readonly unknown[],
  context: StepContext,
): void {
  const past = isDraft(state) ? original(state) : undefined;
  const untouched = past && !isModified(state) ? past : undefined;
  const actors = new DraftList<Actor>(state, 'actors', past?.actors);
  // Looking into a draft is slow, and most steps have no projectiles. Then their list waits until one is launched.
  let projectiles = untouched?.projectiles.length === 0 ? undefined : projectileList(state, past);
  const scene = new Scene(registry, context, inputs, {
    actors: actors.before,
    projectiles: projectiles?.before ?? [],
    nextId: (untouched ?? state).nextId,
  });
  control(scene);
  move(scene);
  aim(scene);
  fight(scene);
  scene.forgetNeighbours();
  const stepped = scene.withChanges<Actor>(scene.actors, scene.spawned);
  if (actors.writeBack(stepped)) {
    state.actors = stepped;
    freezeAfterStep(state, stepped, context);
  }
  const flying = scene.withChanges(scene.projectiles, scene.launched);
  if (flying.length > 0) projectiles ??= projectileList(state, past);
  if (projectiles?.writeBack(flying)) state.projectiles = flying;
  if (scene.spawned.length + scene.launched.length > 0) state.nextId = scene.nextId;
}
