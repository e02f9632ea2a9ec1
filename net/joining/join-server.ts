import { hashValue } from '../../core/base/state/hash.ts';
import type { Mesh } from '../mesh/mesh.ts';
import type { PeerContext } from '../peer/peer-context.ts';
import { RateLimit } from '../peer/rate-limit.ts';
import { OPEN_KEY } from '../protocol/constants.ts';
import { decodeMessage, type Greeting, greetingOf, hello, type MessageOf, type Verdict } from '../protocol/messages.ts';
import { createNonce, hasChecksum } from '../protocol/packet-checksum.ts';
import { compareTerms } from '../protocol/terms.ts';
import { Upload } from '../transfer/upload.ts';
import { FORGET_CLIENT_MS } from '../tuning/intervals.ts';
import {
  HELLOS_PER_SECOND,
  MAX_OTHER_CLIENTS,
  MAX_TEXT_LENGTH,
  REFERRALS,
  REQUESTS_PER_SECOND,
} from '../tuning/limits.ts';
import { considerPlayer, seatPlayer } from './admission.ts';
import { FeedServer } from './feed-server.ts';

/** A peer that has said hello with the right terms. */
export interface Applicant {
  readonly id: string;
  readonly nonce: number;
  readonly greeting: Greeting;
}

/** What a join server must know of the peer that it works for. */
export interface JoinHost<State, Input> {
  /** The ids of the players that it knows of. */
  readonly players: readonly string[];
  /** Every input before this frame is confirmed. */
  readonly head: number;
  /** The spectators between it and a player, itself included. */
  readonly hops: number;
  /** Whether nothing will follow `head`. */
  readonly isOver?: boolean;
  /** The group in which it can seat a joiner. A spectator has none, and nor has a player that is about to leave its own. */
  readonly mesh?: Mesh<State, Input> | undefined;
}

/** A joiner or spectator that has been accepted. */
export interface Client extends Applicant {
  role: 'joiner' | 'spectator' | 'standby';
  /** The timeline's when it came or took a snapshot. After a restore, the inputs no longer lead on from its state. */
  generation: number;
  readonly upload: Upload;
  readonly requestLimit: RateLimit;
  heardAt: number;
  fedAt: number;
  lastPoll: MessageOf<'poll'> | undefined;
  /** Since when it has been a standby that wants to be fed. */
  crowdedSince: number;
}

/** Answers those who want to watch or to join. Until it closes it only replies, so a client that vanishes costs nothing. */
export class JoinServer<State, Input> {
  readonly #describeHost: () => JoinHost<State, Input>;
  readonly #context: PeerContext<State, Input>;
  readonly #feeds: FeedServer<State, Input>;
  readonly #secret = createNonce();
  readonly #clients = new Map<string, Client>();
  readonly #helloLimit: RateLimit;
  #referralCount = 0;

  constructor(context: PeerContext<State, Input>, describeHost: () => JoinHost<State, Input>) {
    this.#context = context;
    this.#describeHost = describeHost;
    this.#feeds = new FeedServer(context);
    // Each answer holds the settings, and a flood of hellos must not fill the uplink with them.
    this.#helloLimit = new RateLimit(HELLOS_PER_SECOND / (1 + context.terms.settings.length / 256));
  }

  /** The ids of the clients in this role that are still there. */
  clients(role: Client['role']): string[] {
    const clients = this.#clients;
    for (const [id, { heardAt }] of clients) if (this.#context.now - heardAt > FORGET_CLIENT_MS) clients.delete(id);
    return [...clients.keys()].filter((id) => clients.get(id)?.role === role);
  }

  receiveHello(from: string, message: MessageOf<'hello'>): void {
    const context = this.#context;
    const greeting = greetingOf(message);
    const isClient = greeting?.role !== 'start' && greeting?.role !== 'host' && from.length <= MAX_TEXT_LENGTH;
    if (!isClient || !context.allows(this.#helloLimit)) return;
    const { terms } = context;
    const host = this.#describeHost();
    // It changes with the roster, so that a request to join is good for one change only.
    const challenge = hashValue([from, host.mesh?.roster.epoch], this.#secret);
    if (message.echo !== challenge) {
      const answer = hello(challenge, message.nonce, { role: 'host', terms, contacts: host.players });
      context.send(from, answer, OPEN_KEY);
    } else if (greeting && !compareTerms(from, terms, greeting)) {
      this.#decide({ id: from, nonce: message.nonce, greeting }, host);
    }
  }

  /** Returns false for a packet that is not a client's. */
  receive(from: string, packet: Uint8Array): boolean {
    const context = this.#context;
    const client = this.#clients.get(from);
    if (!client || !hasChecksum(packet, client.nonce)) return false;
    if (!context.allows(client.requestLimit)) return true;
    const message = decodeMessage(packet);
    client.heardAt = context.now;
    if (message.kind === 'poll') {
      if (client.role !== 'joiner') this.#placeSpectator(client, message.standby);
      this.#feeds.answerPoll(client, message, this.#describeHost());
    } else if (message.kind === 'want') {
      client.upload.receive(message, context.now);
      context.uploads.add(client.upload);
    } else if (message.kind === 'ready' && client.role === 'joiner') {
      const { mesh } = this.#describeHost();
      this.#sendVerdict(client, mesh && seatPlayer(mesh, client, message));
    } else if (message.kind === 'goodbye') {
      this.#clients.delete(from);
    } else {
      context.rejected.unauthorised++;
    }
    return true;
  }

  /** Says farewell to each client. `players` are those who may play on. */
  close(players: readonly string[]): void {
    for (const client of this.#clients.values()) this.#feeds.sayFarewell(client, { ...this.#describeHost(), players });
    this.#clients.clear();
  }

  #decide(applicant: Applicant, { mesh }: JoinHost<State, Input>): void {
    const { id, nonce, greeting } = applicant;
    const { options, maxSpectators } = this.#context;
    const role = greeting.role === 'watch' ? 'spectator' : greeting.role === 'standby' ? 'standby' : 'joiner';
    const others = this.clients(role).filter((other) => other !== id);
    const hasRoom = others.length < (role === 'spectator' ? maxSpectators : MAX_OTHER_CLIENTS);
    let verdict: Verdict | undefined = 'accepted';
    let referrals: string[] = [];
    if (role === 'joiner') {
      verdict = hasRoom ? mesh && considerPlayer(mesh.roster, applicant) : undefined;
    } else if (options.admit && !options.admit(id, 'spectator')) {
      verdict = 'denied';
    } else if (!hasRoom || maxSpectators === 0) {
      verdict = 'full';
      referrals = [...others.slice(this.#referralCount++ % others.length), ...others].slice(0, REFERRALS);
    }
    if (verdict === 'accepted' && this.#clients.get(id)?.nonce !== nonce) this.#accept(applicant, role);
    this.#sendVerdict(applicant, verdict, referrals);
  }

  #sendVerdict({ id, nonce }: Applicant, verdict: Verdict | undefined, contacts: string[] = []): void {
    if (verdict) this.#context.send(id, { kind: 'verdict', verdict, contacts }, nonce);
  }

  #accept(applicant: Applicant, role: Client['role']): void {
    const context = this.#context;
    const client: Client = {
      ...applicant,
      role,
      generation: context.timeline.generation,
      upload: new Upload(
        (topic) => this.#feeds.encodeTopic(client, topic, this.#describeHost()),
        (chunk) => context.send(client.id, chunk, client.nonce),
      ),
      requestLimit: new RateLimit(REQUESTS_PER_SECOND),
      heardAt: context.now,
      fedAt: -Infinity,
      lastPoll: undefined,
      crowdedSince: Infinity,
    };
    this.#clients.set(client.id, client);
  }

  /** A spectator's polls say whether it wants to be fed, or only to keep this peer in reserve. */
  #placeSpectator(client: Client, standby: boolean): void {
    const { now, maxSpectators } = this.#context;
    if (standby) client.role = 'standby';
    else if (client.role === 'standby' && this.clients('spectator').length < maxSpectators) client.role = 'spectator';
    client.crowdedSince = !standby && client.role === 'standby' ? Math.min(client.crowdedSince, now) : Infinity;
  }
}
