import type { DataConnection } from 'peerjs';
import { isPeerId } from '../ids.ts';
import type { ConnectionFailure } from '../room-transport.ts';
import { MAX_MESSAGE_BYTES } from '../transport.ts';

/** The transport's two lanes, and the room's own messages, which share the reliable channel. */
export type Channel = 'unreliable' | 'reliable' | 'room';

export interface RtcConnectionOwner {
  readonly id: string;
  /** The secret by which that peer knows us on every link. */
  keyFor(peer: string): string;
  /** The other end has said who it is. Returns whether to believe it. */
  opened(link: RtcConnection, peer: string, key: string): boolean;
  received(peer: string, channel: Channel, data: Uint8Array): void;
  closed(link: RtcConnection, failure: ConnectionFailure): void;
}

/** Both ends open this stream without asking. PeerJS's own channel takes stream 0 or 1. */
const UNRELIABLE_STREAM = 2;
/** The first byte of a message on the reliable channel is its place in this list. */
const TAGGED: readonly Channel[] = ['reliable', 'room'];
/** Input that would queue behind more than this is stale before it leaves. It allows a burst of snapshot parts. */
const MAX_UNRELIABLE_BUFFERED = 262_144;
/** Half of what Chromium buffers before it throws. */
export const MAX_RELIABLE_BUFFERED = 8_388_608;
/** Enough for ICE, DTLS and SCTP to each lose a packet or two. */
const OPEN_TIMEOUT_MS = 15_000;
const HELLO = /^(\w{0,32}) (.{1,64})$/;

/**
 * One WebRTC connection. The dialler says hello with its id and key, and the other end answers with its own.
 * Whoever dials an alias can't know who holds it, so it first sends a hello with no key.
 */
export class RtcConnection {
  /** The id that was dialled, or that dialled us. */
  readonly address: string;
  readonly role: 'dialler' | 'aliasDialler' | 'answerer';
  /** Who is at the other end, once the link is open. */
  peer: string | undefined;
  /** Whether it has ever gone quiet. Even once ICE recovers, SCTP may sit out a long retransmission timer. */
  hasStalled = false;
  private readonly connection: DataConnection;
  private readonly rtc: RTCPeerConnection;
  private readonly unreliable: RTCDataChannel;
  private readonly owner: RtcConnectionOwner;
  private readonly timer: ReturnType<typeof setTimeout>;
  private saidHello = false;
  private isClosed = false;

  constructor(connection: DataConnection, role: RtcConnection['role'], owner: RtcConnectionOwner) {
    this.address = connection.peer;
    this.role = role;
    this.connection = connection;
    this.rtc = connection.peerConnection;
    this.owner = owner;
    // PeerJS's `reliable: false` only turns ordering off: lost packets would still be sent again.
    const options = { negotiated: true, id: UNRELIABLE_STREAM, ordered: false, maxRetransmits: 0 };
    this.unreliable = this.rtc.createDataChannel('unreliable', options);
    this.unreliable.binaryType = 'arraybuffer';
    this.unreliable.onmessage = ({ data }) => this.receive('unreliable', data);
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

  /** Open, and the browser has heard from the other end in the last few seconds. */
  get isHealthy(): boolean {
    return this.peer !== undefined && this.rtc.iceConnectionState !== 'disconnected';
  }

  /** Whether the other end has replied through the signalling server. */
  get isAnswered(): boolean {
    return this.rtc.remoteDescription !== null;
  }

  send(channel: Channel, data: Uint8Array): void {
    if (channel === 'unreliable') {
      if (this.unreliable.readyState !== 'open' || this.unreliable.bufferedAmount > MAX_UNRELIABLE_BUFFERED) return;
      try {
        this.unreliable.send(data as Uint8Array<ArrayBuffer>);
      } catch {
        // A full buffer is one more way to lose a packet.
      }
      return;
    }
    const tagged = new Uint8Array(data.length + 1);
    tagged[0] = TAGGED.indexOf(channel);
    tagged.set(data, 1);
    this.sendReliably(tagged);
  }

  close(failure?: ConnectionFailure): void {
    if (this.isClosed) return;
    this.isClosed = true;
    const cause = failure ?? (this.peer !== undefined ? 'lost' : this.isAnswered ? 'ice' : 'silent');
    clearTimeout(this.timer);
    this.connection.close();
    this.owner.closed(this, cause);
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
    if (message.byteLength <= MAX_MESSAGE_BYTES) this.owner.received(this.peer, channel, new Uint8Array(message));
  }
}
