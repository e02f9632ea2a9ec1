import type { Alias, RoomTransport } from '../transports/room-transport.ts';
import { randomToken } from '../wire/ids.ts';
import { encodeRoomMessage, isToken, type RoomMessage, type SeatReport } from './room-messages.ts';
import {
  freeSlots,
  isMatchDue,
  isPlayer,
  isRematchWanted,
  keepsSeat,
  type RoomSeat,
  type RoomState,
  startMatch,
  takeSeat,
} from './room-state.ts';

/** Time enough to reload a page, or to find a new host. */
const SEAT_KEPT_MS = 10_000;

/** The host's duties: it seats those who ask, starts matches, and keeps every member's copy of the state fresh. */
export class RoomHost {
  readonly state: RoomState;
  private readonly transport: RoomTransport;
  private readonly alias: Alias;
  private readonly lastSeen = new WeakMap<RoomSeat, number>();
  /** The seed of the match whose state each player last said that it lacks. */
  private readonly joining = new WeakMap<RoomSeat, string>();
  /** Answers wait for the next tick, so that no flood of questions can multiply them. */
  private readonly replies = new Map<string, 'state' | 'full' | 'version'>();
  private published = '';
  private stamp = '';

  constructor(transport: RoomTransport, alias: Alias, state: RoomState) {
    this.transport = transport;
    this.alias = alias;
    this.state = state;
  }

  /**
   * Whether another player may have taken over: this page has lost both the server and that player, who can then claim
   * the alias. It stops being the host before that can happen, until one of the two is back.
   */
  get isInDoubt(): boolean {
    const isLost = (seat: RoomSeat): boolean => isPlayer(seat) && !this.isPresent(seat);
    return !this.alias.isOnline && this.state.seats.some(isLost);
  }

  /** Gives up hosting, and returns true, if another page took the host's alias while this one was cut off from the server. */
  standsDown(): boolean {
    if (this.alias.isTaken) this.alias.release();
    return this.alias.isTaken;
  }

  receive(from: string, message: RoomMessage): void {
    if (message.kind === 'version' || !isToken(from)) this.replies.set(from, 'version');
    else if (message.kind === 'leave') this.state.seats = this.state.seats.filter((seat) => seat.id !== from);
    else if (message.kind === 'ask') this.answer(from, message);
  }

  start(): void {
    // Otherwise a double click, or a call from a `change` listener, would throw a match away.
    if (this.state.match && !isRematchWanted(this.state)) return;
    this.updatePresence();
    if (!this.state.seats.some((seat) => seat.present && isPlayer(seat)))
      throw new Error('start needs at least one player in the room');
    startMatch(this.state);
  }

  /** Returns whether the state has changed. */
  tick(): boolean {
    this.updatePresence();
    this.giveUpLostMatch();
    if (isMatchDue(this.state) && !this.isInDoubt) startMatch(this.state);
    const text = JSON.stringify(this.state);
    const changed = text !== this.published;
    if (changed) {
      [this.published, this.stamp] = [text, randomToken()];
      this.advertise();
      for (const { id, present } of this.state.seats)
        if (present && id !== this.transport.id) this.replies.set(id, 'state');
    }
    if (this.replies.size > 0) this.reply();
    return changed;
  }

  private answer(from: string, ask: SeatReport): void {
    const { state } = this;
    const { match } = state;
    const seat = takeSeat(state, from, ask);
    if (from !== this.transport.id && (!seat || ask.seen !== this.stamp))
      this.replies.set(from, seat ? 'state' : 'full');
    if (!match || !seat?.playing || !isPlayer(seat)) return;
    this.joining.set(seat, ask.joining);
    if (ask.after === match.seed) seat.wantsMatch = true;
    // A page that reloads before its session has sent a packet would leave the others waiting for its old id.
    const founder = match.players[seat.slots[0]];
    if (founder !== null && founder !== from && ask.played !== match.seed) startMatch(state);
  }

  /** If every player is waiting for another to send the state, nobody has it. They all want the next match. */
  private giveUpLostMatch(): void {
    const { seats, match } = this.state;
    const players = seats.filter((seat) => seat.playing && isPlayer(seat));
    if (match && players.every((seat) => this.joining.get(seat) === match.seed))
      for (const seat of players) seat.wantsMatch = true;
  }

  private isPresent({ id }: RoomSeat): boolean {
    return id === this.transport.id || this.transport.isLinked(id);
  }

  private advertise(): void {
    const { listing, size, match } = this.state;
    if (listing)
      this.alias.advertise({ ...listing, size, freeSlots: freeSlots(this.state), isPlaying: match !== null });
  }

  private updatePresence(): void {
    const now = performance.now();
    this.state.seats = this.state.seats.filter((seat) => {
      seat.present = this.isPresent(seat);
      const since = seat.present ? now : (this.lastSeen.get(seat) ?? now);
      // With no server, a player has no way to come back, so that time does not count.
      this.lastSeen.set(seat, this.alias.isOnline ? since : now);
      return now - since < SEAT_KEPT_MS || keepsSeat(this.state, seat);
    });
  }

  private reply(): void {
    const { state, stamp } = this;
    const forPlayers = encodeRoomMessage({ kind: 'state', stamp, state });
    const seats = state.seats.map((seat) => ({ ...seat, ticket: '' }));
    const forSpectators = encodeRoomMessage({ kind: 'state', stamp, state: { ...state, seats } });
    for (const [id, kind] of this.replies) {
      const plays = state.seats.some((seat) => seat.id === id && isPlayer(seat));
      this.transport.sendRoomMessage(
        id,
        kind !== 'state' ? encodeRoomMessage({ kind }) : plays ? forPlayers : forSpectators,
      );
    }
    this.replies.clear();
  }
}
