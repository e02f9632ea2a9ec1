import { defineGame } from 'tickback';
import { describe, expect, test } from 'vitest';
import { tagGame } from '../support/tag-game.ts';
import { Table } from './support/table.ts';

const network = { latency: 60, jitter: 20, loss: 0.2 };

/** The tag game, but for one step that goes wrong. */
const slipping = (frame) =>
  defineGame({
    ...tagGame,
    step(state, inputs, ctx) {
      tagGame.step(state, inputs, ctx);
      if (ctx.frame === frame) state.absences += 5;
    },
  });

test.each([0, 100, 104, 119])('a desync in step %d is reported once, with its frame and both values', (frame) => {
  const table = new Table({ network, absent: ['b'] });
  table.sit('b', { game: slipping(frame) });
  table.run(8000);
  const [a, b] = table.peers.map((peer) => peer.heard.desync);
  const path = 'state.absences';
  expect(a).toMatchObject([{ peer: 'b', frame: frame + 1, differences: [{ path, local: 0, remote: 5 }] }]);
  expect(b).toMatchObject([{ peer: 'a', frame: frame + 1, differences: [{ path, local: 5, remote: 0 }] }]);
  expect(a[0].message).toContain('state.absences is 0 here and 5 there');
});

test('it is found between peers with different intervals, and reported even if the peer then goes', () => {
  const table = new Table({ network: { latency: 60 }, absent: ['b'], options: { checksumInterval: 7 } });
  const b = table.sit('b', { game: slipping(50), checksumInterval: 11 });
  while (b.session.confirmedFrame < 57) table.run(10);
  table.vanish(b);
  table.run(4000);
  expect(table.peers[0].heard.desync).toMatchObject([{ peer: 'b', frame: 55, differences: [] }]);
});

test('checksums can be turned off', () => {
  const table = new Table({ network, absent: ['b'], options: { checksumInterval: 0 } });
  table.sit('b', { game: slipping(10) });
  table.run(3000);
  expect(table.peers[0].heard.desync).toEqual([]);
});

describe('recovery brings all to the state of the peer in the lowest slot', () => {
  test.each(['a', 'c'])('when %s is the one that slipped', (id) => {
    const table = new Table({ players: 3, network, absent: [id], options: { recoverFromDesync: true } });
    table.sit(id, { game: slipping(100) });
    table.watch('s', { via: ['c'] });
    table.run(10_000);
    for (const peer of table.peers) {
      expect(peer.session.confirmedState.absences).toBe(id === 'a' ? 5 : 0);
      if (peer.id === 'a') expect(peer.heard.restored).toEqual([]);
      peer.heard.desync.length = 0;
    }
    expect(table.speed(3000)).toBeGreaterThan(0.93);
    table.common.game = slipping(id === 'a' ? 100 : -1);
    table.assertAgreement();
  });
});

test('with a checksum on every frame, 300 ms round trip and no delay, there is no false desync', () => {
  const options = { checksumInterval: 1, inputDelay: 0 };
  const table = new Table({ players: 3, options, network: { latency: 150, jitter: 30, loss: 0.1, reordering: 0.1 } });
  table.run(20_000);
  expect(table.peers[0].session.stats().rollbacks).toBeGreaterThan(100);
  table.assertAgreement();
  table.assertScripted(0);
});
