import { assertValid } from '../../core/base/bytes/bits.ts';
import { diffSnapshots, type FieldDifference } from '../../core/base/state/difference.ts';
import { decodeSnapshot, encodeSnapshot, type Snapshot, snapshotChecksum } from '../../core/base/state/snapshot.ts';
import { show } from '../../core/base/support/errors.ts';
import { FRAME_TOPIC, HISTORY_TOPIC, LATEST_TOPIC } from '../protocol/constants.ts';
import type { FrameChecksum } from '../protocol/input-packet.ts';
import { decode, encode, historyCodec, type MessageOf } from '../protocol/messages.ts';
import { type Download, download, type Upload, upload } from '../protocol/transfer.ts';
import type { DesyncReport } from '../session/session-types.ts';
import { REACH_FRAMES } from '../timeline/input-queue.ts';
import { EVIDENCE_MS } from '../tuning/intervals.ts';
import { type Checksums, createChecksums } from './checksums.ts';
import type { Link } from './link.ts';
import { membersOf, type Roster } from './roster.ts';
import { sendMessage } from './router.ts';
import { lowestOf } from './slots.ts';

/** Finds out where a desync began and what differs, reports it, and recovers from it if asked to. */
export interface DesyncWatch {
  compare(link: Link, theirs: FrameChecksum): void;
  receive(link: Link, message: MessageOf<'want'> | MessageOf<'chunk'>): void;
  update(): void;
}

/** Work that yields until the next update, so that a conversation with a peer reads from top to bottom. */
type Task<Result> = Generator<undefined, Result>;

export function desyncReport(peer: string, frame: number, differences: readonly FieldDifference[]): DesyncReport {
  const [first] = differences;
  const detail = first ? `: ${first.path} is ${show(first.local)} here and ${show(first.remote)} there` : '';
  return { peer, frame, differences, message: `desync with peer ${show(peer)} at frame ${frame}${detail}` };
}

export function createDesyncWatch<State, Input>(
  roster: Roster<State, Input>,
  interval: number,
  recovers: boolean,
): DesyncWatch {
  const { context } = roster;
  const { timeline } = context;
  const inquiries = new Map<Link, Task<void>>();
  const downloads = new WeakMap<Link, Download>();
  const uploads = new Map<Link, [upload: Upload, since: number]>();
  let transfers = 0;
  let checksums: Checksums<State>;

  function restart(): void {
    checksums = createChecksums(timeline.confirmed, interval, (link, frame) => {
      if (!inquiries.has(link)) inquiries.set(link, inquire(link, frame, pin(link)));
    });
    timeline.onConfirmed = checksums.confirm;
  }

  /** Holds on to the snapshots that a peer's inquiry will ask about. */
  function pin(link: Link): Snapshot<State>[] {
    const history = [...checksums.history];
    const start = history[0].frame;
    const serve = upload((topic) => {
      if (topic === HISTORY_TOPIC) return encode(historyCodec, { start, checksums: history.map(snapshotChecksum) });
      const snapshot = topic === LATEST_TOPIC ? timeline.confirmed : history[topic - FRAME_TOPIC - start];
      return snapshot && encodeSnapshot(snapshot);
    });
    uploads.set(link, [serve, context.now]);
    return history;
  }

  function* fetch(link: Link, topic: number): Task<Uint8Array> {
    const transfer = download(++transfers, topic, context.now);
    downloads.set(link, transfer);
    for (;;) {
      const data = transfer.update(context.now, (want) => sendMessage(roster, link, want));
      assertValid(data !== null);
      if (data) return data;
      yield;
    }
  }

  function* inquire(link: Link, noticedAt: number, history: readonly Snapshot<State>[]): Task<void> {
    let first = history[noticedAt - history[0].frame];
    let differences: FieldDifference[] = [];
    try {
      const theirs = decode(historyCodec, yield* fetch(link, HISTORY_TOPIC));
      const sums = new Map(theirs.checksums.map((sum, index) => [theirs.start + index, sum]));
      first = history.find((own) => sums.has(own.frame) && sums.get(own.frame) !== snapshotChecksum(own)) ?? first;
      differences = diffSnapshots(first, decodeSnapshot(yield* fetch(link, FRAME_TOPIC + first.frame)));
    } catch {
      // A peer that gives no good answer leaves the report without fields.
    }
    context.events.post('desync', desyncReport(link.id, first.frame, differences));
    if (recovers) yield* recover(link);
  }

  function* recover(link: Link): Task<void> {
    while (lowestOf(membersOf(roster)) & link.mask) {
      try {
        const snapshot = decodeSnapshot<State>(yield* fetch(link, LATEST_TOPIC));
        assertValid(snapshot.frame < timeline.reach);
        while (timeline.confirmed.frame < snapshot.frame) yield;
        assertValid(snapshot.frame >= Math.max(timeline.origin, timeline.confirmed.frame - REACH_FRAMES));
        timeline.rebase(snapshot);
        return restart();
      } catch {
        // The snapshot did not come, or the game can't step from it. This peer keeps its own, and asks again.
        context.rejected.malformed++;
      }
    }
  }

  restart();
  return {
    compare: (link, theirs) => checksums.receive(link, theirs),
    receive(link, message) {
      if (message.kind === 'chunk') return downloads.get(link)?.receive(message, context.now);
      if (!uploads.has(link)) pin(link);
      for (const chunk of uploads.get(link)?.[0](message, context.now) ?? []) sendMessage(roster, link, chunk);
    },
    update() {
      checksums.update(roster.links);
      if (uploads.size + inquiries.size === 0) return;
      for (const [link, [, since]] of uploads) if (context.now - since > EVIDENCE_MS) uploads.delete(link);
      for (const [link, inquiry] of inquiries) if (inquiry.next().done) inquiries.delete(link);
    },
  };
}
