import type { DataConnection } from 'peerjs';
import { show } from '../../../core/base/support/errors.ts';
import { Attempt, pause } from '../attempt.ts';
import type { ConnectOptions } from '../connect-options.ts';
import { requireOptions } from '../connect-options.ts';
import { RoomError, serverTooSlow } from '../errors.ts';
import { isPeerId, randomToken } from '../ids.ts';
import type { Alias, DialResult, OpenRoomTransport, RoomTransport } from '../room-transport.ts';
import { checkMessage, type Lane, type Received, type Transport } from '../transport.ts';
import { Registration } from './registration.ts';
import { Route } from './route.ts';
import { type Channel, RtcConnection, type RtcConnectionOwner } from './rtc-connection.ts';
import { SignallingServer } from './signalling-server.ts';

const TICK_MS = 250;
/** A full room has 72 members. Chromium refuses a page its 501st connection. */
const MAX_LINKS = 200;
const MAX_KEYS = 4096;
/** A server that has not answered by now is treated as out of reach. */
const CLAIM_TIMEOUT_MS = 10_000;

/** A chosen id may pass to another page. A random one never does, so whoever takes it over is an impostor. */
type IdKind = 'chosen' | 'random';

/** Links to any number of peers, each dialled on first use and again whenever it is lost. */
export class PeerJsTransport implements RoomTransport {
  readonly id: string;
  private readonly server: SignallingServer;
  isClosed = false;
  onRoomMessage: (from: string, data: Uint8Array) => void = () => {};
  private readonly registration: Registration;
  private readonly idKind: IdKind;
  private readonly routes = new Map<string, Route>();
  private readonly aliases = new Set<Registration>();
  private readonly aliasDials = new Map<RtcConnection, (result: DialResult) => void>();
  private readonly keys = new Map<string, { readonly ours: string; theirs?: string }>();
  private readonly timer = setInterval(() => this.tick(), TICK_MS);
  private readonly owner: RtcConnectionOwner;

  private constructor(server: SignallingServer, id: string, idKind: IdKind, registration: Registration) {
    this.id = id;
    this.server = server;
    this.idKind = idKind;
    this.registration = registration;
    this.owner = {
      id,
      keyFor: (peer) => this.keysFor(peer).ours,
      opened: (link, peer, key) => this.opened(link, peer, key),
      received: (peer, channel, data) => this.received(peer, channel, data),
      closed: (link, failure) => {
        this.endAliasDial(link, { failure });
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

  static async open(server: SignallingServer, id: string, idKind: IdKind, attempt: Attempt): Promise<PeerJsTransport> {
    const registration = new Registration(server, id);
    const transport = attempt.own(new PeerJsTransport(server, id, idKind, registration));
    if (await attempt.wait(registration.granted, () => serverTooSlow(server.url))) return transport;
    throw new RoomError('taken', `The id ${show(id)} is in use on the signalling server. Choose another.`);
  }

  get serverUrl(): URL {
    return this.server.url;
  }

  get isOnline(): boolean {
    return this.registration.isOnline;
  }

  send(to: string, data: Uint8Array, lane: Lane): void {
    checkMessage(data, lane);
    this.reach(to)?.send(lane, data);
  }

  sendRoomMessage(to: string, data: Uint8Array): void {
    this.reach(to)?.send('room', data);
  }

  receive(): Received[] {
    const received: Received[] = [];
    if (!this.isClosed) for (const route of this.routes.values()) route.drainInto(received);
    return received;
  }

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

  dialAlias(alias: string): Promise<DialResult> {
    const connection = this.registration.dial(alias);
    if (!connection) return Promise.resolve({ failure: 'offline' });
    return new Promise((resolve) =>
      this.aliasDials.set(new RtcConnection(connection, 'aliasDialler', this.owner), resolve),
    );
  }

  get isNegotiating(): boolean {
    return [...this.aliasDials.keys()].some((link) => link.isAnswered);
  }

  async claimAlias(id: string): Promise<Alias | undefined> {
    const alias = new Registration(this.server, id);
    alias.on('connection', (connection) => this.accept(connection));
    this.aliases.add(alias);
    if (this.isClosed) alias.close();
    let granted = false;
    try {
      const late = pause(CLAIM_TIMEOUT_MS).then(() => Promise.reject(serverTooSlow(this.serverUrl)));
      granted = await Promise.race([alias.granted, late]);
      return granted ? alias : undefined;
    } finally {
      if (!granted) {
        this.aliases.delete(alias);
        alias.close();
      }
    }
  }

  isIdFree(id: string, attempt: Attempt): Promise<boolean> {
    const trial = new Registration(this.server, id);
    return attempt.wait(trial.granted, () => serverTooSlow(this.serverUrl)).finally(() => trial.close());
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    clearInterval(this.timer);
    globalThis.removeEventListener?.('pagehide', this.hangUp);
    for (const link of this.links()) if (link.peer === undefined) link.close();
    for (const registration of [this.registration, ...this.aliases]) registration.close();
  }

  /** Tells the other ends at once. Otherwise they would take seconds to notice. */
  private readonly hangUp = (): void => {
    for (const link of this.links()) link.close();
  };

  private links(): RtcConnection[] {
    return [...this.aliasDials.keys(), ...[...this.routes.values()].flatMap((route) => route.links)];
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
    if (isNewPage && this.idKind === 'random') return false;
    keys.theirs = key;
    this.route(peer).open(link, isNewPage);
    this.endAliasDial(link, { peer });
    return true;
  }

  private endAliasDial(link: RtcConnection, result: DialResult): void {
    this.aliasDials.get(link)?.(result);
    this.aliasDials.delete(link);
  }

  private received(peer: string, channel: Channel, data: Uint8Array): void {
    if (this.isClosed) return;
    if (channel === 'room') this.onRoomMessage(peer, data);
    else this.routes.get(peer)?.receive(channel, data);
  }
}

export const openRoomTransport: OpenRoomTransport = async (options, code, attempt) =>
  PeerJsTransport.open(await SignallingServer.open(options, code, attempt), randomToken(), 'random', attempt);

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
    PeerJsTransport.open(await SignallingServer.open(options, '', attempt), id, 'chosen', attempt),
  );
}
