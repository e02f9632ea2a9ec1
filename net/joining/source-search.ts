import type { PeerContext } from '../peer/peer-context.ts';
import type { MessageOf } from '../protocol/messages.ts';
import { MAX_CONTACTS } from '../tuning/limits.ts';
import type { JoinRequest } from './join-client.ts';

/** How long a spectator tries one peer: time enough to open a WebRTC connection. */
const TURN_MS = 2000;

/** A spectator's request. It asks one peer at a time, in the order of `contacts`, so that it opens few connections. */
export class SourceSearch<State, Input> implements JoinRequest {
  readonly greeting = { role: 'watch' } as const;
  readonly contacts: Set<string>;
  readonly load: JoinRequest['load'];
  readonly #context: PeerContext<State, Input>;
  #turnStartedAt: number;

  constructor(context: PeerContext<State, Input>, contacts: Set<string>, load: JoinRequest['load']) {
    this.#context = context;
    this.contacts = contacts;
    this.load = load;
    this.#turnStartedAt = context.now;
  }

  whomToAsk({ isDownloading }: { readonly isDownloading: boolean }): string[] {
    if (isDownloading || this.contacts.size === 0) return [];
    if (this.#context.now - this.#turnStartedAt > TURN_MS) this.#tryNext([]);
    return [...this.contacts].slice(0, 1);
  }

  handleVerdict(from: string, { verdict, contacts: referrals }: MessageOf<'verdict'>): boolean {
    if (verdict === 'full' && from === [...this.contacts][0]) this.#tryNext(referrals);
    return verdict === 'full';
  }

  /** Sends the current peer to the back of the list, and puts those that it recommended first. */
  #tryNext(referrals: readonly string[]): void {
    const [current, ...rest] = this.contacts;
    this.contacts.clear();
    for (const id of [...referrals, ...rest, current].slice(-MAX_CONTACTS)) this.contacts.add(id);
    this.#turnStartedAt = this.#context.now;
  }
}
