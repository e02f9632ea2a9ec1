import { assertValid } from '../../core/base/bytes/bits.ts';
import { diffSnapshots, type FieldDifference } from '../../core/base/state/difference.ts';
import { type Snapshot, snapshotChecksum } from '../../core/base/state/snapshot.ts';
import { compressSnapshot, decompressSnapshot } from '../protocol/compression.ts';
import { FRAME_TOPIC, HISTORY_TOPIC, LATEST_TOPIC } from '../protocol/constants.ts';
import { decode, encode, historyCodec, type MessageOf } from '../protocol/messages.ts';
import type { Download } from '../transfer/download.ts';
import { Upload } from '../transfer/upload.ts';
import { EVIDENCE_MS } from '../tuning/intervals.ts';
import { Checksums } from './checksums.ts';
import { desyncReport } from './desync-report.ts';
import type { Link } from './link.ts';
import type { Roster } from './roster.ts';
import { sendMessage } from './router.ts';
import { lowestOf } from './slots.ts';

/** Work that yields until the next update, so that a conversation with a peer reads from top to bottom. */
type Task<Result> = Generator<undefined, Result>;

export interface DesyncSettings {
  readonly checksumInterval: number;
  readonly recoverFromDesync: boolean;
}

/** The snapshots that a peer may ask about as it looks into a desync. */
interface Evidence<State> {
  history: readonly Snapshot<State>[];
  usedAt: number;
  readonly upload: Upload;
}

/** Finds out where a desync began and what differs, reports it, and recovers from it if asked to. */
export class DesyncDetector<State, Input> {
  /** Replaced after a recovery. */
  checksums: Checksums<State>;
  readonly #roster: Roster<State, Input>;
  readonly #settings: DesyncSettings;
  /** At most one for each player: an investigation, or a recovery. */
  readonly #tasks = new Map<Link, Task<void>>();
  readonly #downloads = new WeakMap<Link, Download>();
  readonly #evidence = new Map<Link, Evidence<State>>();

  constructor(roster: Roster<State, Input>, settings: DesyncSettings) {
    this.#roster = roster;
    this.#settings = settings;
    this.checksums = this.#startChecksums();
    roster.context.timeline.onConfirmed = (snapshot) => this.checksums.confirm(snapshot);
  }

  receiveChunk(link: Link, chunk: MessageOf<'chunk'>): void {
    this.#downloads.get(link)?.receive(chunk, this.#roster.context.now);
  }

  receiveWant(link: Link, want: MessageOf<'want'>): void {
    const { now, uploads } = this.#roster.context;
    const evidence = this.#evidence.get(link) ?? this.#keepEvidence(link);
    evidence.usedAt = now;
    evidence.upload.receive(want, now);
    uploads.add(evidence.upload);
  }

  update(): void {
    // Whom to recover from is asked anew each time, since the player in the lowest slot may have changed.
    const leader = this.#settings.recoverFromDesync ? this.#leader() : undefined;
    if (leader && this.checksums.differsFrom(leader) && !this.#tasks.has(leader))
      this.#tasks.set(leader, this.#recover(leader));
    if (this.#evidence.size + this.#tasks.size === 0) return;
    const { now } = this.#roster.context;
    for (const [link, { usedAt }] of this.#evidence) if (now - usedAt > EVIDENCE_MS) this.#evidence.delete(link);
    for (const [link, task] of this.#tasks) if (task.next().done) this.#tasks.delete(link);
  }

  /** The player in the lowest slot, unless that is this peer. */
  #leader(): Link | undefined {
    const lowest = lowestOf(this.#roster.memberSlots);
    return this.#roster.links.find((link) => link.mask & lowest);
  }

  #startChecksums(): Checksums<State> {
    const { confirmed } = this.#roster.context.timeline;
    return new Checksums(confirmed, this.#settings.checksumInterval, (link, frame) => {
      if (this.#tasks.has(link)) return;
      this.#tasks.set(link, this.#investigate(link, frame, this.#keepEvidence(link).history));
    });
  }

  #keepEvidence(link: Link): Evidence<State> {
    const roster = this.#roster;
    // The upload is kept, since a download from it may be under way.
    const upload =
      this.#evidence.get(link)?.upload ??
      new Upload(
        (topic) => this.#encodeTopic(link, topic),
        (chunk) => sendMessage(roster, link, chunk),
      );
    const evidence = { history: [...this.checksums.history], usedAt: roster.context.now, upload };
    this.#evidence.set(link, evidence);
    return evidence;
  }

  #encodeTopic(link: Link, topic: number): Uint8Array | undefined {
    const { history } = this.#evidence.get(link) as Evidence<State>;
    const start = history[0].frame;
    if (topic === HISTORY_TOPIC) return encode(historyCodec, { start, checksums: history.map(snapshotChecksum) });
    const { confirmed } = this.#roster.context.timeline;
    const snapshot = topic === LATEST_TOPIC ? confirmed : history[topic - FRAME_TOPIC - start];
    return snapshot && compressSnapshot(snapshot);
  }

  /** Throws if the data does not come, or the player leaves. */
  *#fetch(link: Link, topic: number): Task<Uint8Array> {
    const roster = this.#roster;
    const download = roster.context.startDownload(topic, (want) => sendMessage(roster, link, want));
    this.#downloads.set(link, download);
    for (;;) {
      const result = roster.context.continueDownload(download);
      if (result.status === 'done') return result.data;
      assertValid(result.status === 'pending' && roster.links.includes(link));
      yield;
    }
  }

  *#investigate(link: Link, noticedAt: number, history: readonly Snapshot<State>[]): Task<void> {
    let first = history[noticedAt - history[0].frame];
    let differences: FieldDifference[] = [];
    try {
      const theirs = decode(historyCodec, yield* this.#fetch(link, HISTORY_TOPIC));
      const sums = new Map(theirs.checksums.map((sum, index) => [theirs.start + index, sum]));
      first = history.find((own) => sums.has(own.frame) && sums.get(own.frame) !== snapshotChecksum(own)) ?? first;
      differences = diffSnapshots(first, decompressSnapshot(yield* this.#fetch(link, FRAME_TOPIC + first.frame)));
    } catch {
      // A peer that gives no good answer leaves the report without fields.
    }
    this.#roster.context.events.post('desync', desyncReport(link.id, first.frame, differences));
  }

  *#recover(leader: Link): Task<void> {
    const { timeline, rejected } = this.#roster.context;
    try {
      const snapshot = yield* this.#catchUp(decompressSnapshot<State>(yield* this.#fetch(leader, LATEST_TOPIC)));
      if (leader !== this.#leader()) return;
      timeline.rebase(snapshot);
      this.checksums = this.#startChecksums();
    } catch {
      // The snapshot did not come, or the game can't step from it. This peer keeps its own, and asks again.
      rejected.malformed++;
    }
  }

  /** Brings a peer's snapshot and this peer's confirmed frame level, a few steps in each update. */
  *#catchUp(fetched: Snapshot<State>): Task<Snapshot<State>> {
    const { timeline, budget, catchUpSteps } = this.#roster.context;
    assertValid(fetched.frame < timeline.reach);
    for (let snapshot = fetched; ; yield) {
      assertValid(snapshot.frame >= timeline.oldest);
      const end = Math.min(timeline.confirmed.frame, snapshot.frame + catchUpSteps);
      while (snapshot.frame < end && budget.tryStep()) snapshot = timeline.replayStep(snapshot);
      if (snapshot.frame === timeline.confirmed.frame) return snapshot;
    }
  }
}
