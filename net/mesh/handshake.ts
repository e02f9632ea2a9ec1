import { encodeMessage, type Greeting, hello, type MessageOf, type Seat } from '../protocol/messages.ts';
import { OPEN_KEY } from '../protocol/seal.ts';
import { compareTerms } from '../protocol/terms.ts';
import type { Station } from '../station.ts';
import type { Link } from './link.ts';
import { Roster } from './roster.ts';
import type { Router } from './router.ts';

const HELLO_INTERVAL_MS = 60;

/** The roster before any handshake: until its nonce is known, each other peer has a token that stands in for it. */
export function firstRoster<State, Input>(
  station: Station<State, Input>,
  nonce: number,
  key: string,
): Roster<State, Input> {
  const { players } = station.options;
  const seats = players.map((id, slot): Seat => {
    station.timeline.tracks[slot].vacant = id === null;
    if (id === station.id) return { id, key, nonce, token: nonce };
    return { id: id ?? '', key: '', nonce: 0, token: id === null ? 0 : players.indexOf(id) + 1 };
  });
  const roster = new Roster(station, seats, 0, nonce);
  for (const link of roster.links) {
    link.token = link.acked = 0;
    link.directAt = -Infinity;
  }
  return roster;
}

/**
 * Exchanges nonces and terms with those who start the match. Only a hello that echoes this session's nonce is believed,
 * so that one left over from an earlier match can neither connect nor refuse it.
 */
export class Handshake<State, Input> {
  private readonly station: Station<State, Input>;
  private readonly roster: Roster<State, Input>;
  private readonly router: Router<State, Input>;
  /** The peers that may still lack this one's terms, with the nonce to echo to each. */
  private readonly pending = new Map<Link, { echo: number; sentAt: number }>();

  constructor(station: Station<State, Input>, roster: Roster<State, Input>, router: Router<State, Input>) {
    this.station = station;
    this.roster = roster;
    this.router = router;
    for (const link of roster.links) if (!link.token) this.pending.set(link, { echo: 0, sentAt: -Infinity });
  }

  /** A sealed packet has come, which shows that the peer has finished. */
  finish(link: Link): void {
    if (this.pending.size > 0) this.pending.delete(link);
  }

  receive(link: Link, { nonce, echo }: MessageOf<'hello'>, greeting: Greeting | undefined, started: boolean): void {
    const { station, roster } = this;
    // A peer that has played is settled. Another nonce from it is a rematch, which is no business of this session.
    if (nonce === link.token || nonce === roster.token || station.timeline.tracks[link.slots[0]].end > 0) return;
    if (this.pending.get(link)?.echo !== nonce) this.pending.set(link, { echo: nonce, sentAt: -Infinity });
    if (echo !== roster.token) return;
    const refusal = compareTerms(link.id, station.terms, greeting);
    if (refusal && !started) station.refuse(refusal);
    if (refusal || !greeting) return;
    link.bind(roster.token, nonce);
    for (const slot of link.slots) roster.seats[slot] = { id: link.id, key: greeting.key, nonce, token: nonce };
  }

  send(): void {
    if (this.pending.size === 0) return;
    const { station, roster } = this;
    for (const [link, state] of this.pending) {
      if (!roster.links.includes(link)) this.pending.delete(link);
      if (station.now - state.sentAt < HELLO_INTERVAL_MS) continue;
      state.sentAt = station.now;
      const key = roster.seats.find((seat) => seat.token === roster.token)?.key;
      const message = hello(roster.token, state.echo, {
        role: 'start',
        ...(state.echo && { terms: station.terms, key }),
      });
      this.router.sendPacket(link, encodeMessage(message, OPEN_KEY));
    }
  }
}
