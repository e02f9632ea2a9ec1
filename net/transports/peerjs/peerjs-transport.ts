import type { DataConnection } from 'peerjs';
import { show } from '../../../core/base/support/errors.ts';
import { Attempt } from '../attempt.ts';
import { RoomError, unreachable } from '../errors.ts';
import { isPeerId, randomToken } from '../ids.ts';
import { checkMessage, type Lane, type Received, type Transport } from '../transport.ts';
import { Registration } from './registration.ts';
import { Route } from './route.ts';
import { type Channel, type LinkFailure, RtcConnection, type RtcConnectionOwner } from './rtc-connection.ts';
import { type ConnectOptions, requireOptions, SignallingServer } from './signalling-server.ts';

/** What knocking at a door found: the id of the peer behind it, or why there was none. */
export type Knock = { readonly peer: string } | { readonly failure: LinkFailure | 'offline' };

const TICK_MS = 250;
/** A full room has 72 members. Chromium refuses a page its 501st connection. */
const MAX_LINKS = 200;
const MAX_KEYS = 4096;

/** Links to any number of peers, each dialled on first use and again whenever it is lost. */
export class PeerJsTransport implements Transport {
  readonly id: string;
  readonly server: SignallingServer;
  isClosed = false;
  /** Hears the room's own messages. */
  onNote: (from: string, data: Uint8Array) => void = () => {};
  private readonly registration: Registration;
  /** Whether an id may pass to another page. A random one never does, so whoever takes it over is an impostor. */
  private readonly reusesIds: boolean;
  private readonly routes = new Map<string, Route>();
  private readonly doors = new Set<Registration>();
  private readonly knocks = new Map<RtcConnection, (result: Knock) => void>();
  private readonly keys = new Map<string, { readonly ours: string; theirs?: string }>();
  private readonly timer = setInterval(() => this.tick(), TICK_MS);
  private readonly owner: RtcConnectionOwner;

  private constructor(server: SignallingServer, id: string, reusesIds: boolean, registration: Registration) {
    this.id = id;
    this.server = server;
    this.reusesIds = reusesIds;
    this.registration = registration;
    this.owner = {
      id,
      keyFor: (peer) => this.keysFor(peer).ours,
      opened: (link, peer, key) => this.opened(link, peer, key),
      received: (peer, channel, data) => this.received(peer, channel, data),
      closed: (link, failure) => {
        this.endKnock(link, { failure });
        this.routes.get(link.peer ?? link.address)?.remove(link, failure);
      },
    };
    registration.on('connection', (connection) => this.accept(connection));
    registration.on('absent', (absent) => {
      const isUnanswered = (link: RtcConnection): boolean => link.address === absent && !link.isAnswered;
      for (const link of this.links()) if (isUnanswered(link)) link.close('absent');
    });
    globalThis.addEventListener?.('pagehide', this.hangUp);
  }

  static async open(
    server: SignallingServer,
    id: string,
    reusesIds: boolean,
    attempt: Attempt,
  ): Promise<PeerJsTransport> {
    const registration = new Registration(server, id);
    const mesh = attempt.own(new PeerJsTransport(server, id, reusesIds, registration));
    if (await attempt.wait(registration.granted, () => unreachable(server.url, 'it took too long'))) return mesh;
    throw new RoomError('taken', `The id ${show(id)} is in use on the signalling server. Choose another.`);
  }

  get isOnline(): boolean {
    return this.registration.isOnline;
  }

  send(to: string, data: Uint8Array, lane: Lane): void {
    checkMessage(data, lane);
    this.post(to, lane, data);
  }

  post(to: string, channel: Channel, data: Uint8Array): void {
    this.reach(to)?.send(channel, data);
  }

  receive(): Received[] {
    const received: Received[] = [];
    if (!this.isClosed) for (const route of this.routes.values()) route.drainInto(received);
    return received;
  }

  /** Dials a peer, unless there is a link to it or one on the way. */
  reach(peer: string): Route | undefined {
    if (this.isClosed) return undefined;
    const route = this.routes.get(peer) ?? (isPeerId(peer) && peer !== this.id ? this.route(peer) : undefined);
    route?.want();
    if (route) this.dialIfNeeded(route);
    return route;
  }

  isLinked(peer: string): boolean {
    return this.routes.get(peer)?.isLinked ?? false;
  }

  /** Dials a door. The link then serves as one to the peer behind it. */
  knock(door: string): Promise<Knock> {
    const connection = this.registration.dial(door);
    if (!connection) return Promise.resolve({ failure: 'offline' });
    return new Promise((resolve) => this.knocks.set(new RtcConnection(connection, 'knocker', this.owner), resolve));
  }

  /** Whether a knock has been answered, and now waits for ICE. */
  get isNegotiating(): boolean {
    return [...this.knocks.keys()].some((link) => link.isAnswered);
  }

  /** Also takes the calls that come to this other id, and closes it along with the mesh. */
  addDoor(door: Registration): void {
    door.on('connection', (connection) => this.accept(connection));
    this.doors.add(door);
    if (this.isClosed) this.removeDoor(door);
  }

  removeDoor(door: Registration): void {
    this.doors.delete(door);
    door.close();
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    clearInterval(this.timer);
    globalThis.removeEventListener?.('pagehide', this.hangUp);
    for (const link of this.links()) if (link.peer === undefined) link.close();
    for (const registration of [this.registration, ...this.doors]) registration.close();
  }

  /** Tells the other ends at once, where they would else take seconds to notice. */
  private readonly hangUp = (): void => {
    for (const link of this.links()) link.close();
  };

  private links(): RtcConnection[] {
    return [...this.knocks.keys(), ...[...this.routes.values()].flatMap((route) => route.links)];
  }

  private route(peer: string): Route {
    const route = this.routes.get(peer) ?? new Route(peer);
    this.routes.set(peer, route);
    return route;
  }

  private keysFor(peer: string): { readonly ours: string; theirs?: string } {
    const keys = this.keys.get(peer) ?? { ours: randomToken() };
    if (this.keys.size < MAX_KEYS) this.keys.set(peer, keys);
    return keys;
  }

  private tick(): void {
    this.registration.tick();
    this.server.renewIce();
    for (const route of this.routes.values()) {
      if (route.isIdle) this.routes.delete(route.peer);
      else this.dialIfNeeded(route);
    }
  }

  private dialIfNeeded(route: Route): void {
    if (!route.needsDialling || this.links().length >= MAX_LINKS) return;
    const connection = this.registration.dial(route.peer);
    if (connection) route.add(new RtcConnection(connection, 'dialler', this.owner));
  }

  private accept(connection: DataConnection): void {
    if (!isPeerId(connection.peer) || this.links().length >= MAX_LINKS) {
      queueMicrotask(() => connection.close());
      return;
    }
    const route = this.route(connection.peer);
    // When both ends dial at once, the later id gives way. A call is never refused, since ours may have gone astray.
    if (this.id > route.peer) route.closeLinks((link) => link.role === 'dialler' && !link.isAnswered);
    route.add(new RtcConnection(connection, 'answerer', this.owner));
  }

  private opened(link: RtcConnection, peer: string, key: string): boolean {
    const keys = this.keysFor(peer);
    const isNewPage = keys.theirs !== undefined && keys.theirs !== key;
    if (isNewPage && !this.reusesIds) return false;
    keys.theirs = key;
    this.route(peer).open(link, isNewPage);
    this.endKnock(link, { peer });
    return true;
  }

  private endKnock(link: RtcConnection, result: Knock): void {
    this.knocks.get(link)?.(result);
    this.knocks.delete(link);
  }

  private received(peer: string, channel: Channel, data: Uint8Array): void {
    if (this.isClosed) return;
    if (channel === 'note') this.onNote(peer, data);
    else this.routes.get(peer)?.receive(channel, data);
  }
}

/** What `createPeerTransport` takes. */
export interface PeerTransportOptions extends ConnectOptions {
  /** The one signalling server that all the peers use. */
  readonly server: string;
  /** Up to 64 letters and digits, with single dashes, underscores or spaces between. Default: a random id. */
  readonly id?: string;
}

/** A WebRTC transport with no room, for a game whose own matchmaker tells the peers each other's ids. */
export async function createPeerTransport(options: PeerTransportOptions): Promise<Transport> {
  requireOptions(options);
  const { id = randomToken() } = options;
  if (!isPeerId(id))
    throw new TypeError(`an id has up to 64 letters and digits, with single dashes between, unlike ${show(id)}`);
  return Attempt.run(options, async (attempt) =>
    PeerJsTransport.open(await SignallingServer.open(options, '', attempt), id, true, attempt),
  );
}
