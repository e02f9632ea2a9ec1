import { show } from '../../../core/base/support/errors.ts';
import { checkMessage, type Lane, type Transport } from '../transport.ts';
import { AccessLink } from './access-link.ts';
import {
  checkConditions,
  checkLinkConditions,
  type NetworkConditions,
  PERFECT,
  type PeerConditions,
  worseOf,
} from './conditions.ts';
import { Inbox } from './inbox.ts';
import { SimulatedLink, type Traffic } from './link.ts';

/** What `createSimulatedNetwork` takes: the conditions of every link and peer, and a seed. */
export interface SimulatedNetworkOptions extends PeerConditions {
  /** The same seed and the same calls give the same losses and delays. */
  readonly seed?: string | number;
}

/** A network inside one program, on a virtual clock. */
export interface SimulatedNetwork {
  /** The virtual time in milliseconds, from 0. */
  readonly now: number;
  /** Moves the clock on, and returns the new time. */
  advance(ms: number): number;
  /** An endpoint with this id. Once it is closed the id can connect again, as after a page reload. */
  connect(id: string): Transport;
  /** Changes these conditions for every link and peer, from the next packet on. */
  configure(conditions: PeerConditions): void;
  /** Gives one peer, and every link to or from it, conditions of its own, in place of any it had. `{}` clears them. */
  configurePeer(id: string, conditions: PeerConditions): void;
  /** Gives one direction of one link conditions of its own, in place of any it had. `{}` clears them. */
  configureLink(from: string, to: string, conditions: NetworkConditions): void;
  /** Makes a peer's connection keep all packets back, both ways, for this long. Its queues may overflow meanwhile. */
  hold(id: string, ms: number): void;
  /** Stops packets in one direction. Reliable ones wait until it heals. */
  cut(from: string, to: string): void;
  /** Stops packets both ways between every peer of one side and every peer of the other. */
  partition(side: readonly string[], otherSide: readonly string[]): void;
  /** Restores the link between two peers, or every link of one peer, or with no arguments every link. */
  heal(peer?: string, otherPeer?: string): void;
  /** What has been sent so far: all of it, or what matches the filter. */
  traffic(filter?: { readonly from?: string; readonly to?: string; readonly lane?: Lane }): Traffic;
}

const LANES: readonly Lane[] = ['unreliable', 'reliable'];

function requireId(id: string): string {
  if (typeof id === 'string' && id !== '') return id;
  throw new TypeError(`an endpoint needs a string id, not ${show(id)}`);
}

function requireDuration(method: string, ms: number): number {
  if (Number.isFinite(ms) && ms >= 0) return ms;
  throw new RangeError(`${method} needs 0 or more milliseconds, not ${show(ms)}`);
}

class Network implements SimulatedNetwork {
  now = 0;
  private readonly seed: string;
  private conditions: Required<PeerConditions>;
  private readonly inboxes = new Map<string, Inbox>();
  private readonly accessLinks = new Map<string, AccessLink>();
  private readonly linksFrom = new Map<string, Map<string, SimulatedLink>>();
  private readonly links: SimulatedLink[] = [];

  constructor({ seed = '', ...conditions }: SimulatedNetworkOptions) {
    this.seed = String(seed);
    this.conditions = { ...PERFECT, ...checkConditions(conditions) };
  }

  advance(ms: number): number {
    this.now += requireDuration('advance', ms);
    for (const inbox of this.inboxes.values()) inbox.advance(this.now);
    return this.now;
  }

  connect(id: string): Transport {
    if (this.inboxes.has(id)) throw new Error(`the endpoint ${show(id)} is connected already; close it first`);
    const inbox = new Inbox(this.accessLink(requireId(id)));
    this.inboxes.set(id, inbox);
    this.refresh();
    let open = true;
    return {
      id,
      send: (to, data, lane) => {
        checkMessage(data, lane);
        if (open) this.link(id, to).send(data, lane, this.inboxes.get(to), this.now);
      },
      receive: () => (open ? inbox.take(this.now) : []),
      peers: () => [...this.inboxes.keys()].filter((other) => other !== id),
      close: () => {
        if (!open) return;
        open = false;
        this.inboxes.delete(id);
        for (const link of this.links) if (link.from === id || link.to === id) link.reset();
      },
    };
  }

  configure(conditions: PeerConditions): void {
    this.conditions = { ...this.conditions, ...checkConditions(conditions) };
    this.refresh();
  }

  configureLink(from: string, to: string, conditions: NetworkConditions): void {
    this.link(from, to).own = checkLinkConditions(conditions);
    this.refresh();
  }

  configurePeer(id: string, conditions: PeerConditions): void {
    this.accessLink(requireId(id)).own = checkConditions(conditions);
    this.refresh();
  }

  hold(id: string, ms: number): void {
    this.accessLink(requireId(id)).holdUntil(this.now + requireDuration('hold', ms));
  }

  cut(from: string, to: string): void {
    this.link(from, to).isCut = true;
  }

  partition(side: readonly string[], otherSide: readonly string[]): void {
    if (!Array.isArray(side) || !Array.isArray(otherSide))
      throw new TypeError('partition needs two arrays of ids, such as ["a"] and ["b", "c"]');
    for (const one of side) {
      for (const other of otherSide) {
        this.cut(one, other);
        this.cut(other, one);
      }
    }
  }

  heal(peer?: string, otherPeer?: string): void {
    const touches = (link: SimulatedLink, id?: string): boolean =>
      id === undefined || link.from === id || link.to === id;
    for (const link of this.links) if (touches(link, peer) && touches(link, otherPeer)) link.isCut = false;
    this.refresh();
  }

  traffic({ from, to, lane }: { from?: string; to?: string; lane?: Lane } = {}): Traffic {
    const total = { packets: 0, bytes: 0, lost: 0 };
    for (const link of this.links) {
      if ((from ?? link.from) !== link.from || (to ?? link.to) !== link.to) continue;
      for (const each of lane ? [lane] : LANES) {
        total.packets += link.traffic[each].packets;
        total.bytes += link.traffic[each].bytes;
        total.lost += link.traffic[each].lost;
      }
    }
    return total;
  }

  private link(from: string, to: string): SimulatedLink {
    const known = this.linksFrom.get(from)?.get(to);
    if (known) return known;
    const link = new SimulatedLink(this.seed, from, to, this.pathConditions(from, to), this.accessLink(from));
    this.linksFrom.set(from, (this.linksFrom.get(from) ?? new Map<string, SimulatedLink>()).set(to, link));
    this.links.push(link);
    return link;
  }

  private accessLink(id: string): AccessLink {
    const access = this.accessLinks.get(id) ?? new AccessLink(this.seed, id, this.conditions, this.now);
    this.accessLinks.set(id, access);
    return access;
  }

  private pathConditions(from: string, to: string): Required<NetworkConditions> {
    return { ...this.conditions, ...worseOf(this.accessLink(from).own, this.accessLink(to).own) };
  }

  /** After any change: brings each link's conditions up to date, and lets waiting messages through. */
  private refresh(): void {
    for (const access of this.accessLinks.values()) access.configure({ ...this.conditions, ...access.own }, this.now);
    for (const link of this.links) {
      link.conditions = { ...this.pathConditions(link.from, link.to), ...link.own };
      link.flush(this.inboxes.get(link.to), this.now);
    }
  }
}

/** A seeded network with latency, loss, limited bandwidth, queues and partitions, for tests and demos. */
export function createSimulatedNetwork(options: SimulatedNetworkOptions = {}): SimulatedNetwork {
  return new Network(options);
}
