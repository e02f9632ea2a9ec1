import { describe, expect, test } from 'vitest';
import { Table } from './support/table.ts';

const SEEDS = [1, 2, 3, 4];

function lossyTable(players, seed) {
  const table = new Table({
    players,
    network: { seed, latency: 40, jitter: 20, loss: 0.25 },
    options: { dropAfterMs: 1500 },
  });
  table.watch('s', { via: ['a'] });
  table.watch('t', { via: [table.players.at(-1)] });
  table.run(1500 + seed * 7);
  return table;
}

/** All the players that go on heard of the same leavers with the same last frames, which the game saw too. */
function expectAgreedDrops(table, leavers) {
  table.run(6000);
  expect(table.speed(2000)).toBeGreaterThan(0.85);
  table.assertAgreement();
  const players = table.peers.filter((peer) => table.players.includes(peer.id));
  const drops = players.map(({ heard }) => heard.dropped.map(({ peer, frame }) => [peer, frame]).sort());
  expect(drops[0].map(([peer]) => peer)).toEqual(leavers);
  for (const other of drops) expect(other).toEqual(drops[0]);
  for (const [peer, frame] of drops[0]) {
    const bit = 1 << table.players.indexOf(peer);
    expect(players[0].steps.findIndex((step) => step.disconnected & bit)).toBe(frame);
  }
}

describe.each(SEEDS)(
  'players leave with a quarter of the packets lost, seed %d: those who go on, and their spectators, keep equal states',
  (seed) => {
    test('when the host leaves with a goodbye', () => {
      const table = lossyTable(3, seed);
      table.peers[0].session.close();
      table.run(700);
      const events = table.peers.slice(1, 3).flatMap((peer) => peer.heard.dropped);
      expect(events).toMatchObject([{ peer: 'a' }, { peer: 'a' }]);
      expect(events.map(({ reason }) => reason)).toContain('left');
      table.vanish(table.peers[0]);
      expectAgreedDrops(table, ['a']);
    });

    test('when one vanishes, having sent more to one peer than to another', () => {
      const table = lossyTable(4, seed);
      const [a, b, c] = table.peers;
      table.network.cut('a', 'b');
      table.run(200);
      table.vanish(a);
      table.run(1000);
      const reached = c.session.confirmedFrame;
      expect(b.session.confirmedFrame).toBeLessThan(reached);
      expectAgreedDrops(table, ['a']);
      expect(b.heard.dropped[0].frame).toBeGreaterThanOrEqual(reached);
    });

    test('when two leave at once', () => {
      const table = lossyTable(4, seed);
      table.network.cut('a', 'c');
      table.network.cut('b', 'd');
      table.run(150);
      for (const peer of table.peers.slice(0, 2)) table.vanish(peer);
      expectAgreedDrops(table, ['a', 'b']);
    });

    test('when the only one with all of the inputs of a leaver leaves while that is being agreed', () => {
      const table = lossyTable(4, seed);
      const [a, b] = table.peers;
      table.network.partition(['a'], ['c', 'd']);
      table.run(200);
      a.session.close();
      table.vanish(a);
      table.run(seed * 40);
      table.vanish(b);
      expectAgreedDrops(table, ['a', 'b']);
    });

    test.each(['one way', 'both ways'])('when one link fails %s, and nobody is dropped', (how) => {
      const table = lossyTable(3 + (seed % 2), seed);
      table.network.cut('a', 'b');
      if (how === 'both ways') table.network.cut('b', 'a');
      expectAgreedDrops(table, []);
      expect(table.peers[1].session.stats().peers[0]).toMatchObject({ peer: 'a', relayed: true });
    });
  },
);

test('a goodbye carries the last inputs, so the other sees the same end of the match', () => {
  const table = new Table({ network: { latency: 30 } });
  const [a, b] = table.peers;
  table.run(1000);
  table.network.cut('a', 'b');
  table.run(100);
  table.network.heal();
  a.session.close();
  table.run(500);
  expect(b.heard.dropped).toEqual([{ peer: 'a', players: [0], frame: a.session.frame + 2, reason: 'left' }]);
  table.assertAgreement();
});

test('a match starts although one link never works', () => {
  const table = new Table({ players: 3, network: { latency: 20, loss: 0.1 } });
  table.network.partition(['a'], ['c']);
  table.run(2000);
  expect(table.speed(3000)).toBeGreaterThan(0.97);
  table.assertScripted();
});

test('a peer that hears nobody is the one who goes', () => {
  const table = new Table({ players: 3, network: { latency: 20, jitter: 10 } });
  table.run(1000);
  table.network.cut('b', 'a');
  table.run(100);
  table.network.cut('c', 'a');
  table.run(8000);
  for (const { session } of table.peers.slice(1)) expect(session.players).toEqual([null, 'b', 'c']);
  table.assertAgreement(table.peers.slice(1));
});

test('the time-outs can be set, or turned off', () => {
  const table = new Table({ players: 2, absent: ['a'] });
  const a = table.sit('a', { interruptAfterMs: Infinity, dropAfterMs: Infinity });
  const short = new Table({ options: { interruptAfterMs: 100, dropAfterMs: 400 } });
  for (const each of [table, short]) {
    each.run(500);
    each.vanish(each.peers.find((peer) => peer.id === 'b'));
  }
  table.run(60_000);
  expect(a.heard).toMatchObject({ interrupted: [], dropped: [] });
  short.run(350);
  expect(short.peers[0].heard).toMatchObject({ interrupted: [{ peer: 'b' }], dropped: [] });
  short.run(100);
  expect(short.peers[0].heard.dropped).toMatchObject([{ peer: 'b', reason: 'timeout' }]);
  expect(short.speed(1000)).toBeGreaterThan(0.98);
});

test('connectTimeoutMs starts the match without a player who never comes', () => {
  const table = new Table({ players: 3, absent: ['b'], network: { latency: 20 }, options: { connectTimeoutMs: 1000 } });
  table.run(2000);
  expect(table.peers[1].heard.dropped).toMatchObject([{ peer: 'b', frame: 0 }]);
  table.assertAgreement();
});
