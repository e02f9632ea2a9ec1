import { defineGame } from 'tickback';
import { describe, expect, test } from 'vitest';
import { isInputPacket } from '../../net/protocol/input-packet.ts';
import { decodeMessage } from '../../net/protocol/messages.ts';
import { tagGame } from '../support/tag-game.ts';
import { scripted, Table } from './support/table.ts';

const network = { latency: 40, jitter: 10, loss: 0.1 };

function expectPlaying(table, players) {
  table.run(5000);
  for (const { session } of table.peers) expect(session).toMatchObject({ status: 'playing', players });
  expect(table.speed(2000)).toBeGreaterThan(0.95);
  table.assertAgreement();
}

describe('a player who reloads takes the slot back', () => {
  test.each([
    ['at once, under the same id', 0, 'b'],
    ['at once, under a new id', 0, 'new'],
    ['after being dropped', 30_000, 'new'],
  ])('%s', (_, awayMs, id) => {
    const table = new Table({ players: ['a', 'b', 'c', 'b'], network });
    const [a, b] = table.peers;
    table.run(2000);
    table.vanish(b);
    table.run(awayMs);
    const back = table.sit(id, { join: { key: b.session.rejoinKey } });
    expect(back.session.status).toBe('joining');
    expectPlaying(table, ['a', id, 'c', id]);
    expect(back.session).toMatchObject({ localPlayers: [1, 3], rejoinKey: b.session.rejoinKey });
    const [{ frame, ...who }] = a.heard.joined;
    expect(who).toEqual({ peer: id, players: [1, 3] });
    expect(a.steps.findLastIndex((step) => step.disconnected)).toBe(frame - 1);
    expect(a.steps.at(-1).inputs[3]).toMatchObject(scripted(3, a.steps.length - 1));
  });

  test('although the others have since come back under new ids', () => {
    const table = new Table({ players: 3, network });
    table.run(1000);
    for (const peer of [...table.peers]) {
      table.vanish(peer);
      table.sit(`${peer.id}2`, { join: { key: peer.session.rejoinKey, via: ['a2'] } });
      table.run(4000);
    }
    expectPlaying(table, ['a2', 'b2', 'c2']);
  });

  test('from a snapshot of hundreds of kilobytes, at 25% loss', () => {
    const init = (ctx) => ({ ...tagGame.init(ctx), pad: Array.from({ length: 60_000 }, (_, i) => i * 7919) });
    const game = defineGame({ ...tagGame, init });
    const table = new Table({ game, network: { ...network, loss: 0.25 }, options: { checksumInterval: 120 } });
    const [a, b] = table.peers;
    table.run(1000);
    table.vanish(b);
    const back = table.sit('b', { join: { key: b.session.rejoinKey } });
    table.run(8000);
    expect(back.session).toMatchObject({ status: 'playing', players: ['a', 'b'] });
    expect(back.session.state.pad.at(-1)).toBe(59_999 * 7919);
    expect(a.heard).toMatchObject({ desync: [], dropped: [{ peer: 'b' }] });
  });
});

describe('nobody else can take it', () => {
  test.each([
    ['a wrong key', { key: 'not the key' }, 'key'],
    ['no key', {}, 'full'],
    ['asking for it by number', { slots: [1] }, 'full'],
  ])('with %s, even under the same id', (_, join, reason) => {
    const table = new Table({ players: 3, network });
    table.run(1000);
    table.vanish(table.peers[1]);
    table.run(6000);
    const thief = table.sit('b', { join });
    table.run(3000);
    expect(thief.session).toMatchObject({ status: 'refused', refusal: { reason } });
    expect(thief.heard.refused).toHaveLength(1);
    expect(table.peers[0].session.players).toEqual(['a', null, 'c']);
  });

  test('by starting a session under its id', () => {
    const table = new Table({ network });
    table.run(1000);
    table.vanish(table.peers[1]);
    const thief = table.sit('b');
    table.run(8000);
    expect(thief.session.status).toBe('connecting');
    expect(table.peers[0].session.players).toEqual(['a', null]);
  });

  test('and two tabs with one key do not take it from each other for ever', () => {
    const table = new Table({ players: 3, network, options: { rejoinKey: undefined } });
    const [a, b] = table.peers;
    table.run(1000);
    table.sit('twin', { join: { key: b.session.rejoinKey } });
    table.run(40_000);
    expect(a.session.players).toEqual(['a', 'twin', 'c']);
    expect(a.heard.joined).toHaveLength(1);
  });
});

describe('a player who loses the link comes back by itself', () => {
  test.each([
    [['a'], ['b'], ['b']],
    [['a'], ['b', 'c'], ['a']],
    [
      ['a', 'd'],
      ['b', 'c'],
      ['b', 'c'],
    ],
  ])('after a split into %j and %j', (side, otherSide, restored) => {
    const table = new Table({ players: side.length + otherSide.length, network });
    table.run(1000);
    table.network.partition(side, otherSide);
    table.run(7000);
    expect(table.speed(1000)).toBeGreaterThan(0.9);
    for (const ids of [side, otherSide]) table.assertAgreement(table.peers.filter((peer) => ids.includes(peer.id)));
    table.network.heal();
    table.run(4000);
    expectPlaying(table, table.players);
    expect(table.peers.filter((peer) => peer.heard.restored.length > 0).map((peer) => peer.id)).toEqual(restored);
  });

  test('even if it joined the losing side during the split', () => {
    const table = new Table({ players: ['a', 'b', 'c', null], network });
    table.run(1000);
    table.network.partition(['a', 'b'], ['c', 'late']);
    table.run(7000);
    table.sit('late', { join: {} });
    table.run(4000);
    expect(table.peers[2].session.players).toEqual([null, null, 'c', 'late']);
    table.network.heal();
    table.run(10_000);
    expectPlaying(table, ['a', 'b', 'c', 'late']);
  });

  test('unless autoRejoin is off', () => {
    const table = new Table({ network, options: { autoRejoin: false } });
    table.run(1000);
    table.network.partition(['a'], ['b']);
    table.run(7000);
    table.network.heal();
    table.run(7000);
    expect(table.peers.map((peer) => peer.session.players)).toEqual([
      ['a', null],
      [null, 'b'],
    ]);
  });
});

describe('open slots', () => {
  test('are filled during the match without a pause', () => {
    const table = new Table({ players: ['a', null, 'b', null], network });
    table.run(3000);
    const { waitedMs } = table.peers[0].session.stats();
    table.sit('late', { join: { slots: [3] } });
    expectPlaying(table, ['a', null, 'b', 'late']);
    expect(table.peers[0].session.stats().waitedMs - waitedMs).toBeLessThan(50);
  });

  test('go to as many as there are, when more ask at once', () => {
    const table = new Table({ players: ['a', 'b', null, null], network });
    const askers = ['x', 'y', 'z'].map((id) => table.sit(id, { join: {} }));
    table.run(8000);
    const refused = askers.filter((peer) => peer.session.refusal?.reason === 'full');
    expect(refused).toHaveLength(1);
    table.vanish(refused[0]);
    expectPlaying(table, table.peers[0].session.players);
    expect(table.peers[0].session.players).not.toContain(null);
  });

  test('can be guarded by admit', () => {
    const table = new Table({ players: ['a', null], options: { admit: (id) => id === 'friend' } });
    const strangers = [table.sit('x', { join: {} }), table.watch('y')];
    table.sit('friend', { join: {} });
    table.run(3000);
    for (const { session } of strangers) expect(session.refusal.reason).toBe('denied');
    expect(table.peers[0].session.players).toEqual(['a', 'friend']);
  });

  test('a joiner that vanishes once it is seated is dropped like any other', () => {
    const table = new Table({ players: ['a', 'b', null], network });
    table.run(1000);
    const late = table.sit('late', { join: {} });
    while (table.peers[0].heard.joined.length === 0) table.run(10);
    table.vanish(late);
    table.run(3000);
    expectPlaying(table, ['a', 'b', null]);
  });

  test('a joiner gives up after connectTimeoutMs', () => {
    const table = new Table({ absent: ['a', 'b'] });
    const late = table.sit('late', { join: {}, connectTimeoutMs: 1000 });
    table.run(1100);
    expect(late.session.refusal.reason).toBe('timeout');
  });
});

test("nobody confirms a joiner's first frame while the vote on it is held up", () => {
  const table = new Table({ players: ['a', 'b', null], network: { latency: 20 } });
  const [a, b] = table.peers;
  table.run(1000);
  // b's inputs get through and its votes don't, for longer than the joiner's head start.
  const { send } = b.transport;
  b.transport.send = (to, data, lane) => isInputPacket(data) && send(to, data, lane);
  table.sit('c', { join: {} });
  table.run(4000);
  expect(a.heard.joined).toEqual([]);
  b.transport.send = send;
  expectPlaying(table, ['a', 'b', 'c']);
  for (const { heard, steps } of [a, b])
    expect(steps.findIndex((step) => step.disconnected === 0)).toBe(heard.joined[0].frame);
});

test("a joiner relays none of a leaver's inputs from before its own snapshot", () => {
  const table = new Table({ players: ['a', 'b', 'c', null], network: { latency: 20 }, options: { dropAfterMs: 2000 } });
  const [a, b, c] = table.peers;
  table.run(1000);
  // Only votes pass from c to a, so a falls behind the frame from which the joiner starts. And b relays nothing.
  const kindOf = (data) => (isInputPacket(data) ? 'input' : decodeMessage(data).kind);
  const [sendOfB, sendOfC] = [b.transport.send, c.transport.send];
  c.transport.send = (to, data, lane) =>
    kindOf(data) !== 'forward' && (to !== 'a' || kindOf(data) === 'vote') && sendOfC(to, data, lane);
  b.transport.send = (to, data, lane) => kindOf(data) !== 'relay' && sendOfB(to, data, lane);
  table.run(300);
  const late = table.sit('late', { players: [null, 'b', null, null], join: {} });
  table.network.cut('a', 'late');
  table.until(() => late.heard.started.length > 0);
  expect(late.base.frame).toBeGreaterThan(a.session.confirmedFrame + 1);
  table.network.heal();
  c.session.close();
  table.vanish(c);
  table.run(500);
  b.transport.send = sendOfB;
  expectPlaying(table, ['a', 'b', null, 'late']);
});
