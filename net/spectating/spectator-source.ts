import { Source } from '../joining/source.ts';
import type { MessageOf } from '../protocol/messages.ts';
import { SILENT_SOURCE_MS } from '../tuning/intervals.ts';
import { MAX_HOPS } from '../tuning/limits.ts';

type Feed = MessageOf<'feed'>;

/** A spectator's source, which may be another spectator, and so may have lost its own way to the players. */
export class SpectatorSource extends Source {
  /** As its last feed said. Once it is leaving, that stands. */
  status: Feed['status'] = 'live';
  hops = 0;
  /** Set when it has not delivered a snapshot. */
  isAbandoned = false;
  /** When it last showed that it has a way to a player. */
  #connectedAt = this.heardAt;

  /** Whether it has said that nothing more will come from it. */
  get hasFinished(): boolean {
    return this.status === 'leaving' || this.status === 'over';
  }

  /** Whether it has finished, or has been silent or cut off from the players for too long. */
  isLost(patienceMs = SILENT_SOURCE_MS): boolean {
    return this.hasFinished || this.isAbandoned || this.context.now - this.#connectedAt > patienceMs;
  }

  /** Counts its silence from now on, for a standby that begins to be polled often. */
  wake(): void {
    this.heardAt = this.#connectedAt = this.context.now;
  }

  override receive(feed: Feed): void {
    if (this.status === 'leaving') return;
    super.receive(feed);
    this.status = feed.status;
    this.hops = feed.hops;
    if (feed.hops < MAX_HOPS) this.#connectedAt = this.context.now;
  }
}
