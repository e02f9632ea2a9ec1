import type { IceAnswer } from '../../wire/signalling.ts';
import type { ConnectOptions } from '../connect-options.ts';
import { RoomError } from '../errors.ts';

/** Of the time for which TURN passwords last, the share after which new ones are fetched. */
const RENEW_AFTER = 0.5;
const RENEW_RETRY_MS = 30_000;

/** Gives the server's `ice.json`, or undefined if it has none. */
export type FetchIce = () => Promise<Partial<IceAnswer> | undefined>;

/** The STUN and TURN settings: the page's own where it gave them, and otherwise the server's. */
export class IceSettings {
  /** PeerJS reads this object for each new link, so changes take effect in place. */
  readonly config: RTCConfiguration = { iceServers: [], iceTransportPolicy: 'all' };
  private readonly options: ConnectOptions;
  private readonly fetchIce: FetchIce;
  private renewAt = Infinity;

  constructor(options: ConnectOptions, fetchIce: FetchIce) {
    this.options = options;
    this.fetchIce = fetchIce;
  }

  async load(): Promise<void> {
    const { iceServers, relayOnly } = this.options;
    const needsNothing = iceServers && relayOnly !== undefined;
    const answer = needsNothing
      ? undefined
      : await this.fetchIce().catch((error: unknown) => {
          // Some PeerServers can't be read from another site at all. Ours says `relayOnly` on the socket as well.
          if (iceServers && error instanceof RoomError && error.status === undefined) return undefined;
          throw error;
        });
    this.use(answer ?? {});
  }

  /** Takes the server's word on `relayOnly`, unless the page gave its own. A later answer never turns it off. */
  applyRelayOnly(serverWantsIt: boolean | undefined): void {
    if (this.options.relayOnly ?? serverWantsIt) this.config.iceTransportPolicy = 'relay';
  }

  /** Fetches new TURN passwords once half of the old ones' lifetime has passed. */
  renew(): void {
    if (Date.now() < this.renewAt) return;
    this.renewAt = Date.now() + RENEW_RETRY_MS;
    // On a failure the old passwords stay, and they are good for a while yet.
    this.fetchIce()
      .then((answer) => answer?.iceServers && this.use(answer))
      .catch(() => {});
  }

  private use(answer: Partial<IceAnswer>): void {
    try {
      const iceServers = [...(this.options.iceServers ?? answer.iceServers ?? [])];
      // The browser checks these now. Otherwise it would refuse them only at the first dial.
      new RTCPeerConnection({ iceServers }).close();
      this.config.iceServers = iceServers;
    } catch (error) {
      throw new TypeError(`the browser refuses these iceServers: ${(error as Error).message}`);
    }
    this.applyRelayOnly(answer.relayOnly);
    const expires = answer.ttl && !this.options.iceServers;
    this.renewAt = expires ? Date.now() + Number(answer.ttl) * 1000 * RENEW_AFTER : Infinity;
  }
}
