import type { DataConnection } from 'peerjs';
import { isPeerId } from '../../wire/ids.ts';
import { type Channel, type Link, type LinkOwner, type LinkRole, MAX_RELIABLE_BUFFERED } from '../link.ts';
import { LINK_PING_AFTER_MS, LINK_QUIET_AFTER_MS, Liveness, TICK_MS } from '../liveness.ts';
import type { ConnectionFailure } from '../room-transport.ts';
import { type LinkPath, MAX_MESSAGE_BYTES } from '../transport.ts';
import { pathOf } from './selected-path.ts';

/** Both ends open this stream without asking. PeerJS's own channel takes stream 0 or 1. */
const UNRELIABLE_STREAM = 2;
/** The first byte of a message on the reliable channel is its place in this list. */
const TAGGED: readonly Channel[] = ['reliable', 'room'];
/** Input that would queue behind more than this is stale before it leaves. It allows a burst of snapshot parts. */
const MAX_UNRELIABLE_BUFFERED = 262_144;
/** Enough for ICE, DTLS and SCTP to each lose a packet or two. */
const OPEN_TIMEOUT_MS = 15_000;
/** ICE may move to another pair of addresses at any time. */
const PATH_CHECK_MS = 5000;
const HELLO = /^(\w{0,32}) (.{1,64})$/;

/**
 * One WebRTC connection. The dialler says hello with its id and key, and the other end answers with its own.
 * Whoever dials an alias can't know who holds it, so it first sends a hello with no key.
 */
export class RtcConnection implements Link {
  readonly kind = 'webrtc';
  /** Nothing says when the other end has a message. */
  readonly isFlushed = false;
  readonly address: string;
  readonly role: LinkRole;
  peer: string | undefined;
  path: LinkPath = 'direct';
  hasStalled = false;
  private readonly connection: DataConnection;
  private readonly rtc: RTCPeerConnection;
  private readonly unreliable: RTCDataChannel;
  private readonly owner: LinkOwner;
  private readonly timer: ReturnType<typeof setTimeout>;
  private readonly liveness = new Liveness();
  /** An older page answers no ping, so its silence says nothing. */
  private answersPings = false;
  private pathCheckAt = 0;
  private saidHello = false;
  private isClosed = false;

  constructor(connection: DataConnection, role: LinkRole, owner: LinkOwner) {
    this.address = connection.peer;
    this.role = role;
    this.connection = connection;
    this.rtc = connection.peerConnection;
    this.owner = owner;
    // PeerJS's `reliable: false` only turns ordering off: lost packets would still be sent again.
    const options = { negotiated: true, id: UNRELIABLE_STREAM, ordered: false, maxRetransmits: 0 };
    this.unreliable = this.rtc.createDataChannel('unreliable', options);
    this.unreliable.binaryType = 'arraybuffer';
    this.unreliable.onmessage = ({ data }) =>
      typeof data === 'string' ? this.hearPing(data) : this.receive('unreliable', data);
    this.timer = setTimeout(() => this.close(), OPEN_TIMEOUT_MS);
    connection.on('open', () => {
      if (role === 'dialler') this.sayHello(this.address);
      if (role === 'aliasDialler') this.sendReliably(` ${owner.id}`);
    });
    connection.on('data', (data) => (typeof data === 'string' ? this.hearHello(data) : this.receiveTagged(data)));
    connection.on('iceStateChanged', (state) => {
      this.hasStalled ||= state === 'disconnected';
    });
    connection.on('error', () => this.close());
    connection.on('close', () => this.close());
  }

  get isHealthy(): boolean {
    return this.peer !== undefined && this.rtc.iceConnectionState !== 'disconnected';
  }

  /** ICE takes 5 seconds or more to notice, by which time a match has dropped the player. */
  get isQuiet(): boolean {
    return this.answersPings && this.liveness.unansweredMs > LINK_QUIET_AFTER_MS;
  }

  get isAnswered(): boolean {
    return this.rtc.remoteDescription !== null;
  }

  send(channel: Channel, data: Uint8Array): void {
    if (channel === 'unreliable') {
      this.sendUnreliably(data);
      return;
    }
    const tagged = new Uint8Array(data.length + 1);
    tagged[0] = TAGGED.indexOf(channel);
    tagged.set(data, 1);
    this.sendReliably(tagged);
  }

  tick(): void {
    if (this.peer === undefined) return;
    const isPingDue = this.liveness.tick(LINK_PING_AFTER_MS, TICK_MS);
    const isCheckDue = performance.now() >= this.pathCheckAt;
    if (this.answersPings ? isPingDue : isCheckDue) this.sendUnreliably('ping');
    if (isCheckDue) void this.checkPath();
  }

  close(failure?: ConnectionFailure): void {
    if (this.isClosed) return;
    this.isClosed = true;
    const cause = failure ?? (this.peer !== undefined ? 'lost' : this.isAnswered ? 'ice' : 'silent');
    clearTimeout(this.timer);
    this.connection.close();
    this.owner.closed(this, cause);
  }

  private async checkPath(): Promise<void> {
    this.pathCheckAt = performance.now() + PATH_CHECK_MS;
    this.path = (await pathOf(this.rtc)) ?? this.path;
  }

  private sendUnreliably(message: Uint8Array | string): void {
    if (this.unreliable.readyState !== 'open' || this.unreliable.bufferedAmount > MAX_UNRELIABLE_BUFFERED) return;
    try {
      this.unreliable.send(message as string);
    } catch {
      // A full buffer is one more way to lose a packet.
    }
  }

  /** Pings are text, which an older page ignores. */
  private hearPing(text: string): void {
    this.answersPings = true;
    this.liveness.heard();
    if (text === 'ping') this.sendUnreliably('pong');
  }

  private sendReliably(message: Uint8Array | string): void {
    // Dropping one message would leave a gap in the lane, so a peer that takes nothing loses the link instead.
    if (this.connection.dataChannel?.bufferedAmount > MAX_RELIABLE_BUFFERED) this.close();
    else if (!this.isClosed) this.connection.send(message);
  }

  private sayHello(peer: string): void {
    if (!this.saidHello) this.sendReliably(`${this.owner.keyFor(peer)} ${this.owner.id}`);
    this.saidHello = true;
  }

  private hearHello(text: string): void {
    if (this.peer !== undefined || this.isClosed) return;
    const [, key, claimed] = HELLO.exec(text) ?? [];
    // The server vouches for an address. Only the id that the holder of an alias gives can't be checked.
    const peer = this.role === 'aliasDialler' ? claimed : this.address;
    const believed = isPeerId(peer) && peer !== this.owner.id && key !== undefined;
    if (believed) this.sayHello(peer);
    if (believed && key === '') return;
    if (believed && !this.isClosed && this.owner.opened(this, peer, key)) clearTimeout(this.timer);
    else this.close();
  }

  private receiveTagged(message: unknown): void {
    if (message instanceof ArrayBuffer) this.receive(TAGGED[new Uint8Array(message)[0]], message.slice(1));
  }

  private receive(channel: Channel | undefined, message: unknown): void {
    if (this.peer === undefined || !channel || !(message instanceof ArrayBuffer)) return;
    this.liveness.heard();
    if (message.byteLength <= MAX_MESSAGE_BYTES) this.owner.received(this.peer, channel, new Uint8Array(message));
  }
}
