import type { RelayFrame } from '../../wire/relay-frame.ts';
import type { RelayFailure } from '../../wire/signalling.ts';
import type { LinkOwner, LinkRole } from '../link.ts';
import { TICK_MS } from '../liveness.ts';
import { RelayConnection, type RelaySocket } from './relay-connection.ts';
import { decodeRelayPacket, encodeRelayPacket, type RelayPacket } from './relay-packet.ts';

/** Reliable data keeps to this share of the server's rate, and leaves the rest to inputs. */
const RELIABLE_SHARE = 0.5;
/** Counted for each segment besides its data: its headers, as the server counts them. */
const SEGMENT_OVERHEAD = 100;

export interface RelayLinksOptions {
  readonly owner: LinkOwner;
  readonly hasWebRtc: boolean;
  sendFrame(frame: RelayFrame): void;
  /** The bytes a second that the server allows. */
  rate(): number;
  /** Somebody has dialled. `answer` makes the link, if it is wanted. */
  called(peer: string, answer: () => RelayConnection): void;
}

/** All of a page's relayed links, which share its one socket. */
export class RelayLinks implements RelaySocket {
  readonly hasWebRtc: boolean;
  private readonly options: RelayLinksOptions;
  private readonly links = new Map<number, RelayConnection>();
  /** Reliable bytes that the allowance has not yet made up for. */
  private spent = 0;

  constructor(options: RelayLinksOptions) {
    this.options = options;
    this.hasWebRtc = options.hasWebRtc;
  }

  dial(address: string, role: LinkRole): RelayConnection {
    return this.create(address, crypto.getRandomValues(new Uint32Array(1))[0], role);
  }

  receive({ peer, payload }: RelayFrame): void {
    const decoded = decodeRelayPacket(payload);
    if (!decoded) return;
    const { link: number, packet } = decoded;
    const link = this.links.get(number);
    if (link) {
      if (link.isWith(peer)) link.receive(peer, packet);
    } else if (packet.type === 'hello') {
      this.options.called(peer, () => this.create(peer, number, 'answerer'));
    } else if (packet.type === 'ping' || packet.type === 'welcome' || packet.type === 'segment') {
      // This end has closed the link, or is a new page. The other then dials again at once.
      this.send(peer, number, { type: 'goodbye' });
    }
  }

  failed(address: string, failure: RelayFailure): void {
    for (const link of this.links.values()) if (link.address === address) link.failed(failure);
  }

  resume(): void {
    for (const link of this.links.values()) link.resume();
  }

  tick(): void {
    this.spent = Math.max(0, this.spent - (this.allowance * TICK_MS) / 1000);
  }

  send(to: string, link: number, packet: RelayPacket): void {
    const isDroppable = packet.type === 'unreliable';
    this.options.sendFrame({ peer: to, isDroppable, payload: encodeRelayPacket(link, packet) });
  }

  spend(bytes: number): boolean {
    if (this.spent >= this.allowance) return false;
    this.spent += bytes + SEGMENT_OVERHEAD;
    return true;
  }

  forget(link: RelayConnection): void {
    this.links.delete(link.number);
  }

  private get allowance(): number {
    return RELIABLE_SHARE * this.options.rate();
  }

  private create(address: string, number: number, role: LinkRole): RelayConnection {
    const link = new RelayConnection(address, number, role, this, this.options.owner);
    this.links.set(number, link);
    return link;
  }
}
