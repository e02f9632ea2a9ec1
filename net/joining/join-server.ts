import { hashValue } from '../../core/base/state/hash.ts';
import { encodeSnapshot, type Snapshot, snapshotChecksum } from '../../core/base/state/snapshot.ts';
import type { PeerContext } from '../peer/peer-context.ts';
import { RateLimit } from '../peer/rate-limit.ts';
import { OPEN_KEY, WELCOME_TOPIC } from '../protocol/constants.ts';
import { encodeRun, framesPerPacket } from '../protocol/input-run.ts';
import type { MessageOf } from '../protocol/messages.ts';
import { decodeMessage, type Greeting, greetingOf, hello } from '../protocol/messages.ts';
import { createNonce, hasChecksum } from '../protocol/packet-checksum.ts';
import { compareTerms } from '../protocol/terms.ts';
import { Upload } from '../protocol/transfer.ts';
import { REACH_FRAMES } from '../timeline/input-queue.ts';
import { FORGET_CLIENT_MS, SHARE_SNAPSHOT_MS } from '../tuning/intervals.ts';
import {
  HELLOS_PER_SECOND,
  MAX_TEXT_LENGTH,
  REFERRALS,
  REQUESTS_PER_SECOND,
  SPECTATOR_CHUNKS_PER_SECOND,
} from '../tuning/limits.ts';

export type Verdict = MessageOf<'verdict'>['verdict'];

/** What a join server asks of the peer that it works for. Only a player can seat anyone. */
export interface JoinHost {
  /** Changes with the roster, so that a request to join is good for one change only. */
  readonly epoch: number;
  /** The players' ids. */
  readonly contacts: readonly string[];
  /** Undefined while there is no answer yet. */
  seat?(from: string, nonce: number, greeting: Greeting): Verdict | undefined;
  welcome?(): Uint8Array | undefined;
}

/** A joiner or spectator that has been accepted. */
interface Client {
  readonly nonce: number;
  readonly role: Greeting['role'];
  /** The timeline's when it came. After a restore, the inputs no longer lead on from the client's state. */
  readonly generation: number;
  readonly upload: Upload;
  readonly requestLimit: RateLimit;
  heardAt: number;
}

/** A recent snapshot, so that all spectators share the work of encoding and hashing it. */
interface SharedSnapshot<State> {
  readonly snapshot: Snapshot<State>;
  readonly generation: number;
  readonly takenAt: number;
  checksum?: number;
  data?: Uint8Array;
}

/** Answers those who want to watch or to join. It only ever replies, so a client that stalls or vanishes costs nothing. */
export class JoinServer<State, Input> {
  readonly #context: PeerContext<State, Input>;
  readonly #secret = createNonce();
  readonly #clients = new Map<string, Client>();
  readonly #helloLimit = new RateLimit(HELLOS_PER_SECOND);
  readonly #chunkLimit = new RateLimit(SPECTATOR_CHUNKS_PER_SECOND);
  #referralCount = 0;
  #shared: SharedSnapshot<State> | undefined;

  constructor(context: PeerContext<State, Input>) {
    this.#context = context;
  }

  /** The ids of the spectators that are still there. */
  spectators(): string[] {
    const clients = this.#clients;
    for (const [id, { heardAt }] of clients) if (this.#context.now - heardAt > FORGET_CLIENT_MS) clients.delete(id);
    return [...clients.keys()].filter((id) => clients.get(id)?.role === 'watch');
  }

  receiveHello(from: string, message: MessageOf<'hello'>, host: JoinHost): void {
    const context = this.#context;
    const greeting = greetingOf(message);
    const isClient = greeting?.role !== 'start' && greeting?.role !== 'host' && from.length <= MAX_TEXT_LENGTH;
    if (!isClient || !context.allows(this.#helloLimit)) return;
    const { terms } = context;
    const challenge = hashValue([from, host.epoch], this.#secret);
    if (message.echo !== challenge)
      context.send(from, hello(challenge, message.nonce, { role: 'host', terms, contacts: host.contacts }), OPEN_KEY);
    else if (greeting && !compareTerms(from, terms, greeting)) this.#decide(from, message.nonce, greeting, host);
  }

  /** Returns false for a packet that is not a client's. Every input before the frame `head` is final. */
  receive(from: string, packet: Uint8Array, head: number): boolean {
    const context = this.#context;
    const client = this.#clients.get(from);
    if (!client || !hasChecksum(packet, client.nonce)) return false;
    if (!context.allows(client.requestLimit)) return true;
    const message = decodeMessage(packet);
    client.heardAt = context.now;
    if (message.kind === 'poll') {
      context.send(from, this.#feed(client, message.frame, head), client.nonce);
    } else if (message.kind === 'want') {
      for (const chunk of client.upload.answer(message, context.now))
        if (client.role !== 'watch' || this.#chunkLimit.tryTake(context.now)) context.send(from, chunk, client.nonce);
    } else if (message.kind === 'goodbye') {
      this.#clients.delete(from);
    } else {
      context.rejected.unauthorised++;
    }
    return true;
  }

  #decide(from: string, nonce: number, greeting: Greeting, host: JoinHost): void {
    const context = this.#context;
    const others = this.spectators().filter((id) => id !== from);
    let verdict: Verdict | undefined = 'accepted';
    let contacts: string[] = [];
    if (greeting.role !== 'watch') {
      verdict = host.seat?.(from, nonce, greeting);
    } else if (context.options.admit && !context.options.admit(from, 'spectator')) {
      verdict = 'denied';
    } else if (others.length >= context.maxSpectators) {
      verdict = 'full';
      contacts = [...others.slice(this.#referralCount++ % others.length), ...others].slice(0, REFERRALS);
    }
    if (verdict === 'accepted' && this.#clients.get(from)?.nonce !== nonce)
      this.#accept(from, nonce, greeting.role, host);
    if (verdict) context.send(from, { kind: 'verdict', verdict, contacts }, nonce);
  }

  #accept(from: string, nonce: number, role: Greeting['role'], host: JoinHost): void {
    const { timeline, now } = this.#context;
    const upload = new Upload((topic) => {
      if (topic === WELCOME_TOPIC) return role === 'watch' ? undefined : host.welcome?.();
      const shared = this.#sharedSnapshot();
      shared.data ??= encodeSnapshot(shared.snapshot);
      return shared.data;
    });
    const requestLimit = new RateLimit(REQUESTS_PER_SECOND);
    this.#clients.set(from, { nonce, role, generation: timeline.generation, upload, requestLimit, heardAt: now });
  }

  #sharedSnapshot(): SharedSnapshot<State> {
    const { now, timeline } = this.#context;
    const { confirmed, generation } = timeline;
    if (this.#shared?.generation !== generation || now - this.#shared.takenAt > SHARE_SNAPSHOT_MS)
      this.#shared = { snapshot: confirmed, generation, takenAt: now };
    return this.#shared;
  }

  /** The inputs from a frame on; or none at all, if they are no longer kept or would not lead on from there. */
  #feed(client: Client, start: number, head: number): MessageOf<'feed'> {
    const { queues, layout, origin, confirmed, generation } = this.#context.timeline;
    const needsSnapshot =
      client.generation !== generation || start < Math.max(origin, confirmed.frame - REACH_FRAMES) || start > head;
    const end = Math.min(head, start + framesPerPacket(layout, queues.length));
    const inputs = needsSnapshot ? [] : queues.map((queue) => encodeRun(queue, start, end));
    const shared = this.#sharedSnapshot();
    shared.checksum ??= snapshotChecksum(shared.snapshot);
    return { kind: 'feed', head, start, inputs, frame: shared.snapshot.frame, checksum: shared.checksum };
  }
}
