import type { Agreement } from './agreement.ts';
import { type Link, slotsOf } from './link.ts';
import type { Roster } from './roster.ts';

/** The share of full speed under which a player that is the cause is dropped. */
export const LOWEST_SPEED = 0.5;

/** Notices players that fall silent, or that keep talking but hold the match up, and gives up on them in time. */
export class Watchdog<State, Input> {
  readonly #roster: Roster<State, Input>;
  readonly #agreement: Agreement<State, Input>;
  readonly #dropAfterMs: number;
  /** A number that changes whenever the match or its roster moves on, and when it last did. */
  #progress = 0;
  #progressAt = 0;
  /** When the match last went at half speed or had nobody to blame, and its confirmed frame then. */
  #fastAt = 0;
  #fastFrame = 0;

  constructor(roster: Roster<State, Input>, agreement: Agreement<State, Input>, dropAfterMs: number) {
    this.#roster = roster;
    this.#agreement = agreement;
    this.#dropAfterMs = dropAfterMs;
  }

  update(): void {
    this.#checkSilence();
    this.#checkProgress();
    this.#checkSpeed();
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

  #checkSpeed(): void {
    const roster = this.#roster;
    const { now, timeline, options } = roster.context;
    const slowMs = now - this.#fastAt;
    const isFast = timeline.confirmed.frame - this.#fastFrame >= (LOWEST_SPEED * slowMs * options.game.rate) / 1000;
    const culprits = isFast ? undefined : this.#culprits();
    if (!culprits?.length) {
      this.#fastAt = now;
      this.#fastFrame = timeline.confirmed.frame;
    } else if (slowMs > this.#dropAfterMs) {
      roster.exclude(slotsOf(culprits) & slotsOf(roster.laggards()));
    }
  }

  /**
   * The players who may be holding the match up: those whose device is slow, or the only one whose link is. Nobody is
   * blamed for what this peer shares, since dropping it would not help.
   */
  #culprits(): Link[] {
    const { links, context } = this.#roster;
    if (context.budget.isSlow) return [];
    const distant = links.filter((link) => link.meter.oneWayFrames > context.slackFrames + 1);
    return links.filter(
      (link) => link.meter.remote?.slow || (links.length > 1 && distant.length === 1 && link === distant[0]),
    );
  }
}
