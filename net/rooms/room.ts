import { hashValue } from '../../core/base/state/hash.ts';
import { requireFlag } from '../../core/base/support/checks.ts';
import { Emitter } from '../../core/base/support/emitter.ts';
import { Deferred } from '../transports/deferred.ts';
import { cancelled, RoomError } from '../transports/errors.ts';
import type { Alias, RoomTransport } from '../transports/room-transport.ts';
import type { LinkPath } from '../transports/transport.ts';
import { HostFinder } from './host-finder.ts';
import { type LobbyRules, readSettings } from './lobby.ts';
import { MatchEntry } from './match-entry.ts';
import { RoomChat } from './room-chat.ts';
import { RoomHost } from './room-host.ts';
import {
  type ChatMessage,
  decodeRoomMessage,
  encodeRoomMessage,
  type Readiness,
  type RoomMessage,
} from './room-messages.ts';
import { isPlayer, type RoomSeat, type RoomState, type SeatRequest, withoutMember } from './room-state.ts';
import type { Room, RoomEvents, RoomMatch, RoomMember } from './room-types.ts';
import { noteHostClosed, type SavedSeat, saveSeat } from './saved-seat.ts';

const TICK_MS = 100;
/** Requests are repeated this often, in case a broken link lost one. */
const ASK_EVERY_MS = 1000;
/** Those who wait for a first match give up on a room that has had no host for this long. */
const HOSTLESS_MS = 30_000;

/** What a page brings to a room. */
export interface Arrival {
  readonly request: SeatRequest;
  readonly rules: LobbyRules;
  readonly data: unknown;
}

/** One page's part in a room, as its host or as a guest. */
export class LiveRoom extends Emitter<RoomEvents> implements Room {
  readonly code: string;
  readonly id: string;
  members: readonly RoomMember[] = [];
  roomData: unknown = null;
  match: RoomMatch | undefined;
  /** Resolves once this page has a seat. */
  readonly seated = new Deferred<void>();
  private readonly firstMatch = new Deferred<RoomMatch>();
  private readonly transport: RoomTransport;
  private readonly request: SeatRequest;
  private readonly finder: HostFinder;
  private readonly rules: LobbyRules;
  private readonly entry: MatchEntry;
  private readonly chat: RoomChat;
  private readonly timer = setInterval(() => this.tick(), TICK_MS);
  private hosting: RoomHost | undefined;
  private state: RoomState | undefined;
  private stamp = '';
  private ownData: unknown;
  private readiness: Readiness | undefined;
  private askedAt = -Infinity;
  private saidAt = -Infinity;
  private tickedAt = performance.now();
  /** What `change` last told of that the room's state does not hold. */
  private connections = '';
  private isOver = false;

  constructor(transport: RoomTransport, code: string, { request, rules, data }: Arrival, saved?: SavedSeat) {
    super();
    this.transport = transport;
    this.id = transport.id;
    this.code = code;
    this.request = { ...request, ticket: saved?.ticket ?? request.ticket };
    this.rules = rules;
    this.finder = new HostFinder(transport, code);
    this.chat = new RoomChat(this.id);
    const owner = {
      otherPlayers: () => this.otherPlayers(),
      progressed: () => this.report(),
      leave: () => this.leave(),
    };
    this.entry = new MatchEntry(transport, owner, saved);
    // What was saved may be of an older build, whose data had another shape.
    this.ownData = saved && saved.data === undefined ? undefined : (rules.member.read(saved?.data) ?? data);
    this.readiness = saved?.readiness;
    transport.onRoomMessage = (from, data) => {
      this.receive(from, decodeRoomMessage(data));
      // A hidden tab with no WebRTC link may get its timers only once a minute, and a guest must not wait for that.
      if (!this.isOver && performance.now() - this.tickedAt > 5 * TICK_MS) this.tick();
    };
    globalThis.addEventListener?.('pagehide', this.saveOnUnload);
  }

  get ready(): Promise<RoomMatch> {
    return this.firstMatch.promise;
  }

  get isHost(): boolean {
    return this.hosting !== undefined && !this.hosting.isInDoubt;
  }

  get isOnline(): boolean {
    return this.transport.isOnline;
  }

  get isSpectator(): boolean {
    return (this.seat?.slots.length ?? this.request.slots) === 0;
  }

  get size(): number {
    return this.state?.size ?? 0;
  }

  get memberData(): unknown {
    return this.rules.member.read(this.ownData);
  }

  setMemberData(value: unknown): void {
    const data = this.rules.member.require(value);
    // A `change` listener may set the same data again.
    if (hashValue(data) === hashValue(this.ownData)) return;
    this.ownData = data;
    this.report();
    if (this.state && !this.isOver) this.adopt(this.state);
  }

  setRoomData(value: unknown): void {
    if (!this.hosting || !this.isHost)
      throw new Error("only the host can set the room's data; check room.isHost first");
    const { state } = this.hosting;
    const data = this.rules.room.require(value);
    if (hashValue(data) === hashValue(state.data)) return;
    state.data = data;
    this.adopt(state);
  }

  setReady(isReady: boolean): void {
    this.readiness = { after: this.state?.match?.seed ?? '', isReady: requireFlag('ready', isReady) };
    this.report();
  }

  send(data: unknown): boolean {
    const wasIdle = !this.chat.next;
    if (!this.chat.add(data) || this.isOver) return false;
    // Later, so that the host too hears its own message only after `send` has returned.
    if (wasIdle) void Promise.resolve().then(() => this.sayNext());
    return true;
  }

  start(): void {
    if (!this.hosting || !this.isHost) throw new Error('only the host can start a match; check room.isHost first');
    this.hosting.start();
    this.tick();
  }

  pathTo(member: string): LinkPath | undefined {
    return this.transport.pathTo(member);
  }

  rematch(): void {
    if (this.match) this.setReady(true);
  }

  leave(): void {
    const goodbye = encodeRoomMessage({ kind: 'leave' });
    for (const { id } of this.members) if (this.transport.isLinked(id)) this.transport.sendRoomMessage(id, goodbye);
    saveSeat(this.code, undefined);
    this.close();
  }

  /** Closes the connections, and keeps the seat. */
  close(): void {
    this.stop(cancelled());
    this.transport.close();
  }

  hostWith(alias: Alias, state: RoomState, gone: readonly string[] = []): void {
    if (this.isOver) return;
    this.hosting = new RoomHost(this.transport, alias, state, gone);
    this.ask();
    this.tick();
  }

  follow(host: string): void {
    this.finder.found(host);
    this.ask();
  }

  /** Takes a state as the room's, and enters its match if that is new. */
  adopt(state: RoomState): void {
    this.state = state;
    const { seat } = this;
    if (!seat) return;
    this.members = state.seats.map(({ id, slots, greeting, data, present, wantsMatch }) => {
      // This page's own change shows at once.
      const shown = this.rules.member.read(id === this.id ? this.ownData : data);
      return { id, slots: [...slots], greeting, data: shown, present, wantsMatch };
    });
    this.roomData = this.rules.room.read(state.data);
    if (this.readiness?.after !== (state.match?.seed ?? '')) this.readiness = undefined;
    const previous = this.match;
    if (state.match && seat.playing && state.match.seed !== previous?.seed) {
      const settings = state.match.settings && readSettings(this.rules, state.match.settings, state.size);
      this.match = { ...this.entry.enter(state, state.match, seat), ...(settings && { settings }) };
    }
    const { match } = this;
    this.save();
    this.seated.resolve();
    if (match !== previous) this.ask();
    if (match) this.firstMatch.resolve(match);
    if (match && previous && match !== previous) this.emit('rematch', match);
    this.announce();
  }

  private announce(): void {
    this.connections = this.describeConnections();
    this.emit('change', this);
  }

  private describeConnections(): string {
    return [this.isHost, this.isOnline, ...this.members.map(({ id }) => this.pathTo(id))].join();
  }

  private get seat(): RoomSeat | undefined {
    return this.state?.seats.find(({ id }) => id === this.id);
  }

  private otherPlayers(): string[] {
    const seats = this.state?.seats ?? [];
    return seats.filter((seat) => seat.id !== this.id && seat.playing && isPlayer(seat)).map(({ id }) => id);
  }

  /** Keeps a change of this page's for a reload, and tells the host. */
  private report(): void {
    this.save();
    this.ask();
  }

  private ask(): void {
    const { played, rejoinKey, joining } = this.entry;
    this.askedAt = performance.now();
    this.tellHost({
      kind: 'ask',
      ...this.request,
      seen: this.stamp,
      played,
      key: rejoinKey,
      joining,
      after: '',
      ...this.readiness,
      data: this.ownData,
    });
  }

  private sayNext(): void {
    this.saidAt = performance.now();
    if (this.chat.next) this.tellHost(this.chat.next);
  }

  private tellHost(message: RoomMessage): void {
    if (this.isOver) return;
    if (this.hosting) this.receive(this.id, message);
    else if (this.finder.id !== undefined) this.transport.sendRoomMessage(this.finder.id, encodeRoomMessage(message));
  }

  private hear(message: ChatMessage | undefined): void {
    if (!message) return;
    const { next } = this.chat;
    if (this.chat.hear(message)) this.emit('message', { from: message.from, data: message.data });
    if (this.chat.next !== next) this.sayNext();
  }

  private receive(from: string, message: RoomMessage | undefined): void {
    if (!message || this.isOver) return;
    if (this.hosting && message.kind === 'chat') this.hear(this.hosting.passOn(from, message));
    else if (this.hosting) this.hosting.receive(from, message);
    else if (message.kind !== 'ask' && from === this.finder.id) this.receiveFromHost(from, message);
    // A page with no state yet may be about to host, so it lets the question wait.
    else if (message.kind === 'ask' && this.state)
      this.transport.sendRoomMessage(from, encodeRoomMessage({ kind: 'moved' }));
  }

  private receiveFromHost(host: string, message: RoomMessage): void {
    if (message.kind === 'state') {
      this.stamp = message.stamp;
      this.adopt(message.state);
    } else if (message.kind === 'chat') {
      this.hear(message);
    } else if (message.kind === 'full') {
      const hint = this.request.slots > 0 ? 'Wait for a player to leave, or watch.' : 'It takes no more spectators.';
      this.fail(new RoomError('room-full', `Room ${this.code} is full. ${hint}`));
    } else if (message.kind === 'version') {
      this.fail(new RoomError('incompatible', `Room ${this.code} runs another version. Both pages should reload.`));
    } else {
      this.finder.forget();
      const { state } = this;
      if (state && message.kind === 'leave') this.adopt(withoutMember(state, host));
    }
  }

  private tick(): void {
    this.tickedAt = performance.now();
    if (this.hosting?.standsDown()) {
      this.hosting = undefined;
      this.finder.forget();
    }
    if (!this.hosting) this.tickAsGuest();
    else if (this.hosting.tick()) this.adopt(this.hosting.state);
    if (performance.now() - this.saidAt >= ASK_EVERY_MS) this.sayNext();
    if (!this.isOver && this.connections !== this.describeConnections()) this.announce();
  }

  private tickAsGuest(): void {
    const { state, seat } = this;
    const plays = seat !== undefined && isPlayer(seat);
    if (state) {
      const takeOver = (alias: Alias): void => this.hostWith(alias, this.state ?? state, [this.finder.id ?? '']);
      this.finder.tick(plays ? takeOver : undefined);
    }
    if (this.finder.linked && performance.now() - this.askedAt >= ASK_EVERY_MS) this.ask();
    if (!this.match && this.finder.lostForMs > HOSTLESS_MS)
      this.fail(new RoomError('no-answer', `Room ${this.code} has lost its host. Host a new one, or join again.`));
    // Each player dials those who came before it, so that all are connected when the match starts.
    if (!state || !plays || this.match) return;
    for (const other of state.seats.slice(0, state.seats.indexOf(seat))) {
      if (isPlayer(other) && other.present) this.transport.reach(other.id);
    }
  }

  private fail(error: RoomError): void {
    this.stop(error);
    if (!this.match) this.transport.close();
    this.emit('error', error);
  }

  private stop(error: RoomError): void {
    this.isOver = true;
    this.hosting = undefined;
    clearInterval(this.timer);
    globalThis.removeEventListener?.('pagehide', this.saveOnUnload);
    this.seated.reject(error);
    this.firstMatch.reject(error);
  }

  private readonly saveOnUnload = (): void => {
    this.save({ unloaded: true });
    if (this.hosting && this.members.some(({ id, slots }) => id !== this.id && slots.length > 0))
      noteHostClosed(this.code);
  };

  private save({ unloaded } = { unloaded: false }): void {
    const { id, state, ownData: data, readiness } = this;
    const { played, rejoinKey } = this.entry;
    if (state && !this.isOver)
      saveSeat(this.code, { id, ticket: this.request.ticket, state, played, rejoinKey, data, readiness, unloaded });
  }
}
