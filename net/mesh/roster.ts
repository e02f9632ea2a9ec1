import { hashValue } from '../../core/base/state/hash.ts';
import type { PeerContext } from '../peer/peer-context.ts';
import type { MessageOf, Seat } from '../protocol/messages.ts';
import { Link, slotsOf } from './link.ts';
import { maskOf, slotsIn } from './slots.ts';

/** Who plays each slot, as all who play together have agreed, with a link to each of the others. */
export class Roster<State, Input> {
  readonly context: PeerContext<State, Input>;
  /** The number of changes agreed so far. */
  epoch: number;
  readonly seats: Seat[];
  /** This peer's identity in the match. */
  readonly token: number;
  readonly ownSlots: number;
  /** Whether every player has finished the handshake, or has been left out. */
  started: boolean;
  /** The other players that go on. */
  links: readonly Link[] = [];
  /** Those that this peer no longer listens to, and whose last frame is being agreed. */
  leavers: readonly Link[] = [];

  constructor(context: PeerContext<State, Input>, seats: readonly Seat[], epoch: number, token: number) {
    this.context = context;
    this.seats = [...seats];
    this.epoch = epoch;
    this.token = token;
    this.started = epoch > 0;
    this.ownSlots = maskOf(seats, (seat) => seat.token === token);
    this.#linkNewPlayers();
  }

  /** The slots of all who go on, this peer included. */
  get memberSlots(): number {
    return this.ownSlots | slotsOf(this.links);
  }

  get leaverSlots(): number {
    return slotsOf(this.leavers);
  }

  /** This peer's rejoin key. */
  get ownKey(): string {
    return this.seats[slotsIn(this.ownSlots)[0]].key;
  }

  /** The ids of those who may still be playing somewhere, since they went without a goodbye or never came. */
  get missing(): string[] {
    const ids = this.leavers.filter((link) => !link.saidGoodbye).map((link) => link.id);
    for (const { id, token, displaced } of this.seats) {
      if (id && !token) ids.push(id);
      if (displaced) ids.push(displaced);
    }
    return ids;
  }

  linkTo(id: string): Link | undefined {
    return this.links.find((link) => link.id === id);
  }

  /** The time that inputs wait in a queue on every link, which is then likely to be this peer's own uplink. */
  get uplinkDelayMs(): number {
    let least = this.links.length > 0 ? Infinity : 0;
    for (const link of this.links) least = Math.min(least, link.queueDelay.ms);
    return least;
  }

  /** The players whose inputs are furthest behind. */
  laggards(): Link[] {
    const { queues, known } = this.context.timeline;
    return this.links.filter((link) => queues[link.slot].end === known);
  }

  /** Stops listening to the players of these slots, for good. */
  exclude(slots: number): void {
    this.leavers = [...this.leavers, ...this.links.filter((link) => link.mask & slots)];
    this.links = this.links.filter((link) => !(link.mask & slots));
  }

  /** Carries out an agreed change. */
  apply({ epoch, leavers, ends, joiners, start }: MessageOf<'vote'>): void {
    const { seats } = this;
    const { events, timeline } = this.context;
    for (const link of this.leavers.filter((link) => link.mask & leavers)) this.#vacate(link, ends[link.slot]);
    this.leavers = this.leavers.filter((link) => !(link.mask & leavers));
    const frame = Math.max(start, ...ends);
    joiners.forEach((joiner, slot) => {
      if (!joiner || start === 0 || seats[slot].token) return;
      const { id, key, nonce, displaced } = seats[slot];
      const isNewcomer = nonce === 0 && id !== joiner.id && key !== joiner.key;
      // The token depends on the whole change, so that two groups that admit one joiner differently can't both reach it.
      const token = hashValue([epoch, leavers, ends, start, joiners], joiner.nonce) || 1;
      seats[slot] = { ...joiner, token, displaced: isNewcomer ? id : displaced };
      timeline.queues[slot].occupy(frame);
    });
    this.epoch++;
    for (const link of this.#linkNewPlayers()) events.post('joined', { ...link.notice(), frame });
  }

  #vacate(link: Link, frame: number): void {
    const { events, timeline } = this.context;
    for (const slot of slotsIn(link.mask)) {
      const seat = this.seats[slot];
      // The seat is kept for its key. The id is kept to probe, unless the player said that it was leaving.
      this.seats[slot] = {
        ...seat,
        id: link.saidGoodbye ? '' : link.id,
        nonce: frame === 0 ? 0 : seat.nonce || 1,
        token: 0,
      };
      timeline.queues[slot].vacant = true;
    }
    events.post('dropped', { ...link.notice(), frame, reason: link.saidGoodbye ? 'left' : 'timeout' });
  }

  /** Adds a link to each seated player that has none, and returns those. */
  #linkNewPlayers(): Link[] {
    const { seats, context } = this;
    const known = this.links.length;
    seats.forEach(({ id, token }, slot) => {
      if (!token || (this.memberSlots | this.leaverSlots) & (1 << slot)) return;
      const mask = maskOf(seats, (seat) => seat.token === token);
      this.links = [...this.links, new Link(id, mask, token, context.options.game.rate, context.now)];
    });
    return this.links.slice(known);
  }
}
