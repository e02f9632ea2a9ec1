import type { ConnectionFailure } from './room-transport.ts';
import type { LinkPath } from './transport.ts';

/** The transport's two lanes, and the room's own messages, which are reliable too. */
export type Channel = 'unreliable' | 'reliable' | 'room';

/** The two ways to connect. */
export type LinkKind = 'webrtc' | 'relay';

/** Whoever dials an alias can't know who holds it until the link is open. */
export type LinkRole = 'dialler' | 'aliasDialler' | 'answerer';

/** The most that a link holds of reliable messages: half of what Chromium buffers before it throws. */
export const MAX_RELIABLE_BUFFERED = 8_388_608;

/** One connection to one peer. */
export interface Link {
  readonly kind: LinkKind;
  readonly path: LinkPath;
  readonly role: LinkRole;
  /** The id that was dialled, or that dialled us. */
  readonly address: string;
  /** Who is at the other end, once the link is open. */
  peer: string | undefined;
  /** Whether the other end has replied at all. */
  readonly isAnswered: boolean;
  /** Open, and not known to be lost. */
  readonly isHealthy: boolean;
  /** Whether its pings have gone unanswered for long enough to look for another way. */
  readonly isQuiet: boolean;
  /** Whether it has ever been lost. Even once ICE recovers, SCTP may sit out a long retransmission timer. */
  readonly hasStalled: boolean;
  /** Whether every reliable message is known to have arrived, so that the next may take another link. */
  readonly isFlushed: boolean;
  send(channel: Channel, data: Uint8Array): void;
  /** A spare link is one that this end sends nothing on. */
  tick(isSpare: boolean): void;
  close(failure?: ConnectionFailure): void;
}

export interface LinkOwner {
  readonly id: string;
  /** The secret by which that peer knows us on every link. */
  keyFor(peer: string): string;
  /** The other end has said who it is. Returns whether to believe it. */
  opened(link: Link, peer: string, key: string): boolean;
  received(peer: string, channel: Channel, data: Uint8Array): void;
  closed(link: Link, failure: ConnectionFailure): void;
}
