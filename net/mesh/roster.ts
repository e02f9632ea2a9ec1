import { hashValue } from '../../core/state/hash.ts';
import type { MessageOf, Seat } from '../protocol/messages.ts';
import type { Station } from '../station.ts';
import { Link } from './link.ts';
import { maskOf } from './slots.ts';

/** Who plays each slot, as all who play together have agreed, with a link to each of the others. */
export class Roster<State, Input> {
  /** The number of changes agreed so far. */
  epoch: number;
  readonly seats: Seat[];
  /** This peer's identity, and its slots. */
  readonly token: number;
  readonly own: number;
  links: readonly Link[] = [];
  /** The slots of players that this peer no longer listens to, and whose last frame is being agreed. */
  leavers = 0;
  private readonly station: Station<State, Input>;

  constructor(station: Station<State, Input>, seats: readonly Seat[], epoch: number, token: number) {
    this.station = station;
    this.seats = [...seats];
    this.epoch = epoch;
    this.token = token;
    this.own = maskOf(seats, (seat) => seat.token === token);
    this.linkNewcomers();
  }

  /** The slots of all who go on. */
  get members(): number {
    return maskOf(this.seats, (seat) => seat.token) & ~this.leavers;
  }

  /** The link to a peer that goes on. */
  linkTo(id: string): Link | undefined {
    for (const link of this.links) if (link.id === id && this.stays(link)) return link;
    return undefined;
  }

  linkAt(slot: number): Link | undefined {
    return this.links.find((link) => link.mask & (1 << slot) && this.stays(link));
  }

  stays(link: Link): boolean {
    return (link.mask & this.leavers) === 0;
  }

  /** Stops listening to the players of these slots, for good. */
  exclude(mask: number): void {
    for (const link of this.links) if (link.mask & mask) this.leavers |= link.mask;
  }

  /** Carries out an agreed change. */
  apply({ epoch, leavers, ends, joiners, start }: MessageOf<'vote'>): void {
    const { notices, timeline } = this.station;
    for (const link of this.links.filter(({ mask }) => mask & leavers)) {
      for (const slot of link.slots) {
        this.seats[slot] = { ...this.seats[slot], token: 0 };
        timeline.tracks[slot].vacant = true;
      }
      this.leavers &= ~link.mask;
      const reason = link.saidGoodbye ? 'left' : 'timeout';
      notices.post('dropped', { ...link.notice, frame: ends[link.slots[0]], reason });
    }
    this.links = this.links.filter(({ mask }) => !(mask & leavers));
    // The token depends on the whole change, so that two groups that admit one joiner differently can't both reach it.
    const change = [epoch, leavers, ends, start, joiners.map((joiner) => joiner?.nonce)];
    const from = Math.max(start, ...ends);
    joiners.forEach((joiner, slot) => {
      if (!joiner || this.seats[slot].token) return;
      this.seats[slot] = { ...joiner, token: hashValue(change, joiner.nonce) || 1 };
      timeline.tracks[slot].occupy(from);
    });
    this.epoch++;
    for (const link of this.linkNewcomers()) notices.post('joined', { ...link.notice, frame: from });
  }

  private linkNewcomers(): Link[] {
    const { now, options } = this.station;
    const added: Link[] = [];
    for (const { id, token } of this.seats) {
      if (!token || token === this.token || this.links.some((link) => link.token === token)) continue;
      const mask = maskOf(this.seats, (seat) => seat.token === token);
      const link = new Link(id, mask, options.game.rate, now);
      link.bind(this.token, token);
      this.links = [...this.links, link];
      added.push(link);
    }
    return added;
  }
}
