// Exchanges nonces and terms with those who start the match. Only a hello that echoes this session's nonce is believed,
// so that one left over from an earlier match can neither connect nor refuse it.

import type { PeerContext } from '../peer/peer-context.ts';
import { OPEN_KEY } from '../protocol/constants.ts';
import type { MessageOf } from '../protocol/messages.ts';
import { encodeMessage, type Greeting, hello, type Seat } from '../protocol/messages.ts';
import { createNonce } from '../protocol/packet-checksum.ts';
import { compareTerms } from '../protocol/terms.ts';
import { HELLO_INTERVAL_MS } from '../tuning/intervals.ts';
import type { Link } from './link.ts';
import { Roster } from './roster.ts';
import { sendPacket } from './router.ts';
import { slotsIn } from './slots.ts';

/** The roster before any handshake: until its nonce is known, each other peer has a token that stands in for it. */
export function firstRoster<State, Input>(context: PeerContext<State, Input>, key: string): Roster<State, Input> {
  const { players, transport } = context.options;
  const nonce = createNonce();
  const seats = players.map((id, slot): Seat => {
    context.timeline.queues[slot].vacant = id === null;
    if (id === transport.id) return { id, key, nonce, token: nonce, displaced: '' };
    return { id: id ?? '', key: '', nonce: 0, token: id === null ? 0 : players.indexOf(id) + 1, displaced: '' };
  });
  const roster = new Roster(context, seats, 0, nonce);
  for (const link of roster.links) {
    link.token = link.ack = link.nonceToEcho = 0;
    link.heardDirectlyAt = -Infinity;
  }
  return roster;
}

export function receiveHello<State, Input>(
  roster: Roster<State, Input>,
  link: Link,
  { nonce, echo }: MessageOf<'hello'>,
  greeting: Greeting | undefined,
): void {
  const { context, seats, token } = roster;
  // A peer that has played is settled. Another nonce from it is a rematch, which is no business of this session.
  if (nonce === token || context.timeline.queues[link.slot].end > 0) return;
  if (nonce !== (link.nonceToEcho ?? link.token)) {
    // At once, since the next hello may be a stale one, whose nonce would be echoed in place of this.
    link.nonceToEcho = nonce;
    link.helloSentAt = -Infinity;
    sendHello(roster, link);
  }
  if (echo !== token) return;
  const refusal = compareTerms(link.id, context.terms, greeting);
  if (refusal && !roster.started) context.refuse(refusal);
  if (refusal || !greeting) return;
  link.token = nonce;
  for (const slot of slotsIn(link.mask))
    seats[slot] = { id: link.id, key: greeting.key, nonce, token: nonce, displaced: '' };
}

export function sendHello<State, Input>(roster: Roster<State, Input>, link: Link): void {
  const { now, terms, helloDelayMs } = roster.context;
  if (link.nonceToEcho === undefined || now - link.helloSentAt < HELLO_INTERVAL_MS + helloDelayMs) return;
  link.helloSentAt = now;
  const key = roster.ownKey;
  const message = hello(
    roster.token,
    link.nonceToEcho,
    link.nonceToEcho ? { role: 'start', terms, key } : { role: 'start' },
  );
  sendPacket(roster, link, encodeMessage(message, OPEN_KEY));
}
