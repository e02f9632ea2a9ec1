import { diffSnapshots, type FieldDifference } from '../../core/state/difference.ts';
import { decodeSnapshot, encodeSnapshot, type Snapshot, snapshotChecksum } from '../../core/state/snapshot.ts';
import { show } from '../../core/support/errors.ts';
import { expect } from '../protocol/codec.ts';
import { decode, encode, historyCodec, type MessageOf } from '../protocol/messages.ts';
import type { DesyncReport } from '../session-types.ts';
import type { Station } from '../station.ts';
import { REACH_FRAMES } from '../timeline/input-track.ts';
import { Download, TOPIC } from '../transfer.ts';
import { Checksums } from './checksums.ts';
import type { Link } from './link.ts';
import type { Roster } from './roster.ts';
import type { Router } from './router.ts';
import { lowestOf } from './slots.ts';

/** How long snapshots are held for a peer that is looking into a desync. */
const EVIDENCE_MS = 10_000;

/** Goes from the peer's checksums, to its snapshot of the first frame that differs, to its latest if recovering. */
interface Inquiry<State> {
  readonly history: readonly Snapshot<State>[];
  frame: number;
  topic: number;
  download: Download;
}

export function desyncReport(peer: string, frame: number, differences: readonly FieldDifference[]): DesyncReport {
  const [first] = differences;
  const detail = first ? `: ${first.path} is ${show(first.local)} here and ${show(first.remote)} there` : '';
  const message = `desync with peer ${show(peer)} at frame ${frame}${detail}; look for the cause with checkDeterminism`;
  return { peer, frame, differences, message };
}

/** Finds out where a desync began and what differs, reports it, and recovers from it if asked to. */
export class DesyncWatch<State, Input> {
  readonly checksums: Checksums<State>;
  private readonly station: Station<State, Input>;
  private readonly roster: Roster<State, Input>;
  private readonly router: Router<State, Input>;
  private readonly recovers: boolean;
  private readonly inquiries = new Map<Link, Inquiry<State>>();
  private readonly evidence = new Map<Link, { history: readonly Snapshot<State>[]; until: number }>();
  private transfers = 0;
  /** The agreed peer's snapshot, until this peer has confirmed as far. */
  private remedy: Snapshot<State> | undefined;

  constructor(
    station: Station<State, Input>,
    roster: Roster<State, Input>,
    router: Router<State, Input>,
    interval: number,
    recovers: boolean,
  ) {
    this.station = station;
    this.roster = roster;
    this.router = router;
    this.recovers = recovers;
    this.checksums = new Checksums(station.timeline.confirmed, interval, (link, frame) => {
      if (this.inquiries.has(link)) return;
      this.inquiries.set(link, { history: this.pin(link), frame, ...this.ask(TOPIC.history) });
    });
  }

  receiveChunk(link: Link, chunk: MessageOf<'chunk'>): void {
    this.inquiries.get(link)?.download.receive(chunk, this.station.now);
  }

  /** What a peer's inquiry asks for. */
  build(link: Link, topic: number): Uint8Array | undefined {
    if (topic === TOPIC.latest) return encodeSnapshot(this.station.timeline.confirmed);
    const history = this.evidence.get(link)?.history ?? this.pin(link);
    const start = history[0].frame;
    if (topic === TOPIC.history) return encode(historyCodec, { start, checksums: history.map(snapshotChecksum) });
    const snapshot = history[topic - TOPIC.frame - start];
    return snapshot && encodeSnapshot(snapshot);
  }

  update(): void {
    const { now } = this.station;
    this.checksums.update(this.roster.links);
    if (this.remedy) this.recover(this.remedy);
    if (this.evidence.size === 0 && this.inquiries.size === 0) return;
    for (const [link, { until }] of this.evidence) if (now > until) this.evidence.delete(link);
    for (const [link, inquiry] of this.inquiries) {
      const { download } = inquiry;
      const want = download.want(now);
      if (download.result || download.stalled(now)) this.proceed(link, inquiry, download.result);
      else if (want) this.router.send(link, want);
    }
  }

  private pin(link: Link): readonly Snapshot<State>[] {
    const history = [...this.checksums.history];
    this.evidence.set(link, { history, until: this.station.now + EVIDENCE_MS });
    return history;
  }

  private ask(topic: number): { topic: number; download: Download } {
    return { topic, download: new Download(++this.transfers, topic, this.station.now) };
  }

  private proceed(link: Link, inquiry: Inquiry<State>, answer: Uint8Array | undefined): void {
    const { history, topic } = inquiry;
    let differences: FieldDifference[] = [];
    try {
      expect(answer);
      if (topic === TOPIC.history) {
        const { start, checksums } = decode(historyCodec, answer);
        const differs = (own: Snapshot<State>): boolean =>
          own.frame - start in checksums && checksums[own.frame - start] !== snapshotChecksum(own);
        inquiry.frame = history.find(differs)?.frame ?? inquiry.frame;
        Object.assign(inquiry, this.ask(TOPIC.frame + inquiry.frame));
        return;
      }
      const theirs = decodeSnapshot<State>(answer);
      if (topic === TOPIC.latest) this.remedy = theirs;
      else differences = diffSnapshots(history[inquiry.frame - history[0].frame], theirs);
    } catch {
      // A peer that gives no good answer leaves the report without fields.
    }
    if (topic !== TOPIC.latest) this.station.notices.post('desync', desyncReport(link.id, inquiry.frame, differences));
    const agreed = this.recovers && (lowestOf(this.roster.members) & link.mask) !== 0;
    if (agreed && !this.remedy) Object.assign(inquiry, this.ask(TOPIC.latest));
    else this.inquiries.delete(link);
  }

  private recover(snapshot: Snapshot<State>): void {
    const { timeline, rejected } = this.station;
    const ahead = snapshot.frame - timeline.confirmed.frame;
    if (ahead > 0 && ahead < REACH_FRAMES) return;
    this.remedy = undefined;
    try {
      expect(Math.abs(ahead) < REACH_FRAMES && snapshot.frame >= timeline.origin);
      timeline.rebase(snapshot);
      this.checksums.reset(timeline.confirmed);
    } catch {
      // The game can't step from the peer's snapshot, so this peer keeps its own.
      rejected.malformed++;
    }
  }
}
