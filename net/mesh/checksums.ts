import { type Snapshot, snapshotChecksum } from '../../core/state/snapshot.ts';
import type { FrameChecksum } from '../protocol/input-packet.ts';
import type { Link } from './link.ts';

/** The most confirmed snapshots kept to find where a desync began. Usually half a second of them is. */
const MOST_KEPT = 300;
/** The checksums that a peer may send ahead of this one's confirmed frame. */
const MOST_EARLY = 16;

interface Comparison {
  /** The newest frame that both were found to agree on. */
  agreed: number;
  early: FrameChecksum[];
  differs: boolean;
}

/** Compares the checksums of confirmed frames, and keeps the snapshots since the last one that all agreed on. */
export class Checksums<State> {
  /** Consecutive, ending with the newest. */
  history: Snapshot<State>[];
  private readonly interval: number;
  private readonly onDiffer: (link: Link, frame: number) => void;
  private comparisons = new WeakMap<Link, Comparison>();
  private own: FrameChecksum | undefined;
  private readonly sums = new Map<number, number>();

  constructor(first: Snapshot<State>, interval: number, onDiffer: (link: Link, frame: number) => void) {
    this.history = [first];
    this.interval = interval;
    this.onDiffer = onDiffer;
  }

  /** Forgets all that came before a restored snapshot. */
  reset(snapshot: Snapshot<State>): void {
    this.history = [snapshot];
    this.comparisons = new WeakMap();
    this.sums.clear();
    this.own = undefined;
  }

  confirmed(snapshot: Snapshot<State>): void {
    this.history.push(snapshot);
    if (snapshot.frame % this.interval === 0) this.own = { frame: snapshot.frame, checksum: this.sumOf(snapshot) };
  }

  receive(link: Link, theirs: FrameChecksum): void {
    const { early } = this.comparisonWith(link);
    if (early.length < MOST_EARLY) early.push(theirs);
  }

  update(links: readonly Link[]): void {
    const { history, own } = this;
    const first = history[0].frame;
    const end = first + history.length;
    let keepFrom = end - 1;
    for (const link of links) {
      const comparison = this.comparisonWith(link);
      link.checksum = own ?? link.checksum;
      while (comparison.early.length > 0 && comparison.early[0].frame < end) {
        const { frame, checksum } = comparison.early.shift() as FrameChecksum;
        if (frame < first || frame <= comparison.agreed) continue;
        const differed = comparison.differs;
        comparison.differs = checksum !== this.sumOf(history[frame - first]);
        if (!comparison.differs) comparison.agreed = frame;
        else if (!differed) this.onDiffer(link, frame);
      }
      keepFrom = Math.min(keepFrom, comparison.agreed);
    }
    this.own = undefined;
    const stale = Math.max(keepFrom, end - MOST_KEPT) - first;
    if (stale > 0) for (const { frame } of history.splice(0, stale)) this.sums.delete(frame);
  }

  private sumOf(snapshot: Snapshot<State>): number {
    const sum = this.sums.get(snapshot.frame) ?? snapshotChecksum(snapshot);
    this.sums.set(snapshot.frame, sum);
    return sum;
  }

  private comparisonWith(link: Link): Comparison {
    let comparison = this.comparisons.get(link);
    if (!comparison) {
      comparison = { agreed: -1, early: [], differs: false };
      this.comparisons.set(link, comparison);
    }
    return comparison;
  }
}
