import type { ServerMessage } from '../../wire/signalling.ts';
import type { Link, LinkKind, LinkOwner, LinkRole } from '../link.ts';
import type { IceSettings } from '../peerjs/ice-settings.ts';
import { Negotiator, type NegotiatorOptions, type PeerClass } from '../peerjs/negotiator.ts';
import { RtcConnection } from '../peerjs/rtc-connection.ts';
import { RelayLinks } from '../relay/relay-links.ts';
import type { ConnectionFailure } from '../room-transport.ts';
import { Registration } from '../signalling/registration.ts';
import type { SignallingServer } from '../signalling/signalling-server.ts';
import type { Means } from './dial-plan.ts';

/** The payload of the LEAVE with which a page that has no WebRTC answers an offer. */
const NO_WEBRTC = 'no-webrtc';

/** What a page needs in order to make WebRTC links. */
export interface WebRtc {
  readonly Peer: PeerClass;
  readonly ice: IceSettings;
}

/** Where a page connects, and what it has to connect with. */
export interface Network {
  readonly server: SignallingServer;
  /** The relay joins only those who name the same one. */
  readonly room: string | undefined;
  readonly webRtc: WebRtc | undefined;
}

export interface DiallerOwner extends LinkOwner {
  /** Whether to answer a call from this id. */
  acceptsCall(peer: string): boolean;
  called(link: Link): void;
  /** No answer will come to the offers that went to this id. */
  offersFailed(address: string, failure: ConnectionFailure): void;
  lacksWebRtc(address: string): void;
  /** The page's own id is registered, for the first time or again. */
  cameOnline(): void;
}

/** A page's ids on the server, and the making of links through them: by WebRTC, or by the relay. */
export class Dialler implements Means {
  /** Of the page's own id, from which it dials. Any others are aliases, which only answer. */
  readonly own: Registration;
  private readonly network: Network;
  private readonly owner: DiallerOwner;
  private readonly negotiators = new Map<Registration, Negotiator | undefined>();
  private readonly relayLinks: RelayLinks;

  constructor(network: Network, owner: DiallerOwner) {
    this.network = network;
    this.owner = owner;
    this.relayLinks = new RelayLinks({
      owner,
      hasWebRtc: this.webrtc,
      sendFrame: (frame) => this.own.sendFrame(frame),
      rate: () => this.own.features?.relayRate ?? 0,
      called: (peer, answer) => owner.acceptsCall(peer) && owner.called(answer()),
    });
    this.own = this.register(owner.id);
    this.own.on('open', () => {
      network.webRtc?.ice.applyRelayOnly(this.own.features?.relayOnly);
      this.relayLinks.resume();
      owner.cameOnline();
    });
  }

  get webrtc(): boolean {
    return this.network.webRtc !== undefined;
  }

  get relay(): boolean {
    return this.network.room !== undefined && Boolean(this.own.features?.relayRate);
  }

  register(id: string): Registration {
    const { server, room, webRtc } = this.network;
    const registration = new Registration(server, id, room);
    const send = registration.send.bind(registration);
    const accept: NegotiatorOptions['accept'] = (connection) =>
      this.owner.called(new RtcConnection(connection, 'answerer', this.owner));
    const negotiator = webRtc && new Negotiator(webRtc.Peer, { id, config: webRtc.ice.config, send, accept });
    registration.on('message', (message) => this.receive(message, registration, negotiator));
    registration.on('frame', (frame) => this.relayLinks.receive(frame));
    this.negotiators.set(registration, negotiator);
    return registration;
  }

  /** For an id that never got a link. Any other keeps its negotiator until `close`, since its links depend on that. */
  discard(registration: Registration): void {
    registration.release();
    this.negotiators.get(registration)?.close();
    this.negotiators.delete(registration);
  }

  /** Undefined if the server is out of reach, or the browser will make no more connections. */
  dial(kind: LinkKind, address: string, role: LinkRole): Link | undefined {
    if (!this.own.isOnline) return undefined;
    if (kind === 'relay') return this.relayLinks.dial(address, role);
    const connection = this.negotiators.get(this.own)?.dial(address);
    return connection && new RtcConnection(connection, role, this.owner);
  }

  /** While a link is quiet, the sockets are checked more often. */
  tick(hasQuietLink: boolean): void {
    for (const registration of this.negotiators.keys()) registration.tick(hasQuietLink);
    this.relayLinks.tick();
    this.network.webRtc?.ice.renew();
  }

  close(): void {
    for (const registration of this.negotiators.keys()) this.discard(registration);
  }

  private receive(message: ServerMessage, registration: Registration, negotiator: Negotiator | undefined): void {
    if (!('src' in message)) return;
    const { src } = message;
    if (message.type === 'RELAY-FAILED') {
      this.relayLinks.failed(src, message.payload);
    } else if (message.type === 'EXPIRE') {
      this.owner.offersFailed(src, 'absent');
    } else if (message.type === 'LEAVE' && message.payload === NO_WEBRTC) {
      this.owner.lacksWebRtc(src);
      this.owner.offersFailed(src, 'ice');
    } else if (message.type !== 'OFFER' || this.owner.acceptsCall(src)) {
      if (negotiator) negotiator.receive(message);
      else if (message.type === 'OFFER') registration.send({ type: 'LEAVE', dst: src, payload: NO_WEBRTC });
    }
  }
}
