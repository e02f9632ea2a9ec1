import { hashValue } from '../../core/base/state/hash.ts';
import { encodeSnapshot, type Snapshot, snapshotChecksum } from '../../core/base/state/snapshot.ts';
import type { PeerContext } from '../peer/peer-context.ts';
import { type RateLimit, rateLimit } from '../peer/rate-limit.ts';
import { OPEN_KEY, WELCOME_TOPIC } from '../protocol/constants.ts';
import { encodeRun, framesPerPacket } from '../protocol/input-run.ts';
import { decodeMessage, type Greeting, greetingOf, hello, type MessageOf } from '../protocol/messages.ts';
import { createNonce, hasChecksum } from '../protocol/packet-checksum.ts';
import { compareTerms } from '../protocol/terms.ts';
import { type Upload, upload } from '../protocol/transfer.ts';
import { REACH_FRAMES } from '../timeline/input-queue.ts';
import { FORGET_GUEST_MS, SHARE_SNAPSHOT_MS } from '../tuning/intervals.ts';
import {
  HELLOS_PER_SECOND,
  MAX_TEXT_LENGTH,
  REFERRALS,
  REQUESTS_PER_SECOND,
  SPECTATOR_CHUNKS_PER_SECOND,
} from '../tuning/limits.ts';

export type Verdict = MessageOf<'verdict'>['verdict'];

/** What a reception asks of the peer that it works for. Only a player can seat anyone. */
export interface Host {
  /** Changes with the roster, so that a request to join is good for one change only. */
  readonly epoch: number;
  /** The players' ids. */
  readonly contacts: readonly string[];
  /** Undefined while there is no answer yet. */
  seat?(from: string, nonce: number, greeting: Greeting): Verdict | undefined;
  welcome?(): Uint8Array | undefined;
}

/** Answers those who want to watch or to join. It only ever replies, so a guest that stalls or vanishes costs nothing. */
export interface JoinServer {
  /** The ids of the spectators that are still there. */
  spectators(): string[];
  hello(from: string, message: MessageOf<'hello'>, host: Host): void;
  /** Returns false for a packet that is not a guest's. Every input before the frame `head` is final. */
  receive(from: string, packet: Uint8Array, head: number): boolean;
}

interface Guest {
  readonly nonce: number;
  readonly role: Greeting['role'];
  /** The timeline's when it came. After a restore, the inputs no longer lead on from the guest's state. */
  readonly generation: number;
  readonly upload: Upload;
  readonly limit: RateLimit;
  heardAt: number;
}

export function createJoinServer<State, Input>(context: PeerContext<State, Input>): JoinServer {
  const { timeline } = context;
  const secret = createNonce();
  const guests = new Map<string, Guest>();
  const helloLimit = rateLimit(HELLOS_PER_SECOND);
  const chunkLimit = rateLimit(SPECTATOR_CHUNKS_PER_SECOND);
  let referred = 0;
  let shared: { snapshot: Snapshot<State>; generation: number; at: number; checksum?: number; data?: Uint8Array };

  function share(): typeof shared {
    const { confirmed, generation } = timeline;
    if (shared?.generation !== generation || context.now - shared.at > SHARE_SNAPSHOT_MS)
      shared = { snapshot: confirmed, generation, at: context.now };
    return shared;
  }

  function spectators(): string[] {
    for (const [id, guest] of guests) if (context.now - guest.heardAt > FORGET_GUEST_MS) guests.delete(id);
    return [...guests.keys()].filter((id) => guests.get(id)?.role === 'watch');
  }

  function accept(from: string, nonce: number, role: Greeting['role'], host: Host): void {
    const serve = upload((topic) => {
      if (topic === WELCOME_TOPIC) return role === 'watch' ? undefined : host.welcome?.();
      share().data ??= encodeSnapshot(shared.snapshot);
      return shared.data;
    });
    const { generation } = timeline;
    const limit = rateLimit(REQUESTS_PER_SECOND);
    guests.set(from, { nonce, role, generation, upload: serve, limit, heardAt: context.now });
  }

  function decide(from: string, nonce: number, greeting: Greeting, host: Host): void {
    const others = spectators().filter((id) => id !== from);
    let verdict: Verdict | undefined = 'accepted';
    let contacts: string[] = [];
    if (greeting.role !== 'watch') {
      verdict = host.seat?.(from, nonce, greeting);
    } else if (context.options.admit && !context.options.admit(from, 'spectator')) {
      verdict = 'denied';
    } else if (others.length >= context.maxSpectators) {
      verdict = 'full';
      contacts = [...others.slice(referred++ % others.length), ...others].slice(0, REFERRALS);
    }
    if (verdict === 'accepted' && guests.get(from)?.nonce !== nonce) accept(from, nonce, greeting.role, host);
    if (verdict) context.send(from, { kind: 'verdict', verdict, contacts }, nonce);
  }

  /** The inputs from a frame on; or none at all, if they are no longer kept or would not lead on from there. */
  function feed(guest: Guest, start: number, head: number): MessageOf<'feed'> {
    const { queues, layout, origin, confirmed, generation } = timeline;
    const lost =
      guest.generation !== generation || start < Math.max(origin, confirmed.frame - REACH_FRAMES) || start > head;
    const end = Math.min(head, start + framesPerPacket(layout, queues.length));
    const inputs = lost ? [] : queues.map((queue) => encodeRun(queue, start, end));
    const { snapshot } = share();
    shared.checksum ??= snapshotChecksum(snapshot);
    return { kind: 'feed', head, start, inputs, frame: snapshot.frame, checksum: shared.checksum };
  }

  return {
    spectators,
    hello(from, message, host) {
      const greeting = greetingOf(message);
      const isCaller = greeting?.role !== 'start' && greeting?.role !== 'host' && from.length <= MAX_TEXT_LENGTH;
      if (!isCaller || !context.within(helloLimit)) return;
      const { terms } = context;
      const challenge = hashValue([from, host.epoch], secret);
      if (message.echo !== challenge)
        context.send(from, hello(challenge, message.nonce, { role: 'host', terms, contacts: host.contacts }), OPEN_KEY);
      else if (greeting && !compareTerms(from, terms, greeting)) decide(from, message.nonce, greeting, host);
    },
    receive(from, packet, head) {
      const guest = guests.get(from);
      if (!guest || !hasChecksum(packet, guest.nonce)) return false;
      if (!context.within(guest.limit)) return true;
      const message = decodeMessage(packet);
      guest.heardAt = context.now;
      if (message.kind === 'poll') {
        context.send(from, feed(guest, message.frame, head), guest.nonce);
      } else if (message.kind === 'want') {
        for (const chunk of guest.upload(message, context.now))
          if (guest.role !== 'watch' || chunkLimit(context.now)) context.send(from, chunk, guest.nonce);
      } else if (message.kind === 'goodbye') {
        guests.delete(from);
      } else {
        context.rejected.unauthorised++;
      }
      return true;
    },
  };
}
