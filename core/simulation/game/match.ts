import type { Snapshot } from '../../base/state/snapshot.ts';
import type { Listenable } from '../../base/support/emitter.ts';
import type { PlayerCommand } from './commands.ts';
import type { EventNotice } from './events.ts';
import type { Game } from './game.ts';

/** All that one step takes from the players. */
export interface StepInputs<Input> {
  /** What each slot stepped with. */
  readonly inputs: readonly Input[];
  /** Bit `p` is set if nobody played slot `p`. */
  readonly disconnected: number;
  readonly commands: readonly PlayerCommand[];
}

/** A step that will never be rolled back. */
export interface ConfirmedStep<State, Input> extends StepInputs<Input> {
  /** The result of the step. */
  readonly snapshot: Snapshot<State>;
}

/** A correction of the present. */
export interface Rollback<State> {
  /** The frame that both states are at. */
  readonly frame: number;
  /** The steps that were taken again. */
  readonly depth: number;
  readonly before: State;
  readonly after: State;
}

/** What every kind of match tells its listeners. */
export interface MatchEvents<State, Input> {
  /** From `ctx.emit`. */
  event: EventNotice;
  /** Once for each frame, in order. */
  confirmed: ConfirmedStep<State, Input>;
  /** A wrong prediction was corrected. */
  rollback: Rollback<State>;
  /** The match goes on from this snapshot, which its confirmed steps did not lead to: a join, a recovery or a seek. */
  restored: Snapshot<State>;
}

/** What simulations, sessions and replay players share. Recorders take any of them. */
export interface Match<State, Input, Events extends MatchEvents<State, Input> = MatchEvents<State, Input>>
  extends Listenable<Events> {
  readonly game: Game<State, Input>;
  readonly seed: string;
  /** What `init` was given, if anything. Never change it. */
  readonly settings?: unknown;
  readonly playerCount: number;
  /** The steps taken. */
  readonly frame: number;
  /** The state after `frame` steps. Never change it. */
  readonly state: State;
  /** The newest snapshot that can't be rolled back. */
  readonly confirmedSnapshot: Snapshot<State>;
}

/** A match that runs on a clock. The render layer draws any of them. */
export interface LiveMatch<State, Input, Events extends MatchEvents<State, Input> = MatchEvents<State, Input>>
  extends Match<State, Input, Events> {
  /** The state one step before `state`; the same as `state` at the start and after a restore. */
  readonly previousState: State;
  /** How far to draw from `previousState` toward `state`, from 0 to 1, as of the last `update`. */
  readonly alpha: number;
  /**
   * Takes the steps that are due. Call it at any rate; `nowMs` is the only clock that the match sees. A match that
   * rolls back asks `hasTime` between steps, and leaves the rest for the next update once it says no.
   */
  update(nowMs: number, readInput: (player: number) => Partial<Input> | undefined, hasTime?: () => boolean): void;
}
