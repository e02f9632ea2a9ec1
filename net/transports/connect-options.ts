import { hashValue } from '../../core/base/state/hash.ts';
import { show } from '../../core/base/support/errors.ts';

/** Where to find other peers. Nothing is contacted that is not named here, or by that server. */
export interface ConnectOptions {
  /**
   * The URL of `tickback serve` or another PeerServer, which may be relative to the page.
   * Given several, a room lives on the one that its code picks.
   */
  readonly server: string | readonly string[];
  /** STUN and TURN servers. Default: those that `tickback serve` hands out, or else none. */
  readonly iceServers?: readonly RTCIceServer[];
  /** Never connect directly, so that peers never learn each other's address. Default: as the server says. */
  readonly relayOnly?: boolean;
  /** For the server's `admit` hook. A function is called for every connection, so it can give a fresh token. */
  readonly token?: string | (() => string | Promise<string>);
  /** How long connecting may take in all. Default 20,000. */
  readonly timeoutMs?: number;
  /** Cancels connecting. */
  readonly signal?: AbortSignal;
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
