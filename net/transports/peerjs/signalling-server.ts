import type { Peer } from 'peerjs';
import type { Attempt } from '../attempt.ts';
import type { ConnectOptions } from '../connect-options.ts';
import { chooseServer } from '../connect-options.ts';
import { RoomError, serverTooSlow, unreachable } from '../errors.ts';

/** Of the time for which TURN passwords last, the share after which new ones are fetched. */
const RENEW_AFTER = 0.5;
const RENEW_RETRY_MS = 30_000;

let loading: Promise<typeof Peer> | undefined;

/** PeerJS is loaded only when it is needed, because it probes WebRTC and installs its shims as it loads. */
function loadPeer(server: URL): Promise<typeof Peer> {
  loading ??= import('peerjs').then((library) => library.Peer);
  return loading.catch(() => {
    loading = undefined;
    throw unreachable(server, 'the PeerJS script did not load');
  });
}

/** A signalling server, and the ICE settings that go with it. */
export class SignallingServer {
  readonly url: URL;
  /** PeerJS reads this object for each new link, so renewed passwords take effect in place. */
  private readonly ice: RTCConfiguration = { iceServers: [] };
  private readonly options: ConnectOptions;
  private readonly PeerClass: typeof Peer;
  private renewAt = Infinity;

  private constructor(url: URL, options: ConnectOptions, PeerClass: typeof Peer) {
    this.url = url;
    this.options = options;
    this.PeerClass = PeerClass;
  }

  static async open(options: ConnectOptions, code: string, attempt: Attempt): Promise<SignallingServer> {
    const url = chooseServer(options.server, code);
    if (typeof RTCPeerConnection === 'undefined')
      throw new RoomError('unsupported', 'Online play needs WebRTC, which is missing or turned off in this browser.');
    const late = (): RoomError => serverTooSlow(url);
    const server = new SignallingServer(url, options, await attempt.wait(loadPeer(url), late));
    server.setIce(options.iceServers ? {} : await attempt.wait(server.fetchIce(), late));
    return server;
  }

  createPeer(id: string): Peer {
    const { hostname, port, pathname, protocol, searchParams } = this.url;
    const secure = protocol === 'https:';
    const address = { host: hostname, port: Number(port || (secure ? 443 : 80)), path: pathname, secure };
    try {
      return new this.PeerClass(id, { ...address, key: searchParams.get('key') ?? 'peerjs', config: this.ice });
    } catch (error) {
      // The browser refuses a plain socket from an https page.
      throw unreachable(this.url, (error as Error).message);
    }
  }

  /** Fetches new TURN passwords once half of the old ones' lifetime has passed. */
  renewIce(): void {
    if (Date.now() < this.renewAt) return;
    this.renewAt = Date.now() + RENEW_RETRY_MS;
    // On a failure the old passwords stay, and they are good for a while yet.
    this.fetchIce()
      .then((answer) => answer.iceServers && this.setIce(answer))
      .catch(() => {});
  }

  private async fetchIce(): Promise<IceAnswer> {
    const response = await fetch(new URL('ice.json', this.url)).catch(() => {
      const isMixed = globalThis.location?.protocol === 'https:' && this.url.protocol === 'http:';
      throw unreachable(this.url, isMixed ? 'an https page needs an https server' : 'the request failed');
    });
    if (response.status >= 500) throw unreachable(this.url, `status ${response.status}`);
    // A plain PeerServer has no such file.
    return (response.ok && (await response.json().catch(() => undefined))) || {};
  }

  private setIce(answer: IceAnswer): void {
    const { iceServers = answer.iceServers ?? [], relayOnly = answer.relayOnly } = this.options;
    try {
      const ice: RTCConfiguration = { iceServers: [...iceServers], iceTransportPolicy: relayOnly ? 'relay' : 'all' };
      // The browser checks these now. Otherwise it would refuse them only at the first dial.
      new RTCPeerConnection(ice).close();
      Object.assign(this.ice, ice);
    } catch (error) {
      throw new TypeError(`the browser refuses these iceServers: ${(error as Error).message}`);
    }
    this.renewAt = answer.ttl ? Date.now() + answer.ttl * 1000 * RENEW_AFTER : Infinity;
  }
}

/** The body of `ice.json`. */
interface IceAnswer {
  readonly iceServers?: RTCIceServer[];
  readonly relayOnly?: boolean;
  readonly ttl?: number;
}
