import type { Mesh } from '../mesh/mesh.ts';
import { lowestOf, maskOf, slotsIn } from '../mesh/slots.ts';
import type { MessageOf } from '../protocol/messages.ts';
import { OPEN_KEY } from '../protocol/seal.ts';
import type { Station } from '../station.ts';

/** Tells each dropped player that the match goes on without it, in case its link has come back. */
export function sendProbes<State, Input>(station: Station<State, Input>, mesh: Mesh<State, Input>): void {
  const { seats, token, epoch, members } = mesh.roster;
  mesh.departed &= ~members;
  const absent = maskOf(seats, (seat) => !seat.token && seat.key) & ~mesh.departed;
  for (const [id, key] of new Map(slotsIn(absent).map((slot) => [seats[slot].id, seats[slot].key])))
    station.send(id, { kind: 'probe', key, token, epoch, members }, OPEN_KEY);
}

/**
 * Whether this peer should leave its group for the one that sent a probe. Of two groups, the smaller joins the larger;
 * of equal ones, the one that had not noticed the split, or else the one without the lowest slot.
 */
export function yieldsTo<State, Input>(
  { roster }: Mesh<State, Input>,
  from: string,
  probe: MessageOf<'probe'>,
): boolean {
  const link = roster.linkTo(from);
  // From a fellow player, a probe is either news of being dropped, or left over from before a reunion.
  if (link && (link.token !== probe.token || probe.epoch <= roster.epoch)) return false;
  const held = maskOf(roster.seats, (seat) => seat.key) & ~roster.own;
  const theirs = probe.members & held & ~(link ? 0 : roster.members);
  const ours = roster.members & ~theirs;
  const lead = slotsIn(theirs).length - slotsIn(ours).length;
  if (lead > 0 || (lead === 0 && (link !== undefined || lowestOf(theirs) < lowestOf(ours)))) return true;
  if (link) roster.exclude(link.mask);
  return false;
}
