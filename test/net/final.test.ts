import { defineGame } from 'tickback';
import { describe, expect, test } from 'vitest';
import { Device, Table } from './support/table.ts';

const network = { latency: 40, jitter: 10, loss: 0.1 };

/** The first player to have held its button for 600 frames wins. */
const race = defineGame({
  id: 'race@1',
  input: { buttons: ['run'] },
  init: ({ players }) => ({ distance: Array.from({ length: players }, () => 0), winner: -1 }),
  step(state, inputs, ctx) {
    inputs.forEach(({ run }, player) => {
      if (!run || state.winner >= 0 || ++state.distance[player] < 600) return;
      state.winner = player;
      ctx.emit('won', player);
    });
  },
});

/** Records each time that a peer would hand out the reward, by either way of deciding. */
function rewards({ session }) {
  const given = { onConfirmed: [], onFinal: [] };
  let winner = -1;
  session.on('event', ({ status, data }) => status === 'confirmed' && given.onConfirmed.push(data));
  session.on('final', ({ state }) => {
    if (state.winner !== winner) given.onFinal.push(state.winner);
    winner = state.winner;
  });
  return given;
}

test('after a split, a confirmed result comes twice and a final one once', () => {
  const table = new Table({ game: race, network, options: { dropAfterMs: 1000 } });
  const [a, b] = table.peers;
  b.read = () => ({ run: true });
  a.read = () => ({});
  const given = table.peers.map(rewards);
  table.run(8000);
  table.network.partition(['a'], ['b']);
  table.run(5000);
  expect(given[1]).toEqual({ onConfirmed: [1], onFinal: [] });
  table.network.heal();
  table.run(10_000);
  expect(given).toEqual([
    { onConfirmed: [1], onFinal: [1] },
    { onConfirmed: [1, 1], onFinal: [1] },
  ]);
});

test('a result that came about while a player was away is final for it too', () => {
  const table = new Table({ game: race, network, options: { dropAfterMs: 1000 } });
  const [a, b] = table.peers;
  a.read = b.read = () => ({ run: true });
  const given = rewards(b);
  table.run(3000);
  b.asleep = true;
  table.run(10_000);
  b.asleep = false;
  table.run(6000);
  expect(given).toEqual({ onConfirmed: [], onFinal: [0] });
});

describe('finalFrame', () => {
  test('follows confirmedFrame by a checksum or two, with the state of that frame', () => {
    const table = new Table({ players: ['a', 'b', 'c', null], network: { latency: 40 } });
    const [a] = table.peers;
    table.run(1000);
    table.run(3000, ({ session }) => expect(session.confirmedFrame - session.finalFrame).toBeLessThan(25));
    expect(a.session.finalState).toBe(a.steps[a.session.finalFrame - 1].snapshot.state);
  });

  test('goes on after a goodbye, even on a peer that the goodbye did not reach', () => {
    const table = new Table({ players: 3, network: { latency: 40 } });
    const [a, b, c] = table.peers;
    table.run(1000);
    table.network.cut('c', 'a');
    c.session.close();
    table.vanish(c);
    table.run(3000);
    for (const { session } of [a, b]) expect(session.finalFrame).toBeGreaterThan(200);
    b.session.close();
    table.run(1000);
    expect(a.session.finalFrame).toBe(a.session.confirmedFrame);
  });

  test('stands still while a player is missing, until this peer closes', () => {
    const table = new Table({ network });
    const [{ session }, b] = table.peers;
    table.run(2000);
    table.vanish(b);
    table.run(10_000);
    expect(session.finalFrame).toBeLessThan(120);
    const heard = [];
    session.on('final', ({ frame }) => heard.push(frame));
    session.close();
    expect(heard).toEqual([session.confirmedFrame]);
    expect(session.finalState).toBe(session.confirmedState);
  });

  test('does not pass a desync', () => {
    const table = new Table({ network, absent: ['b'] });
    const device = new Device();
    device.wrongFrames.add(100);
    table.sit('b', { device });
    table.run(5000);
    for (const { session } of table.peers) expect(session.finalFrame).toBeLessThanOrEqual(100);
  });

  test('is heard in order when a listener closes the session', () => {
    const table = new Table({ players: 1 });
    const [{ session }] = table.peers;
    const heard = [];
    session.on('confirmed', ({ snapshot }) => snapshot.frame === 3 && session.close());
    session.on('final', ({ frame }) => heard.push(frame));
    table.run(1000);
    expect(heard).toEqual([1, 2, 3]);
  });
});
