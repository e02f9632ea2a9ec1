import { type Snapshot, snapshotChecksum } from '../../core/base/state/snapshot.ts';
import type { FrameChecksum } from '../protocol/input-packet.ts';
import { MAX_EARLY_CHECKSUMS, MAX_SNAPSHOTS_KEPT } from '../tuning/limits.ts';
import type { Link } from './link.ts';

/** Compares the checksums of confirmed frames, and keeps the snapshots since the last one that all agreed on. */
export interface Checksums<State> {
  /** Consecutive, ending with the newest. */
  readonly history: readonly Snapshot<State>[];
  confirm(snapshot: Snapshot<State>): void;
  receive(link: Link, theirs: FrameChecksum): void;
  update(links: readonly Link[]): void;
}

export function createChecksums<State>(
  first: Snapshot<State>,
  interval: number,
  onDiffer: (link: Link, frame: number) => void,
): Checksums<State> {
  const history = [first];
  const sums = new Map<number, number>();
  /** For each player: the newest frame that both agree on, and whether the last comparison failed. */
  const agreed = new WeakMap<Link, number>();
  const differing = new WeakSet<Link>();
  let early: [Link, FrameChecksum][] = [];
  let own: FrameChecksum | undefined;

  function sumAt(frame: number): number {
    const sum = sums.get(frame) ?? snapshotChecksum(history[frame - history[0].frame]);
    sums.set(frame, sum);
    return sum;
  }

  function compare(link: Link, { frame, checksum }: FrameChecksum): void {
    if (frame < history[0].frame || frame <= (agreed.get(link) ?? 0)) return;
    if (checksum === sumAt(frame)) {
      agreed.set(link, frame);
      differing.delete(link);
    } else if (!differing.has(link)) {
      differing.add(link);
      onDiffer(link, frame);
    }
  }

  return {
    history,
    confirm(snapshot) {
      const { frame } = snapshot;
      history.push(snapshot);
      if (frame % interval === 0) own = { frame, checksum: sumAt(frame) };
    },
    receive(link, theirs) {
      if (early.push([link, theirs]) > MAX_EARLY_CHECKSUMS) early.shift();
    },
    update(links) {
      const end = history[0].frame + history.length;
      // A leaver may have confirmed frames with inputs that nobody else received.
      for (const [link, theirs] of early) if (theirs.frame < end && links.includes(link)) compare(link, theirs);
      if (early.length > 0) early = early.filter(([, theirs]) => theirs.frame >= end);
      let keepFrom = end - 1;
      for (const link of links) {
        link.checksum = own ?? link.checksum;
        keepFrom = Math.min(keepFrom, agreed.get(link) ?? 0);
      }
      own = undefined;
      while (history[0].frame < keepFrom || history.length > MAX_SNAPSHOTS_KEPT)
        sums.delete((history.shift() as Snapshot<State>).frame);
    },
  };
}
