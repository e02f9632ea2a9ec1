import { hashValue } from '../../core/state/hash.ts';
import { encodeSnapshot, type Snapshot, snapshotChecksum } from '../../core/state/snapshot.ts';
import { encodeRun, framesPerPacket } from '../protocol/input-run.ts';
import { decodeMessage, type Greeting, greetingOf, hello, type MessageOf } from '../protocol/messages.ts';
import { createNonce, isSealed, OPEN_KEY } from '../protocol/seal.ts';
import { compareTerms } from '../protocol/terms.ts';
import { RateLimit } from '../rate-limit.ts';
import type { Station } from '../station.ts';
import { REACH_FRAMES } from '../timeline/input-track.ts';
import { TOPIC, Upload } from '../transfer.ts';

export type Verdict = MessageOf<'verdict'>['verdict'];

/** The peer that a reception works for. Only a player can seat anyone. */
export interface Host {
  /** Changes with the roster, so that a request to join is good for one change only. */
  epoch(): number;
  /** The players' ids. */
  contacts(): readonly string[];
  /** Every input before this frame is final. */
  head(): number;
  /** Undefined while there is no answer yet. */
  seat?(from: string, nonce: number, greeting: Greeting): Verdict | undefined;
  welcome?(nonce: number): Uint8Array | undefined;
}

interface Guest {
  readonly nonce: number;
  readonly watches: boolean;
  readonly upload: Upload;
  readonly limit: RateLimit;
  heardAt: number;
}

/** Forty callers at once, from all strangers together. */
const HELLOS_PER_SECOND = 400;
/** Twice what a guest sends. */
const REQUESTS_PER_SECOND = 120;
/** Half a megabyte a second for all spectators' snapshots together, so that they don't crowd out the inputs. */
const SPECTATOR_CHUNKS_PER_SECOND = 500;
const FORGET_MS = 5000;
/** Spectators who come within this time share one encoded snapshot and one checksum. */
const SHARE_MS = 500;
/** The spectators to which a caller is sent on when this peer has no room. */
const REFERRALS = 4;

/** Answers those who want to watch or to join. It only ever replies, so a guest that stalls or vanishes costs nothing. */
export class Reception<State, Input> {
  private readonly station: Station<State, Input>;
  private readonly host: Host;
  private readonly secret = createNonce();
  private readonly guests = new Map<string, Guest>();
  private readonly helloLimit = new RateLimit(HELLOS_PER_SECOND);
  private readonly chunkLimit = new RateLimit(SPECTATOR_CHUNKS_PER_SECOND);
  private referred = 0;
  private shared:
    | { snapshot: Snapshot<State>; checksum: number; generation: number; at: number; bytes?: Uint8Array }
    | undefined;

  constructor(station: Station<State, Input>, host: Host) {
    this.station = station;
    this.host = host;
  }

  /** The ids of the spectators that are still there. */
  spectators(): string[] {
    for (const [id, guest] of this.guests) if (this.station.now - guest.heardAt > FORGET_MS) this.guests.delete(id);
    return [...this.guests].filter(([, guest]) => guest.watches).map(([id]) => id);
  }

  receiveHello(from: string, message: MessageOf<'hello'>): void {
    const { station, host } = this;
    const greeting = greetingOf(message);
    if (greeting?.role === 'start' || greeting?.role === 'host' || !station.within(this.helloLimit)) return;
    const challenge = hashValue([from, host.epoch()], this.secret);
    if (message.echo !== challenge) {
      const answer = hello(challenge, message.nonce, { role: 'host', terms: station.terms, contacts: host.contacts() });
      station.send(from, answer, OPEN_KEY);
    } else if (greeting && !compareTerms(from, station.terms, greeting)) {
      this.decide(from, message.nonce, greeting);
    }
  }

  /** Returns false for a packet that is not a guest's. */
  receive(from: string, packet: Uint8Array): boolean {
    const { station } = this;
    const guest = this.guests.get(from);
    if (!guest || !isSealed(packet, guest.nonce)) return false;
    if (!station.within(guest.limit)) return true;
    const message = decodeMessage(packet);
    guest.heardAt = station.now;
    if (message.kind === 'poll') {
      station.send(from, this.feed(message.frame), guest.nonce);
    } else if (message.kind === 'want') {
      for (const chunk of guest.upload.answer(message, station.now, (topic) => this.build(guest, topic)))
        if (!guest.watches || this.chunkLimit.allows(station.now)) station.send(from, chunk, guest.nonce);
    } else if (message.kind === 'goodbye') {
      this.guests.delete(from);
    } else {
      station.rejected.unauthorised++;
    }
    return true;
  }

  private decide(from: string, nonce: number, greeting: Greeting): void {
    const { station } = this;
    const watches = greeting.role === 'watch';
    const others = this.spectators().filter((id) => id !== from);
    let verdict: Verdict | undefined = 'accepted';
    if (!watches) verdict = this.host.seat?.(from, nonce, greeting);
    else if (station.options.admit && !station.options.admit(from, 'spectator')) verdict = 'denied';
    else if (others.length >= station.maxSpectators) verdict = 'full';
    if (!verdict) return;
    if (verdict === 'accepted' && this.guests.get(from)?.nonce !== nonce) {
      const limit = new RateLimit(REQUESTS_PER_SECOND);
      this.guests.set(from, { nonce, watches, upload: new Upload(), limit, heardAt: station.now });
    }
    const first = watches && verdict === 'full' ? this.referred++ % others.length : undefined;
    const contacts = first === undefined ? [] : [...others.slice(first), ...others].slice(0, REFERRALS);
    station.send(from, { kind: 'verdict', verdict, contacts }, nonce);
  }

  private share(): NonNullable<typeof this.shared> {
    const { now, timeline } = this.station;
    const { confirmed: snapshot, generation } = timeline;
    if (!this.shared || now - this.shared.at > SHARE_MS || this.shared.generation !== generation)
      this.shared = { snapshot, checksum: snapshotChecksum(snapshot), generation, at: now };
    return this.shared;
  }

  private build(guest: Guest, topic: number): Uint8Array | undefined {
    if (topic === TOPIC.welcome) return guest.watches ? undefined : this.host.welcome?.(guest.nonce);
    const shared = this.share();
    shared.bytes ??= encodeSnapshot(shared.snapshot);
    return shared.bytes;
  }

  /** The inputs from a frame on. If those are no longer kept, `start` is later than was asked. */
  private feed(frame: number): MessageOf<'feed'> {
    const { tracks, layout, origin, confirmed, generation } = this.station.timeline;
    const head = this.host.head();
    const start = frame < Math.max(origin, confirmed.frame - REACH_FRAMES) ? head : Math.min(frame, head);
    const end = Math.min(head, start + framesPerPacket(layout, tracks.length));
    const inputs = tracks.map((track) => encodeRun(track, start, end));
    const { snapshot, checksum } = this.share();
    return { kind: 'feed', generation, head, start, inputs, checkedFrame: snapshot.frame, checksum };
  }
}
