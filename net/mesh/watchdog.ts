import type { Station } from '../station.ts';
import type { Agreement } from './agreement.ts';
import type { Link } from './link.ts';
import type { Roster } from './roster.ts';

/** Notices players that fall silent, or that keep talking but hold the match up, and gives up on them in time. */
export class Watchdog<State, Input> {
  private readonly station: Station<State, Input>;
  private readonly roster: Roster<State, Input>;
  private readonly agreement: Agreement<State, Input>;
  private readonly dropAfterMs: number;
  private progress = 0;
  private progressAt = 0;

  constructor(
    station: Station<State, Input>,
    roster: Roster<State, Input>,
    agreement: Agreement<State, Input>,
    dropAfterMs: number,
  ) {
    this.station = station;
    this.roster = roster;
    this.agreement = agreement;
    this.dropAfterMs = dropAfterMs;
  }

  /** The players whose inputs are furthest behind. */
  laggards(): Link[] {
    const { tracks, known } = this.station.timeline;
    return this.roster.links.filter((link) => tracks[link.slots[0]].end === known);
  }

  update(waiting: boolean): void {
    const { roster, agreement } = this;
    const { now, notices, timeline, interruptAfterMs } = this.station;
    for (const link of roster.links) {
      if (!roster.stays(link)) continue;
      const silence = now - link.heardAt;
      if (link.interrupted !== silence > interruptAfterMs) {
        link.interrupted = !link.interrupted;
        notices.post(link.interrupted ? 'interrupted' : 'resumed', link.notice);
      }
      // All who are long silent go together. Otherwise a peer that hears nobody would turn the rest against each other.
      if (silence > this.dropAfterMs) this.exclude(roster.links.filter((other) => now - other.heardAt > silence / 2));
    }
    const progress = timeline.confirmed.frame + roster.epoch + roster.leavers;
    if (!waiting || progress !== this.progress) this.progressAt = now;
    this.progress = progress;
    // Twice as long, so that one who is only waiting for a silent peer is not taken for the cause.
    if (now - this.progressAt > 2 * this.dropAfterMs)
      this.exclude(agreement.pending ? agreement.dissenters() : this.laggards());
  }

  private exclude(links: readonly Link[]): void {
    for (const link of links) this.roster.exclude(link.mask);
  }
}
