import { MAX_ID_LENGTH } from '../options.ts';
import { decodeMessage, type Greeting, greetingOf, hello, type MessageOf } from '../protocol/messages.ts';
import { createNonce, isSealed, OPEN_KEY } from '../protocol/seal.ts';
import { compareTerms, refusal } from '../protocol/terms.ts';
import type { Refusal } from '../session-types.ts';
import type { Station } from '../station.ts';
import { Download, MAX_TRANSFER_BYTES, TOPIC } from '../transfer.ts';

/** What a caller asks for, and what it does with the answer. */
export interface Call {
  readonly greeting: Pick<Greeting, 'role'> & Partial<Greeting>;
  readonly contacts: readonly string[];
  /** Throws if what the peer sent can't be used. */
  load(data: Uint8Array, source: string, nonce: number): void;
}

const KNOCK_INTERVAL_MS = 90;
/** How long a spectator tries one peer: time enough to open a WebRTC connection. */
const TURN_MS = 2000;
const MOST_CONTACTS = 64;
const CAUSES = {
  key: 'keeps no slot for this key; pass the rejoinKey of the session that played this match',
  full: 'has no open slot for this peer',
  denied: 'does not admit this peer',
} as const;

/** Knocks until a peer of a running match accepts it, and fetches a snapshot from that peer. */
export class Caller<State, Input> {
  readonly nonce = createNonce();
  readonly startedAt: number;
  /** The call is over once either is set. */
  loaded = false;
  refusal: Refusal | undefined;
  /** The players that the last answer named. */
  players: readonly string[] = [];
  private readonly station: Station<State, Input>;
  private readonly call: Call;
  private readonly watches: boolean;
  private contacts: string[] = [];
  private readonly challenges = new Map<string, number>();
  /** Peers whose snapshot was no good. */
  private readonly shunned = new Set<string>();
  private knockedAt = -Infinity;
  private turnAt: number;
  private transfers = 0;
  private fetching: { readonly source: string; readonly download: Download } | undefined;

  constructor(station: Station<State, Input>, call: Call) {
    this.station = station;
    this.call = call;
    this.watches = call.greeting.role === 'watch';
    this.startedAt = this.turnAt = station.now;
    this.learn(call.contacts);
  }

  receiveHello(from: string, message: MessageOf<'hello'>): void {
    const greeting = greetingOf(message);
    if (message.echo !== this.nonce || !this.contacts.includes(from) || (greeting && greeting.role !== 'host')) return;
    this.refusal ??= compareTerms(from, this.station.terms, greeting);
    if (!greeting || this.challenges.get(from) === message.nonce) return;
    this.challenges.set(from, message.nonce);
    this.players = greeting.contacts;
    this.learn([...this.contacts, ...greeting.contacts]);
    this.knockedAt = -Infinity;
  }

  /** Returns false for a packet that is not an answer to this call. */
  receive(from: string, packet: Uint8Array): boolean {
    if (!this.contacts.includes(from) || !isSealed(packet, this.nonce)) return false;
    const message = decodeMessage(packet);
    if (message.kind === 'verdict' && !this.fetching) this.heed(from, message);
    if (message.kind === 'chunk' && from === this.fetching?.source)
      this.fetching.download.receive(message, this.station.now);
    return true;
  }

  update(): void {
    const { station, fetching } = this;
    if (fetching) this.fetch(fetching.source, fetching.download);
    if (this.loaded || this.refusal) return;
    if (this.watches && !fetching && station.now - this.turnAt > TURN_MS) this.moveOn([]);
    // A joiner goes on knocking while it fetches, which tells the players that it is still there.
    if (station.now - this.knockedAt < KNOCK_INTERVAL_MS || (this.watches && fetching)) return;
    this.knockedAt = station.now;
    for (const id of this.watches ? this.contacts.slice(0, 1) : this.contacts) {
      const challenge = this.challenges.get(id);
      const { greeting } = this.call;
      const said = challenge === undefined ? { role: greeting.role } : { ...greeting, terms: station.terms };
      station.send(id, hello(this.nonce, challenge ?? 0, said), OPEN_KEY);
    }
  }

  private learn(ids: readonly string[]): void {
    const isUsable = (id: string): boolean =>
      id !== '' && id.length <= MAX_ID_LENGTH && id !== this.station.id && !this.shunned.has(id);
    this.contacts = [...new Set(ids)].filter(isUsable).slice(0, MOST_CONTACTS);
  }

  private moveOn(referrals: readonly string[]): void {
    this.learn([...referrals, ...this.contacts.slice(1), ...this.contacts.slice(0, 1)]);
    this.turnAt = this.station.now;
  }

  private heed(from: string, { verdict, contacts }: MessageOf<'verdict'>): void {
    if (verdict === 'accepted') {
      const topic = this.watches ? TOPIC.latest : TOPIC.welcome;
      this.fetching = { source: from, download: new Download(++this.transfers, topic, this.station.now) };
    } else if (verdict !== 'full' || !this.watches) {
      this.refusal ??= refusal(from, verdict, CAUSES[verdict]);
    } else if (from === this.contacts[0]) {
      this.moveOn(contacts);
    }
  }

  private fetch(source: string, download: Download): void {
    const { station } = this;
    const want = download.want(station.now);
    if (want) station.send(source, want, this.nonce);
    if (download.stalled(station.now)) this.fetching = undefined;
    if (!download.result && download.size <= MAX_TRANSFER_BYTES) return;
    this.fetching = undefined;
    try {
      if (!download.result)
        throw new RangeError(`it has ${download.size} bytes, and the limit is ${MAX_TRANSFER_BYTES}`);
      this.call.load(download.result, source, this.nonce);
      this.loaded = true;
    } catch (error) {
      station.rejected.malformed++;
      this.shunned.add(source);
      this.learn(this.contacts);
      if (this.contacts.length === 0)
        this.refusal = refusal(source, 'snapshot', `sent a snapshot that can't be used: ${error}`);
    }
  }
}
