import type { PeerContext } from '../peer/peer-context.ts';
import { OPEN_KEY } from '../protocol/constants.ts';
import { type Greeting, greetingOf, hello, type MessageOf } from '../protocol/messages.ts';
import { compareTerms, refusal } from '../protocol/terms.ts';
import type { Refusal } from '../session/session-types.ts';
import { FIRST_CHOICE_MS } from '../tuning/intervals.ts';
import type { Contacts } from './contacts.ts';

export type Request = Pick<Greeting, 'role'> & Partial<Greeting>;

const CAUSES = {
  key: 'keeps no slot for this key, or another peer plays with it; pass your own rejoinKey of this match',
  full: 'has no open slot',
  denied: 'does not admit this peer',
} as const;

/** Asks peers of a running match to take this one in, and weighs their refusals. */
export class JoinClient<State, Input> {
  /** The key of all packets to and from the peers that accept it. */
  readonly nonce: number;
  readonly contacts: Contacts;
  /** The last refusal. Clear it once a peer has accepted this one, which outweighs what the others say. */
  refusal: Refusal | undefined;
  /** The time from the first refusal to the last. */
  refusedForMs = 0;
  readonly #context: PeerContext<State, Input>;
  /** The nonce that each peer wants echoed. */
  readonly #challenges = new Map<string, number>();
  #asked: readonly string[] = [];
  #askedAt = -Infinity;
  #firstRefusedAt = 0;

  constructor(context: PeerContext<State, Input>, contacts: Contacts, nonce: number) {
    this.#context = context;
    this.contacts = contacts;
    this.nonce = nonce;
  }

  /** The contacts and, once they have had their time since `searchStartedAt`, the peers that the transport knows of. */
  candidates(searchStartedAt: number): string[] {
    const context = this.#context;
    return this.contacts.including(context.now - searchStartedAt > FIRST_CHOICE_MS ? context.discoverPeers() : []);
  }

  /** Says hello to these peers, unless it has within `intervalMs` and there is no new challenge to answer. */
  ask(ids: readonly string[], request: Request, intervalMs: number): void {
    const context = this.#context;
    const { now, terms } = context;
    if (now - this.#askedAt < intervalMs + context.helloDelayMs) return;
    this.#askedAt = now;
    this.#asked = ids;
    for (const id of ids) {
      const challenge = this.#challenges.get(id);
      context.send(
        id,
        hello(this.nonce, challenge ?? 0, challenge ? { ...request, terms } : { role: request.role }),
        OPEN_KEY,
      );
    }
  }

  receiveHello(from: string, message: MessageOf<'hello'>): void {
    const answer = greetingOf(message);
    const isContact = this.contacts.ids.includes(from);
    if (!(isContact || this.#asked.includes(from)) || message.echo !== this.nonce || (answer && answer.role !== 'host'))
      return;
    const mismatch = compareTerms(from, this.#context.terms, answer);
    // A peer that only the transport named may well be in another match.
    if (mismatch && isContact) this.#noteRefusal(mismatch);
    if (mismatch || !answer) return;
    if (this.#challenges.get(from) !== message.nonce) this.#askedAt = -Infinity;
    this.#challenges.set(from, message.nonce);
    this.contacts.add([from, ...answer.contacts]);
  }

  receiveVerdict(from: string, { verdict }: MessageOf<'verdict'>): void {
    if (verdict === 'key' || verdict === 'full' || verdict === 'denied')
      this.#noteRefusal(refusal(from, verdict, CAUSES[verdict]));
  }

  /** Asks no more of a peer whose snapshot was no good. Returns a refusal if that leaves nobody. */
  rejectSource(id: string, error: unknown): Refusal | undefined {
    this.contacts.ignore(id);
    if (this.contacts.ids.length > 0) return undefined;
    return refusal(id, 'snapshot', `sent a snapshot that can't be used: ${error}`);
  }

  #noteRefusal(refusal: Refusal): void {
    const { now } = this.#context;
    if (!this.refusal) this.#firstRefusedAt = now;
    this.refusal = refusal;
    this.refusedForMs = now - this.#firstRefusedAt;
  }
}
