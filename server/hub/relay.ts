import { decodeRelayFrame, encodeRelayFrame, type RelayFrame } from '../../net/wire/relay-frame.ts';
import { MAX_SOCKET_MESSAGE_BYTES, type RelayFailure, type ServerMessage } from '../../net/wire/signalling.ts';
import type { Visitor } from '../http/addresses.ts';
import type { Directory, Parcel } from '../store/store.ts';
import type { DropCause, Monitor } from '../support/monitor.ts';
import type { Settings } from '../support/options.ts';
import { TokenBucket } from '../support/token-bucket.ts';
import type { Client } from './client.ts';
import { LagMeter } from './lag-meter.ts';

/** An open link pings about once a second. */
const PAIR_IDLE_MS = 10_000;
/** Counted against the rate for each frame, for its headers. */
const FRAME_OVERHEAD = 64;
/** A larger frame is part of a snapshot or a room's state, and leaves this share of the allowance for inputs. */
const SMALL_FRAME_BYTES = 256;
const INPUT_RESERVE = 0.25;
/** Pairs grow with the square of connections, so one address may have only this many for each that it may hold. */
const PAIRS_PER_CONNECTION = 0.25;
/** Those of a full match, which may all be in one house. */
const MIN_PAIRS_PER_ADDRESS = 28;

const MAX_KNOCK_BYTES = 5;

interface Pair {
  readonly ids: readonly string[];
  readonly room: string;
  readonly visitor: Visitor;
  usedAt: number;
}

/** What the relay keeps for a connection, once that has sent or received a frame. */
interface Endpoint {
  readonly allowance: TokenBucket;
  readonly lag: LagMeter;
}

/**
 * Carries frames between the members of a room. It promises no delivery and keeps no link's state: the pages resend
 * what must arrive, so their link outlives this server.
 */
export class Relay {
  private readonly settings: Settings;
  private readonly ids: Directory;
  private readonly monitor: Monitor;
  private readonly pairs = new Map<string, Pair>();
  private readonly endpoints = new Map<Client, Endpoint>();

  constructor(settings: Settings, ids: Directory, monitor: Monitor) {
    this.settings = settings;
    this.ids = ids;
    this.monitor = monitor;
  }

  get size(): number {
    return this.pairs.size;
  }

  get busyRooms(): Set<string> {
    return new Set([...this.pairs.values()].map(({ room }) => room));
  }

  /** Takes a frame from its sender. */
  accept(from: Client, room: string, bytes: Uint8Array): void {
    const frame = decodeRelayFrame(bytes);
    const reserve = bytes.length > SMALL_FRAME_BYTES ? INPUT_RESERVE : 0;
    if (!frame) from.cutOff('protocol', 'a malformed relay frame');
    else if (!this.endpointOf(from).allowance.tryTake(bytes.length + FRAME_OVERHEAD, reserve))
      this.monitor.dropped('rate');
    else this.route(from, room, frame);
  }

  /** Hands a frame to its receiver. The checks are made here, on the one server that knows both ends' rooms. */
  deliver(to: Client, room: string, frame: RelayFrame): void {
    const now = performance.now();
    if (!this.settings.relay || to.room !== room) {
      this.refuse('room', to, frame);
    } else if (!isKnock(to, frame) && !this.usePair(to, frame.peer, room, now)) {
      this.refuse('pairs', to, frame);
    } else if (frame.isDroppable && to.isOpen && this.endpointOf(to).lag.isLagging(now)) {
      this.monitor.dropped('stale');
    } else {
      const bytes = encodeRelayFrame(frame);
      this.monitor.totals.relayFrames++;
      this.monitor.totals.relayBytes += bytes.length;
      to.write(bytes);
    }
  }

  remove(client: Client): void {
    // A page that has only replaced its socket keeps its pairs.
    if (this.endpoints.delete(client) && !this.ids.local(client.id))
      this.endPairs(({ ids }) => ids.includes(client.id));
  }

  sweep(now: number): void {
    this.endPairs(({ usedAt }) => now - usedAt > PAIR_IDLE_MS);
  }

  private endpointOf(client: Client): Endpoint {
    let endpoint = this.endpoints.get(client);
    if (!endpoint) {
      const { relayRate } = this.settings;
      const allowance = new TokenBucket(relayRate, Math.max(relayRate, 2 * MAX_SOCKET_MESSAGE_BYTES));
      endpoint = { allowance, lag: new LagMeter(client.socket) };
      this.endpoints.set(client, endpoint);
    }
    return endpoint;
  }

  private route(from: Client, room: string, { peer: to, isDroppable, payload }: RelayFrame): void {
    const parcel: Parcel = { kind: 'relay', room, frame: { peer: from.id, isDroppable, payload } };
    const local = this.ids.local(to);
    if (local) local.deliver(parcel);
    else
      this.ids.forward(to, parcel).then(
        (isHeld) => isHeld || isDroppable || from.send(failure(to, 'absent')),
        () => this.monitor.dropped('backlog'),
      );
  }

  private refuse(cause: DropCause, to: Client, { peer: from, isDroppable }: RelayFrame): void {
    this.monitor.dropped(cause);
    if (isDroppable) return;
    const parcel: Parcel = { kind: 'text', text: JSON.stringify(failure(to.id, 'refused')) };
    const local = this.ids.local(from);
    if (local) local.deliver(parcel);
    else this.ids.forward(from, parcel).catch(() => {});
  }

  private usePair({ id, visitor }: Client, other: string, room: string, now: number): boolean {
    const key = id < other ? `${id}\n${other}` : `${other}\n${id}`;
    const pair = this.pairs.get(key);
    if (pair) {
      pair.usedAt = now;
      return true;
    }
    if (this.pairs.size >= this.settings.maxRelayPairs) {
      this.monitor.logSparingly(
        'pairs',
        `the relay is full at ${this.pairs.size} pairs; raise --max-relay-pairs, or add a server`,
      );
      return false;
    }
    if (visitor.relayPairs >= Math.max(MIN_PAIRS_PER_ADDRESS, visitor.maxConnections * PAIRS_PER_CONNECTION)) {
      this.monitor.logSparingly(
        'pairs-of-address',
        `${visitor.address} has its most relayed pairs, ${visitor.relayPairs}`,
      );
      return false;
    }
    visitor.relayPairs++;
    this.pairs.set(key, { ids: [id, other], room, visitor, usedAt: now });
    return true;
  }

  private endPairs(which: (pair: Pair) => boolean): void {
    for (const [key, pair] of this.pairs) {
      if (!which(pair)) continue;
      pair.visitor.relayPairs--;
      this.pairs.delete(key);
    }
  }
}

/** The hello to a room's host, who answers under its own id. That answer makes the pair. */
function isKnock(to: Client, { payload }: RelayFrame): boolean {
  return to.isAlias && payload.length <= MAX_KNOCK_BYTES;
}

function failure(peer: string, payload: RelayFailure): ServerMessage {
  return { type: 'RELAY-FAILED', src: peer, payload };
}
