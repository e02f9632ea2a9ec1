import { describe, expect, test } from 'vitest';
import { Device, Table, tremble } from './support/table.ts';

/** At this latency, a device whose step takes 8 ms falls to 15 updates a second if it has no budget. */
const network = { latency: 100 };

function withDevice(stepMs, players = 2) {
  const table = new Table({ players, network, absent: ['b'] });
  const slow = table.sit('b', { device: new Device(stepMs) });
  table.peers.forEach(tremble);
  return { table, slow, fast: table.peers[0] };
}

describe('against a trembling stick, a device whose step takes', () => {
  test.each([8, 14])('%d ms keeps drawing, and the match keeps most of its speed', (stepMs) => {
    const { table, slow } = withDevice(stepMs);
    table.run(3000);
    let updates = 0;
    const freeze = table.longestFreeze(5000, table.peers, (peer) => {
      if (peer === slow) updates++;
    });
    expect(updates / 5).toBeGreaterThan(55);
    expect(freeze).toBeLessThan(100);
    expect(table.speed(3000)).toBeGreaterThan(0.9);
    table.assertAgreement();
  });

  test('20 ms loses speed evenly', () => {
    const { table, slow } = withDevice(20);
    slow.hz = 1000;
    table.run(3000);
    const speeds = Array.from({ length: 10 }, () => table.speed(500));
    // A step of 20 ms allows 50 of the 60 frames.
    for (const speed of speeds) expect(speed).toBeCloseTo(50 / 60, 0.7);
    expect(table.peers[0].heard.dropped).toEqual([]);
    table.assertAgreement();
  });
});

test('stats say who is slow, and when it is no longer', () => {
  const { table, slow, fast } = withDevice(8, 3);
  const whoIsSlow = () =>
    [fast, slow].map(({ session }) => [session.stats().slow, ...session.stats().peers.map((peer) => peer.slow)]);
  table.run(3000);
  expect(whoIsSlow()).toEqual([
    [false, true, false],
    [true, false, false],
  ]);
  slow.device.stepMs = 0;
  table.run(5000);
  expect(whoIsSlow().flat()).not.toContain(true);
});

test('one hitch does not make a device slow', () => {
  const table = new Table({ network });
  table.run(1000);
  table.peers[1].asleep = true;
  table.run(2000);
  table.peers[1].asleep = false;
  table.run(2000, ({ session }) => expect(session.stats().slow).toBe(false));
});

describe('a peer that holds the rest under half speed is dropped, and is not seated again until it can keep up', () => {
  const causes = {
    'a step of 50 ms': (_, peer, on) => Object.assign(peer.device, { stepMs: on ? 50 : 0 }),
    'a step of 60 ms and no budget': (_, { device }, on) =>
      Object.assign(device, { stepMs: on ? 60 : 0, hasTime: undefined }),
    'two updates a second': (_, peer, on) => Object.assign(peer, { hz: on ? 2 : 60 }),
    'a latency of 700 ms to it alone': (table, _, on) => table.network.configurePeer('b', on ? { latency: 700 } : {}),
  };
  test.each(Object.keys(causes))('by %s', (cause) => {
    const { table, slow, fast } = withDevice(0, 3);
    const others = table.peers.filter((peer) => peer !== slow);
    table.run(2000);
    causes[cause](table, slow, true);
    table.run(4900);
    expect(fast.heard.dropped).toEqual([]);
    table.until(() => fast.heard.dropped.length > 0, 5000);
    table.run(1000);
    expect(fast.heard.dropped).toMatchObject([{ peer: 'b', reason: 'timeout' }]);
    expect(table.speed(20_000, others)).toBeGreaterThan(0.99);
    expect(fast.heard.joined).toEqual([]);
    causes[cause](table, slow, false);
    table.until(() => slow.session.players.join() === 'a,b,c');
    table.run(3000);
    table.assertAgreement();
  });
});

test('of three players, one whose connection holds its packets most of the time is dropped', () => {
  const table = new Table({ players: 3, network: { latency: 40 } });
  table.run(1000);
  table.network.configurePeer('b', { holdEveryMs: 60, holdMs: 1000 });
  table.until(() => table.peers[0].heard.dropped.length > 0, 9000);
  expect(table.peers[0].session.players).toEqual(['a', null, 'c']);
});

test.each([4100, 4400, 4700])('a single silence of %d ms drops nobody', (ms) => {
  const table = new Table({ players: 3, network: { latency: 20 } });
  table.run(ms / 2);
  table.network.partition(['b'], ['a', 'c']);
  table.run(ms);
  table.network.heal();
  table.run(3000);
  for (const { heard } of table.peers) expect(heard.dropped).toEqual([]);
});

test.each([
  ['every link is slow', (table) => table.network.configure({ latency: 700 })],
  ['every device is slow', (table) => table.peers.map((peer) => Object.assign(peer, { hz: 2 }))],
])('nobody is dropped when %s', (_, slowDown) => {
  const table = new Table({ players: 3, network });
  table.run(1000);
  slowDown(table);
  expect(table.speed(20_000)).toBeLessThan(0.5);
  for (const { heard } of table.peers) expect(heard.dropped).toEqual([]);
});

test('a budget that is no function gets a clear error', () => {
  const [{ session }] = new Table().peers;
  expect(() => session.update(0, () => ({}), 10)).toThrow('hasTime must be a function, not 10');
});
