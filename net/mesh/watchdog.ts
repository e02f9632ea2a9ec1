import type { Agreement } from './agreement.ts';
import { type Link, noticeOf } from './link.ts';
import { exclude, type Roster, slotsOf } from './roster.ts';

/** The players whose inputs are furthest behind. */
export function laggards<State, Input>({ context, links }: Roster<State, Input>): Link[] {
  const { queues, known } = context.timeline;
  return links.filter((link) => queues[link.slot].end === known);
}

/**
 * Notices players that fall silent, or that keep talking but hold the match up, and gives up on them in time.
 * Returns the function to call on each update.
 */
export function createWatchdog<State, Input>(
  roster: Roster<State, Input>,
  agreement: Agreement,
  dropAfterMs: number,
): (waiting: boolean) => void {
  let lastProgress = 0;
  let progressAt = 0;

  return (waiting) => {
    const { now, events, timeline, interruptAfterMs } = roster.context;
    for (const link of roster.links) {
      const silence = now - link.heardAt;
      if (!link.interrupted === silence > interruptAfterMs) {
        link.interrupted = !link.interrupted;
        events.post(link.interrupted ? 'interrupted' : 'resumed', noticeOf(link));
      }
      // All who are long silent go together. Otherwise a peer that hears nobody would turn the rest against each other.
      if (silence > dropAfterMs)
        exclude(roster, slotsOf(roster.links.filter((other) => now - other.heardAt > silence / 2)));
    }
    const progress = timeline.confirmed.frame + roster.epoch + slotsOf(roster.leavers);
    if (!waiting || progress !== lastProgress) progressAt = now;
    lastProgress = progress;
    // Twice as long, so that one who is only waiting for a silent peer is not taken for the cause.
    if (now - progressAt > 2 * dropAfterMs) exclude(roster, slotsOf(agreement.dissenters() ?? laggards(roster)));
  };
}
