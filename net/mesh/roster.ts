import { hashValue } from '../../core/base/state/hash.ts';
import type { PeerContext } from '../peer/peer-context.ts';
import type { MessageOf, Seat } from '../protocol/messages.ts';
import { createLink, type Link, noticeOf } from './link.ts';
import { maskOf, slotsIn } from './slots.ts';

/** Who plays each slot, as all who play together have agreed, with a link to each of the others. */
export interface Roster<State, Input> {
  readonly context: PeerContext<State, Input>;
  /** The number of changes agreed so far. */
  epoch: number;
  readonly seats: Seat[];
  /** This peer's identity, and its slots. */
  readonly token: number;
  readonly own: number;
  /** The other players that go on. */
  links: readonly Link[];
  /** Those that this peer no longer listens to, and whose last frame is being agreed. */
  leavers: readonly Link[];
}

export function createRoster<State, Input>(
  context: PeerContext<State, Input>,
  seats: readonly Seat[],
  epoch: number,
  token: number,
): Roster<State, Input> {
  const own = maskOf(seats, (seat) => seat.token === token);
  const roster = { context, seats: [...seats], epoch, token, own, links: [], leavers: [] };
  linkNewcomers(roster);
  return roster;
}

/** The slots of these players. */
export function slotsOf(links: readonly Link[]): number {
  return links.reduce((mask, link) => mask | link.mask, 0);
}

/** The slots of all who go on. */
export function membersOf<State, Input>(roster: Roster<State, Input>): number {
  return roster.own | slotsOf(roster.links);
}

export function ownKey<State, Input>({ seats, own }: Roster<State, Input>): string {
  return seats[slotsIn(own)[0]].key;
}

export function linkTo<State, Input>(roster: Roster<State, Input>, id: string): Link | undefined {
  return roster.links.find((link) => link.id === id);
}

/** Stops listening to the players of these slots, for good. */
export function exclude<State, Input>(roster: Roster<State, Input>, mask: number): void {
  roster.leavers = [...roster.leavers, ...roster.links.filter((link) => link.mask & mask)];
  roster.links = roster.links.filter((link) => !(link.mask & mask));
}

/** Carries out an agreed change. */
export function applyDecision<State, Input>(
  roster: Roster<State, Input>,
  { epoch, leavers, ends, joiners, start }: MessageOf<'vote'>,
): void {
  const { seats, context } = roster;
  const { events, timeline } = context;
  for (const link of roster.leavers.filter((link) => link.mask & leavers)) {
    for (const slot of slotsIn(link.mask)) {
      // The seat is kept for its key. The id is kept to probe, unless the player said that it was leaving.
      seats[slot] = { ...seats[slot], token: 0, id: link.left ? '' : link.id };
      timeline.queues[slot].vacant = true;
    }
    events.post('dropped', { ...noticeOf(link), frame: ends[link.slot], reason: link.left ? 'left' : 'timeout' });
  }
  roster.leavers = roster.leavers.filter((link) => !(link.mask & leavers));
  const frame = Math.max(start, ...ends);
  joiners.forEach((joiner, slot) => {
    if (!joiner || start === 0 || seats[slot].token) return;
    // The token depends on the whole change, so that two groups that admit one joiner differently can't both reach it.
    seats[slot] = { ...joiner, token: hashValue([epoch, leavers, ends, start, joiners], joiner.nonce) || 1 };
    timeline.queues[slot].occupy(frame);
  });
  roster.epoch++;
  for (const link of linkNewcomers(roster)) events.post('joined', { ...noticeOf(link), frame });
}

function linkNewcomers<State, Input>(roster: Roster<State, Input>): Link[] {
  const { seats, context, links } = roster;
  seats.forEach(({ id, token }, slot) => {
    if (!token || (membersOf(roster) | slotsOf(roster.leavers)) & (1 << slot)) return;
    const mask = maskOf(seats, (seat) => seat.token === token);
    roster.links = [...roster.links, createLink(id, mask, token, context.options.game.rate, context.now)];
  });
  return roster.links.slice(links.length);
}
