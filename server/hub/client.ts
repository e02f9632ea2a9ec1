import type { WebSocket } from 'ws';
import { hostAliasOf, type ServerMessage } from '../../net/wire/signalling.ts';
import type { Visitor } from '../http/addresses.ts';
import type { Holder, Parcel } from '../store/store.ts';
import { type CutOffCause, type Monitor, Refusal } from '../support/monitor.ts';
import { MAX_NAME_LENGTH } from './parse.ts';

/** Opening a connection takes about 20 messages, so this lets a host connect to a full room at once. */
const MAX_MESSAGES = 2000;
const WINDOW_MS = 10_000;
/** Beyond this much unsent, messages are dropped. Closing the socket would let any sender close any receiver's. */
const MAX_UNSENT_BYTES = 131_072;
/** Browsers answer a ping even for a hidden tab, whose own heartbeat may come only once a minute. */
const PING_AFTER_MS = 7000;
const SILENT_AFTER_MS = 20_000;

/** Who a connection says that it is, in its URL. */
export interface Identity {
  readonly id: string;
  readonly secret: string;
  /** Whether it knows the messages that Tickback adds to PeerServer's. */
  readonly isTickback: boolean;
  /** The relay carries frames only between connections that name the same room. */
  readonly room: string | undefined;
}

/** The words of the first two refusals are PeerServer's, which its clients may look for. */
export function identityOf(query: URLSearchParams): Identity {
  const [id, secret, key, room] = ['id', 'token', 'key', 'room'].map((name) => query.get(name) ?? undefined);
  if (!id || !secret || !key) throw new Refusal('malformed', 'No id, token, or key supplied to websocket server');
  if (key !== 'peerjs') throw new Refusal('malformed', 'Invalid key provided');
  if (Math.max(id.length, secret.length) > MAX_NAME_LENGTH) throw new Refusal('malformed', 'the id is too long');
  if (room !== undefined && ![id, room].every((name) => /^[\w -]{1,64}$/.test(name)))
    throw new Refusal('malformed', 'an id and a room have up to 64 letters and digits');
  // A part of a string keeps the whole alive, and the URL may be 16 kB long.
  return structuredClone({ id, secret, isTickback: query.has('tickback'), room });
}

export interface ClientOwner {
  readonly monitor: Monitor;
  /** The most that a client may send in one window of the message limit. */
  readonly maxBytes: number;
  deliver(client: Client, parcel: Parcel): void;
}

/** One WebSocket, and the limits on what it may send and leave unread. */
export class Client implements Holder, Identity {
  readonly id: string;
  readonly secret: string;
  readonly isTickback: boolean;
  readonly room: string | undefined;
  readonly socket: WebSocket;
  readonly visitor: Visitor;
  private readonly owner: ClientOwner;
  private heardAt = performance.now();
  private windowStartedAt = -Infinity;
  private messages = 0;
  private bytes = 0;
  /** What was unsent at the last sweep plus what was written since, and when any of that was last seen to have left. */
  private backlog = 0;
  private readAt = performance.now();

  constructor(socket: WebSocket, identity: Identity, visitor: Visitor, owner: ClientOwner) {
    this.id = identity.id;
    this.secret = identity.secret;
    this.isTickback = identity.isTickback;
    this.room = identity.room;
    this.socket = socket;
    this.visitor = visitor;
    this.owner = owner;
  }

  get isOpen(): boolean {
    return this.socket.readyState === this.socket.OPEN;
  }

  /** Whether this is the second connection of a room's host. */
  get isAlias(): boolean {
    return this.id.startsWith(hostAliasOf(''));
  }

  /** Counts something that arrived, before it is read. False if it must be ignored. */
  heard(messages: number, bytes: number): boolean {
    const now = performance.now();
    if (now - this.windowStartedAt > WINDOW_MS) [this.windowStartedAt, this.messages, this.bytes] = [now, 0, 0];
    this.heardAt = now;
    this.messages += messages;
    this.bytes += bytes;
    if (this.messages > MAX_MESSAGES || this.bytes > this.owner.maxBytes) this.cutOff('flood', 'it sent too much');
    return this.isOpen;
  }

  send(message: ServerMessage): void {
    this.write(JSON.stringify(message));
  }

  write(data: string | Uint8Array): void {
    const { socket } = this;
    const unsent = socket.bufferedAmount;
    if (unsent > MAX_UNSENT_BYTES) {
      this.owner.monitor.dropped('backlog');
    } else if (this.isOpen) {
      socket.send(data);
      this.backlog += socket.bufferedAmount - unsent;
    }
  }

  deliver(parcel: Parcel): void {
    this.owner.deliver(this, parcel);
  }

  evict(): void {
    this.socket.terminate();
  }

  cutOff(cause: CutOffCause, detail: string): void {
    if (this.isOpen) this.owner.monitor.cutOff(cause, this.visitor.address, detail);
    this.socket.terminate();
  }

  /** Call it every few seconds. */
  checkAlive(now: number): void {
    const { socket } = this;
    if (socket.bufferedAmount === 0 || socket.bufferedAmount < this.backlog) this.readAt = now;
    if (now - this.heardAt > SILENT_AFTER_MS) this.cutOff('silent', 'it went silent');
    else if (now - this.readAt > SILENT_AFTER_MS) this.cutOff('not-reading', 'it stopped reading');
    else if (now - this.heardAt > PING_AFTER_MS && this.isOpen) socket.ping();
    this.backlog = socket.bufferedAmount;
  }
}
