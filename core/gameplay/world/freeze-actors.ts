import { isDraft } from 'immer';
import { AFTER_STEP, type Deferring } from '../../simulation/game/advance.ts';
import type { StepContext } from '../../simulation/game/game.ts';
import type { Actor } from '../actor/actor.ts';

/** Up to this many actors in the root of a state, a search by immer is too short to insure against on every step. */
const FEW = 4;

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
function freezeActors(actors: readonly Actor[]): void {
  // Backward, since the last actors are the ones still in the processor's cache.
  for (let i = actors.length - 1; i >= 0; i--) if (holdsDraft(actors[i])) return;
  Object.freeze(actors);
}

/** Has a world's new list sealed when the step ends. Immer searches nothing if only the root was drafted. */
export function freezeAfterStep(state: object, actors: readonly Actor[], context: StepContext): void {
  (context as Deferring)[AFTER_STEP]?.push((root) => {
    if (state !== root || actors.length > FEW) freezeActors(actors);
  });
}
