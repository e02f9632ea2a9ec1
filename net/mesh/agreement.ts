import { expect } from '../protocol/codec.ts';
import { decodeRun, encodeRun, framesPerPacket } from '../protocol/input-run.ts';
import type { Joiner, MessageOf } from '../protocol/messages.ts';
import type { Station } from '../station.ts';
import { REACH_FRAMES } from '../timeline/input-track.ts';
import type { Link } from './link.ts';
import type { Roster } from './roster.ts';
import type { Router } from './router.ts';
import { slotsIn } from './slots.ts';

type Vote = MessageOf<'vote'>;

/** Often, since the match may be waiting on it. */
const VOTE_INTERVAL_MS = 30;

function proposalOf({ leavers, ends, joiners, start }: Vote): string {
  return JSON.stringify([leavers, ends, joiners.map((joiner) => joiner && [joiner.id, joiner.nonce]), start]);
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
  limit = Infinity;
  private readonly station: Station<State, Input>;
  private readonly roster: Roster<State, Input>;
  private readonly router: Router<State, Input>;
  private joiners: (Joiner | undefined)[] = [];
  private start = 0;
  private readonly votes = new Map<Link, string>();
  private lastDecision: Vote | undefined;
  private sent = '';
  private sentAt = -Infinity;

  constructor(station: Station<State, Input>, roster: Roster<State, Input>, router: Router<State, Input>) {
    this.station = station;
    this.roster = roster;
    this.router = router;
  }

  get pending(): boolean {
    return this.roster.leavers !== 0 || this.start !== 0;
  }

  /** The players whose vote is missing or differs. */
  dissenters(): Link[] {
    const own = proposalOf(this.vote());
    return this.roster.links.filter((link) => this.roster.stays(link) && this.votes.get(link) !== own);
  }

  propose(joiner: Joiner, mask: number, start: number): void {
    if (slotsIn(mask).every((slot) => this.joiners[slot]?.nonce === joiner.nonce)) return;
    const joiners = this.roster.seats.map((_, slot) => (mask & (1 << slot) ? joiner : undefined));
    // A slot is asked for again and again, and a start that kept moving would never be agreed.
    this.merge(joiners, this.start || start);
  }

  receiveVote(link: Link, vote: Vote): void {
    const { roster, lastDecision } = this;
    if (vote.epoch === lastDecision?.epoch && !vote.decided) this.router.send(link, lastDecision);
    if (vote.epoch !== roster.epoch) return;
    const { length } = roster.seats;
    expect(vote.ends.length === length && vote.joiners.length === length && vote.start <= this.station.timeline.reach);
    if (!this.isLawful(vote) || (vote.decided && !this.canFollow(vote))) {
      this.station.rejected.unauthorised++;
    } else if (vote.decided) {
      this.decide(vote);
    } else {
      roster.exclude(vote.leavers);
      this.merge(vote.joiners, vote.start);
      this.votes.set(link, proposalOf(vote));
      for (const slot of slotsIn(vote.leavers & roster.leavers)) this.relay(link, slot, vote.ends[slot]);
    }
  }

  receiveRelay({ epoch, slot, start, inputs }: MessageOf<'relay'>): void {
    const { timeline, rejected } = this.station;
    if (epoch < this.roster.epoch) return;
    if (epoch > this.roster.epoch || !(this.roster.leavers & (1 << slot))) rejected.unauthorised++;
    else timeline.tracks[slot].extend(start, decodeRun(timeline.layout, inputs), timeline.reach);
  }

  update(): void {
    if (!this.pending) return;
    const { now } = this.station;
    const vote = this.vote();
    if (this.dissenters().length === 0) {
      const decision = { ...vote, decided: true };
      this.broadcast(decision);
      this.decide(decision);
    } else if (proposalOf(vote) !== this.sent || now - this.sentAt >= VOTE_INTERVAL_MS) {
      this.sent = proposalOf(vote);
      this.sentAt = now;
      this.broadcast(vote);
    }
  }

  private vote(): Vote {
    const { epoch, leavers } = this.roster;
    const { tracks } = this.station.timeline;
    const ends = tracks.map((track, slot) => (leavers & (1 << slot) ? track.end : 0));
    const joiners = tracks.map((_, slot) => this.joiners[slot]);
    return { kind: 'vote', epoch, decided: false, leavers, ends, joiners, start: this.start };
  }

  private merge(joiners: Vote['joiners'], start: number): void {
    if (start === 0) return;
    joiners.forEach((joiner, slot) => {
      if (joiner && joiner.nonce < (this.joiners[slot]?.nonce ?? Infinity)) this.joiners[slot] = joiner;
    });
    this.start = Math.max(this.start, start, this.station.timeline.confirmed.frame);
    this.limit = Math.min(this.limit, this.start);
  }

  /** It leaves this peer in, and seats joiners only where the seat is free and is open or theirs. */
  private isLawful({ leavers, joiners }: Vote): boolean {
    const { seats, own } = this.roster;
    const mayTake = (joiner: Joiner | undefined, slot: number): boolean => {
      const { token, key } = seats[slot];
      return !joiner || ((!token || (leavers & (1 << slot)) !== 0) && (key === '' || key === joiner.key));
    };
    return !(leavers & own) && joiners.every(mayTake);
  }

  /** A true decision is one that this peer voted for, so it takes back nothing that was confirmed. */
  private canFollow({ leavers, ends, start }: Vote): boolean {
    const { tracks } = this.station.timeline;
    const isHeld = (slot: number): boolean => tracks[slot].end === ends[slot];
    return !(leavers & ~this.roster.leavers) && slotsIn(leavers).every(isHeld) && (start === 0 || start >= this.limit);
  }

  private relay(link: Link, slot: number, start: number): void {
    const track = this.station.timeline.tracks[slot];
    if (start >= track.end || start < track.end - REACH_FRAMES) return;
    const end = Math.min(track.end, start + framesPerPacket(track.layout, 1));
    const inputs = encodeRun(track, start, end);
    this.router.send(link, { kind: 'relay', epoch: this.roster.epoch, slot, start, inputs });
  }

  private broadcast(vote: Vote): void {
    for (const link of this.roster.links) if (link.token && this.roster.stays(link)) this.router.send(link, vote);
  }

  private decide(decision: Vote): void {
    const joiners = decision.start === 0 ? [] : decision.joiners;
    this.roster.apply({ ...decision, joiners });
    this.lastDecision = decision;
    this.joiners = [];
    this.start = 0;
    this.limit = Infinity;
    this.votes.clear();
    this.sent = '';
  }
}
