import { isPeerId, randomToken } from '../../wire/ids.ts';
import { Attempt } from '../attempt.ts';
import { serverTooSlow } from '../errors.ts';
import type { Channel, Link } from '../link.ts';
import { TICK_MS } from '../liveness.ts';
import { RelayConnection } from '../relay/relay-connection.ts';
import type { Alias, ConnectionFailure, DialResult, RoomTransport } from '../room-transport.ts';
import { Registration } from '../signalling/registration.ts';
import { checkMessage, type Lane, type LinkPath, type Received } from '../transport.ts';
import { Dialler, type Network } from './dialler.ts';
import { Route } from './route.ts';

/** A full room has 72 members. Chromium refuses a page its 501st connection. */
const MAX_LINKS = 200;
const MAX_KEYS = 4096;
/** A server that has not answered by now is treated as out of reach. */
const CLAIM_TIMEOUT_MS = 10_000;

/** A chosen id may pass to another page. A random one never does, so whoever takes it over is an impostor. */
export type IdKind = 'chosen' | 'random';

/** Links to any number of peers, each dialled on first use and again whenever it is lost. */
export class OnlineTransport implements RoomTransport {
  readonly id: string;
  readonly dialler: Dialler;
  isClosed = false;
  onRoomMessage: (from: string, data: Uint8Array) => void = () => {};
  private readonly network: Network;
  private readonly idKind: IdKind;
  private readonly routes = new Map<string, Route>();
  /** An alias has a route of its own until it is known who holds it. */
  private readonly aliasDials = new Map<Route, (result: DialResult) => void>();
  private readonly keys = new Map<string, { readonly ours: string; theirs?: string }>();
  private readonly timer = setInterval(() => this.tick(), TICK_MS);
  private tickedAt = performance.now();

  constructor(network: Network, id: string, idKind: IdKind) {
    this.id = id;
    this.network = network;
    this.idKind = idKind;
    this.dialler = new Dialler(network, {
      id,
      keyFor: (peer) => this.keysFor(peer).ours,
      opened: (link, peer, key) => this.opened(link, peer, key),
      received: (peer, channel, data) => this.received(peer, channel, data),
      closed: (link, failure) => this.closed(link, failure),
      acceptsCall: (peer) => isPeerId(peer) && peer !== id && !this.isClosed && this.links().length < MAX_LINKS,
      called: (link) => this.called(link),
      offersFailed: (address, failure) => {
        const isUnanswered = (link: Link): boolean => link.kind === 'webrtc' && !link.isAnswered;
        for (const route of this.routesTo(address)) route.closeLinks(isUnanswered, failure);
      },
      lacksWebRtc: (address) => {
        for (const route of this.routesTo(address)) route.plan.peerHasWebRtc = false;
      },
      cameOnline: () => {
        for (const route of this.allRoutes()) route.redial();
      },
    });
    globalThis.addEventListener?.('pagehide', this.hangUp);
  }

  get serverUrl(): URL {
    return this.network.server.url;
  }

  get isOnline(): boolean {
    return this.dialler.own.isOnline;
  }

  get canList(): boolean {
    return this.dialler.own.features !== undefined;
  }

  get isNegotiating(): boolean {
    return [...this.aliasDials.keys()].some((route) => route.links.some((link) => link.isAnswered));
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
    if (this.isClosed) return received;
    // A hidden tab's timers may run only once a minute, while a worker keeps its match going.
    if (performance.now() - this.tickedAt > 2 * TICK_MS) this.tick();
    for (const route of this.routes.values()) route.drainInto(received);
    return received;
  }

  reach(peer: string): Route | undefined {
    if (this.isClosed) return undefined;
    const route = this.routes.get(peer) ?? (isPeerId(peer) && peer !== this.id ? this.route(peer) : undefined);
    route?.want();
    if (route && !route.isLinked) this.dialIfNeeded(route);
    return route;
  }

  isLinked(peer: string): boolean {
    return this.routes.get(peer)?.isLinked ?? false;
  }

  pathTo(peer: string): LinkPath | undefined {
    return this.routes.get(peer)?.path;
  }

  dialAlias(alias: string): Promise<DialResult> {
    if (!this.isOnline) return Promise.resolve({ failure: 'offline' });
    return new Promise((resolve) => {
      const route = this.newRoute(alias);
      this.aliasDials.set(route, resolve);
      route.want();
      this.dialIfNeeded(route);
    });
  }

  async claimAlias(id: string): Promise<Alias | undefined> {
    if (this.isClosed) return undefined;
    const registration = this.dialler.register(id);
    let isGranted = false;
    try {
      isGranted = await Attempt.run({ timeoutMs: CLAIM_TIMEOUT_MS }, (attempt) => this.answerTo(registration, attempt));
      return isGranted ? aliasOf(registration) : undefined;
    } finally {
      if (!isGranted) this.dialler.discard(registration);
    }
  }

  isIdFree(id: string, attempt: Attempt): Promise<boolean> {
    const trial = new Registration(this.network.server, id);
    return this.answerTo(trial, attempt).finally(() => trial.release());
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    clearInterval(this.timer);
    globalThis.removeEventListener?.('pagehide', this.hangUp);
    for (const route of this.allRoutes()) {
      route.sendWaiting();
      // An open WebRTC link lingers until its last messages have left. The socket sends the relay's before it closes.
      route.closeLinks((link) => link.kind === 'relay' || link.peer === undefined);
      this.endAliasDial(route, { failure: 'offline' });
    }
    this.dialler.close();
  }

  /** Tells the other ends at once. Otherwise they would take seconds to notice. */
  private readonly hangUp = (): void => {
    for (const link of this.links()) link.close();
  };

  private answerTo(registration: Registration, attempt: Attempt): Promise<boolean> {
    return attempt.wait(registration.granted, () => serverTooSlow(this.serverUrl));
  }

  private allRoutes(): Route[] {
    return [...this.aliasDials.keys(), ...this.routes.values()];
  }

  private routesTo(address: string): Route[] {
    return this.allRoutes().filter(({ peer }) => peer === address);
  }

  private links(): Link[] {
    return this.allRoutes().flatMap((route) => route.links);
  }

  private newRoute(address: string): Route {
    const isForcedToRelay = ({ path, plan }: Route): boolean => path === 'relay' && plan.peerHasWebRtc;
    return new Route(address, this.dialler, [...this.routes.values()].some(isForcedToRelay));
  }

  private route(peer: string): Route {
    const route = this.routes.get(peer) ?? this.newRoute(peer);
    this.routes.set(peer, route);
    return route;
  }

  private keysFor(peer: string): { readonly ours: string; theirs?: string } {
    const keys = this.keys.get(peer) ?? { ours: randomToken() };
    if (this.keys.size < MAX_KEYS) this.keys.set(peer, keys);
    return keys;
  }

  private tick(): void {
    this.tickedAt = performance.now();
    this.dialler.tick(this.links().some((link) => link.isQuiet));
    for (const route of this.allRoutes()) {
      route.tick();
      if (!route.isIdle) this.dialIfNeeded(route);
      else if (!this.endAliasDial(route, { failure: 'offline' })) this.routes.delete(route.peer);
    }
  }

  private dialIfNeeded(route: Route): void {
    const kind = this.isClosed ? undefined : route.wanted;
    const isAlias = this.aliasDials.has(route);
    // An alias's route may have ended earlier in the same tick.
    if (!kind || !(isAlias || this.routes.get(route.peer) === route) || this.links().length >= MAX_LINKS) return;
    const link = this.dialler.dial(kind, route.peer, isAlias ? 'aliasDialler' : 'dialler');
    if (link) route.add(link);
    else if (this.isOnline) route.plan.failed(kind, 'ice');
  }

  private called(link: Link): void {
    const route = this.route(link.address);
    // When both ends dial at once, the later id gives way. A call is never refused, since ours may have gone astray.
    if (link.kind === 'webrtc' && this.id > route.peer)
      route.withdraw((ours) => ours.kind === 'webrtc' && ours.role === 'dialler' && !ours.isAnswered);
    route.add(link);
  }

  private opened(link: Link, peer: string, key: string): boolean {
    const keys = this.keysFor(peer);
    const isNewPage = keys.theirs !== undefined && keys.theirs !== key;
    if (!isPeerId(peer) || (isNewPage && this.idKind === 'random')) return false;
    keys.theirs = key;
    const route = this.route(peer);
    route.plan.peerHasWebRtc = !(link instanceof RelayConnection) || link.peerHasWebRtc;
    const dial = [...this.aliasDials.keys()].find(({ links }) => links.includes(link));
    if (dial) {
      // A WebRTC connection that is still opening goes on, as the way off the relay.
      for (const other of dial.links) if (other.kind === 'webrtc' && other !== link) route.add(other);
      dial.links = dial.links.filter((other) => other.kind === 'relay' && other !== link);
      this.endAliasDial(dial, { peer });
    }
    route.open(link, isNewPage);
    return true;
  }

  private closed(link: Link, failure: ConnectionFailure): void {
    const route = this.allRoutes().find(({ links }) => links.includes(link));
    route?.remove(link, failure);
    if (route?.failure) this.endAliasDial(route, { failure: route.failure });
  }

  /** Returns whether the route was an alias's. */
  private endAliasDial(route: Route, result: DialResult): boolean {
    const resolve = this.aliasDials.get(route);
    if (!resolve) return false;
    this.aliasDials.delete(route);
    route.withdraw(() => true);
    resolve(result);
    return true;
  }

  private received(peer: string, channel: Channel, data: Uint8Array): void {
    if (this.isClosed) return;
    if (channel === 'room') this.onRoomMessage(peer, data);
    else this.routes.get(peer)?.receive(channel, data);
  }
}

function aliasOf(registration: Registration): Alias {
  return {
    get isTaken() {
      return registration.isTaken;
    },
    get isOnline() {
      return registration.isOnline;
    },
    advertise: (payload) => registration.keepRequesting(() => ({ type: 'LIST', payload })),
    release: () => registration.release(),
  };
}
