import { createReplayPlayer, defineGame, recordReplay } from 'tickback';
import { expect, test, vi } from 'vitest';
import { CommandOutbox } from '../../net/timeline/command-outbox.ts';
import { shopGame, tagGame } from '../support/tag-game.ts';
import { Table } from './support/table.ts';

const BAD = { latency: 75, jitter: 25, loss: 0.2, duplication: 0.1, reordering: 0.1 };
const idsOf = ({ session }, player) =>
  session.confirmedState.landed
    .map((line) => line.split(' '))
    .flatMap(([, slot, id]) => (+slot === player ? [id] : []));
const numbered = (count) => Array.from({ length: count }, (_, i) => `${i}`);

test('over a bad network each lands once, in order and on one frame, for players, spectators and replays', () => {
  const table = new Table({ players: 3, game: shopGame, network: BAD });
  const players = [...table.peers];
  const recorder = recordReplay(players[1].session);
  table.watch('w');
  for (let i = 0; i < 60; i++) {
    for (const { session } of players) session.command({ id: `${i}`, pad: 'x'.repeat(i % 20 === 0 ? 1000 : 0) });
    if (i % 3 === 0) table.run(250);
  }
  table.run(4000);
  for (const peer of table.peers) for (const slot of [0, 1, 2]) expect(idsOf(peer, slot)).toEqual(numbered(60));
  table.assertAgreement();
  const player = createReplayPlayer({ game: shopGame, replay: recorder.save() });
  player.seek(Infinity);
  expect([player.mismatch, player.state.landed]).toEqual([null, players[0].session.confirmedState.landed]);
});

test('its sender sees it after the input delay; the other predicts none, and rolls back for it alone', () => {
  const table = new Table({ game: shopGame, network: { latency: 80 } });
  const [a, b] = table.peers;
  for (const peer of table.peers) peer.read = () => ({});
  table.run(1000);
  const frame = a.session.frame + a.session.inputDelay;
  a.session.command({ id: 'x' });
  table.until(() => a.session.frame > frame);
  expect([a.session.state.landed, b.session.state.landed]).toEqual([[`${frame} 0 x`], []]);
  table.run(1000, ({ session }) => expect(session.state.landed.length).toBeLessThan(2));
  expect(b.session.state.landed).toEqual([`${frame} 0 x`]);
  expect([a.heard.rollback.length, b.heard.rollback.length]).toEqual([0, 1]);
});

test("a late joiner's pick waits for its first frame, and a peer of two slots says whose it is", () => {
  const table = new Table({ players: ['a', 'a', null], game: shopGame, network: BAD });
  const [a] = table.peers;
  a.session.command({ id: 'second' }, 1);
  expect(() => a.session.command({ id: 'other' }, 2)).toThrow('one of localPlayers');
  table.run(1000);
  table.sit('c', { join: {} }).session.command({ id: 'pick' });
  table.run(6000);
  expect(a.session.confirmedState.landed).toEqual(['2 1 second', `${a.heard.joined[0].frame} 2 pick`]);
  table.assertAgreement();
  a.session.close();
  expect(() => a.session.command({ id: 'late' })).toThrow('closed');
});

test('commands that a split takes back are sent again, and those that it kept are not', () => {
  const table = new Table({ players: 3, game: shopGame, network: { latency: 40 }, options: { dropAfterMs: 1000 } });
  const c = table.peers[2];
  table.run(500);
  for (let i = 0; i < 40; i++) {
    if (i === 10) table.network.partition(['a', 'b'], ['c']);
    if (i === 30) table.network.heal();
    c.session.command({ id: `${i}` });
    table.run(130);
  }
  table.run(4000);
  expect(c.heard.restored.length).toBeGreaterThan(0);
  for (const peer of table.peers) expect(idsOf(peer, 2)).toEqual(numbered(40));
});

test('a malformed one from a changed client is dropped by all alike', () => {
  const table = new Table({ players: 3, game: shopGame, network: BAD, absent: ['c'] });
  const lax = defineGame({ ...shopGame, isCommand: undefined, step: tagGame.step });
  const rogue = table.sit('c', { game: lax, checksumInterval: 0 });
  const honest = [...table.peers.slice(0, 2), table.watch('w', { via: ['a'] })];
  // `isCommand` throws on null.
  for (const data of [{ id: 'first' }, null, { id: 7 }, 'text', { id: 'last' }]) rogue.session.command(data);
  table.run(3000);
  for (const peer of honest) expect(idsOf(peer, 2)).toEqual(['first', 'last']);
  expect(honest[0].steps.flatMap(({ commands }) => commands)).toHaveLength(2);
  table.assertAgreement(honest);
});

test('the rate is a frame for each 32 bytes, and only 256 may wait', () => {
  const table = new Table({ game: shopGame });
  const [{ session }] = table.peers;
  for (const size of [0, 0, 300, 0]) session.command({ id: 'x'.repeat(size) });
  table.run(1000);
  expect(session.confirmedState.landed.map((line) => Number.parseInt(line, 10))).toEqual([2, 3, 4, 14]);
  for (let i = 0; i < 256; i++) session.command({ id: '' });
  expect(() => session.command({ id: '' })).toThrow('256 commands are waiting');
});

test.each([
  ['too fast', 900],
  ['too large', 2000],
])('a changed client whose commands are %s is dropped, and the match goes on', (_, bytes) => {
  const table = new Table({ players: 3, game: shopGame, options: { dropAfterMs: 1000, autoRejoin: false } });
  const [a, b, rogue] = table.peers;
  table.run(500);
  const update = rogue.session.update.bind(rogue.session);
  rogue.session.update = (...args) => {
    const take = vi.spyOn(CommandOutbox.prototype, 'take').mockReturnValue({ id: 1, data: { id: 'x'.repeat(bytes) } });
    update(...args);
    take.mockRestore();
  };
  table.run(4000);
  expect(a.session.players).toEqual(['a', 'b', null]);
  expect(a.session.stats().rejected.malformed).toBeGreaterThan(0);
  expect(idsOf(a, 2).length).toBe(bytes > 1024 ? 0 : 1);
  expect(table.speed(1000, [a, b])).toBeGreaterThan(0.9);
  table.assertAgreement([a, b]);
});

test('frames with no command cost no byte', () => {
  const bytesOf = (hasCommand) => {
    const table = new Table({ game: tagGame, network: { latency: 30 } });
    const sent = () => table.peers[0].session.stats().peers[0].bytesSent;
    if (hasCommand) table.peers[0].session.command({ buy: 'sword' });
    table.run(1000);
    const before = sent();
    table.run(3000);
    return { first: before, later: sent() - before };
  };
  const [without, having] = [bytesOf(false), bytesOf(true)];
  expect(having.first).toBeGreaterThan(without.first);
  expect(having.later).toBe(without.later);
});
