import { Backoff } from '../backoff.ts';
import type { Link, LinkKind } from '../link.ts';
import type { ConnectionFailure } from '../room-transport.ts';

/** A session probes a departed peer for ever, and a browser allows a page only so many connections. */
const MAX_REDIAL_WAIT_MS = 30_000;
/** WebRTC has this long to open before the relay is tried beside it. Most that work at all take under a second. */
const RELAY_AFTER_MS = 2500;

/** Which kinds of link this page can make now. */
export type Means = Readonly<Record<LinkKind, boolean>>;

export const isWorking = (link: Link): boolean => link.isHealthy && !link.isQuiet;

/** When to dial one peer, and by which way: WebRTC until it works, and the relay while it does not. */
export class DialPlan {
  peerHasWebRtc = true;
  private readonly backoffs = { webrtc: new Backoff(MAX_REDIAL_WAIT_MS), relay: new Backoff(MAX_REDIAL_WAIT_MS) };
  private failures: Partial<Record<LinkKind, ConnectionFailure>> = {};
  private relayDueAt: number;

  /** A page that already needs the relay for one peer most likely needs it for the next, so it does not wait. */
  constructor(expectsRelay: boolean) {
    this.relayDueAt = performance.now() + (expectsRelay ? 0 : RELAY_AFTER_MS);
  }

  /** Undefined while a way is left that has not failed. */
  failure(means: Means): ConnectionFailure | undefined {
    const { webrtc, relay } = this.failures;
    if (webrtc === 'absent' || relay === 'absent') return 'absent';
    if ((means.webrtc && this.peerHasWebRtc && !webrtc) || (means.relay && !relay)) return undefined;
    return webrtc ?? relay;
  }

  /** The kind of link to dial now, beside these, if any. */
  next(links: readonly Link[], means: Means): LinkKind | undefined {
    const direct = links.filter(({ kind }) => kind === 'webrtc');
    const canGoDirect = means.webrtc && this.peerHasWebRtc;
    // One that has gone quiet is kept, since it may come back and the server may be gone.
    const isHopeful = direct.some((link) => link.isHealthy || link.peer === undefined);
    if (canGoDirect && !isHopeful && this.backoffs.webrtc.isDue) return 'webrtc';
    if (!means.relay || direct.length < links.length || direct.some(isWorking)) return undefined;
    const isFirstTry = canGoDirect && !this.failures.webrtc && direct.every(({ peer }) => peer === undefined);
    return this.backoffs.relay.isDue && !(isFirstTry && performance.now() < this.relayDueAt) ? 'relay' : undefined;
  }

  opened(kind: LinkKind): void {
    this.failures = {};
    this.backoffs[kind].reset();
  }

  failed(kind: LinkKind, failure: ConnectionFailure): void {
    this.failures[kind] = failure;
    this.backoffs[kind].fail();
  }

  /** This page's network has changed, so earlier failures say nothing. */
  restart(): void {
    this.opened('webrtc');
    this.opened('relay');
    this.relayDueAt = 0;
  }
}
