import type { Peer } from 'peerjs';
import { hashValue } from '../../../core/base/state/hash.ts';
import { show } from '../../../core/base/support/errors.ts';
import type { Attempt } from '../attempt.ts';
import { RoomError, unreachable } from '../errors.ts';

/** Where to find other peers. Nothing is contacted that is not named here, or by that server. */
export interface ConnectOptions {
  /**
   * The URL of `tickback serve` or another PeerServer, which may be relative to the page.
   * Given several, a room lives on the one that its code picks.
   */
  readonly server: string | readonly string[];
  /** STUN and TURN servers. Default: those that `tickback serve` hands out, or else none. */
  readonly iceServers?: readonly RTCIceServer[];
  /** Send everything through TURN, so that peers never learn each other's address. Default: as the server says. */
  readonly relayOnly?: boolean;
  /** How long connecting may take in all. Default 20,000. */
  readonly timeoutMs?: number;
  /** Cancels connecting. */
  readonly signal?: AbortSignal;
}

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

function parseServer(server: unknown): URL {
  try {
    // "localhost:9000" would parse as a scheme, and "example.org" as a folder beside the page.
    if (typeof server !== 'string' || !/^((http|ws)s?:\/\/|\.{0,2}\/)/i.test(server)) throw new TypeError();
    const url = new URL(server.replace(/^ws/i, 'http'), globalThis.location?.href);
    url.pathname = url.pathname.replace(/\/?$/, '/');
    return url;
  } catch {
    throw new TypeError(
      `server must be the URL of a signalling server, such as "http://localhost:9000", not ${show(server)}; ` +
        'start one with "npx tickback serve"',
    );
  }
}

/** There is no default server, so there are always options. */
export function requireOptions(options: ConnectOptions): void {
  chooseServer(options?.server, '');
}

/** Rendezvous hashing: every page picks the same server for a code, and a new server moves only its share. */
export function chooseServer(server: ConnectOptions['server'], code: string): URL {
  const urls = (Array.isArray(server) && server.length > 0 ? server : [server]).map(parseServer);
  const score = (url: URL): number => hashValue([url.host, url.pathname, code]);
  return urls.reduce((best, url) => (score(url) > score(best) ? url : best));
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
    const late = (): RoomError => unreachable(url, 'it took too long');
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

  /** Fetches new TURN passwords once the old ones are half spent. */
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
      // The browser is the judge of these, and would else refuse them only when somebody dials.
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
