import { assertValid } from '../../core/base/bytes/bits.ts';
import { hashValue } from '../../core/base/state/hash.ts';
import { decodeRun, encodeRun, framesPerPacket } from '../protocol/input-run.ts';
import type { Joiner, MessageOf } from '../protocol/messages.ts';
import { REACH_FRAMES } from '../timeline/input-queue.ts';
import { VOTE_INTERVAL_MS } from '../tuning/intervals.ts';
import type { Link } from './link.ts';
import { applyDecision, exclude, type Roster, slotsOf } from './roster.ts';
import { sendMessage } from './router.ts';
import { slotsIn } from './slots.ts';

type Vote = MessageOf<'vote'>;

/**
 * Agrees on who leaves and joins, and on which frames, with no leader.
 *
 * A proposal only grows: leavers are added, the lowest nonce wins a slot, and the latest start wins. Players relay the
 * leavers' inputs until they hold the same amount, and decide once all who go on have voted alike. Two who decide
 * differently have each stopped listening to the other's side, so those who go on together never differ.
 */
export interface Agreement {
  /** No frame from here on may be confirmed, since a proposal that this peer voted for would seat a joiner there. */
  limit(): number;
  /** The players whose vote is missing or differs, or undefined if nothing is proposed. */
  dissenters(): Link[] | undefined;
  /** Adds a joiner for each slot that has one. A start that is proposed already stays, or it would never be agreed. */
  propose(joiners: Vote['joiners'], start: number): void;
  receive(link: Link, vote: Vote): void;
  update(): void;
}

export function createAgreement<State, Input>(roster: Roster<State, Input>): Agreement {
  const { context } = roster;
  const votes = new Map<Link, number>();
  let joiners: (Joiner | undefined)[] = [];
  let start = 0;
  let limit = Infinity;
  let lastDecision: Vote | undefined;
  let sentAt = -Infinity;

  function ownVote(leavers = slotsOf(roster.leavers)): Vote {
    const ends = context.timeline.queues.map((queue, slot) => (leavers & (1 << slot) ? queue.end : 0));
    const { epoch } = roster;
    return { kind: 'vote', epoch, decided: false, leavers, ends, joiners: ends.map((_, slot) => joiners[slot]), start };
  }

  function dissenters(): Link[] | undefined {
    if (roster.leavers.length === 0 && start === 0) return undefined;
    const own = hashValue(ownVote());
    return roster.links.filter((link) => votes.get(link) !== own);
  }

  function merge(others: Vote['joiners'], otherStart: number): void {
    if (otherStart === 0) return;
    others.forEach((joiner, slot) => {
      if (joiner && joiner.nonce < (joiners[slot]?.nonce ?? Infinity)) joiners[slot] = joiner;
    });
    start = Math.max(start, otherStart, context.timeline.confirmed.frame);
    limit = Math.min(limit, start);
  }

  /** A true decision is one that this peer voted for, so it takes back nothing that was confirmed. */
  function canFollow(decision: Vote): boolean {
    const holdsSame = hashValue(decision.ends) === hashValue(ownVote(decision.leavers).ends);
    const startsInTime = decision.start === 0 || decision.start >= limit;
    return holdsSame && startsInTime && !(decision.leavers & ~slotsOf(roster.leavers));
  }

  function decide(decision: Vote): void {
    applyDecision(roster, decision);
    lastDecision = decision;
    joiners = [];
    start = 0;
    limit = Infinity;
    votes.clear();
  }

  return {
    limit: () => limit,
    dissenters,
    propose: (newcomers, from) => merge(newcomers, start || from),
    receive(link, vote) {
      if (vote.epoch === lastDecision?.epoch && !vote.decided) sendMessage(roster, link, lastDecision);
      if (vote.epoch !== roster.epoch) return;
      const { length } = roster.seats;
      assertValid(
        vote.ends.length === length && vote.joiners.length === length && vote.start <= context.timeline.reach,
      );
      if (!isLawful(roster, vote) || (vote.decided && !canFollow(vote))) {
        context.rejected.unauthorised++;
      } else if (vote.decided) {
        decide(vote);
      } else {
        exclude(roster, vote.leavers);
        merge(vote.joiners, vote.start);
        votes.set(link, hashValue(vote));
        for (const slot of slotsIn(vote.leavers & slotsOf(roster.leavers))) relay(roster, link, slot, vote.ends[slot]);
      }
    },
    update() {
      const missing = dissenters();
      if (!missing || (missing.length > 0 && context.now - sentAt < VOTE_INTERVAL_MS)) return;
      sentAt = context.now;
      const vote = { ...ownVote(), decided: missing.length === 0 };
      for (const link of roster.links) sendMessage(roster, link, vote);
      if (vote.decided) decide(vote);
    },
  };
}

/** It leaves this peer in, and seats joiners only where the seat is free, and is open or theirs. */
function isLawful<State, Input>({ seats, own }: Roster<State, Input>, { leavers, joiners }: Vote): boolean {
  const mayTake = (joiner: Joiner | undefined, slot: number): boolean => {
    const { token, key } = seats[slot];
    return !joiner || ((!token || (leavers & (1 << slot)) !== 0) && (key === '' || key === joiner.key));
  };
  return !(leavers & own) && joiners.every(mayTake);
}

/** Sends a player the inputs of a leaver that it lacks. */
function relay<State, Input>(roster: Roster<State, Input>, link: Link, slot: number, start: number): void {
  const queue = roster.context.timeline.queues[slot];
  if (start >= queue.end || start < queue.end - REACH_FRAMES) return;
  const inputs = encodeRun(queue, start, Math.min(queue.end, start + framesPerPacket(queue.layout, 1)));
  sendMessage(roster, link, { kind: 'relay', epoch: roster.epoch, slot, start, inputs });
}

/** Takes one player's word for another's inputs, which is allowed only for a leaver's. */
export function receiveRelay<State, Input>(
  roster: Roster<State, Input>,
  { epoch, slot, start, inputs }: MessageOf<'relay'>,
): void {
  const { timeline, rejected } = roster.context;
  if (epoch < roster.epoch) return;
  if (epoch > roster.epoch || !(slotsOf(roster.leavers) & (1 << slot))) rejected.unauthorised++;
  else timeline.queues[slot].extend(start, decodeRun(timeline.layout, inputs), timeline.reach);
}
