import type { CompiledIkStack } from '../../animation/ik/stack/stack.ts';
import type { Rig } from '../../animation/rig/rig.ts';
import { add, type Fx } from '../../base/math/scalar.ts';
import type { Vec3 } from '../../base/math/types.ts';
import { show, suggest } from '../../base/support/errors.ts';
import type { Pool } from '../../base/support/pool.ts';
import type { Capsule } from '../collision/capsule.ts';
import type { CombatShapes } from '../combat/combat-shapes.ts';
import type { MovementPackage } from '../movement/package.ts';
import type { Actor } from './actor.ts';
import type { Character } from './character.ts';
import type { MovementGraph } from './movement-graph.ts';
import type { ActorPoser } from './pose.ts';
import type { TrackReader } from './track-reader.ts';
import type { Wearable } from './wardrobe.ts';

/** A kind of actor, as the engine's systems read it. */
export interface ActorParts {
  readonly rig: Rig;
  readonly ik: CompiledIkStack | null;
  readonly character: Character<unknown>;
  readonly capsule: Capsule;
  readonly mass: Fx;
  readonly packages: readonly MovementPackage[];
  /** One for each package. */
  readonly movementGraphs: readonly MovementGraph[];
  readonly reactionFade: Fx;
  readonly trackReader: TrackReader;
  readonly combatShapes: CombatShapes;
  readonly wardrobe: Readonly<Record<string, Wearable>>;
  readonly posers: Pool<ActorPoser>;
}

/** A table's entry, or an error that starts with `missing` and suggests a name. */
export function lookUp<T>(table: Readonly<Record<string, T>>, name: string, missing: string): T {
  if (Object.hasOwn(table, name)) return table[name];
  throw new Error(`${missing} ${show(name)}${suggest(String(name), Object.keys(table))}`);
}

export function movementGraphOf({ movementGraphs, packages }: ActorParts, name: string): MovementGraph {
  for (let i = 0; i < movementGraphs.length; i++) if (movementGraphs[i].name === name) return movementGraphs[i];
  const names = packages.map((movement) => movement.name);
  throw new Error(`the actor has no movement package ${show(name)}${suggest(String(name), names)}`);
}

export function isDefeated({ character }: ActorParts, actor: Actor): boolean {
  return character.isDefeated?.(actor.character) === true;
}

export function heightOf({ capsule }: ActorParts, actor: Actor): Fx {
  return actor.crouching ? capsule.crouchHeight : capsule.height;
}

export function wear({ wardrobe }: ActorParts, actor: Actor, item: string): void {
  actor.worn[lookUp(wardrobe, item, 'the wardrobe has no item').slot] = item;
}

/** The middle of an actor's capsule. */
export function middleOf(parts: ActorParts, actor: Actor): Vec3 {
  const { x, y, z } = actor.position;
  return { x, y: add(y, (heightOf(parts, actor) >> 1) as Fx), z };
}
