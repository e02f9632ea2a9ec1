// Sends packets to players, and also through a third player while the direct link is down in either direction.

import type { MessageOf } from '../protocol/messages.ts';
import { encodeMessage, type Message } from '../protocol/messages.ts';
import { linkKey } from '../protocol/packet-checksum.ts';
import { LINK_DOWN_MS } from '../tuning/intervals.ts';
import type { Link } from './link.ts';
import type { Roster } from './roster.ts';

export function encodeFor<State, Input>(roster: Roster<State, Input>, link: Link, message: Message): Uint8Array {
  return encodeMessage(message, linkKey(roster.token, link.token));
}

export function sendMessage<State, Input>(roster: Roster<State, Input>, link: Link, message: Message): void {
  sendPacket(roster, link, encodeFor(roster, link, message));
}

export function sendPacket<State, Input>(roster: Roster<State, Input>, link: Link, packet: Uint8Array): void {
  const { now } = roster.context;
  sendDirect(roster, link, packet);
  const asking = link.isDown(now);
  if (!asking && now - link.askedToForwardAt > LINK_DOWN_MS) return;
  const others = roster.links.filter((other) => other !== link && !other.isDown(now));
  // The other players take turns, since any of them may have lost the same link.
  const via = others[link.totals.packetsSent % others.length];
  if (via)
    sendDirect(
      roster,
      via,
      encodeFor(roster, via, { kind: 'forward', slot: link.slot, arrived: false, asking, packet }),
    );
}

/** Passes a packet on. If it is for this peer, returns the link that it came from. */
export function receiveForward<State, Input>(
  roster: Roster<State, Input>,
  via: Link,
  message: MessageOf<'forward'>,
): Link | undefined {
  const { now } = roster.context;
  const other = roster.links.find((link) => link.slot === message.slot && link !== via);
  if (other && !message.arrived)
    sendDirect(roster, other, encodeFor(roster, other, { ...message, slot: via.slot, arrived: true }));
  if (!other || !message.arrived) return undefined;
  if (message.asking) other.askedToForwardAt = now;
  // While a player can be heard directly, packets that others forward in its name are ignored.
  return other.isDown(now) ? other : undefined;
}

function sendDirect<State, Input>({ context }: Roster<State, Input>, link: Link, packet: Uint8Array): void {
  link.totals.packetsSent++;
  link.totals.bytesSent += packet.length;
  context.options.transport.send(link.id, packet, 'unreliable');
}
