import { describe, expect, test } from 'vitest';
import { Table } from './support/table.ts';

const network = { latency: 40, jitter: 10, loss: 0.1 };

function leave(table, peer) {
  peer.session.close();
  table.vanish(peer);
}

describe('spectators see the last frame, and are told once that the match is over', () => {
  const watchToTheEnd = (table, spectators, closeAt) => {
    const players = table.peers.filter((peer) => !spectators.includes(peer));
    for (const [i, { session }] of players.entries())
      session.on('confirmed', ({ snapshot }) => snapshot.frame === closeAt(i) && session.close());
    table.until(() => players.every(({ session }) => session.status === 'closed'));
    table.until(() => spectators.every(({ session }) => session.ended), 6000);
    table.run(5000);
    for (const { session, heard, steps, base } of spectators) {
      expect(session).toMatchObject({ status: 'closed', ended: true });
      expect(session.frame).toBeGreaterThanOrEqual(Math.max(...players.map((_, i) => closeAt(i))));
      expect(heard.ended).toEqual([{ frame: session.frame }]);
      expect(heard.restored).toHaveLength(1);
      expect(steps).toHaveLength(session.frame - base.frame);
    }
  };

  test.each([1, 2, 4])('when %d players close on the same frame', (players) => {
    const table = new Table({ players, network });
    watchToTheEnd(table, [table.watch('s')], () => 400);
  });

  test('when the players close one after another', () => {
    const table = new Table({ players: 3, network });
    watchToTheEnd(table, [table.watch('s')], (i) => 300 + 150 * i);
  });

  test('through a chain of spectators', () => {
    const table = new Table({ network, options: { maxSpectators: 1 } });
    const spectators = ['a', 's0', 's1'].map((via, i) => {
      table.run(1500);
      return table.watch(`s${i}`, { via: [via] });
    });
    watchToTheEnd(table, spectators, () => 700);
  });

  test('even one that is seconds behind', () => {
    const table = new Table({ network });
    const spectator = table.watch('s');
    table.run(2000);
    spectator.asleep = true;
    table.run(4000);
    for (const peer of table.peers.slice(0, 2)) leave(table, peer);
    spectator.asleep = false;
    table.until(() => spectator.session.ended);
    expect(spectator.session.frame).toBeGreaterThan(330);
  });
});

test('a spectator is not told of an end when the players only fall silent', () => {
  const table = new Table({ network });
  const { session } = table.watch('s');
  table.run(2000);
  for (const peer of table.peers.slice(0, 2)) table.vanish(peer);
  table.run(20_000);
  expect(session).toMatchObject({ status: 'interrupted', ended: false });
});

test('a spectator goes on if a player turns up after all', () => {
  const table = new Table({ network });
  const spectator = table.watch('s');
  table.run(2000);
  table.network.partition(['s'], ['b']);
  leave(table, table.peers[0]);
  table.run(5000);
  expect(spectator.session.ended).toBe(true);
  table.network.heal();
  table.run(8000);
  expect(spectator.session).toMatchObject({ status: 'playing', ended: false, source: 'b' });
});

describe('when its source leaves politely, a spectator goes on with no freeze and no skipped frame', () => {
  const expectSmooth = (table, spectator) => {
    table.run(5000);
    const { source } = spectator.session;
    leave(
      table,
      table.peers.find(({ id }) => id === source),
    );
    expect(table.longestFreeze(4000, [spectator])).toBeLessThan(70);
    expect(spectator.heard).toMatchObject({ restored: [{}], interrupted: [], ended: [] });
    table.assertAgreement();
  };

  test.each([
    [2, { latency: 20 }],
    [3, network],
    [3, { latency: 120, jitter: 20, loss: 0.05 }],
  ])('from one of %d players, on %j', (players, network) => {
    const table = new Table({ players, network });
    expectSmooth(table, table.watch('s'));
  });

  test('from another spectator', () => {
    const table = new Table({ network });
    table.watch('relay');
    table.run(2000);
    const spectator = table.watch('s', { via: ['relay'] });
    table.run(2000);
    expect(spectator.session.source).toBe('relay');
    expectSmooth(table, spectator);
  });

  test('to a player that has no room, which passes it on', () => {
    const table = new Table({ network, options: { maxSpectators: 1 } });
    const spectator = table.watch('s', { via: ['a'] });
    table.watch('other', { via: ['b'] });
    expectSmooth(table, spectator);
    expect(spectator.session.source).toBe('other');
    expect(table.peers[0].session.stats().spectators).toBe(1);
  });
});

test('a spectator that goes over to the other side of a split shows no frame that neither side played', () => {
  const table = new Table({ network, options: { dropAfterMs: 1000, autoRejoin: false } });
  const [a, b] = table.peers;
  const { session, heard } = table.watch('s', { via: ['b'] });
  const shown = [];
  session.on('confirmed', ({ snapshot }) => shown.push(snapshot));
  table.run(2000);
  table.network.partition(['a'], ['b']);
  table.run(4000);
  leave(table, b);
  table.run(3000);
  expect(session.source).toBe('a');
  expect(heard).toMatchObject({ restored: [{}, {}], desync: [] });
  for (const { frame, state } of shown)
    expect([a, b].map(({ steps }) => steps[frame - 1]?.snapshot.state)).toContainEqual(state);
});
