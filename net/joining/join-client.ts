import type { PeerContext } from '../peer/peer-context.ts';
import { LATEST_TOPIC, OPEN_KEY, WELCOME_TOPIC } from '../protocol/constants.ts';
import type { MessageOf } from '../protocol/messages.ts';
import { decodeMessage, type Greeting, greetingOf, hello } from '../protocol/messages.ts';
import { createNonce, hasChecksum } from '../protocol/packet-checksum.ts';
import { compareTerms, refusal } from '../protocol/terms.ts';
import { Download } from '../protocol/transfer.ts';
import type { Refusal } from '../session/session-types.ts';
import { JOIN_HELLO_INTERVAL_MS } from '../tuning/intervals.ts';
import { MAX_CONTACTS } from '../tuning/limits.ts';

export type JoinResult =
  { readonly status: 'pending' | 'joined' } | { readonly status: 'refused'; readonly refusal: Refusal };

/** What a join client asks for, whom it asks, and what it does with the answer. */
export interface JoinRequest {
  readonly greeting: Pick<Greeting, 'role'> & Partial<Greeting>;
  /** The peers to ask. The client adds those that it hears of, and removes those whose snapshot was no good. */
  readonly contacts: Set<string>;
  /** The ones to say hello to now. Default: all of them. */
  whomToAsk?(client: { readonly isDownloading: boolean }): Iterable<string>;
  /** Returns true for a verdict that it has acted on, and that is then no refusal. */
  handleVerdict(from: string, verdict: MessageOf<'verdict'>): boolean;
  /** Throws if what the peer sent can't be used. */
  load(data: Uint8Array, nonce: number, source: string): void;
}

const CAUSES = {
  key: 'keeps no slot for this key; pass the rejoinKey of this match',
  full: 'has no open slot',
  denied: 'does not admit this peer',
} as const;

/** Says hello until a peer of a running match accepts it, and downloads a snapshot from that peer. */
export class JoinClient<State, Input> {
  readonly #context: PeerContext<State, Input>;
  readonly #request: JoinRequest;
  readonly #nonce = createNonce();
  /** The nonce that each peer wants echoed. */
  readonly #challenges = new Map<string, number>();
  /** The ids not to ask: this peer's own, the empty one, and those whose snapshot was no good. */
  readonly #ignored: Set<string>;
  #refusal: Refusal | undefined;
  #helloSentAt = -Infinity;
  #downloadCount = 0;
  #download: { readonly source: string; readonly transfer: Download } | undefined;

  constructor(context: PeerContext<State, Input>, request: JoinRequest) {
    this.#context = context;
    this.#request = request;
    this.#ignored = new Set([context.options.transport.id, '']);
  }

  get isDownloading(): boolean {
    return this.#download !== undefined;
  }

  receiveHello(from: string, message: MessageOf<'hello'>): void {
    const { contacts } = this.#request;
    const answer = greetingOf(message);
    if (message.echo !== this.#nonce || !contacts.has(from) || (answer && answer.role !== 'host')) return;
    this.#refusal ??= compareTerms(from, this.#context.terms, answer);
    if (!this.#challenges.has(from)) this.#helloSentAt = -Infinity;
    this.#challenges.set(from, message.nonce);
    for (const id of answer?.contacts ?? []) if (contacts.size < MAX_CONTACTS) contacts.add(id);
  }

  /** Returns false for a packet that is not an answer to this client. */
  receive(from: string, packet: Uint8Array): boolean {
    if (!this.#request.contacts.has(from) || !hasChecksum(packet, this.#nonce)) return false;
    const message = decodeMessage(packet);
    if (message.kind === 'chunk' && from === this.#download?.source)
      this.#download.transfer.receive(message, this.#context.now);
    if (message.kind === 'verdict' && !this.#download && !this.#ignored.has(from)) this.#receiveVerdict(from, message);
    return true;
  }

  /** The client's work is over once the result is anything but `pending`. */
  update(): JoinResult {
    if (this.#continueDownload() === 'loaded') return { status: 'joined' };
    if (this.#refusal) return { status: 'refused', refusal: this.#refusal };
    if (this.#context.now - this.#helloSentAt >= JOIN_HELLO_INTERVAL_MS) this.#sayHello();
    return { status: 'pending' };
  }

  #receiveVerdict(from: string, message: MessageOf<'verdict'>): void {
    const { verdict } = message;
    if (verdict === 'accepted') {
      const topic = this.#request.greeting.role === 'watch' ? LATEST_TOPIC : WELCOME_TOPIC;
      this.#download = { source: from, transfer: new Download(++this.#downloadCount, topic, this.#context.now) };
    } else if (!this.#request.handleVerdict(from, message) && verdict !== 'start') {
      this.#refusal ??= refusal(from, verdict, CAUSES[verdict]);
    }
  }

  #continueDownload(): 'loaded' | undefined {
    if (!this.#download) return undefined;
    const context = this.#context;
    const { source, transfer } = this.#download;
    try {
      const result = transfer.update(context.now, (want) => context.send(source, want, this.#nonce));
      if (result.status !== 'pending') this.#download = undefined;
      if (result.status !== 'done') return undefined;
      this.#request.load(result.data, this.#nonce, source);
      return 'loaded';
    } catch (error) {
      this.#download = undefined;
      this.#ignored.add(source);
      if ([...this.#request.contacts].every((id) => this.#ignored.has(id)))
        this.#refusal = refusal(source, 'snapshot', `sent a snapshot that can't be used: ${error}`);
      return undefined;
    }
  }

  /** A joiner goes on saying hello while it downloads, which tells the players that it is still there. */
  #sayHello(): void {
    const context = this.#context;
    const { contacts, greeting } = this.#request;
    this.#helloSentAt = context.now;
    for (const id of this.#ignored) contacts.delete(id);
    for (const id of this.#request.whomToAsk?.(this) ?? contacts) {
      const challenge = this.#challenges.get(id);
      const said = challenge ? { ...greeting, terms: context.terms } : { role: greeting.role };
      context.send(id, hello(this.#nonce, challenge ?? 0, said), OPEN_KEY);
    }
  }
}
