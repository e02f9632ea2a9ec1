import { hashValue } from '../../core/base/state/hash.ts';
import type { Roster } from '../mesh/roster.ts';
import { lowestOf, maskOf, slotsIn } from '../mesh/slots.ts';
import { OPEN_KEY } from '../protocol/constants.ts';
import type { MessageOf } from '../protocol/messages.ts';

/** Tells a player that the match goes on without it, in case its link has come back. `key` is the hash of its key. */
export function sendProbe<State, Input>(roster: Roster<State, Input>, to: string, key: number): void {
  const { context, token, epoch } = roster;
  const reply = hashValue(roster.ownKey);
  context.send(to, { kind: 'probe', key, reply, token, epoch, members: roster.memberSlots }, OPEN_KEY);
}

/**
 * Whether this peer should leave its group for the one that sent a probe. Of two groups, the smaller joins the larger;
 * of equal ones, the one that had not noticed the split, or else the one without the lowest slot.
 */
export function yieldsTo<State, Input>(roster: Roster<State, Input>, from: string, probe: MessageOf<'probe'>): boolean {
  const link = roster.linkTo(from);
  // From a fellow player, a probe is either news of being dropped, or left over from before a merge.
  if (link && (link.token !== probe.token || probe.epoch <= roster.epoch)) return false;
  const theirs =
    probe.members & maskOf(roster.seats, (seat) => seat.key) & ~(link ? roster.ownSlots : roster.memberSlots);
  const ours = roster.memberSlots & ~theirs;
  const lead = slotsIn(theirs).length - slotsIn(ours).length;
  if (lead > 0 || (lead === 0 && (link || lowestOf(theirs) < lowestOf(ours)))) return true;
  if (link) roster.exclude(link.mask);
  return false;
}

/** After this peer has joined another group, tells listeners how its players differ from the former group's. */
export function announceMerge<State, Input>(former: Roster<State, Input>, roster: Roster<State, Input>): void {
  const { events, timeline } = roster.context;
  const { frame } = timeline.confirmed;
  for (const link of [...former.links, ...former.leavers]) {
    if (!roster.linkTo(link.id)) events.post('dropped', { ...link.notice(), frame, reason: 'timeout' });
    else if (link.interrupted) events.post('resumed', link.notice());
  }
  for (const link of roster.links) if (!former.linkTo(link.id)) events.post('joined', { ...link.notice(), frame });
}
