import { defineGame } from 'tickback';
import { createSpectator } from 'tickback/net';
import { expect, test } from 'vitest';
import { statusText } from '../../sample-game/src/modes/online-status.ts';
import { onlineFight } from './online.ts';

/** The fight's own snapshot fits in one packet, so it would show no progress. This takes two. */
const bulky = defineGame({
  id: 'bulky@1',
  input: { buttons: ['light'] },
  init: ({ random }) => ({ noise: Array.from({ length: 600 }, () => random.int(0, 65_535)) }),
  step() {},
});

function matchUnderWay() {
  const table = onlineFight(bulky);
  table.run(1000);
  table.network.configurePeer('late', { downlinkKbps: 200 });
  /** The different things that a peer's status line says until it plays. */
  function linesOf(match, other: string) {
    const lines = new Set<string>();
    table.runUntil(() => lines.add(statusText(match, other)).has(''));
    return [...lines];
  }
  return { ...table, linesOf };
}

test("a spectator's line follows the download, and is empty once the match is over", () => {
  const { network, terms, peers, others, linesOf, runUntil } = matchUnderWay();
  const spectator = createSpectator({ ...terms, transport: network.connect('late') });
  others.push(() => spectator.update(network.now));
  expect(linesOf(spectator, 'the players')).toEqual([
    'Connecting to the players…',
    'Loading the match…',
    expect.stringMatching(/^Loading the match… \d\d%$/),
    '',
  ]);
  for (const peer of peers) peer.close();
  runUntil(() => spectator.ended);
  expect(statusText(spectator, 'the players')).toBe('');
});

test('a player who rejoins sees the download too', () => {
  const { peers, open, linesOf } = matchUnderWay();
  const key = peers[1].rejoinKey;
  peers[1] = open('late', { rejoinKey: key, join: { key, via: ['a'] } });
  expect(linesOf(peers[1], 'Ann')).toEqual([
    'Rejoining the match…',
    expect.stringMatching(/^Rejoining the match… \d\d%$/),
    '',
  ]);
});
