// Once the network has healed, every live player is in one match within 15 seconds, or has been told why not.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Device, FRAME_MS, Table } from './support/table.ts';

const network = { latency: 40, jitter: 10 };

function expectTogether(table, players) {
  const isIn = ({ session }) =>
    session.status === 'playing' && (!session.players || `${session.players}` === `${players}`);
  table.until(() => table.peers.every(isIn));
  table.run(5000);
  expect(table.speed(2000)).toBeGreaterThan(0.95);
  table.assertAgreement();
}

function reload(table, id, newId, via = []) {
  const peer = table.peers.find((each) => each.id === id);
  table.vanish(peer);
  return table.sit(newId, { join: { key: peer.session.rejoinKey, via } });
}

describe('a fault in the handshake', () => {
  test.each(
    [0, 1, 2, 3, 4, 5, 6, 8].flatMap((frames) => [
      [frames, 'a', 'b'],
      [frames, 'b', 'a'],
    ]),
  )('after %d frames, %s stops reaching %s for 8 s', (frames, from, to) => {
    const table = new Table({ network, discovery: false });
    table.run(frames * FRAME_MS);
    table.network.cut(from, to);
    table.run(8000);
    table.network.heal();
    expectTogether(table, ['a', 'b']);
  });
});

describe('a late player', () => {
  test('joins the match that started without it, and does not start its own', () => {
    const table = new Table({ network, absent: ['a'], options: { connectTimeoutMs: 1000 }, discovery: false });
    table.run(10_000);
    const late = table.sit('a');
    expectTogether(table, ['a', 'b']);
    expect(late.heard.started[0].frame).toBeGreaterThan(500);
    expect(table.peers[0].heard.restored).toEqual([]);
  });

  test('and the others come together however they were split when each gave up waiting', () => {
    const player = fc.record({
      lateMs: fc.nat(4000),
      connectTimeoutMs: fc.constantFrom(300, 2000, Infinity),
      side: fc.nat(2),
    });
    const comeTogether = (settings) => {
      const ids = [...'abcd'].slice(0, settings.length);
      const table = new Table({ players: ids, network, absent: ids, discovery: false });
      for (const [i, { lateMs, connectTimeoutMs, side }] of settings.entries()) {
        table.sit(ids[i], { connectTimeoutMs }).nextAt = lateMs;
        table.network.partition(
          [ids[i]],
          ids.filter((_, other) => settings[other].side !== side),
        );
      }
      table.run(7000);
      table.network.heal();
      expectTogether(table, ids);
    };
    fc.assert(fc.property(fc.array(player, { minLength: 2, maxLength: 4 }), comeTogether), { numRuns: 12 });
  });

  test.each([
    ['has another seed', { seed: 'other' }, false, 'seed'],
    ['finds that a newcomer has its slot', {}, true, 'full'],
  ])('is told so if it %s', (_, options, newcomer, reason) => {
    const table = new Table({ network, absent: ['b'], options: { connectTimeoutMs: 1000 } });
    if (newcomer) table.sit('n', { join: {}, connectTimeoutMs: Infinity });
    table.run(5000);
    const { session } = table.sit('b', options);
    table.run(3000);
    expect(session.refusal).toMatchObject({ reason });
  });

  test('is found even when newcomers have filled the empty slots on both sides', () => {
    const table = new Table({ network, options: { connectTimeoutMs: 500 }, discovery: false });
    table.network.partition(['a', 'x'], ['b', 'y']);
    table.run(1000);
    for (const id of ['x', 'y']) table.sit(id, { join: {}, connectTimeoutMs: Infinity });
    table.run(4000);
    expect(table.peers.map(({ session }) => session.players.join())).toEqual(['a,x', 'y,b', 'a,x', 'y,b']);
    table.network.heal();
    table.run(5000);
    expect(table.peers.filter(({ session }) => session.status === 'playing')).toHaveLength(2);
    expect(table.peers.filter(({ session }) => session.refusal?.reason === 'full')).toHaveLength(2);
  });
});

test.each([Infinity, 1000])(
  'a player who starts over with no key is refused, with connectTimeoutMs %d',
  (connectTimeoutMs) => {
    const table = new Table({ network });
    const [a, b] = table.peers;
    table.run(5000);
    table.vanish(a);
    const { session } = table.sit('a', { connectTimeoutMs });
    table.until(() => session.refusal);
    expect(session.refusal.reason).toBe('key');
    expect(b.heard.restored).toEqual([]);
  },
);

describe('when every player has changed its id', () => {
  const changeAllIds = (table) => {
    reload(table, 'a', 'a2');
    table.run(4000);
    reload(table, 'b', 'b2', ['a2']);
    table.run(4000);
  };

  test('a spectator that was watching has learnt the new ones', () => {
    const table = new Table({ network, discovery: false });
    const spectator = table.watch('s');
    table.run(3000);
    changeAllIds(table);
    expectTogether(table, ['a2', 'b2']);
    expect(spectator.heard.restored).toHaveLength(1);
  });

  test.each([
    ['a spectator', (table) => table.watch('n'), null],
    ['a joiner', (table) => table.sit('n', { join: {} }), 'n'],
  ])('%s that knows only the old ones asks the transport', (_, arrive, third) => {
    const table = new Table({ players: ['a', 'b', null], network });
    table.run(1000);
    changeAllIds(table);
    const stranger = table.sit('z', { players: ['z'], seed: 'another match' });
    arrive(table);
    table.run(4000);
    table.vanish(stranger);
    expectTogether(table, ['a2', 'b2', third]);
  });

  test('on both sides of a split, the sides still find each other', () => {
    const table = new Table({ players: 4, network, options: { dropAfterMs: 1000 } });
    table.run(1000);
    table.network.partition(['a', 'b', 'a2', 'b2'], ['c', 'd', 'c2', 'd2']);
    table.run(2000);
    for (const [id, via] of ['ab', 'cd', 'ba', 'dc']) {
      reload(table, id, `${id}2`, [`${via}2`]);
      table.run(3000);
    }
    table.network.heal();
    expectTogether(table, ['a2', 'b2', 'c2', 'd2']);
  });
});

test('one whose only companion goes over to the other side follows it, though it knows no id there', () => {
  const table = new Table({
    players: ['a', 'b', 'c', 'd', null],
    network,
    options: { dropAfterMs: 1000 },
    discovery: false,
  });
  table.run(1000);
  table.network.partition(['a', 'b', 'c', 'a2', 'b2', 'c2'], ['d', 'n']);
  table.run(2000);
  table.sit('n', { join: {} });
  for (const id of 'abc') {
    reload(table, id, `${id}2`, ['a2']);
    table.run(3000);
  }
  table.network.heal();
  expectTogether(table, ['a2', 'b2', 'c2', 'd', 'n']);
});

// The ids hash to either side of the late player's, which breaks a tie.
test.each(['n0', 'n1'])('a late player whose list is out of date does not unseat %s, which took its slot', (id) => {
  const table = new Table({ players: 3, network: { latency: 40 }, options: { connectTimeoutMs: 500 } });
  const late = table.peers[2];
  table.run(FRAME_MS);
  for (const other of 'ab') table.network.cut('c', other);
  table.run(400);
  table.network.partition(['c'], ['a', 'b']);
  const newcomer = table.sit(id, { join: {}, connectTimeoutMs: Infinity });
  table.run(4400);
  expect(late.session.refusal).toMatchObject({ reason: 'full' });
  expect(newcomer.session).toMatchObject({ status: 'playing', players: ['a', 'b', id] });
});

test('two matches with one seed on one network stay apart, though one has a missing player', () => {
  const table = new Table({ network, options: { dropAfterMs: 1000 } });
  const [a, b] = table.peers;
  for (const id of 'xy') table.sit(id, { players: ['x', 'y'] });
  table.run(1000);
  table.vanish(b);
  table.run(8000);
  for (const { session, heard } of table.peers) expect([session.status, heard.restored]).toEqual(['playing', []]);
  expect(a.session.players).toEqual(['a', null]);
});

describe('desync recovery follows the lowest slot', () => {
  const slip = (leave) => {
    const table = new Table({
      players: 3,
      network,
      absent: ['c'],
      options: { recoverFromDesync: true, dropAfterMs: 1000 },
    });
    const device = new Device();
    device.wrongFrames.add(115);
    const c = table.sit('c', { device });
    const [a, b] = table.peers;
    leave(table, a);
    table.run(8000);
    const frame = Math.min(b.session.confirmedFrame, c.session.confirmedFrame);
    const [ours, theirs] = [b, c].map(({ steps, base }) => steps[frame - base.frame - 1].snapshot.state);
    expect(theirs).toEqual(ours);
  };

  test.each([110, 118, 124, 130, 136, 142, 150])('when that player vanishes at frame %d', (frame) => {
    slip((table, a) => {
      table.until(() => a.session.frame >= frame);
      table.vanish(a);
    });
  });

  test.each([124, 136, 142])('when that player reloads at frame %d', (frame) => {
    slip((table, a) => {
      table.until(() => a.session.frame >= frame);
      reload(table, 'a', 'a2');
    });
  });
});
