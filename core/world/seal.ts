import { isDraft } from 'immer';
import type { Actor } from '../actor/actor.ts';

function hasDraftWithin(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (isDraft(value)) return true;
  for (const key in value) if (hasDraftWithin((value as Record<string, unknown>)[key])) return true;
  return false;
}

/** Whether game code has moved a draft into an actor. It is written out in full, since it runs for every actor. */
function holdsDraft(actor: Actor): boolean {
  if (isDraft(actor) || isDraft(actor.position) || isDraft(actor.velocity) || isDraft(actor.desiredMove)) return true;
  if (isDraft(actor.worn) || isDraft(actor.memory) || isDraft(actor.actions) || actor.actions.some(isDraft))
    return true;
  if (isDraft(actor.graph) || isDraft(actor.ik) || isDraft(actor.struck) || isDraft(actor.pastInput)) return true;
  return hasDraftWithin(actor.character) || hasDraftWithin(actor.fading);
}

/**
 * On finishing, immer searches all that was assigned for drafts, which would take as long as the step itself. It skips
 * what is frozen. So once the game's step has returned, this searches more quickly, and freezes a list that is clean.
 */
export function sealActors(actors: readonly Actor[]): void {
  // Backward, since the last actors are the ones still in the processor's cache.
  for (let i = actors.length - 1; i >= 0; i--) if (holdsDraft(actors[i])) return;
  Object.freeze(actors);
}
