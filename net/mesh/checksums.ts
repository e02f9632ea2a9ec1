import { type Snapshot, snapshotChecksum } from '../../core/base/state/snapshot.ts';
import type { FrameChecksum } from '../protocol/input-packet.ts';
import { MAX_EARLY_CHECKSUMS, MAX_SNAPSHOTS_KEPT } from '../tuning/limits.ts';
import type { Link } from './link.ts';

/** Compares the checksums of confirmed frames, and keeps the snapshots since the last one that all agreed on. */
export class Checksums<State> {
  /** Consecutive, ending with the newest. */
  readonly history: Snapshot<State>[];
  /** The newest snapshot that every other player has confirmed too, if it is still kept. */
  agreed: Snapshot<State> | undefined;
  readonly #interval: number;
  readonly #onDiffer: (link: Link, frame: number) => void;
  readonly #sums = new Map<number, number>();
  /** For each player, the newest frame that both agree on. */
  readonly #agreedFrames = new WeakMap<Link, number>();
  /** The players whose last checksum differed. */
  readonly #differing = new WeakSet<Link>();
  /** Checksums that have come, and wait for this peer to confirm their frames. */
  #received: { readonly link: Link; readonly theirs: FrameChecksum }[] = [];
  #toSend: FrameChecksum | undefined;

  constructor(first: Snapshot<State>, interval: number, onDiffer: (link: Link, frame: number) => void) {
    this.history = [first];
    this.#interval = interval;
    this.#onDiffer = onDiffer;
  }

  confirm(snapshot: Snapshot<State>): void {
    const { frame } = snapshot;
    this.history.push(snapshot);
    if (frame % this.#interval === 0) this.#toSend = { frame, checksum: this.#sumAt(frame) };
  }

  receive(link: Link, theirs: FrameChecksum): void {
    if (this.#received.push({ link, theirs }) > MAX_EARLY_CHECKSUMS) this.#received.shift();
  }

  /** Whether this player's last checksum differed. */
  differsFrom(link: Link): boolean {
    return this.#differing.has(link);
  }

  update(links: readonly Link[]): void {
    const { history } = this;
    const end = history[0].frame + history.length;
    // A leaver may have confirmed frames with inputs that nobody else received.
    for (const { link, theirs } of this.#received)
      if (theirs.frame < end && links.includes(link)) this.#compare(link, theirs);
    if (this.#received.length > 0) this.#received = this.#received.filter(({ theirs }) => theirs.frame >= end);
    let keepFrom = end - 1;
    for (const link of links) {
      link.checksumToSend = this.#toSend ?? link.checksumToSend;
      keepFrom = Math.min(keepFrom, this.#agreedFrames.get(link) ?? 0);
    }
    this.#toSend = undefined;
    while (history[0].frame < keepFrom || history.length > MAX_SNAPSHOTS_KEPT)
      this.#sums.delete((history.shift() as Snapshot<State>).frame);
    this.agreed = history[0].frame === keepFrom ? history[0] : undefined;
  }

  #sumAt(frame: number): number {
    const sum = this.#sums.get(frame) ?? snapshotChecksum(this.history[frame - this.history[0].frame]);
    this.#sums.set(frame, sum);
    return sum;
  }

  #compare(link: Link, { frame, checksum }: FrameChecksum): void {
    if (frame < this.history[0].frame || frame <= (this.#agreedFrames.get(link) ?? 0)) return;
    if (checksum === this.#sumAt(frame)) {
      this.#agreedFrames.set(link, frame);
      this.#differing.delete(link);
    } else if (!this.#differing.has(link)) {
      this.#differing.add(link);
      this.#onDiffer(link, frame);
    }
  }
}
