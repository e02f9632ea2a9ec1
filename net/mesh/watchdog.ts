import { SPEED_PERIOD_MS } from '../tuning/intervals.ts';
import { LOWEST_SPEED } from '../tuning/limits.ts';
import type { Agreement } from './agreement.ts';
import { type Link, slotsOf } from './link.ts';
import type { Roster } from './roster.ts';

/** Notices players that fall silent, or that keep talking but hold the match up, and gives up on them in time. */
export class Watchdog<State, Input> {
  readonly #roster: Roster<State, Input>;
  readonly #agreement: Agreement<State, Input>;
  readonly #dropAfterMs: number;
  /** A number that changes whenever the match or its roster moves on, and when it last did. */
  #progress = 0;
  #progressAt = 0;
  /** When the period in which the speed is measured began, and the confirmed frame then. */
  #periodStartedAt = 0;
  #periodFrame = 0;

  constructor(roster: Roster<State, Input>, agreement: Agreement<State, Input>, dropAfterMs: number) {
    this.#roster = roster;
    this.#agreement = agreement;
    this.#dropAfterMs = dropAfterMs;
  }

  update(elapsedMs: number): void {
    this.#checkSilence();
    this.#checkProgress();
    this.#checkSpeed(elapsedMs);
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

  #checkSpeed(elapsedMs: number): void {
    const roster = this.#roster;
    const { now, timeline, options, isWaiting } = roster.context;
    if (isWaiting) for (const link of roster.laggards()) link.awaitedMs += elapsedMs;
    const periodMs = now - this.#periodStartedAt;
    if (periodMs < SPEED_PERIOD_MS) return;
    const speed = ((timeline.confirmed.frame - this.#periodFrame) * 1000) / periodMs / options.game.rate;
    const culprits = roster.links.filter((link) => speed < LOWEST_SPEED && link.awaitedMs > 0 && this.#isToBlame(link));
    for (const link of roster.links) {
      // One long silence is for `#checkSilence` to judge, so a period without a packet does not count, nor one alone.
      if (!culprits.includes(link)) link.blamedMs = 0;
      else if (link.heardAt > this.#periodStartedAt) link.blamedMs += periodMs;
      if (link.blamedMs >= Math.max(this.#dropAfterMs, 2 * SPEED_PERIOD_MS)) roster.exclude(link.mask);
      link.awaitedMs = 0;
    }
    this.#periodStartedAt = now;
    this.#periodFrame = timeline.confirmed.frame;
  }

  /**
   * Whether the match would go faster without this player: it says that its device is slow, it has joined and has yet to
   * play, or it alone is waited for while the others are near and heard. Of two players on a bad link, neither is to blame.
   */
  #isToBlame(link: Link): boolean {
    const { links, context } = this.#roster;
    const isInnocent = (other: Link): boolean =>
      other === link ||
      (!other.interrupted &&
        other.awaitedMs < link.awaitedMs / 2 &&
        other.meter.oneWayFrames <= context.slackFrames + 1);
    return (
      !context.budget.isSlow &&
      (link.meter.remote?.slow || link.ack < 0 || (links.length > 1 && links.every(isInnocent)))
    );
  }
}
