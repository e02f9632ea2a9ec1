import { RateLimit } from '../peer/rate-limit.ts';
import type { Alias, RoomTransport } from '../transports/room-transport.ts';
import { MAX_MESSAGE_BYTES } from '../transports/transport.ts';
import { randomToken } from '../wire/ids.ts';
import { HOST_KEPT_MS } from './host-finder.ts';
import { MESSAGES_PER_SECOND } from './room-chat.ts';
import { type ChatMessage, encodeRoomMessage, isToken, type RoomMessage, type SeatReport } from './room-messages.ts';
import {
  freeSlots,
  isMatchDue,
  isPlayer,
  isRematchWanted,
  keepsSeat,
  type RoomSeat,
  type RoomState,
  startMatch,
  takeOverSeat,
  takeSeat,
  withoutMember,
} from './room-state.ts';

/** Time enough to reload a page, or to find a new host. */
const SEAT_KEPT_MS = 10_000;
/** The default of `keepSeatMs`, and the longest that a newcomer is kept waiting for a seat. */
const NEWCOMER_WAITS_MS = 5000;

/** The host's duties: it seats those who ask, starts matches, and keeps every member's copy of the state fresh. */
export class RoomHost {
  readonly state: RoomState;
  private readonly transport: RoomTransport;
  private readonly alias: Alias;
  private readonly lastSeen = new WeakMap<RoomSeat, number>();
  /** The seed of the match whose state each player last said that it lacks. */
  private readonly joining = new WeakMap<RoomSeat, string>();
  /** Those who have said that they don't want the next match yet. */
  private readonly unready = new WeakSet<RoomSeat>();
  private readonly chatLimits = new WeakMap<RoomSeat, RateLimit>();
  /** Spectators share one, or a crowd could fill the uplink that the host plays on. */
  private readonly crowdChatLimit = new RateLimit(2 * MESSAGES_PER_SECOND);
  /** Answers wait for the next tick, so that no flood of questions can multiply them. */
  private readonly replies = new Map<string, 'state' | 'full' | 'version'>();
  private published = '';
  private stamp = '';

  /** `gone` are the ids of players who have been waited for already. */
  constructor(transport: RoomTransport, alias: Alias, state: RoomState, gone: readonly string[]) {
    this.transport = transport;
    this.alias = alias;
    this.state = state;
    for (const seat of state.seats)
      if (gone.includes(seat.id)) this.lastSeen.set(seat, performance.now() - HOST_KEPT_MS);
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
    else if (message.kind === 'leave') Object.assign(this.state, withoutMember(this.state, from));
    else if (message.kind === 'ask') this.answer(from, message);
  }

  /** Tells every other member what one has said. Returns it as told, or undefined if it must be said again later. */
  passOn(from: string, { serial, data }: ChatMessage): ChatMessage | undefined {
    const seat = this.state.seats.find(({ id }) => id === from);
    if (!seat || !this.chatLimitOf(seat).tryTake(performance.now())) return undefined;
    const told: ChatMessage = { kind: 'chat', from, serial, data };
    const bytes = encodeRoomMessage(told);
    for (const { id, present } of this.state.seats)
      if (present && id !== this.transport.id) this.transport.sendRoomMessage(id, bytes);
    return told;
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
    const seat = takeSeat(state, from, ask) ?? this.seatInFullRoom(from, ask);
    if (seat === 'wait') return;
    if (from !== this.transport.id && (!seat || ask.seen !== this.stamp))
      this.replies.set(from, seat ? 'state' : 'full');
    if (!seat) return;
    seat.data = ask.data;
    if (isPlayer(seat)) this.noteReadiness(seat, ask);
    if (!match || !seat.playing || !isPlayer(seat)) return;
    this.joining.set(seat, ask.joining);
    if (ask.played === match.seed) seat.key = ask.key ?? '';
    // A page that reloads before its session has sent a packet would leave the others waiting for its old id.
    const founder = match.players[seat.slots[0]];
    if (founder !== null && founder !== from && seat.key === undefined) startMatch(state);
  }

  /** A newcomer gets the seat of the player who has been gone longest, once that one has had its time to reload. */
  private seatInFullRoom(from: string, ask: SeatReport): RoomSeat | 'wait' | undefined {
    const { state } = this;
    const now = performance.now();
    const goneMs = (seat: RoomSeat): number => now - (this.lastSeen.get(seat) ?? now);
    const [seat] = state.seats
      .filter((other) => isPlayer(other) && other.slots.length === ask.slots && !this.isPresent(other))
      .sort((a, b) => goneMs(b) - goneMs(a));
    const leftMs = seat ? (state.keepSeatMs ?? NEWCOMER_WAITS_MS) - goneMs(seat) : Infinity;
    if (leftMs > 0) return leftMs <= NEWCOMER_WAITS_MS ? 'wait' : undefined;
    return takeOverSeat(state, seat, from, ask);
  }

  private noteReadiness(seat: RoomSeat, { after, isReady }: SeatReport): void {
    const isCurrent = isReady !== undefined && after === (this.state.match?.seed ?? '');
    if (isCurrent) seat.wantsMatch = isReady;
    if (isCurrent && !isReady) this.unready.add(seat);
    else this.unready.delete(seat);
  }

  private chatLimitOf(seat: RoomSeat): RateLimit {
    if (!isPlayer(seat) && seat.id !== this.transport.id) return this.crowdChatLimit;
    const limit = this.chatLimits.get(seat) ?? new RateLimit(2 * MESSAGES_PER_SECOND);
    this.chatLimits.set(seat, limit);
    return limit;
  }

  /** If every player is waiting for another to send the state, nobody has it. They all want the next match. */
  private giveUpLostMatch(): void {
    const { seats, match } = this.state;
    const players = seats.filter((seat) => seat.playing && isPlayer(seat));
    if (match && players.every((seat) => this.joining.get(seat) === match.seed))
      for (const seat of players) seat.wantsMatch = !this.unready.has(seat);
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

  /** If the state would not fit in one message, the spectators' data is left out. */
  private encodeState(state: RoomState): Uint8Array {
    const { seats } = state;
    const encode = (shown: RoomSeat[]): Uint8Array =>
      encodeRoomMessage({ kind: 'state', stamp: this.stamp, state: { ...state, seats: shown } });
    const whole = encode(seats);
    if (whole.length <= MAX_MESSAGE_BYTES) return whole;
    return encode(seats.map((seat) => (isPlayer(seat) ? seat : { ...seat, data: undefined })));
  }

  private reply(): void {
    const { state } = this;
    const forPlayers = this.encodeState(state);
    const keyless = state.seats.map((seat) => ({ ...seat, ticket: '', key: undefined }));
    const forSpectators = this.encodeState({ ...state, seats: keyless, vacated: state.vacated && [] });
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
