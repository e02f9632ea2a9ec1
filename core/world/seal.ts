import { isDraft } from 'immer';
import type { Actor, OwnedActor } from '../actor/actor.ts';
import type { Vec3 } from '../math/types.ts';

// This runs once the game's step has returned, so nothing can change the actors any more.

type Fields = Record<string, unknown>;

function hasDraftWithin(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (isDraft(value)) return true;
  for (const key in value) if (hasDraftWithin((value as Fields)[key])) return true;
  return false;
}

/** Whether game code has moved a draft into an actor. */
function holdsDraft(actor: Actor, old: Actor): boolean {
  return (
    (actor.position !== old.position && isDraft(actor.position)) ||
    (actor.velocity !== old.velocity && isDraft(actor.velocity)) ||
    (actor.desiredMove !== old.desiredMove && isDraft(actor.desiredMove)) ||
    (actor.memory !== old.memory && isDraft(actor.memory)) ||
    (actor.struck !== old.struck && isDraft(actor.struck)) ||
    (actor.ik !== old.ik && isDraft(actor.ik)) ||
    (actor.worn !== old.worn && isDraft(actor.worn)) ||
    (actor.actions !== old.actions && (isDraft(actor.actions) || actor.actions.some(isDraft))) ||
    isDraft(actor.graph) ||
    isDraft(actor.pastInput) ||
    hasDraftWithin(actor.character) ||
    hasDraftWithin(actor.fading)
  );
}

function sameVector(a: Vec3, b: Vec3): boolean {
  return a.x === b.x && a.y === b.y && a.z === b.z;
}

function sameList(a: readonly unknown[], b: readonly unknown[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Swaps the copies that came through unchanged for their originals, so that snapshots share them, as drafts would. */
function shareUnchanged(actor: OwnedActor, old: Actor): void {
  if (sameVector(actor.position, old.position)) actor.position = old.position;
  if (sameVector(actor.velocity, old.velocity)) actor.velocity = old.velocity;
  if (sameVector(actor.desiredMove, old.desiredMove)) actor.desiredMove = old.desiredMove;
  if (sameList(actor.memory, old.memory)) actor.memory = old.memory;
  if (sameList(actor.struck, old.struck)) actor.struck = old.struck;
  if (sameList(actor.ik, old.ik)) actor.ik = old.ik;
  if (actor.actions.length === 0 && old.actions.length === 0) actor.actions = old.actions;
}

/**
 * On finishing, immer searches all that was assigned for drafts, which would take as long as the step itself. It skips
 * what is frozen. So this searches the actors more quickly, and freezes their list if it is clean.
 */
export function sealActors(actors: readonly Actor[], before: readonly Actor[]): void {
  for (let i = 0; i < actors.length; i++) {
    const actor = actors[i];
    const old = i < before.length && before[i].id === actor.id ? before[i] : undefined;
    if (isDraft(actor) || (!old && hasDraftWithin(actor))) return;
    if (!old) continue;
    shareUnchanged(actor, old);
    if (holdsDraft(actor, old)) return;
  }
  Object.freeze(actors);
}
