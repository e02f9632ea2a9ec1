import { Emitter } from '../../core/base/support/emitter.ts';
import { isInputPacket } from '../protocol/input-packet.ts';
import { Deferred } from '../transports/deferred.ts';
import { cancelled, RoomError } from '../transports/errors.ts';
import type { Alias, RoomTransport } from '../transports/room-transport.ts';
import type { LinkPath, Transport } from '../transports/transport.ts';
import { randomToken } from '../wire/ids.ts';
import { HostFinder } from './host-finder.ts';
import { RoomHost } from './room-host.ts';
import { decodeRoomMessage, encodeRoomMessage, type RoomMessage } from './room-messages.ts';
import { isPlayer, type RoomSeat, type RoomState, type SeatRequest } from './room-state.ts';
import type { Room, RoomEvents, RoomMatch, RoomMember } from './room-types.ts';
import { type SavedSeat, saveSeat } from './saved-seat.ts';

const TICK_MS = 100;
/** Requests are repeated this often, in case a broken link lost one. */
const ASK_EVERY_MS = 1000;
/** Those who wait for a first match give up on a room that has had no host for this long. */
const HOSTLESS_MS = 30_000;

/** One page's part in a room, as its host or as a guest. */
export class LiveRoom extends Emitter<RoomEvents> implements Room {
  readonly code: string;
  readonly id: string;
  members: readonly RoomMember[] = [];
  match: RoomMatch | undefined;
  /** Resolves once this page has a seat. */
  readonly seated = new Deferred<void>();
  private readonly firstMatch = new Deferred<RoomMatch>();
  private readonly transport: RoomTransport;
  private readonly request: SeatRequest;
  private readonly finder: HostFinder;
  private readonly timer = setInterval(() => this.tick(), TICK_MS);
  private hosting: RoomHost | undefined;
  private state: RoomState | undefined;
  private stamp = '';
  /** The seed of the last match that this tab played in, its secret there, and the seed of one it is done with. */
  private played: string;
  private rejoinKey: string;
  private doneWith = '';
  private joining = '';
  private askedAt = -Infinity;
  private tickedAt = performance.now();
  /** What `change` last told of that the room's state does not hold. */
  private connections = '';
  private isOver = false;

  constructor(transport: RoomTransport, code: string, request: SeatRequest, saved?: SavedSeat) {
    super();
    this.transport = transport;
    this.id = transport.id;
    this.code = code;
    this.request = request;
    this.finder = new HostFinder(transport, code);
    this.played = saved?.played ?? '';
    this.rejoinKey = saved?.rejoinKey ?? '';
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

  start(): void {
    if (!this.hosting || !this.isHost) throw new Error('only the host can start a match; check room.isHost first');
    this.hosting.start();
    this.tick();
  }

  pathTo(member: string): LinkPath | undefined {
    return this.transport.pathTo(member);
  }

  rematch(): void {
    this.doneWith = this.match?.seed ?? '';
    this.ask();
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

  hostWith(alias: Alias, state: RoomState): void {
    if (this.isOver) return;
    this.hosting = new RoomHost(this.transport, alias, state);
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
    this.members = state.seats.map(({ id, slots, greeting, present, wantsMatch }) => {
      return { id, slots: [...slots], greeting, present, wantsMatch };
    });
    const previous = this.match;
    if (state.match && seat.playing && state.match.seed !== previous?.seed)
      this.match = this.enter(state, state.match, seat);
    const { match } = this;
    this.save();
    this.seated.resolve();
    if (match !== previous) this.setJoining(match?.join ? match.seed : '');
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

  private enter(state: RoomState, { seed, players }: NonNullable<RoomState['match']>, seat: RoomSeat): RoomMatch {
    const { transport } = this;
    const matchTransport: Transport = {
      id: transport.id,
      send: (to, data, lane) => {
        if (this.played !== seed && this.match?.seed === seed) {
          this.played = seed;
          this.save();
        }
        transport.send(to, data, lane);
        // A session sends inputs only once it holds the state.
        if (this.joining === seed && isInputPacket(data)) this.setJoining('');
      },
      receive: () => transport.receive(),
      peers: () => this.otherPlayers(this.state ?? state),
      pathTo: (peer) => transport.pathTo(peer),
      close: () => this.leave(),
    };
    const admit = (_: string, role: string): boolean => role === 'player';
    const shared = { players: [...players], seed, transport: matchTransport, ...(state.spectators === 0 && { admit }) };
    const via = this.otherPlayers(state);
    if (!isPlayer(seat)) return { ...shared, via };
    if (seed === this.played) return { ...shared, rejoinKey: this.rejoinKey, join: { key: this.rejoinKey, via } };
    this.rejoinKey = randomToken();
    const isLate = !players.includes(this.id);
    return { ...shared, rejoinKey: this.rejoinKey, ...(isLate && { join: { slots: [...seat.slots], via } }) };
  }

  private otherPlayers({ seats }: RoomState): string[] {
    return seats.filter((seat) => seat.id !== this.id && seat.playing && isPlayer(seat)).map(({ id }) => id);
  }

  private setJoining(seed: string): void {
    if (seed === this.joining) return;
    this.joining = seed;
    this.ask();
  }

  private ask(): void {
    if (this.isOver) return;
    const { played, joining } = this;
    const message: RoomMessage = {
      kind: 'ask',
      ...this.request,
      seen: this.stamp,
      played,
      after: this.doneWith,
      joining,
    };
    this.askedAt = performance.now();
    if (this.hosting) this.hosting.receive(this.id, message);
    else if (this.finder.id !== undefined) this.transport.sendRoomMessage(this.finder.id, encodeRoomMessage(message));
  }

  private receive(from: string, message: RoomMessage | undefined): void {
    if (!message || this.isOver) return;
    if (this.hosting) this.hosting.receive(from, message);
    else if (message.kind !== 'ask' && from === this.finder.id) this.receiveFromHost(from, message);
    // A page with no state yet may be about to host, so it lets the question wait.
    else if (message.kind === 'ask' && this.state)
      this.transport.sendRoomMessage(from, encodeRoomMessage({ kind: 'moved' }));
  }

  private receiveFromHost(host: string, message: RoomMessage): void {
    if (message.kind === 'state') {
      this.stamp = message.stamp;
      this.adopt(message.state);
    } else if (message.kind === 'full') {
      const hint = this.request.slots > 0 ? 'Wait for a player to leave, or watch.' : 'It takes no more spectators.';
      this.fail(new RoomError('room-full', `Room ${this.code} is full. ${hint}`));
    } else if (message.kind === 'version') {
      this.fail(new RoomError('incompatible', `Room ${this.code} runs another version. Both pages should reload.`));
    } else {
      this.finder.forget();
      const { state } = this;
      if (state && message.kind === 'leave')
        this.adopt({ ...state, seats: state.seats.filter(({ id }) => id !== host) });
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
    if (!this.isOver && this.connections !== this.describeConnections()) this.announce();
  }

  private tickAsGuest(): void {
    const { state, seat } = this;
    const plays = seat !== undefined && isPlayer(seat);
    if (state) {
      const takeOver = (alias: Alias): void => this.hostWith(alias, this.state ?? state);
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

  private readonly saveOnUnload = (): void => this.save({ unloaded: true });

  private save({ unloaded } = { unloaded: false }): void {
    const { id, state, played, rejoinKey } = this;
    if (state && !this.isOver)
      saveSeat(this.code, { id, ticket: this.request.ticket, state, played, rejoinKey, unloaded });
  }
}
