import type { FinalNotice, Session } from 'tickback/net';
import type { FightState, Pad } from '../rules/index.ts';
import { readStored, storedKeys, writeStored } from './storage.ts';

// This browser's online wins and losses. Each match has an entry of its own, named by the frame on which it ended.
// Writing one twice changes nothing, so neither a reload nor a second tab can count a match twice.

/**
 * Stores the result of each match once it is final. A confirmed result is not enough: both sides of a split confirm
 * one of their own, and one is taken back. The listener stays on, since `close` makes the last frames final.
 */
export function keepRecord(session: Session<FightState, Pad>, slot: number, onChange: () => void): void {
  /** The winners of matches that are not yet final, by the frame on which each ended. */
  const pending = new Map<number, number | null>();
  const note = ({ frame, state }: FinalNotice<FightState>): void => {
    if (state.phase === 'matchOver') pending.set(frame - state.phaseFrames, state.winner);
  };
  // The final state can skip a result's screen, and a peer that was away has confirmed none. So both are looked at.
  session.on('confirmed', ({ snapshot }) => note(snapshot));
  session.on('restored', () => pending.clear());
  session.on('final', (final) => {
    note(final);
    for (const [endFrame, winner] of pending) {
      if (endFrame > final.frame) continue;
      pending.delete(endFrame);
      const key = `record-${session.seed}-${slot}-${endFrame}`;
      const result = winner === null ? 'D' : winner === slot ? 'W' : 'L';
      if (readStored(key) === result) continue;
      writeStored(key, result);
      onChange();
    }
  });
}

/** Such as "Your record: 3 wins, 1 loss". It is empty until a match has been counted. */
export function recordText(): string {
  const results = storedKeys('record-')
    .map(readStored)
    .filter((result) => result === 'W' || result === 'L' || result === 'D');
  if (results.length === 0) return '';
  const count = (letter: string, one: string, many: string): string => {
    const { length } = results.filter((result) => result === letter);
    return `${length} ${length === 1 ? one : many}`;
  };
  const draws = results.includes('D') ? `, ${count('D', 'draw', 'draws')}` : '';
  return `Your record: ${count('W', 'win', 'wins')}, ${count('L', 'loss', 'losses')}${draws}`;
}
