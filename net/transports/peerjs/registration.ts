import type { DataConnection, Peer } from 'peerjs';
import { Emitter } from '../../../core/base/support/emitter.ts';
import { Backoff } from '../backoff.ts';
import { unreachable } from '../errors.ts';
import type { Alias } from '../room-transport.ts';
import type { SignallingServer } from './signalling-server.ts';

interface RegistrationEvents {
  connection: DataConnection;
  /** The server knows nobody by this id. */
  absent: string;
}

const MAX_RECONNECT_WAIT_MS = 10_000;
/** A server that still holds our old socket never says that the new one is open; hanging up makes it forget both. */
const OPEN_TIMEOUT_MS = 10_000;
/** Time for a goodbye to leave before its link is closed. */
const LINGER_MS = 500;

/** One id on the signalling server. It reconnects by itself, and links that are open never depend on it. */
export class Registration extends Emitter<RegistrationEvents> implements Alias {
  /** True once the id is ours, or false if another page has it. Rejects if the server can't be reached. */
  readonly granted: Promise<boolean>;
  /** Whether another page took the id while we were cut off. */
  isTaken = false;
  private readonly peer: Peer;
  private readonly backoff = new Backoff(MAX_RECONNECT_WAIT_MS);
  private askedAt = performance.now();
  private isReleased = false;

  constructor(server: SignallingServer, id: string) {
    super();
    this.peer = server.createPeer(id);
    this.peer.on('call', (call) => call.close());
    this.peer.on('connection', (connection) => {
      if (connection.serialization === 'raw' && this.hears('connection')) this.emit('connection', connection);
      // PeerJS goes on using the connection until this event returns.
      else queueMicrotask(() => connection.close());
    });
    this.granted = new Promise((resolve, reject) => {
      this.peer.on('open', () => {
        this.isTaken = false;
        this.backoff.reset();
        resolve(true);
      });
      this.peer.on('error', ({ type, message }) => {
        if (type === 'peer-unavailable') return this.emit('absent', message.replace('Could not connect to peer ', ''));
        this.isTaken ||= type === 'unavailable-id';
        if (this.isTaken) resolve(false);
        else reject(unreachable(server.url, type === 'network' ? 'its socket closed' : message));
      });
    });
  }

  get isOnline(): boolean {
    return this.peer.open;
  }

  /** Undefined if the server is out of reach, or the browser will make no more connections. */
  dial(id: string): DataConnection | undefined {
    try {
      return this.isOnline ? this.peer.connect(id, { reliable: true, serialization: 'raw' }) : undefined;
    } catch {
      return undefined;
    }
  }

  tick(): void {
    const { peer } = this;
    if (peer.open || peer.destroyed || this.isReleased) return;
    if (!peer.disconnected) {
      if (performance.now() - this.askedAt > OPEN_TIMEOUT_MS) peer.disconnect();
    } else if (this.backoff.isDue) {
      this.backoff.fail();
      this.askedAt = performance.now();
      peer.reconnect();
    }
  }

  /** Gives the id up, and leaves its links open. */
  release(): void {
    this.isReleased = true;
    this.peer.disconnect();
  }

  close(): void {
    this.release();
    setTimeout(() => this.peer.destroy(), LINGER_MS);
  }
}
