import { isDraft, isModified, original } from 'immer';
import { clone } from '../../base/state/plain.ts';
import { Pool } from '../../base/support/pool.ts';
import type { StepContext } from '../../simulation/game/game.ts';
import type { Actor } from '../actor/actor.ts';
import type { Projectile } from '../combat/projectile.ts';
import { DraftList } from './draft-list.ts';
import { freezeAfterStep } from './freeze-actors.ts';
import { aim } from './phases/aim.ts';
import { control } from './phases/control.ts';
import { fight } from './phases/fight.ts';
import { checkHolds } from './phases/holds.ts';
import { move } from './phases/move.ts';
import { triggers } from './phases/triggers.ts';
import type { DealtHit } from './scene/dealt-hit.ts';
import { type LevelState, openLevel } from './scene/level-state.ts';
import type { Registry } from './scene/registry.ts';
import { Scene } from './scene/scene.ts';
import { StepScratch } from './scene/step-scratch.ts';

/** A world's state, as the engine's own systems see it. */
export type MutableWorldState = LevelState & {
  actors: Actor[];
  projectiles: Projectile[];
  nextId: number;
  /** What `world.dealHit` has left for the next step. It is there only while it has any. */
  dealtHits?: DealtHit[];
};

const scratches = /* @__PURE__ */ new Pool(() => new StepScratch());

function projectileList(state: MutableWorldState, past: MutableWorldState | undefined): DraftList<Projectile> {
  return new DraftList(state, 'projectiles', past?.projectiles);
}

/**
 * One frame of a world. Each phase runs for every actor before the next starts, so that none gains by its place in the
 * list.
 */
export function stepWorld(
  registry: Registry,
  state: MutableWorldState,
  inputs: readonly unknown[],
  context: StepContext,
): void {
  const past = isDraft(state) ? (original(state as object) as MutableWorldState) : undefined;
  const untouched = past && !isModified(state) ? past : undefined;
  const actors = new DraftList<Actor>(state, 'actors', past?.actors);
  // Reading a draft is slow and most steps have no projectiles, so an empty list is opened only when one is launched.
  let projectiles = untouched?.projectiles.length === 0 ? undefined : projectileList(state, past);
  const before = { actors: actors.before, projectiles: projectiles?.before ?? [], nextId: (untouched ?? state).nextId };
  const scratch = scratches.acquire();
  const level = openLevel(registry.stage, untouched ?? state);
  const scene = new Scene(registry, context, inputs, before, scratch, level);
  if ((untouched ?? state).dealtHits) {
    scene.dealt = clone(state.dealtHits);
    delete state.dealtHits;
  }
  control(scene);
  if (registry.hasGrabs) checkHolds(scene);
  move(scene);
  if (level) triggers(scene, level);
  aim(scene);
  fight(scene);
  scene.invalidateNeighbours();
  scratches.release(scratch);
  level?.writeBack(state);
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
