import { defineGame } from 'tickback';
import { networkPresets } from 'tickback/net';
import { describe, expect, test } from 'vitest';
import { tagGame } from '../support/tag-game.ts';
import { Device, paddedGame, Table, tremble } from './support/table.ts';

describe('8 players are back at full speed within 5 s of a 1 s stall', () => {
  test.each([
    { uplinkKbps: 450 },
    { uplinkKbps: 450, queueMs: 3000 },
    { uplinkKbps: 450, queueMs: 30 },
    { downlinkKbps: 450 },
    { uplinkKbps: 450, downlinkKbps: 450 },
  ])('with one on %j', (conditions) => {
    const table = new Table({ players: 8, network: { latency: 40 } });
    table.peers.forEach(tremble);
    table.network.configurePeer('h', conditions);
    table.run(2000);
    table.network.hold('h', 1000);
    table.run(4000);
    expect(table.speed(2000)).toBeGreaterThan(0.98);
    expect(table.peers[0].heard.dropped).toEqual([]);
  });
});

test('a short queue that drops the end of each burst does not starve one link', () => {
  const table = new Table({ players: 8, network: { latency: 40 } });
  table.peers.forEach(tremble);
  table.network.configurePeer('h', { uplinkKbps: 300, queueMs: 30 });
  table.run(2000);
  expect(table.speed(4000)).toBeGreaterThan(0.9);
});

test('an uplink too slow for a packet on every frame gets fewer packets, and nearly full speed', () => {
  const table = new Table({ players: 8, network: { latency: 40 } });
  table.peers.forEach(tremble);
  table.network.configurePeer('h', { uplinkKbps: 250 });
  table.run(2000);
  const before = table.network.traffic({ from: 'h' }).packets;
  expect(table.speed(6000)).toBeGreaterThan(0.9);
  expect((table.network.traffic({ from: 'h' }).packets - before) / (6 * 60 * 7)).toBeLessThan(0.65);
});

test.each(['lan', 'broadband', 'wifi', 'mobile'])('jitter and holds on %s are not taken for congestion', (name) => {
  const table = new Table({ network: networkPresets[name] });
  table.run(2000);
  const before = table.network.traffic({ from: 'a' }).packets;
  expect(table.speed(20_000)).toBeGreaterThan(0.97);
  expect((table.network.traffic({ from: 'a' }).packets - before) / 1200).toBeGreaterThan(0.9);
});

describe.each([
  ["the sender's uplink", ['a', 'b'], { uplinkKbps: 1000, queueMs: 2000 }],
  ["the receiver's downlink", ['n'], { downlinkKbps: 1000, queueMs: 2000 }],
])('with a 1 MB state and 1 Mbit/s on %s, players never freeze for over 250 ms', (_, ids, conditions) => {
  const game = paddedGame(1_000_000);
  const start = (players, options = {}) => {
    const table = new Table({
      game,
      players,
      absent: ['n'],
      network: { latency: 30 },
      options: { checksumInterval: 120, ...options },
    });
    for (const id of ids) table.network.configurePeer(id, conditions);
    return table;
  };
  /** The download alone takes 9 s. */
  const MOST_MS = 14_000;

  test('while a spectator comes', () => {
    const table = start(['a', 'b']);
    table.run(1000);
    const { session } = table.watch('n');
    expect(table.longestFreeze(MOST_MS, table.peers.slice(0, 2))).toBeLessThan(100);
    expect(session.status).toBe('playing');
  });

  test('while a player joins', () => {
    const table = start(['a', 'b', null]);
    table.run(1000);
    const { session } = table.sit('n', { join: {} });
    expect(table.longestFreeze(MOST_MS, table.peers.slice(0, 2))).toBeLessThan(100);
    expect(session).toMatchObject({ status: 'playing', players: ['a', 'b', 'n'] });
    expect(table.speed(2000)).toBeGreaterThan(0.98);
  });

  test('while a player recovers from a desync', () => {
    const table = start(['a', 'n'], { recoverFromDesync: true });
    const device = new Device(0, game);
    device.wrongFrames.add(100);
    const { heard } = table.sit('n', { device });
    table.run(1000);
    // Each fetches the other's state for its report, and then one fetches it again to recover.
    expect(table.longestFreeze(2 * MOST_MS)).toBeLessThan(250);
    expect(heard).toMatchObject({ desync: [{ frame: 101 }], restored: [{}] });
    const [a, n] = table.peers.map(
      ({ steps }) => new Map(steps.map(({ snapshot }) => [snapshot.frame, snapshot.state.trace])),
    );
    expect(n.get(1700)).toBe(a.get(1700));
  });
});

test('thirty spectators that come at once share a slow uplink, and the players play on', () => {
  const table = new Table({ game: paddedGame(20_000), network: { latency: 30 }, options: { checksumInterval: 120 } });
  table.network.configurePeer('a', { uplinkKbps: 1000, queueMs: 2000 });
  table.run(1000);
  const spectators = Array.from({ length: 30 }, (_, i) => table.watch(`s${i}`));
  expect(table.longestFreeze(16_000, table.peers.slice(0, 2))).toBeLessThan(250);
  for (const { session } of spectators) expect(session.status).not.toBe('connecting');
});

test('a download reports its progress, and a joiner is seated only once it is done', () => {
  const table = new Table({
    game: paddedGame(200_000),
    players: ['a', null],
    network: { latency: 30, downlinkKbps: 400 },
  });
  const [a] = table.peers;
  const { session } = table.sit('n', { join: {}, connectTimeoutMs: 1000 });
  const seen = [];
  table.until(
    () => a.heard.joined.length > 0,
    15_000,
    () => seen.push(session.stats().download),
  );
  const reports = seen.filter((download) => download?.totalBytes);
  const received = reports.map(({ receivedBytes }) => receivedBytes);
  expect(received).toEqual(received.toSorted((x, y) => x - y));
  expect(new Set(received).size).toBeGreaterThan(100);
  expect(reports.at(-1)).toEqual({
    receivedBytes: expect.closeTo(200_000, -4),
    totalBytes: expect.closeTo(200_000, -4),
  });
  expect(seen.at(-1)).toBeUndefined();
  expect(table.speed(3000, [a])).toBeGreaterThan(0.99);
});

test('a state of many like things travels compressed', () => {
  const things = Array.from({ length: 5000 }, (_, id) => ({
    id,
    kind: 'crate',
    health: 100,
    position: [id % 50, 0, 0],
  }));
  const table = new Table({
    game: defineGame({ ...tagGame, init: (ctx) => ({ ...tagGame.init(ctx), things }) }),
    players: 1,
  });
  const { session } = table.watch('s');
  table.until(() => session.status !== 'connecting');
  expect(session.state.things).toEqual(things);
  // The five letters of each kind would be 25,000 bytes by themselves, and the whole is over 90,000.
  expect(table.network.traffic({ from: 'a' }).bytes).toBeLessThan(45_000);
});
