import type { DataConnection, Peer, SocketEventType } from 'peerjs';
import type { IncomingSignal, OutgoingSignal } from '../../wire/signalling.ts';

export type PeerClass = typeof Peer;

/** Time for a goodbye to leave before its link is closed. */
const LINGER_MS = 500;

/** The fields of PeerJS's payloads that are checked before it gets them, since it trusts whatever a peer sends. */
interface Payload {
  readonly connectionId?: unknown;
  readonly type?: unknown;
  readonly serialization?: unknown;
  readonly sdp?: { readonly type?: unknown };
}

/** Some hosts of games remove WebRTC, or make it throw. */
export function hasWebRtc(): boolean {
  try {
    new RTCPeerConnection().close();
    return true;
  } catch {
    return false;
  }
}

/**
 * PeerJS's own socket is never started: one of ours carries its messages, with the relay's. This relies on `Peer.socket`,
 * which PeerJS does not promise to keep, so package.json names one version.
 */
function withoutSocket(Base: PeerClass): PeerClass {
  return class extends Base {
    override get socket(): Peer['socket'] {
      return Object.assign(super.socket, { start: () => {} });
    }
  };
}

let loading: Promise<PeerClass> | undefined;

/** PeerJS is loaded only when it is needed, because it probes WebRTC and installs its shims as it loads. */
export function loadPeerJs(): Promise<PeerClass> {
  loading ??= import('peerjs').then((library) => withoutSocket(library.Peer));
  return loading.catch((error: unknown) => {
    loading = undefined;
    throw error;
  });
}

export interface NegotiatorOptions {
  readonly id: string;
  readonly config: RTCConfiguration;
  send(signal: OutgoingSignal): void;
  accept(connection: DataConnection): void;
}

/** Makes WebRTC connections with PeerJS, for one id. */
export class Negotiator {
  private readonly peer: Peer;

  constructor(Peer: PeerClass, { id, config, send, accept }: NegotiatorOptions) {
    // With no `host`, PeerJS would hold the address of its public server.
    this.peer = new Peer(id, { host: 'unused.invalid', secure: true, config });
    this.peer.socket.send = send;
    this.peer.on('connection', accept);
  }

  /** Undefined if the browser will make no more connections. */
  dial(id: string): DataConnection | undefined {
    try {
      return this.peer.connect(id, { reliable: true, serialization: 'raw' });
    } catch {
      return undefined;
    }
  }

  receive(signal: IncomingSignal): void {
    try {
      if (this.isExpected(signal)) this.peer.socket.emit('message' as SocketEventType, signal);
    } catch {
      // The browser will make no more connections.
    }
  }

  close(): void {
    setTimeout(() => this.peer.destroy(), LINGER_MS);
  }

  /** PeerJS would keep for ever what is sent for a connection that it does not have. */
  private isExpected({ type, src, payload }: IncomingSignal): boolean {
    const { connectionId, type: kind, serialization, sdp } = (payload ?? {}) as Payload;
    if (typeof connectionId !== 'string') return false;
    const isKnown = this.peer.getConnection(src, connectionId) !== null;
    if (type === 'OFFER') return !isKnown && kind === 'data' && serialization === 'raw' && sdp?.type === 'offer';
    return isKnown && (type === 'CANDIDATE' || (type === 'ANSWER' && sdp?.type === 'answer'));
  }
}
