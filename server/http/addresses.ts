import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import proxyAddress from 'proxy-addr';
import { type Monitor, messageOf } from '../support/monitor.ts';
import type { Settings } from '../support/options.ts';
import { TokenBucket } from '../support/token-bucket.ts';

/** Many players may share the address of a school or a mobile carrier. */
const DEFAULT_PER_ADDRESS = 256;
/** An address may make this many requests at once for each connection that it may hold, and regains them in a minute. */
const REQUESTS_PER_CONNECTION = 4;
const REQUESTS_REGAINED_IN_SECONDS = 60;
/** Beyond this many, idle addresses are forgotten early. */
const MAX_REMEMBERED = 100_000;

const isPrivate = proxyAddress.compile(['loopback', 'linklocal', 'uniquelocal']);

/** What one address holds. All of an IPv6 /64 counts as one address, since one household has them all. */
export class Visitor {
  connections = 0;
  relayPairs = 0;
  readonly address: string;
  readonly maxConnections: number;
  private readonly requests: TokenBucket | undefined;

  constructor(address: string, maxConnections: number) {
    this.address = address;
    this.maxConnections = maxConnections;
    const burst = REQUESTS_PER_CONNECTION * maxConnections;
    if (burst < Infinity) this.requests = new TokenBucket(burst / REQUESTS_REGAINED_IN_SECONDS, burst);
  }

  get isIdle(): boolean {
    return this.connections === 0 && (this.requests?.isFull ?? true);
  }

  tryRequest(): boolean {
    return this.requests?.tryTake(1) ?? true;
  }
}

function networkOf(address: string): string {
  if (isIP(address) !== 6) return address;
  const [head, tail = []] = address.split('::').map((half) => half.split(':').filter((group) => group !== ''));
  const groups = [...head, ...Array<string>(Math.max(0, 8 - head.length - tail.length)).fill('0'), ...tail];
  const prefix = groups.slice(0, 4).map((group) => Number.parseInt(group, 16).toString(16));
  return `${prefix.join(':')}::/64`;
}

/** Tells where requests come from, and keeps a record for each address. */
export class Addresses {
  private readonly visitors = new Map<string, Visitor>();
  private readonly isProxy: (address: string, hop: number) => boolean;
  private readonly settings: Settings;
  private readonly monitor: Monitor;
  private hasSeenProxy = false;

  constructor(settings: Settings, monitor: Monitor) {
    this.settings = settings;
    this.monitor = monitor;
    try {
      this.isProxy = proxyAddress.compile([...(settings.trustProxy ?? [])]);
    } catch (error) {
      throw new TypeError(`\`trustProxy\` takes addresses, subnets, loopback or uniquelocal (${messageOf(error)})`);
    }
  }

  addressOf(request: IncomingMessage): string {
    if (!this.settings.trustProxy && !this.hasSeenProxy && request.headers['x-forwarded-for']) {
      this.hasSeenProxy = true;
      this.monitor.log("a request came through a proxy; set --trust-proxy, or limits can't tell its pages apart");
    }
    // Some proxies add the port, and a socket that listens on IPv6 gives IPv4 addresses a prefix.
    const address = (proxyAddress(request, this.isProxy) ?? '')
      .replace(/^\[(.*)\](:\d+)?$/, '$1')
      .replace(/^(?:::ffff:)?([\d.]+)(:\d+)?$/i, '$1');
    return isIP(address) ? address : 'unknown';
  }

  visitorAt(address: string): Visitor {
    const network = networkOf(address);
    let visitor = this.visitors.get(network);
    if (visitor) return visitor;
    if (this.visitors.size >= MAX_REMEMBERED) this.forget(({ connections }) => connections === 0);
    // A private address, or a Unix socket, is most likely a proxy that stands for everybody.
    const isExempt = address === 'unknown' ? !this.settings.trustProxy : isPrivate(address, 0);
    visitor = new Visitor(network, this.settings.maxPerAddress ?? (isExempt ? Infinity : DEFAULT_PER_ADDRESS));
    this.visitors.set(network, visitor);
    return visitor;
  }

  sweep(): void {
    this.forget(({ isIdle }) => isIdle);
  }

  private forget(which: (visitor: Visitor) => boolean): void {
    for (const [network, visitor] of this.visitors) if (which(visitor)) this.visitors.delete(network);
  }
}
