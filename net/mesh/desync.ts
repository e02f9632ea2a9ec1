import { assertValid } from '../../core/base/bytes/bits.ts';
import { diffSnapshots, type FieldDifference } from '../../core/base/state/difference.ts';
import { decodeSnapshot, encodeSnapshot, type Snapshot, snapshotChecksum } from '../../core/base/state/snapshot.ts';
import { show } from '../../core/base/support/errors.ts';
import { FRAME_TOPIC, HISTORY_TOPIC, LATEST_TOPIC } from '../protocol/constants.ts';
import type { FrameChecksum } from '../protocol/input-packet.ts';
import type { MessageOf } from '../protocol/messages.ts';
import { decode, encode, historyCodec } from '../protocol/messages.ts';
import { Download, Upload } from '../protocol/transfer.ts';
import type { DesyncReport } from '../session/session-types.ts';
import { REACH_FRAMES } from '../timeline/input-queue.ts';
import { EVIDENCE_MS } from '../tuning/intervals.ts';
import { Checksums } from './checksums.ts';
import type { Link } from './link.ts';
import type { Roster } from './roster.ts';
import { sendMessage } from './router.ts';
import { lowestOf } from './slots.ts';

/** Work that yields until the next update, so that a conversation with a peer reads from top to bottom. */
type Task<Result> = Generator<undefined, Result>;

export function desyncReport(peer: string, frame: number, differences: readonly FieldDifference[]): DesyncReport {
  const [first] = differences;
  const detail = first ? `: ${first.path} is ${show(first.local)} here and ${show(first.remote)} there` : '';
  return { peer, frame, differences, message: `desync with peer ${show(peer)} at frame ${frame}${detail}` };
}

export interface DesyncSettings {
  readonly checksumInterval: number;
  readonly recoverFromDesync: boolean;
}

/** Finds out where a desync began and what differs, reports it, and recovers from it if asked to. */
export class DesyncDetector<State, Input> {
  readonly #roster: Roster<State, Input>;
  readonly #settings: DesyncSettings;
  readonly #investigations = new Map<Link, Task<void>>();
  readonly #downloads = new WeakMap<Link, Download>();
  readonly #uploads = new Map<Link, { readonly upload: Upload; readonly since: number }>();
  #downloadCount = 0;
  #checksums: Checksums<State>;

  constructor(roster: Roster<State, Input>, settings: DesyncSettings) {
    this.#roster = roster;
    this.#settings = settings;
    this.#checksums = this.#startChecksums();
    roster.context.timeline.onConfirmed = (snapshot) => this.#checksums.confirm(snapshot);
  }

  receiveChecksum(link: Link, theirs: FrameChecksum): void {
    this.#checksums.receive(link, theirs);
  }

  receiveChunk(link: Link, chunk: MessageOf<'chunk'>): void {
    this.#downloads.get(link)?.receive(chunk, this.#roster.context.now);
  }

  receiveWant(link: Link, want: MessageOf<'want'>): void {
    const upload = this.#uploads.get(link)?.upload ?? this.#offerHistory(link, [...this.#checksums.history]);
    for (const chunk of upload.answer(want, this.#roster.context.now)) sendMessage(this.#roster, link, chunk);
  }

  update(): void {
    const { links, context } = this.#roster;
    this.#checksums.update(links);
    if (this.#uploads.size + this.#investigations.size === 0) return;
    for (const [link, { since }] of this.#uploads) if (context.now - since > EVIDENCE_MS) this.#uploads.delete(link);
    for (const [link, task] of this.#investigations) if (task.next().done) this.#investigations.delete(link);
  }

  #startChecksums(): Checksums<State> {
    const { confirmed } = this.#roster.context.timeline;
    return new Checksums(confirmed, this.#settings.checksumInterval, (link, frame) => {
      if (this.#investigations.has(link)) return;
      const history = [...this.#checksums.history];
      this.#offerHistory(link, history);
      this.#investigations.set(link, this.#investigate(link, frame, history));
    });
  }

  /** Holds on to the snapshots that a peer will ask about as it looks into the same desync. */
  #offerHistory(link: Link, history: readonly Snapshot<State>[]): Upload {
    const { timeline, now } = this.#roster.context;
    const start = history[0].frame;
    const upload = new Upload((topic) => {
      if (topic === HISTORY_TOPIC) return encode(historyCodec, { start, checksums: history.map(snapshotChecksum) });
      const snapshot = topic === LATEST_TOPIC ? timeline.confirmed : history[topic - FRAME_TOPIC - start];
      return snapshot && encodeSnapshot(snapshot);
    });
    this.#uploads.set(link, { upload, since: now });
    return upload;
  }

  *#fetch(link: Link, topic: number): Task<Uint8Array> {
    const roster = this.#roster;
    const download = new Download(++this.#downloadCount, topic, roster.context.now);
    this.#downloads.set(link, download);
    for (;;) {
      const result = download.update(roster.context.now, (want) => sendMessage(roster, link, want));
      assertValid(result.status !== 'stalled');
      if (result.status === 'done') return result.data;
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
      differences = diffSnapshots(first, decodeSnapshot(yield* this.#fetch(link, FRAME_TOPIC + first.frame)));
    } catch {
      // A peer that gives no good answer leaves the report without fields.
    }
    this.#roster.context.events.post('desync', desyncReport(link.id, first.frame, differences));
    if (this.#settings.recoverFromDesync) yield* this.#recover(link);
  }

  *#recover(link: Link): Task<void> {
    const { timeline, rejected } = this.#roster.context;
    while (lowestOf(this.#roster.memberSlots) & link.mask) {
      try {
        const snapshot = decodeSnapshot<State>(yield* this.#fetch(link, LATEST_TOPIC));
        assertValid(snapshot.frame < timeline.reach);
        while (timeline.confirmed.frame < snapshot.frame) yield;
        assertValid(snapshot.frame >= Math.max(timeline.origin, timeline.confirmed.frame - REACH_FRAMES));
        timeline.rebase(snapshot);
        this.#checksums = this.#startChecksums();
        return;
      } catch {
        // The snapshot did not come, or the game can't step from it. This peer keeps its own, and asks again.
        rejected.malformed++;
      }
    }
  }
}
