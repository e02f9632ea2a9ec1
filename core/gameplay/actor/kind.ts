import type { CompiledIkStack } from '../../animation/ik/stack/stack.ts';
import type { Rig } from '../../animation/rig/rig.ts';
import { blendValues } from '../../animation/rig/values.ts';
import * as transform from '../../base/math/transform.ts';
import { contentHash } from '../../base/state/hash.ts';
import { undraft } from '../../base/state/plain.ts';
import { requireFields, requireReal } from '../../base/support/checks.ts';
import { show } from '../../base/support/errors.ts';
import { Pool } from '../../base/support/pool.ts';
import { compileCapsule } from '../collision/capsule.ts';
import { compileCombatShapes } from '../combat/combat-shapes.ts';
import type { MovementPackage } from '../movement/package.ts';
import type { Character } from './character.ts';
import type { ActorDefinition, ActorKind } from './kind-types.ts';
import { compileMovementGraph } from './movement-graph.ts';
import { type ActorParts, movementGraphOf, wear } from './parts.ts';
import { describeShapes } from './place-shapes.ts';
import { ActorPoser, writePlacement } from './pose.ts';
import { TrackReader } from './track-reader.ts';
import { compileWearable } from './wardrobe.ts';

const FIELDS: readonly (keyof ActorDefinition<unknown>)[] = [
  'movement',
  'capsule',
  'mass',
  'ik',
  'character',
  'hurtboxes',
  'hitboxes',
  'attacks',
  'blockAngle',
  'reactionFade',
  'wardrobe',
  'reach',
];

/** The clips of several graphs can be blended if their rigs have the same bones, tracks and rate. */
function layoutOf({ skeleton, tracks, channels, rate }: Rig): string {
  return contentHash([skeleton.hash, tracks, channels, rate]);
}

function sharedRig(packages: readonly MovementPackage[]): Rig {
  const { rig } = packages[0].graph;
  for (const [index, { name, graph }] of packages.entries()) {
    if (packages.findIndex((other) => other.name === name) !== index)
      throw new Error(`two movement packages are named ${show(name)}; give one another name`);
    if (graph.rig !== rig && layoutOf(graph.rig) !== layoutOf(rig))
      throw new Error(
        `the graph of movement package ${show(name)} is of another rig than the first; use one rig for all`,
      );
  }
  return rig;
}

function compileParts<C>(definition: ActorDefinition<C>, character: Character<C>): ActorParts {
  const { movement, ik = null, mass = 1, reactionFade = 2 } = definition;
  if (!Array.isArray(movement) || movement.length === 0)
    throw new TypeError('an actor needs a list of movement packages, such as [groundMovement({ graph })]');
  const movementGraphs = movement.map(compileMovementGraph);
  const rig = sharedRig(movement);
  if (ik && ik.skeleton?.hash !== rig.skeleton.hash)
    throw new Error("the actor's IK stack is not for its skeleton; pass rig.skeleton to defineIkStack");
  if (typeof character.create !== 'function') throw new TypeError('a character needs a function named create');
  const capsule = compileCapsule("the actor's capsule", definition.capsule ?? {});
  const items = Object.entries(definition.wardrobe ?? {}).map(([name, item]) =>
    compileWearable(rig.skeleton, name, item),
  );
  const combatShapes = compileCombatShapes(
    movementGraphs.map(({ graph }) => graph.rig),
    capsule,
    items,
    definition,
  );
  const parts: ActorParts = {
    rig,
    ik: ik as CompiledIkStack | null,
    character,
    capsule,
    mass: requireReal("the actor's mass", mass, 0),
    packages: [...movement],
    movementGraphs,
    reactionFade: requireReal("the actor's reaction fade", reactionFade, 0),
    trackReader: new TrackReader(rig, Object.keys(combatShapes.attacks), combatShapes.hurtboxNames),
    combatShapes,
    wardrobe: Object.fromEntries(items.map((item) => [item.name, item])),
    posers: new Pool(() => new ActorPoser(parts)),
  };
  return parts;
}

/** Replays store this hash, which covers the names of the fields of `capsule` and `combatShapes` too. */
function hashOf({
  ik,
  character,
  capsule,
  mass,
  packages,
  movementGraphs,
  reactionFade,
  combatShapes,
  wardrobe,
}: ActorParts): string {
  const movement = movementGraphs.map(({ name, graph, fade, index }) => [
    name,
    graph.hash,
    fade,
    packages[index].settings,
  ]);
  const items = Object.values(wardrobe).map(({ name, slot }) => [name, slot]);
  return contentHash([movement, ik?.hash, character.settings, capsule, mass, reactionFade, combatShapes, items]);
}

/** Checks and compiles a kind of actor, for a world's `actors`. */
export function defineActor<C = null>(definition: ActorDefinition<C>): ActorKind<C> {
  requireFields('an actor', definition, FIELDS);
  const character = definition.character ?? { create: () => null as C };
  const parts = compileParts(definition, character);
  const { rig, ik, capsule, wardrobe, posers } = parts;
  const kind: ActorKind<C> = {
    hash: hashOf(parts),
    rig,
    ik,
    character,
    capsule,
    wardrobe,
    parts,
    wear: (actor, item) => wear(parts, actor, item),
    graphOf: (actor) => movementGraphOf(parts, actor.movement).graph,
    pose(actor, local, model) {
      const poser = posers.acquire();
      poser.pose(undraft(actor), rig.skeleton.allBones, local, model);
      posers.release(poser);
    },
    values(actor, values) {
      const poser = posers.acquire();
      blendValues(rig, poser.layersOf(undraft(actor)), values);
      posers.release(poser);
    },
    placement: (actor) => writePlacement(actor, transform.of()),
    shapes: (actor) => describeShapes(parts, undraft(actor)),
  };
  return Object.freeze(kind);
}
