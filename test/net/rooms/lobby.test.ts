import { host, join } from 'tickback/peerjs';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { encodeRoomMessage } from '../../../net/rooms/room-messages.ts';
import { FakePeer, installFakeWeb, Page, pass, server, settle } from '../support/fake-web.ts';

vi.mock('peerjs', () => ({ Peer: FakePeer }));
beforeEach(installFakeWeb);

async function enter(page: Page, how) {
  const room = await settle(page.run(how));
  const heard = [];
  room.on('message', ({ from, data }) => heard.push([from, data]));
  // A session's first packet of inputs.
  const play = ({ transport }) => page.run(() => transport.send(room.id, Uint8Array.of(1), 'unreliable'));
  room.ready.then(play, () => {});
  room.on('rematch', play);
  await pass(300);
  return { room, page, heard, call: (method, ...args) => page.run(() => room[method](...args)) };
}
const hostRoom = (options = {}) => enter(new Page(), () => host({ server, code: 'ARENA', ...options }));
const joinRoom = (options = {}, page = new Page()) => enter(page, () => join('ARENA', { server, ...options }));
const dataOf = ({ room }) => room.members.map(({ data }) => data);
const readyUp = async (...members) => {
  for (const { call } of members) call('setReady', true);
  await pass(500);
};

describe('data', () => {
  test('is fixed when all are ready, survives reloads and a new host, and changes for a rematch', async () => {
    let a = await hostRoom({ players: 3, waitForReady: true, memberData: { pick: 0 }, roomData: { level: 1 } });
    let b = await joinRoom({ memberData: { pick: 0 } });
    const c = await joinRoom({ memberData: { pick: 3 } });
    b.call('setMemberData', { pick: 2 });
    expect([b.room.memberData, dataOf(b)[1]]).toEqual([{ pick: 2 }, { pick: 2 }]);
    a.call('setRoomData', { level: 2 });
    await readyUp(a, b);
    b = await joinRoom({ memberData: { pick: 0 } }, b.page.reload());
    a = await joinRoom({ memberData: { pick: 9 } }, a.page.reload());
    await pass(3000);
    expect([c.room.match, c.room.roomData]).toEqual([undefined, { level: 2 }]);
    await readyUp(c);
    const first = { room: { level: 2 }, players: [{ pick: 0 }, { pick: 2 }, { pick: 3 }] };
    for (const { room } of [a, b, c]) expect(room.match.settings).toEqual(first);

    b.call('setMemberData', { pick: 5 });
    b = await joinRoom({}, b.page.reload());
    const away = a.page.reload();
    await pass(7000);
    const next = [b, c].find(({ room }) => room.isHost);
    a = await joinRoom({}, away);
    const watcher = await joinRoom({ spectate: true });
    for (const { room } of [a, b, watcher]) expect(room.match.settings).toEqual(first);

    expect(() => a.call('setRoomData', { level: 4 })).toThrow('only the host');
    next.call('setRoomData', { level: 3 });
    await readyUp(a, b, c);
    const second = { room: { level: 3 }, players: [{ pick: 0 }, { pick: 5 }, { pick: 3 }] };
    for (const { room } of [a, b, c, watcher]) expect(room.match.settings).toEqual(second);
    await pass(3000);
    expect(a.room.members.map(({ wantsMatch }) => wantsMatch)).toEqual([false, false, false, false]);
  });

  test('ready can be taken back, and a pick made just before it counts', async () => {
    const [a, b] = [await hostRoom({ waitForReady: true }), await joinRoom()];
    await readyUp(b);
    b.call('setReady', false);
    await pass(100);
    await readyUp(a);
    expect(a.room.match).toBeUndefined();
    b.call('setMemberData', 'ninja');
    await readyUp(b);
    expect(a.room.match.settings).toEqual({ room: null, players: [null, 'ninja'] });
  });

  test('a room with none gives no settings; a page of two slots fills both, and an open slot is null', async () => {
    const a = await hostRoom({ players: 3, localPlayers: 2, autoStart: false });
    a.call('start');
    expect(a.room.match).not.toHaveProperty('settings');
    a.call('setMemberData', 7);
    await readyUp(a);
    expect(a.room.match.settings.players).toEqual([7, 7, null]);
  });

  test('of the wrong shape reads as null on every page that checks', async () => {
    const checks = { isMemberData: (data) => typeof data.pick.id === 'number', isRoomData: Number.isInteger };
    const a = await hostRoom({ players: 3, roomData: 'bad', memberData: { pick: { id: 1 } } });
    const [b, c] = [await joinRoom({ ...checks, memberData: { pick: { id: 2 } } }), await joinRoom({ memberData: {} })];
    expect(b.room.match.settings).toEqual({ room: null, players: [{ pick: { id: 1 } }, { pick: { id: 2 } }, null] });
    expect([b.room.roomData, dataOf(b)[2], dataOf(c)[2], a.room.roomData]).toEqual([null, null, {}, 'bad']);
    expect(() => b.call('setMemberData', { pick: {} })).toThrow('does not pass');
    expect(() => c.call('setMemberData', 'x'.repeat(600))).toThrow('memberData may take 512 bytes');
    await expect(joinRoom({ memberData: { at: new Map() } })).rejects.toThrow('memberData.at is an instance of Map');
  });

  test('may be set from a change listener', async () => {
    const a = await hostRoom({ players: 3 });
    a.room.on('change', ({ members }) => {
      a.room.setMemberData({ seen: members.length });
      a.room.setRoomData({ seen: members.length });
    });
    const b = await joinRoom();
    await pass(500);
    expect([dataOf(b)[0], b.room.roomData]).toEqual([{ seen: 2 }, { seen: 2 }]);
  });

  test('at every limit, the fullest room still starts', { timeout: 30_000 }, async () => {
    const most = { greeting: '\uffff'.repeat(200), memberData: 'x'.repeat(508) };
    const a = await hostRoom({ players: 8, roomData: 'x'.repeat(2044), ...most });
    const crowd = Array.from({ length: 71 }, (_, i) =>
      new Page().run(() => join('ARENA', { server, spectate: i > 6, ...most })),
    );
    const rooms = await settle(Promise.all(crowd));
    await pass(500);
    for (const room of rooms) expect([room.members.length, room.match.settings]).toEqual([72, a.room.match.settings]);
    expect(a.room.match.settings.players).toEqual(Array(8).fill(most.memberData));
  });
});

describe('messages', () => {
  test('reach everybody once and in one order, through a change of host', async () => {
    const [a, b, c] = [await hostRoom({ players: 3 }), await joinRoom(), await joinRoom()];
    const watcher = await joinRoom({ spectate: true });
    for (let i = 0; i < 4; i++) for (const { call } of [a, b, watcher]) expect(call('send', { i })).toBe(true);
    expect(a.heard).toEqual([]);
    await pass(1000);
    expect(a.heard).toHaveLength(12);
    b.call('send', 'as the host goes');
    await pass(10);
    a.page.crash();
    for (const text of ['one', 'two']) c.call('send', text);
    await pass(20_000);
    for (const { heard } of [b, c, watcher]) {
      const from = ({ room }) => heard.filter(([id]) => id === room.id).map(([, data]) => data.i ?? data);
      expect(heard.slice(0, 12)).toEqual(a.heard.slice(0, 12));
      expect([from(b), from(c)]).toEqual([
        [0, 1, 2, 3, 'as the host goes'],
        ['one', 'two'],
      ]);
    }
  });

  test('are limited in size and rate, and a changed client can neither flood nor speak for another', async () => {
    const [a, b] = [await hostRoom(), await joinRoom()];
    expect(() => b.call('send', 'x'.repeat(1100))).toThrow('message may take 1024 bytes');
    expect(Array.from({ length: 7 }, (_, i) => b.call('send', i))).toEqual([
      true,
      true,
      true,
      true,
      true,
      false,
      false,
    ]);
    await pass(3000);
    expect(a.heard.splice(0).map(([, data]) => data)).toEqual([0, 1, 2, 3, 4]);
    const say = (serial, data) =>
      b.page.run(() =>
        b.room.transport.sendRoomMessage(a.room.id, encodeRoomMessage({ kind: 'chat', from: a.room.id, serial, data })),
      );
    say(10, 'x'.repeat(2000));
    for (let serial = 11; serial < 200; serial++) say(serial, 'spam');
    await pass(100);
    expect(a.heard).toEqual(Array(10).fill([b.room.id, 'spam']));
  });
});
