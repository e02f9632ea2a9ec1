import { show } from '../../core/base/support/errors.ts';
import type { Rollback } from '../../core/simulation/game/match.ts';

/** What drawing reads of a match. Sessions, spectators and replay players all have it. */
export interface DrawnMatch<State> {
  readonly frame: number;
  readonly state: State;
  readonly previousState: State;
  readonly alpha: number;
  on(name: 'rollback', listener: (rollback: Rollback<State>) => void): () => void;
  on(name: 'restored', listener: () => void): () => void;
}

/** What to draw now, and what has happened since the last drawing. */
export interface Moment<State> {
  readonly previous: State;
  readonly current: State;
  readonly alpha: number;
  readonly seconds: number;
  readonly stepped: boolean;
  readonly rollbacks: readonly Rollback<State>[];
  /** True after a restore or a long time unseen: snap to the state, and do not smooth from the last drawing. */
  readonly cut: boolean;
}

/** More rollbacks than this between two drawings mean that the page was not drawing, so the view snaps. */
const MAX_ROLLBACKS = 16;

/** Listens to a match between drawings. It only keeps references, so an update costs the match nothing. */
export class MatchWatcher<State> {
  private readonly match: DrawnMatch<State>;
  private readonly unsubscribes: readonly (() => void)[];
  private rollbacks: Rollback<State>[] = [];
  private cut = false;
  private frame = -1;

  constructor(match: DrawnMatch<State>) {
    if (typeof match?.alpha !== 'number')
      throw new TypeError(`only a match with a clock, such as a session, can be drawn, not ${show(match)}`);
    this.match = match;
    this.unsubscribes = [
      match.on('rollback', (rollback) => {
        if (this.rollbacks.length < MAX_ROLLBACKS) this.rollbacks.push(rollback);
        else this.cut = true;
      }),
      match.on('restored', () => {
        this.cut = true;
      }),
    ];
  }

  next(seconds: number): Moment<State> {
    if (!(seconds >= 0)) throw new RangeError(`update needs the seconds since the last drawing, not ${show(seconds)}`);
    const { previousState: previous, state: current, alpha, frame } = this.match;
    const { rollbacks, cut } = this;
    const stepped = frame !== this.frame;
    this.rollbacks = [];
    this.cut = false;
    this.frame = frame;
    return { previous, current, alpha, seconds, stepped, rollbacks, cut };
  }

  dispose(): void {
    for (const stop of this.unsubscribes) stop();
  }
}
