import { diffValues } from '../core/base/state/difference.ts';
import type { EventNotice, EventRevision, EventType } from '../core/simulation/game/events.ts';

/** What effects read of a match. Every session, simulation and replay player has it. */
export interface EffectMatch {
  readonly frame: number;
  readonly game: { readonly rate: number };
  on(name: 'event', listener: (notice: EventNotice) => void): () => void;
}

/** When an effect plays. */
export interface EffectOptions<Data> {
  /** `predicted` (the default) plays at once. `confirmed` waits, for what can't be taken back, such as "K.O.". */
  readonly when?: 'predicted' | 'confirmed';
  /** Says which events are the same one after a rollback has changed their data. Default: all of the data. */
  readonly identity?: (data: Data) => unknown;
  /** An event older than this is skipped, as when catching up. Default 0.5, or no limit with `confirmed`. */
  readonly maxLateSeconds?: number;
}

/** Starts an effect whose event happened `lateSeconds` ago. If it returns a function, that stops the effect. */
export type EffectPlayer<Data> = (data: Data, lateSeconds: number) => unknown;

/** What an online match adds. Only such a match changes its mind about an event before it gives a verdict. */
interface RollbackMatch extends EffectMatch {
  readonly confirmedFrame: number;
  on(name: 'event', listener: (notice: EventNotice) => void): () => void;
  on(name: 'revised', listener: (revision: EventRevision) => void): () => void;
  on(name: 'confirmed' | 'restored', listener: () => void): () => void;
}

/** An effect whose event is gone, and which a moved copy of that event may take over. */
interface Orphan<Data> {
  readonly notice: EventNotice<Data>;
  readonly stop: unknown;
  /** The last frame on which a copy may come. It is stopped once the match has stepped that frame. */
  readonly lastChance: number;
}

/** A rollback seldom moves an event by more than the default prediction window. */
const SAME_EVENT_FRAMES = 8;
/** No rollback is this long, and an effect this late no longer matches what is on the screen. */
const DEFAULT_MAX_LATE_SECONDS = 0.5;

function rollsBack(match: EffectMatch): match is RollbackMatch {
  return 'confirmedFrame' in match;
}

/** Keeps the effects of one kind of event in step with the match's notices. */
class EffectTracker<Data> {
  readonly #match: EffectMatch;
  readonly #play: EffectPlayer<Data>;
  readonly #options: Required<EffectOptions<Data>>;
  /** The predicted events that have no verdict yet, and what `play` returned for those that have an effect. */
  readonly #predicted = new Map<number, EventNotice<Data>>();
  readonly #playing = new Map<number, unknown>();
  /** The events that need an effect. */
  readonly #fresh = new Map<number, EventNotice<Data>>();
  #orphans: Orphan<Data>[] = [];
  #isScheduled = false;

  constructor(match: EffectMatch, play: EffectPlayer<Data>, options: Required<EffectOptions<Data>>) {
    this.#match = match;
    this.#play = play;
    this.#options = options;
  }

  hear(notice: EventNotice<Data>): void {
    const { id, status } = notice;
    if (status === 'cancelled') this.#withdraw(id, -1);
    else if (status === this.#options.when) this.#fresh.set(id, notice);
    if (status === 'predicted' && this.#options.when === 'predicted') this.#predicted.set(id, notice);
    if (status !== 'predicted') this.#forget(id);
    this.#schedule();
  }

  revise({ id, withdrawn }: EventRevision): void {
    const notice = this.#predicted.get(id);
    if (!notice) return;
    // The event may only have been put off, to a frame that the match has yet to reach.
    if (withdrawn) this.#withdraw(id, notice.frame + SAME_EVENT_FRAMES);
    else this.#fresh.set(id, notice);
    this.#schedule();
  }

  /** The match has moved on, so an orphan may have run out of time. */
  advance(): void {
    if (this.#orphans.length > 0) this.#schedule();
  }

  /** Stops the orphans whose last chance is before this frame. */
  stopOrphans(frame: number): void {
    const expired = this.#orphans.filter(({ lastChance }) => lastChance < frame);
    this.#orphans = this.#orphans.filter(({ lastChance }) => lastChance >= frame);
    for (const { stop } of expired) if (typeof stop === 'function') stop();
  }

  close(): void {
    this.#fresh.clear();
    this.stopOrphans(Infinity);
  }

  #withdraw(id: number, lastChance: number): void {
    const notice = this.#predicted.get(id);
    if (notice && this.#playing.has(id)) this.#orphans.push({ notice, stop: this.#playing.get(id), lastChance });
    this.#playing.delete(id);
    this.#fresh.delete(id);
  }

  #forget(id: number): void {
    this.#predicted.delete(id);
    this.#playing.delete(id);
  }

  /** Effects start and stop after the match's update, when all that one rollback did is known. */
  #schedule(): void {
    if (!this.#isScheduled) queueMicrotask(() => this.#flush());
    this.#isScheduled = true;
  }

  #flush(): void {
    this.#isScheduled = false;
    for (const [id, notice] of this.#fresh) {
      this.#fresh.delete(id);
      const orphan = this.#takeOrphan(notice);
      const stop = orphan ? orphan.stop : this.#start(notice);
      if (this.#predicted.has(id)) this.#playing.set(id, stop);
    }
    this.stopOrphans(this.#match.frame);
  }

  /** Removes and returns the nearest orphan that is the same event, if there is one. */
  #takeOrphan({ frame, data }: EventNotice<Data>): Orphan<Data> | undefined {
    const { identity } = this.#options;
    const distanceTo = ({ notice }: Orphan<Data>): number => Math.abs(notice.frame - frame);
    const isSame = (orphan: Orphan<Data>): boolean =>
      distanceTo(orphan) <= SAME_EVENT_FRAMES &&
      diffValues('', identity(orphan.notice.data), identity(data)).length === 0;
    const [nearest] = this.#orphans.filter(isSame).sort((a, b) => distanceTo(a) - distanceTo(b));
    this.#orphans = this.#orphans.filter((orphan) => orphan !== nearest);
    return nearest;
  }

  #start({ frame, data }: EventNotice<Data>): unknown {
    const lateSeconds = Math.max(0, this.#match.frame - 1 - frame) / this.#match.game.rate;
    return lateSeconds <= this.#options.maxLateSeconds ? this.#play(data, lateSeconds) : undefined;
  }
}

/**
 * Plays a sound or particles once for each event of one kind, and stops the effect if the event is cancelled. If a
 * rollback only moves the event by a few frames, the effect plays on. Returns the function that stops listening.
 */
export function playEffects<Data = unknown>(
  match: EffectMatch,
  type: EventType<Data> | string,
  play: EffectPlayer<Data>,
  options: EffectOptions<Data> = {},
): () => void {
  const { when = 'predicted', identity = (data: Data): unknown => data } = options;
  const { maxLateSeconds = when === 'confirmed' ? Infinity : DEFAULT_MAX_LATE_SECONDS } = options;
  const name = typeof type === 'string' ? type : type.name;
  const tracker = new EffectTracker(match, play, { when, identity, maxLateSeconds });
  const subscriptions = [
    match.on('event', (notice) => {
      if (notice.name === name) tracker.hear(notice as EventNotice<Data>);
    }),
  ];
  if (rollsBack(match)) {
    subscriptions.push(
      match.on('revised', (revision) => tracker.revise(revision)),
      match.on('confirmed', () => tracker.advance()),
      match.on('restored', () => tracker.stopOrphans(Infinity)),
    );
  }
  return () => {
    for (const unsubscribe of subscriptions) unsubscribe();
    tracker.close();
  };
}
