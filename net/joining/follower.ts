import { assertValid } from '../../core/base/bytes/bits.ts';
import { snapshotChecksum } from '../../core/base/state/snapshot.ts';
import type { PeerContext } from '../peer/peer-context.ts';
import { decompressSnapshot } from '../protocol/compression.ts';
import { LATEST_TOPIC } from '../protocol/constants.ts';
import { decodeRun } from '../protocol/input-run.ts';
import type { MessageOf } from '../protocol/messages.ts';
import { InputQueue } from '../timeline/input-queue.ts';
import type { Timeline } from '../timeline/timeline.ts';
import type { Download } from '../transfer/download.ts';
import { DOWNLOAD_POLL_INTERVAL_MS, POLL_INTERVAL_MS } from '../tuning/intervals.ts';
import { BACKLOG_FRAMES, MAX_CHECKS, MAX_FRAME } from '../tuning/limits.ts';
import type { Source } from './source.ts';

/** How an update went. After `unusable` or `stalled`, another source is needed. */
export type FollowResult =
  { readonly status: 'following' | 'loaded' | 'stalled' } | { readonly status: 'unusable'; readonly error: unknown };

/** Keeps a timeline supplied from a source: a snapshot, and then the confirmed inputs. Its owner decides when to step. */
export class Follower<State, Input> {
  readonly timeline: Timeline<State, Input>;
  source: Source | undefined;
  /** The newest frame that the source is known to have. */
  head = 0;
  /** Whether it has no state, or one that the source's inputs don't lead on from. */
  needsSnapshot = true;
  /** Whether its state is known to be the source's: it came from there, or a checksum has matched. */
  isVerified = false;
  readonly #context: PeerContext<State, Input>;
  readonly #checks = new Map<number, number>();
  #download: Download | undefined;
  /** Counts snapshots, so that a feed that answers an older poll is known as such. */
  #stream = 0;

  constructor(context: PeerContext<State, Input>, timeline: Timeline<State, Input>) {
    this.#context = context;
    this.timeline = timeline;
  }

  /** The first frame to ask for: one that it has already, to see that the source has the same. */
  get nextPoll(): Pick<MessageOf<'poll'>, 'stream' | 'frame'> {
    const { origin, known } = this.timeline;
    return { stream: this.#stream, frame: this.needsSnapshot ? MAX_FRAME : Math.max(origin, known - 1) };
  }

  /** Goes on from where it is, if the new source can feed it from there. */
  follow(source: Source | undefined): void {
    this.source = source;
    this.#download = undefined;
    this.isVerified = false;
    this.#checks.clear();
  }

  receiveChunk(chunk: MessageOf<'chunk'>): void {
    this.#download?.receive(chunk, this.#context.now);
  }

  receiveFeed(feed: MessageOf<'feed'>): void {
    if (this.needsSnapshot || feed.stream !== this.#stream) return;
    this.needsSnapshot = feed.status === 'lost';
    this.takeInputs(feed);
    if (feed.frame >= this.timeline.present.frame && this.#checks.size < MAX_CHECKS)
      this.#checks.set(feed.frame, feed.checksum);
  }

  takeInputs({ start, inputs, head }: MessageOf<'feed'>): void {
    const { queues, layout, reach } = this.timeline;
    if (inputs.length === 0) return;
    assertValid(inputs.length === queues.length);
    const runs = inputs.map((run) => decodeRun(layout, run));
    for (const [slot, queue] of queues.entries()) queue.extend(start, runs[slot], reach);
    this.head = Math.max(this.head, head);
  }

  update(source: Source): FollowResult {
    const backlogMs = this.head - this.timeline.known > BACKLOG_FRAMES ? source.roundTripMs / 2 : 0;
    const result = this.needsSnapshot ? this.#fetchSnapshot(source) : ({ status: 'following' } as const);
    const interval = this.needsSnapshot ? DOWNLOAD_POLL_INTERVAL_MS : Math.max(POLL_INTERVAL_MS, backlogMs);
    source.poll({ ...this.nextPoll, standby: false }, interval);
    return result;
  }

  /** Takes one step, whose inputs must be known. */
  step(): void {
    this.timeline.step();
    this.timeline.confirm(Infinity);
  }

  /** Compares the state with the source's checksum, if it has sent one of this frame. Returns true for a desync. */
  check(): boolean {
    const { confirmed } = this.timeline;
    const expected = this.#checks.get(confirmed.frame);
    this.#checks.delete(confirmed.frame);
    if (expected === undefined || this.needsSnapshot) return false;
    const wasVerified = this.isVerified;
    this.isVerified = expected === snapshotChecksum(confirmed);
    this.needsSnapshot = !this.isVerified;
    // A new source that differs from the start is on the other side of a split, which is no desync.
    return wasVerified && this.needsSnapshot;
  }

  #fetchSnapshot(source: Source): FollowResult {
    const context = this.#context;
    this.#download ??= context.startDownload(LATEST_TOPIC, (want) => source.send(want));
    try {
      const result = context.continueDownload(this.#download);
      if (result.status === 'pending') return { status: 'following' };
      this.#download = undefined;
      if (result.status !== 'done') return { status: 'stalled' };
      this.#load(result.data);
      return { status: 'loaded' };
    } catch (error) {
      this.#download = undefined;
      return { status: 'unusable', error };
    }
  }

  #load(data: Uint8Array): void {
    const { timeline } = this;
    const snapshot = decompressSnapshot<State>(data);
    const queues = timeline.queues.map(() => new InputQueue(timeline.layout, snapshot.frame));
    timeline.restore(snapshot, queues);
    this.head = snapshot.frame;
    this.needsSnapshot = false;
    this.isVerified = true;
    this.#stream++;
    this.#checks.clear();
  }
}
