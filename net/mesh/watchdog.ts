import type { Agreement } from './agreement.ts';
import { slotsOf } from './link.ts';
import type { Roster } from './roster.ts';

/** Notices players that fall silent, or that keep talking but hold the match up, and gives up on them in time. */
export class Watchdog<State, Input> {
  readonly #roster: Roster<State, Input>;
  readonly #agreement: Agreement<State, Input>;
  readonly #dropAfterMs: number;
  /** A number that changes whenever the match or its roster moves on, and when it last did. */
  #progress = 0;
  #progressAt = 0;

  constructor(roster: Roster<State, Input>, agreement: Agreement<State, Input>, dropAfterMs: number) {
    this.#roster = roster;
    this.#agreement = agreement;
    this.#dropAfterMs = dropAfterMs;
  }

  update(): void {
    this.#checkSilence();
    this.#checkProgress();
  }

  #checkSilence(): void {
    const roster = this.#roster;
    const { now, events, interruptAfterMs } = roster.context;
    for (const link of roster.links) {
      const silence = now - link.heardAt;
      const interrupted = silence > interruptAfterMs;
      if (interrupted !== link.interrupted) events.post(interrupted ? 'interrupted' : 'resumed', link.notice());
      link.interrupted = interrupted;
      // All who are long silent go together. Otherwise a peer that hears nobody would turn the rest against each other.
      if (silence > this.#dropAfterMs)
        roster.exclude(slotsOf(roster.links.filter((other) => now - other.heardAt > silence / 2)));
    }
  }

  #checkProgress(): void {
    const roster = this.#roster;
    const { now, timeline, isWaiting } = roster.context;
    const progress = timeline.confirmed.frame + roster.epoch + roster.leaverSlots;
    if (!isWaiting || progress !== this.#progress) this.#progressAt = now;
    this.#progress = progress;
    // Twice as long, so that one who is only waiting for a silent peer is not taken for the cause.
    if (now - this.#progressAt > 2 * this.#dropAfterMs)
      roster.exclude(slotsOf(this.#agreement.dissenters() ?? roster.laggards()));
  }
}
