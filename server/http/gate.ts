import type { IncomingMessage } from 'node:http';
import { type Monitor, messageOf, Refusal } from '../support/monitor.ts';
import type { Settings } from '../support/options.ts';
import { Addresses, type Visitor } from './addresses.ts';

const ADMIT_TIMEOUT_MS = 5000;
/** A hook that has stopped answering must not pile requests up. */
const MAX_PENDING = 5000;

/** One request, and who made it. */
export interface Visit {
  readonly request: IncomingMessage;
  readonly query: URLSearchParams;
  readonly address: string;
  readonly visitor: Visitor;
}

/** Decides who may use the server. The checks throw a `Refusal`. */
export class Gate {
  isDraining = false;
  readonly addresses: Addresses;
  private readonly settings: Settings;
  private readonly monitor: Monitor;
  private pending = 0;

  constructor(settings: Settings, monitor: Monitor) {
    this.settings = settings;
    this.monitor = monitor;
    this.addresses = new Addresses(settings, monitor);
  }

  visitOf(request: IncomingMessage): Visit {
    const address = this.addresses.addressOf(request);
    const query = new URLSearchParams(request.url?.replace(/^[^?]*/, ''));
    return { request, query, address, visitor: this.addresses.visitorAt(address) };
  }

  /** The checks that cost nothing. */
  check({ request, visitor }: Visit): void {
    const { origin } = request.headers;
    if (this.isDraining) throw new Refusal('draining', 'the server is shutting down');
    if (!visitor.tryRequest()) throw new Refusal('rate', 'too many requests from this address');
    if (origin !== undefined && this.settings.origin?.includes(origin) === false)
      throw new Refusal('origin', `pages of ${origin} may not use this server`);
  }

  /** Asks the operator's hook. */
  async admit({ request, query, address }: Visit): Promise<void> {
    const { admit } = this.settings;
    if (!admit) return;
    if (this.pending >= MAX_PENDING) throw new Refusal('hook', 'too many tokens are being checked');
    const token = query.get('auth') || undefined;
    let timer: NodeJS.Timeout | undefined;
    let verdict: unknown;
    this.pending++;
    try {
      const late = new Promise((_, reject) => {
        timer = setTimeout(() => reject(new Error(`no answer in ${ADMIT_TIMEOUT_MS} ms`)), ADMIT_TIMEOUT_MS);
      });
      verdict = await Promise.race([admit({ token, address, request }), late]);
    } catch (error) {
      this.monitor.logSparingly('admit', `the admit hook failed: ${messageOf(error)}`);
      throw new Refusal('hook', 'the token could not be checked');
    } finally {
      this.pending--;
      clearTimeout(timer);
    }
    if (typeof verdict !== 'boolean')
      this.monitor.logSparingly('admit', `the admit hook must return true or false, but gave ${typeof verdict}`);
    if (verdict !== true) throw new Refusal('token', token ? 'the token was refused' : 'a token is needed');
  }

  /** Counts and logs what a request ended in. Anything but a `Refusal` is a fault of the store's. */
  refusalFor(error: unknown, { address }: Visit): Refusal {
    if (!(error instanceof Refusal)) this.monitor.logSparingly('failure', `a request failed: ${messageOf(error)}`);
    const refusal = error instanceof Refusal ? error : new Refusal('store', 'the service is unavailable just now');
    this.monitor.refused(refusal, address);
    return refusal;
  }
}
