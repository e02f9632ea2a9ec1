import { contentHash } from '../../base/state/hash.ts';
import { requireFields } from '../../base/support/checks.ts';
import { show } from '../../base/support/errors.ts';
import { mapValues } from '../../base/support/map-values.ts';
import type { Actor } from '../actor/actor.ts';
import { respawnActor, teleportActor } from '../actor/create.ts';
import type { ActorKind } from '../actor/kind-types.ts';
import { requireStage, type Stage } from '../collision/stage.ts';
import { stageAt } from '../collision/stage-view.ts';

import { compileNavigation } from '../navigation/path-finder.ts';

import { compileCombatRules, hashedCombatRules } from './combat-rules.ts';
import { newDealtHit } from './scene/dealt-hit.ts';

import { createLevelState } from './scene/level-state.ts';
import { overlap, type Queried, raycast } from './scene/queries.ts';
import { actorKind, indexOfId, newActor, newProjectile, type Registry } from './scene/registry.ts';
import { type MutableWorldState, stepWorld } from './step.ts';
import type { CharacterOf, World, WorldDefinition, WorldState } from './world-types.ts';

function compileRegistry(definition: WorldDefinition<Record<string, ActorKind>, unknown>): Registry {
  requireFields('a world', definition, [
    'stage',
    'actors',
    'projectiles',
    'sockets',
    'pathBudget',
    'onEnter',
    'onLeave',
    'onFall',
    'onCrush',
    'onCue',
    'aim',
    'blocks',
    'onHit',
    'hits',
    'plane',
    'canGrab',
    'onGrab',
  ]);
  if (typeof definition.actors !== 'object')
    throw new TypeError('a world needs its kinds of actor: { actors: { fighter } }');
  const {
    stage = { solids: [{ type: 'floor' }] },
    actors,
    sockets = {},
    onEnter,
    onLeave,
    onFall,
    onCrush,
    onCue,
    aim,
    blocks,
    onHit,
    canGrab,
    onGrab,
  } = definition;
  const compiledStage = requireStage(stage);
  return {
    stage: compiledStage,
    navigation: compileNavigation(compiledStage, definition.pathBudget),
    actors: mapValues(actors, (kind, name) => {
      if (kind?.parts) return kind;
      throw new TypeError(`the kind of actor ${show(name)} must come from defineActor, not be ${show(kind)}`);
    }),
    ...compileCombatRules(definition, actors),
    sockets: mapValues(sockets, (socket, name) => {
      if (typeof socket === 'function') return socket;
      throw new TypeError(`the socket ${show(name)} must be a function, not ${show(socket)}`);
    }),
    hooks: { onEnter, onLeave, onFall, onCrush, onCue, aim, blocks, onHit, canGrab, onGrab },
  };
}

function requireWorldState(state: WorldState): MutableWorldState {
  if (typeof state?.nextId === 'number') return state as MutableWorldState;
  throw new TypeError(`the world needs the state that its create() returned, not ${show(state)}`);
}

function removeFrom(list: { readonly id: number }[], id: number): boolean {
  const index = indexOfId(list, id);
  if (index >= 0) list.splice(index, 1);
  return index >= 0;
}

function sharedRate(actors: Registry['actors']): number | undefined {
  const [first, ...others] = Object.keys(actors);
  const mismatched = others.find((name) => actors[name].rig.rate !== actors[first].rig.rate);
  if (mismatched === undefined) return actors[first]?.rig.rate;
  throw new Error(
    `the rigs of ${show(first)} and ${show(mismatched)} have different rates; make both at the game's rate`,
  );
}

function createWorld(registry: Registry): World {
  const { stage, navigation, actors, projectiles, sockets } = registry;
  const partsOf = (actor: Actor): ActorKind['parts'] => actorKind(registry, actor.kind).parts;
  const stageOf = (state: WorldState): Stage => stageAt(stage, requireWorldState(state).platforms);
  const queried = (state: WorldState): Queried => ({ registry, stage: stageOf(state), actors: state.actors });
  return {
    hash: contentHash([
      stage.hash,
      mapValues(actors, ({ hash }) => hash),
      projectiles,
      mapValues(sockets, ({ settings }) => settings),
      ...(navigation ? [navigation.budget] : []),
      ...hashedCombatRules(registry),
    ]),
    rate: sharedRate(actors),
    stage,
    actors,
    projectiles,
    navigation: navigation?.mesh ?? null,
    stageAt: stageOf,
    create: () => ({ actors: [], projectiles: [], nextId: 1, ...createLevelState(stage) }),
    step(state, inputs, context) {
      if (!Array.isArray(inputs) || typeof context?.frame !== 'number')
        throw new TypeError(
          "world.step needs the world's state, and then the inputs and the context of the game's step",
        );
      stepWorld(registry, requireWorldState(state), inputs, context);
    },
    spawn(state, kind, options) {
      const mutable = requireWorldState(state);
      const actor = newActor(registry, stageOf(state), mutable.nextId, kind, options);
      mutable.nextId++;
      mutable.actors.push(actor);
      return actor;
    },
    launch(state, kind, options) {
      const mutable = requireWorldState(state);
      const projectile = newProjectile(registry, stageOf(state), mutable.nextId, kind, options);
      mutable.nextId++;
      mutable.projectiles.push(projectile);
      return projectile;
    },
    remove: (state, id) =>
      removeFrom(requireWorldState(state).actors, id) || removeFrom(requireWorldState(state).projectiles, id),
    find(state, id) {
      const index = indexOfId(state.actors, id);
      return index < 0 ? undefined : state.actors[index];
    },
    raycast: (state, from, to, options) => raycast(queried(state), from, to, options)[0],
    raycastAll: (state, from, to, options) => raycast(queried(state), from, to, options, true),
    overlap: (state, centre, radius, filter) => overlap(queried(state), centre, radius, filter),
    dealHit(state, name, target, options) {
      const mutable = requireWorldState(state);
      const hit = newDealtHit(registry, name, target, options);
      if (mutable.dealtHits) mutable.dealtHits.push(hit);
      else mutable.dealtHits = [hit];
    },
    kindOf: (actor) => actorKind(registry, actor.kind),
    teleport: (actor, position, yaw = actor.yaw) => teleportActor(partsOf(actor), stage.solids, actor, position, yaw),
    respawn: (actor, options = {}) => respawnActor(partsOf(actor), stage.solids, actor, options),
  };
}

/** Checks and compiles a world: a stage, the kinds of actor and projectile that can be in it, and a game's hooks. */
export function defineWorld<Kinds extends Readonly<Record<string, ActorKind>>, Input = unknown>(
  definition: WorldDefinition<Kinds, Input>,
): World<CharacterOf<Kinds>, Input> {
  // Inside, characters and inputs are only handed on, so their types are dropped here and put back on the result.
  const registry = compileRegistry(definition as unknown as WorldDefinition<Record<string, ActorKind>, unknown>);
  return Object.freeze(createWorld(registry)) as World<CharacterOf<Kinds>, Input>;
}
