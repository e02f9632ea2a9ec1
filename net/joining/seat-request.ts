import type { Snapshot } from '../../core/base/state/snapshot.ts';
import type { Roster } from '../mesh/roster.ts';
import { EventQueue } from '../peer/event-queue.ts';
import type { PeerContext } from '../peer/peer-context.ts';
import { FRAME_TOPIC } from '../protocol/constants.ts';
import { decodeMessage, type MessageOf } from '../protocol/messages.ts';
import { hasChecksum } from '../protocol/packet-checksum.ts';
import type { Refusal } from '../session/session-types.ts';
import { Timeline } from '../timeline/timeline.ts';
import type { Download } from '../transfer/download.ts';
import {
  IDLE_HELLO_INTERVAL_MS,
  JOIN_HELLO_INTERVAL_MS,
  KEEP_UP_MS,
  REFUSAL_PATIENCE_MS,
  SEATING_MS,
  SILENT_SOURCE_MS,
  SLOW_KEEP_UP_MS,
} from '../tuning/intervals.ts';
import { Follower } from './follower.ts';
import type { JoinClient, Request } from './join-client.ts';
import { Source } from './source.ts';
import { loadWelcome } from './welcome.ts';

export type SeatResult<State, Input> =
  | { readonly status: 'pending' | 'not-started' }
  | { readonly status: 'seated'; readonly roster: Roster<State, Input> }
  | { readonly status: 'refused'; readonly refusal: Refusal };

const PENDING = { status: 'pending' } as const;

/**
 * Gets a seat in a running match. It first follows the match as a spectator does, on a timeline of its own, and asks to
 * be seated only once it has caught up. So the players never wait for its download.
 */
export class SeatRequest<State, Input> {
  readonly client: JoinClient<State, Input>;
  readonly #context: PeerContext<State, Input>;
  readonly #request: Request;
  readonly #follower: Follower<State, Input>;
  /** When it last had a source, or else began. */
  searchStartedAt: number;
  /** Since when it has had next to nothing left to step. */
  #levelSince = Infinity;
  #hasFeed = false;
  #readySentAt = -Infinity;
  /** The download of the welcome, and the snapshot that it will lead on from. */
  #welcome: { readonly download: Download; readonly snapshot: Snapshot<State> } | undefined;
  #matchHasNotStarted = false;

  constructor(context: PeerContext<State, Input>, client: JoinClient<State, Input>, request: Request) {
    const { options, timeline } = context;
    this.#context = context;
    this.client = client;
    this.#request = request;
    this.searchStartedAt = context.now;
    // Nobody listens to this timeline, since its frames are not this peer's until it is seated.
    const copy = new Timeline(options.game, timeline.confirmed, timeline.queues.length, new EventQueue());
    this.#follower = new Follower(context, copy);
  }

  /** The peer that it follows. */
  get source(): Source | undefined {
    return this.#follower.source;
  }

  /** Returns false for a packet that is not an answer to this request. */
  receive(from: string, packet: Uint8Array): boolean {
    if (!this.client.contacts.ids.includes(from) || !hasChecksum(packet, this.client.nonce)) return false;
    const message = decodeMessage(packet);
    const follower = this.#follower;
    const source = follower.source?.id === from ? follower.source : undefined;
    if (message.kind === 'verdict') {
      this.#receiveVerdict(from, message);
    } else if (source && message.kind === 'feed') {
      source.receive(message);
      follower.receiveFeed(message);
      this.#hasFeed ||= message.inputs.length > 0;
    } else if (source && message.kind === 'chunk') {
      follower.receiveChunk(message);
      this.#welcome?.download.receive(message, this.#context.now);
    }
    return true;
  }

  /** The request is over once the result is anything but `pending`. */
  update(): SeatResult<State, Input> {
    const { client } = this;
    if (this.source && this.#context.now - this.source.heardAt > SILENT_SOURCE_MS) this.#setSource(undefined);
    const { source } = this.#follower;
    if (source) {
      // The other players hear that it is still there, and it learns who they are in case the source goes.
      client.ask(client.contacts.ids, this.#request, IDLE_HELLO_INTERVAL_MS);
      client.refusal = undefined;
      this.searchStartedAt = this.#context.now;
      return this.#followAndAsk(source);
    }
    client.ask(client.candidates(this.searchStartedAt), this.#request, JOIN_HELLO_INTERVAL_MS);
    if (this.#matchHasNotStarted) return { status: 'not-started' };
    const { refusal, refusedForMs } = client;
    const mayChange = refusal?.reason === 'key' || refusal?.reason === 'full';
    return refusal && refusedForMs >= (mayChange ? REFUSAL_PATIENCE_MS : 0) ? { status: 'refused', refusal } : PENDING;
  }

  #receiveVerdict(from: string, message: MessageOf<'verdict'>): void {
    const { verdict } = message;
    const follower = this.#follower;
    const { source } = follower;
    const context = this.#context;
    this.client.receiveVerdict(from, message);
    this.#matchHasNotStarted = verdict === 'start';
    if (!source && verdict === 'accepted') this.#setSource(new Source(context, from, this.client.nonce));
    if (source?.id !== from || verdict === 'accepted') return;
    if (verdict !== 'seated') this.#setSource(undefined);
    else if (!this.#welcome && follower.isVerified && !follower.needsSnapshot) this.#fetchWelcome(source);
  }

  #setSource(source: Source | undefined): void {
    this.#follower.follow(source);
    this.#startOver();
  }

  #startOver(): void {
    this.#levelSince = Infinity;
    this.#hasFeed = false;
    this.#welcome = undefined;
  }

  #fetchWelcome(source: Source): void {
    const snapshot = this.#follower.timeline.confirmed;
    const download = this.#context.startDownload(FRAME_TOPIC + snapshot.frame, (want) => source.send(want));
    this.#welcome = { download, snapshot };
  }

  #followAndAsk(source: Source): SeatResult<State, Input> {
    const result = this.#follower.update(source);
    if (result.status === 'unusable') return this.#rejectSource(source, result.error);
    if (result.status === 'stalled') this.#setSource(undefined);
    if (this.#follower.needsSnapshot) {
      this.#startOver();
      return PENDING;
    }
    try {
      const roster = this.#continueWelcome();
      if (roster) return { status: 'seated', roster };
      this.#catchUp();
    } catch (error) {
      return this.#rejectSource(source, error);
    }
    if (this.#welcome) return PENDING;
    if (this.#context.now - this.#levelSince > SEATING_MS) this.#setSource(undefined);
    else this.#sayReady(source);
    return PENDING;
  }

  #catchUp(): void {
    const follower = this.#follower;
    const { timeline } = follower;
    const { budget, catchUpSteps, now } = this.#context;
    const end = Math.min(timeline.known, timeline.present.frame + catchUpSteps);
    follower.check();
    while (timeline.present.frame < end && budget.tryStep()) {
      follower.step();
      follower.check();
    }
    const isLevel = this.#hasFeed && timeline.present.frame >= follower.head - this.#context.maxSteps / 2;
    this.#levelSince = isLevel ? Math.min(this.#levelSince, now) : Infinity;
  }

  #sayReady(source: Source): void {
    const { now, slackFrames, budget } = this.#context;
    const isReady =
      this.#follower.isVerified && now - this.#levelSince >= (budget.isSlow ? SLOW_KEEP_UP_MS : KEEP_UP_MS);
    if (!isReady || now - this.#readySentAt < JOIN_HELLO_INTERVAL_MS) return;
    this.#readySentAt = now;
    source.send({ kind: 'ready', roundTripMs: Math.round(source.roundTripMs), slackFrames });
  }

  #continueWelcome(): Roster<State, Input> | undefined {
    if (!this.#welcome) return undefined;
    const { download, snapshot } = this.#welcome;
    const result = download.update(this.#context.now);
    if (result.status === 'stalled') this.#welcome = undefined;
    return result.status === 'done' ? loadWelcome(this.#context, snapshot, result.data, this.client.nonce) : undefined;
  }

  #rejectSource({ id }: Source, error: unknown): SeatResult<State, Input> {
    this.#follower.needsSnapshot = true;
    this.#setSource(undefined);
    const refusal = this.client.rejectSource(id, error);
    return refusal ? { status: 'refused', refusal } : PENDING;
  }
}
