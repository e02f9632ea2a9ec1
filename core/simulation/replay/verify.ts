import { warnOfUnknownOptions } from '../../base/support/options.ts';
import type { Game } from '../game/game.ts';
import { ReplayCursor, type ReplayMismatch } from './cursor.ts';
import type { ReplayInfo } from './file.ts';

/** What to verify. */
export interface VerifyOptions<State, Input> {
  readonly game: Game<State, Input>;
  readonly replay: Uint8Array | ArrayBuffer;
  /** Called after each step. */
  onStep?(frame: number, state: State): void;
}

/** The outcome of playing a replay through. */
export interface Verification {
  readonly info: ReplayInfo;
  /** Null if every checksum agreed. */
  readonly mismatch: ReplayMismatch | null;
}

/** Plays a replay headless, up to its end or the first checksum that differs. It refuses what the player refuses. */
export function verifyReplay<State, Input>(options: VerifyOptions<State, Input>): Verification {
  warnOfUnknownOptions('verifyReplay', options, ['game', 'replay', 'onStep']);
  const { game, replay, onStep } = options;
  const cursor = new ReplayCursor(game, replay);
  while (!cursor.ended && !cursor.mismatch) {
    if (cursor.next([])) onStep?.(cursor.snapshot.frame, cursor.snapshot.state);
  }
  return { info: cursor.info, mismatch: cursor.mismatch };
}
