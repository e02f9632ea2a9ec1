import { hashValue } from '../../core/base/state/hash.ts';
import { noticeOf } from '../mesh/link.ts';
import { exclude, linkTo, membersOf, ownKey, type Roster } from '../mesh/roster.ts';
import { lowestOf, maskOf, slotsIn } from '../mesh/slots.ts';
import { OPEN_KEY } from '../protocol/constants.ts';
import type { MessageOf } from '../protocol/messages.ts';

/** Tells a player that the match goes on without it, in case its link has come back. `key` is the hash of its key. */
export function sendProbe<State, Input>(roster: Roster<State, Input>, to: string, key: number): void {
  const { context, token, epoch } = roster;
  const reply = hashValue(ownKey(roster));
  context.send(to, { kind: 'probe', key, reply, token, epoch, members: membersOf(roster) }, OPEN_KEY);
}

/**
 * Whether this peer should leave its group for the one that sent a probe. Of two groups, the smaller joins the larger;
 * of equal ones, the one that had not noticed the split, or else the one without the lowest slot.
 */
export function yieldsTo<State, Input>(roster: Roster<State, Input>, from: string, probe: MessageOf<'probe'>): boolean {
  const link = linkTo(roster, from);
  // From a fellow player, a probe is either news of being dropped, or left over from before a reunion.
  if (link && (link.token !== probe.token || probe.epoch <= roster.epoch)) return false;
  const theirs = probe.members & maskOf(roster.seats, (seat) => seat.key) & ~(link ? roster.own : membersOf(roster));
  const ours = membersOf(roster) & ~theirs;
  const lead = slotsIn(theirs).length - slotsIn(ours).length;
  if (lead > 0 || (lead === 0 && (link || lowestOf(theirs) < lowestOf(ours)))) return true;
  if (link) exclude(roster, link.mask);
  return false;
}

/** After a return to another group, tells listeners who is there now, in the words that they know. */
export function announceMerge<State, Input>(former: Roster<State, Input>, roster: Roster<State, Input>): void {
  const { events, timeline } = roster.context;
  const { frame } = timeline.confirmed;
  for (const link of [...former.links, ...former.leavers]) {
    if (!linkTo(roster, link.id)) events.post('dropped', { ...noticeOf(link), frame, reason: 'timeout' });
    else if (link.interrupted) events.post('resumed', noticeOf(link));
  }
  for (const link of roster.links) if (!linkTo(former, link.id)) events.post('joined', { ...noticeOf(link), frame });
}
