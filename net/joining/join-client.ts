import type { PeerContext } from '../peer/peer-context.ts';
import { LATEST_TOPIC, OPEN_KEY, WELCOME_TOPIC } from '../protocol/constants.ts';
import { decodeMessage, type Greeting, greetingOf, hello, type MessageOf } from '../protocol/messages.ts';
import { createNonce, hasChecksum } from '../protocol/packet-checksum.ts';
import { compareTerms, refusal } from '../protocol/terms.ts';
import { type Download, download } from '../protocol/transfer.ts';
import type { Refusal } from '../session/session-types.ts';
import { KNOCK_INTERVAL_MS } from '../tuning/intervals.ts';
import { MAX_CONTACTS } from '../tuning/limits.ts';

/** What a caller asks for, whom it asks, and what it does with the answer. */
export interface Call {
  readonly greeting: Pick<Greeting, 'role'> & Partial<Greeting>;
  /** The peers to ask. The caller adds those that it hears of, and removes those whose snapshot was no good. */
  readonly contacts: Set<string>;
  /** The ones to ask now, if not all. */
  ask?(fetching: boolean): Iterable<string>;
  /** Returns true for a verdict that it has acted on, and that is then no refusal. */
  verdict(from: string, verdict: MessageOf<'verdict'>): boolean;
  /** Throws if what the peer sent can't be used. */
  load(data: Uint8Array, nonce: number, source: string): void;
}

/** Knocks until a peer of a running match accepts it, and fetches a snapshot from that peer. */
export interface JoinClient {
  hello(from: string, message: MessageOf<'hello'>): void;
  /** Returns false for a packet that is not an answer to this call. */
  receive(from: string, packet: Uint8Array): boolean;
  /** Returns true once the snapshot is loaded, or a refusal. Either ends the call. */
  update(): Refusal | boolean;
}

const CAUSES = {
  key: 'keeps no slot for this key; pass the rejoinKey of this match',
  full: 'has no open slot',
  denied: 'does not admit this peer',
} as const;

export function createJoinClient<State, Input>(context: PeerContext<State, Input>, call: Call): JoinClient {
  const { contacts, greeting } = call;
  const { terms } = context;
  const nonce = createNonce();
  const challenges = new Map<string, number>();
  const rejectedPeers = new Set([context.options.transport.id, '']);
  let refused: Refusal | undefined;
  let knockedAt = -Infinity;
  let transfers = 0;
  let source = '';
  let fetching: Download | undefined;

  function fetch(from: Download): boolean {
    try {
      const data = from.update(context.now, (want) => context.send(source, want, nonce));
      if (data !== undefined) fetching = undefined;
      if (data) call.load(data, nonce, source);
      return Boolean(data);
    } catch (error) {
      fetching = undefined;
      rejectedPeers.add(source);
      if ([...contacts].every((id) => rejectedPeers.has(id)))
        refused = refusal(source, 'snapshot', `sent a snapshot that can't be used: ${error}`);
      return false;
    }
  }

  return {
    hello(from, message) {
      const answer = greetingOf(message);
      if (message.echo !== nonce || !contacts.has(from) || (answer && answer.role !== 'host')) return;
      refused ??= compareTerms(from, terms, answer);
      if (!challenges.has(from)) knockedAt = -Infinity;
      challenges.set(from, message.nonce);
      for (const id of answer?.contacts ?? []) if (contacts.size < MAX_CONTACTS) contacts.add(id);
    },
    receive(from, packet) {
      if (!contacts.has(from) || !hasChecksum(packet, nonce)) return false;
      const message = decodeMessage(packet);
      if (message.kind === 'chunk' && from === source) fetching?.receive(message, context.now);
      if (message.kind !== 'verdict' || fetching || rejectedPeers.has(from)) return true;
      if (message.verdict === 'accepted') {
        source = from;
        fetching = download(++transfers, greeting.role === 'watch' ? LATEST_TOPIC : WELCOME_TOPIC, context.now);
      } else if (!call.verdict(from, message) && message.verdict !== 'start') {
        refused ??= refusal(from, message.verdict, CAUSES[message.verdict]);
      }
      return true;
    },
    update() {
      if (fetching && fetch(fetching)) return true;
      if (refused || context.now - knockedAt < KNOCK_INTERVAL_MS) return refused ?? false;
      knockedAt = context.now;
      for (const id of rejectedPeers) contacts.delete(id);
      // A joiner goes on knocking while it fetches, which tells the players that it is still there.
      for (const id of call.ask?.(fetching !== undefined) ?? contacts) {
        const challenge = challenges.get(id);
        context.send(
          id,
          hello(nonce, challenge ?? 0, challenge ? { ...greeting, terms } : { role: greeting.role }),
          OPEN_KEY,
        );
      }
      return false;
    },
  };
}
