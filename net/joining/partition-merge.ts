import { hashValue } from '../../core/base/state/hash.ts';
import { slotsOf } from '../mesh/link.ts';
import type { Roster } from '../mesh/roster.ts';
import { lowestOf, maskOf, slotsIn } from '../mesh/slots.ts';
import type { Probe } from './probes.ts';

/** A group's players, as a probe lists them. */
export function describeGroup<State, Input>(roster: Roster<State, Input>): Pick<Probe, 'members' | 'heard'> {
  const { seats, memberSlots, ownSlots, links, context } = roster;
  return {
    members: seats.map(({ id }, slot) => (memberSlots & (1 << slot) ? hashValue(id) || 1 : 0)),
    heard: ownSlots | slotsOf(links.filter((link) => !link.isDown(context.now))),
  };
}

/**
 * Whether the group that sent a probe is the one to stay. Of two groups, the smaller joins the larger; of equal ones,
 * the one that had not noticed the split, or else the one without the lowest slot.
 */
export function isOutranked<State, Input>(
  roster: Roster<State, Input>,
  from: string,
  { members, heard }: Probe,
): boolean {
  const own = describeGroup(roster);
  const hadNoticed = !roster.linkTo(from);
  const shared = maskOf(own.members, (hash, slot) => hash && hash === members[slot]) & ~roster.ownSlots;
  // A player that both sides list counts for the one that hears it. If that is not clear, it counts for neither, unless
  // this side's list is out of date.
  const ourShare = shared & own.heard & ~heard;
  const theirShare = hadNoticed ? shared & heard & ~own.heard : shared & ~ourShare;
  const ours = (roster.memberSlots & ~shared) | ourShare;
  const theirs = (maskOf(members, (hash) => hash) & ~shared) | theirShare;
  const lead = slotsIn(theirs).length - slotsIn(ours).length;
  if (lead !== 0 || !hadNoticed) return lead >= 0;
  const [lowest] = slotsIn(theirs);
  return lowestOf(theirs) === lowestOf(ours)
    ? members[lowest] < own.members[lowest]
    : lowestOf(theirs) < lowestOf(ours);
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
