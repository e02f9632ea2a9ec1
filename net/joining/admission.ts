// A player's answers to those who ask for a seat.

import type { Mesh } from '../mesh/mesh.ts';
import type { Roster } from '../mesh/roster.ts';
import { lowestOf, maskOf } from '../mesh/slots.ts';
import type { MessageOf, Verdict } from '../protocol/messages.ts';
import { HEAD_START_MS, HEAD_START_TRIPS, MAX_HEAD_START_FRAMES } from '../tuning/intervals.ts';
import { LOWEST_SPEED } from '../tuning/limits.ts';
import type { Applicant } from './join-server.ts';

/**
 * Judges a hello that asks for slots. A peer that is accepted may follow the match until it is ready. Undefined means
 * that there is no answer yet.
 */
export function considerPlayer<State, Input>(roster: Roster<State, Input>, applicant: Applicant): Verdict | undefined {
  const { role } = applicant.greeting;
  if (!roster.started) return role === 'claim' && roster.linkTo(applicant.id) ? 'start' : undefined;
  if (keepsSeatWarm(roster, applicant)) return 'accepted';
  const slots = findSlots(roster, applicant);
  if (typeof slots !== 'number') return slots;
  // The old holder of a claimed key has most likely reloaded, and the match need not wait for it to time out.
  if (role === 'claim') roster.exclude(slots);
  return 'accepted';
}

/** Puts a peer that has caught up to the other players. It is `seated` once they have agreed. */
export function seatPlayer<State, Input>(
  { roster, agreement }: Mesh<State, Input>,
  applicant: Applicant,
  ready: MessageOf<'ready'>,
): Verdict | undefined {
  if (keepsSeatWarm(roster, applicant)) return 'seated';
  const slots = findSlots(roster, applicant);
  if (typeof slots !== 'number') return slots;
  const { id, nonce, greeting } = applicant;
  if (slots & roster.memberSlots || roster.linkTo(id) || wouldHoldMatchUp(roster, ready)) return undefined;
  const { options, timeline } = roster.context;
  const tripMs = Math.max(ready.roundTripMs, ...roster.links.map((link) => link.meter.roundTripMs));
  const headStart = Math.ceil(((HEAD_START_MS + HEAD_START_TRIPS * tripMs) * options.game.rate) / 1000);
  agreement.propose(
    roster.seats.map((_, slot) => (slots & (1 << slot) ? { id, key: greeting.key, nonce } : undefined)),
    timeline.present.frame + Math.min(headStart, MAX_HEAD_START_FRAMES),
  );
  return undefined;
}

/** Whether the applicant is seated already. If so it is not silent, though it can't play before it has its welcome. */
function keepsSeatWarm<State, Input>(roster: Roster<State, Input>, { id, nonce }: Applicant): boolean {
  const link = roster.linkTo(id);
  if (!link || roster.seats[link.slot].nonce !== nonce) return false;
  link.heardAt = roster.context.now;
  return true;
}

/** The slots that the applicant may have, or a refusal, or undefined if that is not clear yet. */
function findSlots<State, Input>(
  roster: Roster<State, Input>,
  { id, greeting }: Applicant,
): number | Verdict | undefined {
  const { seats, context, links } = roster;
  const { role, key } = greeting;
  if (key === '') return 'key';
  const kept = maskOf(seats, (seat) => seat.key === key);
  // A seat under its id, but not under its key, is one that the players have yet to give up on.
  if ([...links, ...roster.leavers].some((link) => link.id === id && link.mask !== kept)) return undefined;
  if (kept & roster.ownSlots) return role === 'claim' && links.length > 0 ? undefined : 'key';
  const holder = links.find((link) => link.mask & kept);
  if (holder && role !== 'claim') return holder.id === id || holder.isDown(context.now) ? undefined : 'key';
  // A player that was expected at the start, and whose key never came, is known by its id.
  const own = kept || maskOf(seats, (seat) => !seat.token && seat.id === id && (seat.nonce === 0 || seat.key === ''));
  if (own) return own;
  if (role === 'claim' || (role === 'return' && seats.some((seat) => seat.id === id))) return 'key';
  const open = maskOf(seats, (seat) => !seat.token && seat.key === '' && seat.nonce === 0);
  const wanted = greeting.slots || lowestOf(open);
  if (wanted === 0 || wanted & ~open) return 'full';
  return context.options.admit && !context.options.admit(id, 'player') ? 'denied' : wanted;
}

/** Whether the joiner's link is so slow that it would be dropped again, as the only one to hold the match up. */
function wouldHoldMatchUp<State, Input>({ links, context }: Roster<State, Input>, ready: MessageOf<'ready'>): boolean {
  const tripFrames = (ready.roundTripMs * context.options.game.rate) / 1000;
  // Two peers can play as many frames in a round trip as their delays and windows add up to, and one more each.
  const speed = (context.slackFrames + ready.slackFrames + 2) / tripFrames;
  const othersAreNear = links.length > 0 && links.every((link) => link.meter.oneWayFrames <= context.slackFrames + 1);
  return speed < LOWEST_SPEED && othersAreNear;
}
