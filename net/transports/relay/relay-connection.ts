import { ABSENT_AFTER_MS, type RelayFailure } from '../../wire/signalling.ts';
import { type Channel, type Link, type LinkOwner, type LinkRole, MAX_RELIABLE_BUFFERED } from '../link.ts';
import { LINK_PING_AFTER_MS, LINK_QUIET_AFTER_MS, Liveness, TICK_MS } from '../liveness.ts';
import type { ConnectionFailure } from '../room-transport.ts';
import { MAX_MESSAGE_BYTES } from '../transport.ts';
import type { RelayPacket } from './relay-packet.ts';
import { ReliableReceiver, ReliableSender, SEGMENT_BYTES } from './reliable-stream.ts';

const OPEN_TIMEOUT_MS = 10_000;
const REPEAT_MS = 500;
/** About as long as ICE takes to report a lost path, and then to give it up. */
const UNHEALTHY_AFTER_MS = 4500;
const LOST_AFTER_MS = 20_000;
/** A link that neither end has used for this long is closed, which frees its place in the relay. */
const SPARE_KEPT_MS = 3000;

/** What all of a page's relayed links share. */
export interface RelaySocket {
  readonly hasWebRtc: boolean;
  send(to: string, link: number, packet: RelayPacket): void;
  /** Whether this much reliable data may go now. */
  spend(bytes: number): boolean;
  forget(link: RelayConnection): void;
}

/** One link through the server. All its state is at the two ends, so it outlives a socket, and a server. */
export class RelayConnection implements Link {
  readonly kind = 'relay';
  readonly path = 'relay';
  readonly hasStalled = false;
  readonly role: LinkRole;
  readonly address: string;
  /** Chosen by the dialler. It tells this link's packets from an earlier one's. */
  readonly number: number;
  peer: string | undefined;
  peerHasWebRtc = true;
  private readonly socket: RelaySocket;
  private readonly owner: LinkOwner;
  private readonly liveness = new Liveness();
  private readonly receiver = new ReliableReceiver(MAX_MESSAGE_BYTES);
  private readonly sender = new ReliableSender((segment) => {
    const mayGo = this.socket.spend(segment.data.length);
    if (mayGo) this.transmit({ type: 'segment', segment });
    return mayGo;
  });
  private openingMs = 0;
  private isClosed = false;

  constructor(address: string, number: number, role: LinkRole, socket: RelaySocket, owner: LinkOwner) {
    this.address = address;
    this.number = number;
    this.role = role;
    this.socket = socket;
    this.owner = owner;
    this.greet();
  }

  get isAnswered(): boolean {
    return this.peer !== undefined;
  }

  get isHealthy(): boolean {
    return this.peer !== undefined && this.liveness.unansweredMs < UNHEALTHY_AFTER_MS;
  }

  get isQuiet(): boolean {
    return this.liveness.unansweredMs > LINK_QUIET_AFTER_MS;
  }

  get isFlushed(): boolean {
    return this.sender.isFlushed;
  }

  /** Whether a packet with this link's number may come from this id. */
  isWith(id: string): boolean {
    return this.peer === undefined ? this.role === 'aliasDialler' || id === this.address : id === this.peer;
  }

  send(channel: Channel, data: Uint8Array): void {
    if (channel !== 'unreliable') {
      // Dropping one message would leave a gap in the lane, so a peer that takes nothing loses the link instead.
      if (this.sender.bufferedBytes > MAX_RELIABLE_BUFFERED) this.close();
      else this.sender.send(channel, data);
    } else if (data.length <= SEGMENT_BYTES) {
      this.transmit({ type: 'unreliable', data });
    } else if (this.isFlushed) {
      // It has to go in parts, and is dropped if it would wait behind others.
      this.sender.send(channel, data);
    }
  }

  receive(from: string, packet: RelayPacket): void {
    if (packet.type === 'goodbye') this.end();
    else if (packet.type === 'hello') this.greet();
    else if (packet.type === 'welcome' || packet.type === 'confirm') this.hearKey(from, packet);
    else if (this.peer !== undefined) this.receiveData(this.peer, packet);
  }

  /** An open link waits either out: its peer may be moving to another server. */
  failed(failure: RelayFailure): void {
    if (this.peer !== undefined) return;
    if (failure === 'refused') this.end('ice');
    else if (this.openingMs >= ABSENT_AFTER_MS) this.end('absent');
  }

  /** The socket is new, and what was sent on the old one may be lost. */
  resume(): void {
    this.sender.rewind();
    if (this.peer !== undefined) this.transmit({ type: 'ping' });
  }

  tick(isSpare: boolean): void {
    if (this.peer === undefined) {
      this.openingMs += TICK_MS;
      if (this.openingMs > OPEN_TIMEOUT_MS) this.close();
      else if (this.openingMs % REPEAT_MS === 0) this.greet();
    } else if (isSpare && this.isFlushed) {
      if (this.liveness.silentMs > SPARE_KEPT_MS) this.close();
    } else {
      this.sender.tick();
      if (this.liveness.tick(LINK_PING_AFTER_MS, REPEAT_MS)) this.transmit({ type: 'ping' });
      if (this.liveness.unansweredMs > LOST_AFTER_MS) this.close();
    }
  }

  close(failure?: ConnectionFailure): void {
    if (this.isClosed) return;
    this.sender.flush();
    this.transmit({ type: 'goodbye' });
    this.end(failure);
  }

  private end(failure: ConnectionFailure = this.peer === undefined ? 'silent' : 'lost'): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.socket.forget(this);
    this.owner.closed(this, failure);
  }

  private transmit(packet: RelayPacket): void {
    if (!this.isClosed) this.socket.send(this.peer ?? this.address, this.number, packet);
  }

  private greet(): void {
    if (this.role === 'answerer') this.sayKey('welcome', this.address);
    else if (this.peer === undefined) this.transmit({ type: 'hello' });
  }

  private sayKey(type: 'welcome' | 'confirm', peer: string): void {
    this.socket.send(peer, this.number, { type, key: this.owner.keyFor(peer), hasWebRtc: this.socket.hasWebRtc });
  }

  private hearKey(from: string, { type, key, hasWebRtc }: Extract<RelayPacket, { key: string }>): void {
    if ((type === 'confirm') !== (this.role === 'answerer')) return;
    // Before the link opens, so that it is ahead of the messages that have been waiting.
    if (type === 'welcome') this.sayKey('confirm', from);
    if (this.peer !== undefined) return;
    this.peerHasWebRtc = hasWebRtc;
    this.liveness.heard();
    if (!this.owner.opened(this, from, key)) this.close();
  }

  private receiveData(peer: string, packet: RelayPacket): void {
    this.liveness.heard();
    if (packet.type === 'unreliable') {
      this.owner.received(peer, 'unreliable', packet.data);
    } else if (packet.type === 'ack') {
      this.sender.acknowledge(packet.count);
    } else if (packet.type === 'segment') {
      const message = this.receiver.receive(packet.segment);
      this.transmit({ type: 'ack', count: this.receiver.count });
      if (message) this.owner.received(peer, packet.segment.channel, message);
    } else {
      this.transmit({ type: 'ack', count: this.receiver.count });
    }
  }
}
