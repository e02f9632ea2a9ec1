import type { Session } from 'tickback/net';
import { type FightState, matchWinners, type Pad } from '../rules/index.ts';
import { readStored, storedKeys, writeStored } from './storage.ts';

// This browser's online wins and losses. Each seat in a session has an entry of its own, such as "WLW". Writing one
// twice changes nothing, so neither a reload nor a second tab can count a match twice or lose one.

function readEntry(key: string): string {
  const entry = readStored(key) ?? '';
  return /^[WLD]*$/.test(entry) ? entry : '';
}

/**
 * Stores the result of each match once it is final. A confirmed result is not enough: both sides of a split confirm
 * one of their own, and one is taken back. The listener stays on, since `close` makes the last frames final.
 */
export function keepRecord(session: Session<FightState, Pad>, slot: number, onChange: () => void): void {
  const key = `record-${session.seed}-${slot}`;
  let counted = readEntry(key).length;
  session.on('final', ({ state }) => {
    const winners = matchWinners(state);
    if (winners.length <= counted) return;
    counted = winners.length;
    writeStored(key, winners.map((winner) => (winner === null ? 'D' : winner === slot ? 'W' : 'L')).join(''));
    onChange();
  });
}

/** Such as "Your record: 3 wins, 1 loss". It is empty until a match has been counted. */
export function recordText(): string {
  const results = [...storedKeys('record-').map(readEntry).join('')];
  if (results.length === 0) return '';
  const count = (letter: string, one: string, many: string): string => {
    const { length } = results.filter((result) => result === letter);
    return `${length} ${length === 1 ? one : many}`;
  };
  const draws = results.includes('D') ? `, ${count('D', 'draw', 'draws')}` : '';
  return `Your record: ${count('W', 'win', 'wins')}, ${count('L', 'loss', 'losses')}${draws}`;
}
