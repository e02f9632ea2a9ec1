import { afterEach, expect, test, vi } from 'vitest';
import { keepRecord, recordText } from '../../sample-game/src/support/record.ts';
import { fighting, type Hands, idle, onlineFight } from './online.ts';

afterEach(() => void vi.unstubAllGlobals());

/** As in a browser, the entries are its only keys. */
function useStorage(entries: Record<string, string> = {}) {
  const methods = {
    getItem: (key: string) => entries[key] ?? null,
    setItem: (key: string, text: string) => Object.assign(entries, { [key]: text }),
  };
  vi.stubGlobal('localStorage', Object.setPrototypeOf(entries, methods));
}

/** A fight that `winner` will win, in which this browser plays slot 1. `shown` is each record that it has shown. */
function recordedFight(winner: number) {
  useStorage();
  const table = onlineFight();
  const shown: string[] = [];
  const record = () => keepRecord(table.peers[1], 1, () => shown.push(recordText()));
  record();
  table.hands[winner] = fighting;
  const isOver = (slot: number) => table.peers[slot].confirmedState.phase === 'matchOver';

  /** The old page goes without a goodbye, and a new one takes its seat. */
  function reload(id: string) {
    const key = table.peers[1].rejoinKey;
    table.peers[1] = table.open(id, { rejoinKey: key, join: { key, via: ['a'] } });
    record();
  }

  return { ...table, shown, isOver, reload };
}

const pressing =
  (button: 'light' | 'heavy'): Hands =>
  ({ phase, phaseFrames }) => ({ [button]: phase === 'matchOver' && phaseFrames % 4 < 2 });

test('each match of a session counts once, though the page reloads at its result and in the next', () => {
  const { peers, hands, shown, isOver, reload, run, runUntil } = recordedFight(1);
  runUntil(() => isOver(1));
  expect(shown).toEqual([]);
  run(1000);
  expect(shown).toEqual(['Your record: 1 win, 0 losses']);
  reload('b2');
  runUntil(() => peers[1].finalState.phase === 'matchOver');

  hands.fill(pressing('light'));
  runUntil(() => peers[0].confirmedState.phase === 'fight');
  [hands[0], hands[1]] = [fighting, idle];
  reload('b3');
  runUntil(() => peers[1].finalState.phase === 'matchOver');
  run(1000);
  expect(shown).toEqual(['Your record: 1 win, 0 losses', 'Your record: 1 win, 1 loss']);
});

test('a win that is confirmed during a split and taken back never counts, and the real result does', () => {
  const { network, peers, hands, shown, isOver, run, runUntil } = recordedFight(1);
  runUntil(() => peers[1].confirmedState.phase === 'fight');
  network.partition(['a'], ['b']);
  hands[0] = fighting;
  runUntil(() => isOver(0) && isOver(1));
  // Each side has beaten an opponent who stood still.
  expect(peers.map(({ confirmedState }) => confirmedState.winner)).toEqual([0, 1]);
  run(2000);
  expect(shown).toEqual([]);

  network.heal();
  run(10_000);
  expect(peers.map(({ confirmedState }) => confirmedState.winner)).toEqual([0, 0]);
  expect(shown).toEqual(['Your record: 0 wins, 1 loss']);
});

test('a match that ends while the opponent is missing counts on leaving, and an unfinished one does not', () => {
  const { network, peers, hands, shown, isOver, run, runUntil } = recordedFight(1);
  runUntil(() => peers[1].confirmedState.phase === 'fight');
  network.partition(['a'], ['b']);
  runUntil(() => isOver(1));
  // It goes on to the menu, so no final state shows the result.
  hands[1] = pressing('heavy');
  runUntil(() => peers[1].confirmedState.phase === 'choose');
  run(1000);
  expect(shown).toEqual([]);
  keepRecord(peers[0], 0, () => shown.push('the unfinished match'));
  for (const peer of peers) peer.close();
  expect(shown).toEqual(['Your record: 1 win, 0 losses']);
});

test('the record adds up all sessions and seats, and passes over damaged entries', () => {
  useStorage({
    ...Object.fromEntries(
      [...'WWDLLDW'].map((result, i) => [`tickback-sample-record-seed${i % 3}-${i % 2}-${i}`, result]),
    ),
    'tickback-sample-record-bad-0-5': '{"W":1}',
    'tickback-sample-name': 'W',
    'record-of-another-program': 'L',
  });
  expect(recordText()).toBe('Your record: 3 wins, 2 losses, 2 draws');
});

test('with no storage a match still ends, and there is no record', () => {
  const { peers, shown, runUntil } = recordedFight(1);
  vi.stubGlobal('localStorage', undefined);
  runUntil(() => peers[1].finalState.phase === 'matchOver');
  expect(new Set(shown)).toEqual(new Set(['']));
});
