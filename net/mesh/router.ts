import { encodeMessage, type Message, type MessageOf } from '../protocol/messages.ts';
import type { Station } from '../station.ts';
import type { Link } from './link.ts';
import type { Roster } from './roster.ts';

/** No run of random losses is this long, so a link that stays silent for it is down. */
const DOWN_MS = 300;

/** Sends packets to players, and also through a third player while the direct link is down in either direction. */
export class Router<State, Input> {
  private readonly station: Station<State, Input>;
  private readonly roster: Roster<State, Input>;
  private readonly turns = new WeakMap<Link, number>();

  constructor(station: Station<State, Input>, roster: Roster<State, Input>) {
    this.station = station;
    this.roster = roster;
  }

  isDown(link: Link): boolean {
    return this.station.now - link.directAt > DOWN_MS;
  }

  send(link: Link, message: Message): void {
    this.sendPacket(link, encodeMessage(message, link.keyOut));
  }

  sendPacket(link: Link, packet: Uint8Array): void {
    this.sendDirect(link, packet);
    const asking = this.isDown(link);
    if (!asking && this.station.now - link.askedAt > DOWN_MS) return;
    const others = this.roster.links.filter((via) => via !== link && this.roster.stays(via) && !this.isDown(via));
    if (others.length === 0) return;
    // They take turns, since any of them may have lost the same peer.
    const turn = (this.turns.get(link) ?? 0) + 1;
    this.turns.set(link, turn);
    this.forward(others[turn % others.length], {
      kind: 'forward',
      slot: link.slots[0],
      arrived: false,
      asking,
      packet,
    });
  }

  /** Passes a packet on. If it is for this peer, returns the link that it came from. */
  receive(via: Link, message: MessageOf<'forward'>): Link | undefined {
    const other = this.roster.linkAt(message.slot);
    if (!other || other === via) return undefined;
    if (!message.arrived) {
      this.forward(other, { ...message, slot: via.slots[0], arrived: true });
      return undefined;
    }
    if (message.asking) other.askedAt = this.station.now;
    // While a player can be heard, nobody else speaks for it.
    return this.isDown(other) ? other : undefined;
  }

  private forward(link: Link, message: MessageOf<'forward'>): void {
    this.sendDirect(link, encodeMessage(message, link.keyOut));
  }

  private sendDirect(link: Link, packet: Uint8Array): void {
    link.meter.traffic.packetsSent++;
    link.meter.traffic.bytesSent += packet.length;
    this.station.sendPacket(link.id, packet);
  }
}
