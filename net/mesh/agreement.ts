import { assertValid } from '../../core/base/bytes/bits.ts';
import { hashValue } from '../../core/base/state/hash.ts';
import { decodeRun, encodeRun, framesPerPacket } from '../protocol/input-run.ts';
import type { Joiner, MessageOf } from '../protocol/messages.ts';
import { VOTE_INTERVAL_MS } from '../tuning/intervals.ts';
import { type Link, slotsOf } from './link.ts';
import type { Roster } from './roster.ts';
import { sendMessage } from './router.ts';
import { slotsIn } from './slots.ts';

type Vote = MessageOf<'vote'>;

/** A hash of what must be agreed. */
function hashVote({ epoch, leavers, ends, joiners, start }: Vote): number {
  return hashValue([epoch, leavers, ends, joiners, start]);
}

/**
 * Agrees on who leaves and joins, and on which frames, with no leader.
 *
 * A proposal only grows: leavers are added, the lowest nonce wins a slot, and the latest start wins. Players relay the
 * leavers' inputs until they hold the same amount, and decide once all who go on have voted alike. Two who decide
 * differently have each stopped listening to the other's side, so those who go on together never differ.
 */
export class Agreement<State, Input> {
  /** No frame from here on may be confirmed, since a proposal that this peer voted for would seat a joiner there. */
  confirmLimit = Infinity;
  readonly #roster: Roster<State, Input>;
  /** The hash of each player's last vote. */
  readonly #votes = new Map<Link, number>();
  /** The proposed joiners by slot, and their first frame, which is 0 if there are none. */
  #joiners: (Joiner | undefined)[] = [];
  #start = 0;
  #lastDecision: Vote | undefined;
  #votedAt = -Infinity;

  constructor(roster: Roster<State, Input>) {
    this.#roster = roster;
  }

  /** The players whose vote is missing or differs, or undefined if nothing is proposed. */
  dissenters(): Link[] | undefined {
    const { leavers, links } = this.#roster;
    if (leavers.length === 0 && this.#start === 0) return undefined;
    const own = hashVote(this.#ownVote());
    return links.filter((link) => this.#votes.get(link) !== own);
  }

  /** Adds a joiner for each slot that has one. A start that is proposed already stays, or it would never be agreed. */
  propose(joiners: Vote['joiners'], start: number): void {
    this.#merge(joiners, this.#start || start);
  }

  receiveVote(link: Link, vote: Vote): void {
    const roster = this.#roster;
    const { timeline, rejected } = roster.context;
    if (vote.epoch === this.#lastDecision?.epoch && !vote.decided) sendMessage(roster, link, this.#lastDecision);
    if (vote.epoch !== roster.epoch) return;
    const { length } = roster.seats;
    assertValid(vote.ends.length === length && vote.joiners.length === length && vote.start <= timeline.reach);
    if (!this.#isAllowed(vote) || (vote.decided && !this.#canFollow(vote))) {
      rejected.unauthorised++;
      return;
    }
    if (!vote.decided) roster.exclude(vote.leavers);
    for (const leaver of roster.leavers) leaver.saidGoodbye ||= (leaver.mask & vote.saidGoodbye) !== 0;
    if (vote.decided) {
      this.#decide(vote);
    } else {
      this.#merge(vote.joiners, vote.start);
      this.#votes.set(link, hashVote(vote));
      for (const slot of slotsIn(vote.leavers & roster.leaverSlots)) this.#relay(link, slot, vote.ends[slot]);
    }
  }

  /** Takes one player's word for another's inputs, which is allowed only for a leaver's. */
  receiveRelay({ epoch, slot, start, inputs }: MessageOf<'relay'>): void {
    const roster = this.#roster;
    const { timeline, rejected } = roster.context;
    if (epoch < roster.epoch) return;
    if (epoch > roster.epoch || !(roster.leaverSlots & (1 << slot))) rejected.unauthorised++;
    else timeline.queues[slot].extend(start, decodeRun(timeline.layout, inputs), timeline.reach);
  }

  update(): void {
    const roster = this.#roster;
    const { now } = roster.context;
    const dissenters = this.dissenters();
    if (!dissenters) return;
    const interval = Math.max(VOTE_INTERVAL_MS, ...roster.links.map((link) => link.congestion.gapMs));
    if (dissenters.length > 0 && now - this.#votedAt < interval) return;
    this.#votedAt = now;
    const vote = { ...this.#ownVote(), decided: dissenters.length === 0 };
    for (const link of roster.links) sendMessage(roster, link, vote);
    if (vote.decided) this.#decide(vote);
  }

  #ownVote(leavers: number = this.#roster.leaverSlots): Vote {
    const { epoch, context } = this.#roster;
    const ends = context.timeline.queues.map((queue, slot) => (leavers & (1 << slot) ? queue.end : 0));
    const joiners = ends.map((_, slot) => this.#joiners[slot]);
    const saidGoodbye = slotsOf(this.#roster.leavers.filter((link) => link.saidGoodbye));
    return { kind: 'vote', epoch, decided: false, leavers, saidGoodbye, ends, joiners, start: this.#start };
  }

  #merge(joiners: Vote['joiners'], start: number): void {
    if (start === 0) return;
    joiners.forEach((joiner, slot) => {
      if (joiner && joiner.nonce < (this.#joiners[slot]?.nonce ?? Infinity)) this.#joiners[slot] = joiner;
    });
    this.#start = Math.max(this.#start, start, this.#roster.context.timeline.confirmed.frame);
    this.confirmLimit = Math.min(this.confirmLimit, this.#start);
  }

  /** A vote must leave this peer in, and may seat a joiner only where the seat is free, and is open or the joiner's. */
  #isAllowed({ leavers, joiners }: Vote): boolean {
    const { seats, ownSlots } = this.#roster;
    const mayTake = (joiner: Joiner | undefined, slot: number): boolean => {
      if (!joiner) return true;
      const { id, key, nonce, token } = seats[slot];
      const isFree = !token || (leavers & (1 << slot)) !== 0;
      // Only some may have learnt the key of a player whose handshake was cut short.
      return isFree && (nonce === 0 || key === '' || key === joiner.key || id === joiner.id);
    };
    return !(leavers & ownSlots) && joiners.every(mayTake);
  }

  /** A true decision is one that this peer voted for, so it takes back nothing that was confirmed. */
  #canFollow(decision: Vote): boolean {
    const holdsSame = hashValue(decision.ends) === hashValue(this.#ownVote(decision.leavers).ends);
    const startsInTime = decision.start === 0 || decision.start >= this.confirmLimit;
    return holdsSame && startsInTime && !(decision.leavers & ~this.#roster.leaverSlots);
  }

  #decide(decision: Vote): void {
    this.#roster.apply(decision);
    this.#lastDecision = decision;
    this.#joiners = [];
    this.#start = 0;
    this.confirmLimit = Infinity;
    this.#votes.clear();
  }

  /** Sends a player the inputs of a leaver that it lacks. */
  #relay(link: Link, slot: number, start: number): void {
    const roster = this.#roster;
    const { queues, oldest } = roster.context.timeline;
    const queue = queues[slot];
    // One that has just joined has no inputs from before its snapshot.
    if (start >= queue.end || start < oldest) return;
    const inputs = encodeRun(queue, start, Math.min(queue.end, start + framesPerPacket(queue.layout, 1)));
    sendMessage(roster, link, { kind: 'relay', epoch: roster.epoch, slot, start, inputs });
  }
}
