import { defineGame } from 'tickback';
import { createSession, createSimulatedNetwork, createSpectator } from 'tickback/net';
import { describe, expect, test } from 'vitest';
import { OPEN_KEY, PROTOCOL_VERSION } from '../../net/protocol/constants.ts';
import { decodeMessage, encodeMessage } from '../../net/protocol/messages.ts';
import { tagGame } from '../support/tag-game.ts';
import { Table } from './support/table.ts';

const network = { latency: 40, jitter: 10, loss: 0.25 };

describe('the handshake refuses, on both sides, and says what differs', () => {
  test.each([
    ['game', { game: defineGame({ ...tagGame, id: 'tag@2' }) }, /game id "tag@\d", not "tag@\d"/],
    ['game', { game: defineGame({ ...tagGame, rate: 30 }) }, /inputs or rate/],
    ['game', { game: defineGame({ ...tagGame, input: { buttons: ['jump'], axes: ['x'] } }) }, /inputs or rate/],
    ['seed', { seed: 'other' }, /another seed/],
    ['rigs', { game: defineGame({ ...tagGame, rigs: [{ hash: 'abc' }] }) }, /other definitions/],
    ['players', { players: ['b', 'a'] }, /same order/],
  ])('%s', (reason, options, message) => {
    const table = new Table({ network, absent: ['b'] });
    table.sit('b', options);
    table.run(3000);
    for (const { session, heard } of table.peers) {
      expect(session).toMatchObject({ status: 'refused', frame: 0 });
      expect(heard.refused).toEqual([{ peer: expect.any(String), reason, message: expect.stringMatching(message) }]);
    }
  });

  test('another protocol version', () => {
    const table = new Table({ network, absent: ['b'] });
    const future = table.network.connect('b');
    table.run(2000, () => {
      for (const { data } of future.receive()) {
        const hello = {
          kind: 'hello',
          version: PROTOCOL_VERSION + 1,
          nonce: 7,
          echo: decodeMessage(data).nonce,
          greeting: Uint8Array.of(255),
        };
        future.send('a', encodeMessage(hello, OPEN_KEY), 'unreliable');
      }
    });
    expect(table.peers[0].session.refusal).toMatchObject({ peer: 'b', reason: 'protocol' });
  });
});

describe('a rematch on the same transport starts clean', () => {
  test.each([
    ['the same seed', 'seed', true, 0],
    ['a new seed', 'next', true, 0],
    ['the same seed, no close, and one side 2 seconds late', 'seed', false, 2000],
    ['a new seed, and one side 2 seconds late', 'next', false, 2000],
  ])('with %s, while every packet of the last match arrives again', (_, seed, closes, lateMs) => {
    const table = new Table({ network, absent: ['a', 'b'] });
    const sent = [];
    const transports = ['a', 'b'].map((id) => table.network.connect(id));
    for (const transport of transports) {
      const send = (...packet) => sent.push([transport, packet]) && transport.send(...packet);
      table.sit(transport.id, { transport: { ...transport, send } }).read = () => ({ h: true });
    }
    table.run(1500);
    const old = [];
    const replay = () => {
      for (const [transport, packet] of old.splice(0, 2)) transport.send(...packet);
    };
    table.common.seed = seed;
    for (const transport of transports) {
      const { session } = table.peers.shift();
      if (closes) session.close();
      table.sit(transport.id, { transport });
      old.unshift(...sent);
      table.run(lateMs, replay);
    }
    table.run(5000, replay);
    for (const { session, heard } of table.peers) {
      expect(session.confirmedFrame).toBeGreaterThan(240);
      expect(heard).toMatchObject({ refused: [], dropped: [], desync: [], restored: [] });
      expect(session.stats().rejected.unrecognised).toBeGreaterThan(30);
    }
    table.assertScripted();
  });
});

test('a player may reload while the others are still connecting', () => {
  const table = new Table({ players: 3, network, absent: ['c'] });
  table.run(2000);
  table.vanish(table.peers[1]);
  table.sit('b');
  table.run(500);
  table.sit('c');
  table.run(3000);
  expect(table.speed(2000)).toBeGreaterThan(0.95);
  table.assertScripted();
});

test.each([2, 3])('one of %d players may reload with its key before the match has begun', (players) => {
  const table = new Table({ players, network, absent: ['a', 'c'] });
  table.run(500);
  const [b] = table.peers;
  table.vanish(b);
  table.sit('b', { join: { key: b.session.rejoinKey } });
  for (const id of table.players.filter((id) => id !== 'b')) {
    table.sit(id);
    table.run(2000);
  }
  expect(table.speed(2000)).toBeGreaterThan(0.95);
  table.assertScripted();
});

test('a transport may reuse its buffers, yield lazily, and lose the reliable lane', () => {
  const table = new Table({ players: ['a', 'b', null], network, absent: ['a', 'b'] });
  const frugal = (id) => {
    const inner = table.network.connect(id);
    const buffer = Buffer.alloc(20_000);
    function* receive() {
      for (const { from, data } of inner.receive()) {
        buffer.fill(0xff, 0, 2000).set(data, 5);
        yield { from, data: buffer.subarray(5, 5 + data.length) };
      }
    }
    return { id, receive, send: (to, data, lane) => lane === 'unreliable' && inner.send(to, data, lane), close() {} };
  };
  for (const id of ['a', 'b']) table.sit(id, { transport: frugal(id) });
  table.sit('c', { transport: frugal('c'), join: {} });
  table.watch('s', { transport: frugal('s') });
  table.run(6000);
  expect(table.peers[2].session.players).toEqual(['a', 'b', 'c']);
  table.assertAgreement();
});

describe('bad options get a clear error', () => {
  const good = () => ({
    game: tagGame,
    players: ['a', 'b'],
    seed: 's',
    transport: createSimulatedNetwork().connect('a'),
  });

  test.each([
    [{ players: 2 }, /players must be an array of peer ids/],
    [{ players: undefined }, /players must be an array of peer ids/],
    [{ players: ['a', 7] }, /players must be an array of peer ids/],
    [{ players: [...'abcdefghi'] }, /number of players .* 1 to 8, not 9/],
    [{ players: ['A', 'b'] }, /id "a" is not in players \["A", "b"\]/],
    [{ transport: undefined }, /transport must have/],
    [{ game: {} }, /defineGame/],
    [{ seed: 1 }, /seed must be a string/],
    [{ inputDelay: -1 }, /inputDelay/],
    [{ predictionWindow: 1.5 }, /predictionWindow/],
    [{ dropAfterMs: Number.NaN }, /dropAfterMs .* Infinity for never/],
    [{ join: { key: 'x' } }, /join.key/],
    [{ join: { key: null } }, /join.key/],
    [{ join: { slots: [2] } }, /join.slots/],
  ])('%j', (bad, message) => {
    expect(() => createSession({ ...good(), ...bad })).toThrow(message);
  });

  test('of a spectator, and of update', () => {
    expect(() => createSpectator({ ...good(), via: 'b' })).toThrow(/via must be an array/);
    expect(() => createSession(good()).update(Number.NaN, () => ({}))).toThrow(/time in milliseconds/);
    expect(() => createSession(good()).update(0)).toThrow(/function that reads/);
  });
});
