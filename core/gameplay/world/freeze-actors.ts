import { isDraft } from 'immer';
import { AFTER_STEP, type Deferring } from '../../simulation/game/advance.ts';
import type { StepContext } from '../../simulation/game/game.ts';
import type { Actor } from '../actor/actor.ts';

/**
 * With up to this many actors at the root of the state, freezing on every step costs more than the search that it
 * saves.
 */
const MAX_UNFROZEN = 4;

function hasDraftWithin(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (isDraft(value)) return true;
  for (const key in value) if (hasDraftWithin((value as Record<string, unknown>)[key])) return true;
  return false;
}

/** Whether game code has moved a draft into an actor. Each field is written out for speed. */
function holdsDraft(actor: Actor): boolean {
  if (isDraft(actor) || isDraft(actor.position) || isDraft(actor.velocity) || isDraft(actor.desiredMove)) return true;
  if (isDraft(actor.worn) || isDraft(actor.memory) || isDraft(actor.actions) || actor.actions.some(isDraft))
    return true;
  if (isDraft(actor.graph) || isDraft(actor.ik) || isDraft(actor.struck) || isDraft(actor.pastInput)) return true;
  if (isDraft(actor.combo) || isDraft(actor.hold)) return true;
  return hasDraftWithin(actor.character) || hasDraftWithin(actor.fading);
}

/**
 * When a step ends, immer searches every assigned value for drafts, which would take as long as the step itself. It
 * skips frozen objects. So this makes a quicker search of its own, and freezes the list if it holds no draft.
 */
function freezeActors(actors: readonly Actor[]): void {
  // Search backward, since the last actors are the ones still in the processor's cache.
  for (let i = actors.length - 1; i >= 0; i--) if (holdsDraft(actors[i])) return;
  Object.freeze(actors);
}

/** Freezes a world's new list of actors when the step ends. Immer makes no search if only the root was drafted. */
export function freezeAfterStep(state: object, actors: readonly Actor[], context: StepContext): void {
  (context as Deferring)[AFTER_STEP]?.push((root) => {
    if (state !== root || actors.length > MAX_UNFROZEN) freezeActors(actors);
  });
}
