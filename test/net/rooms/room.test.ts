import fc from 'fast-check';
import { host, join, RoomError } from 'tickback/peerjs';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { decodeRoomMessage, encodeRoomMessage } from '../../../net/rooms/room-messages.ts';
import { FakePeer, installFakeWeb, Page, pass, rtc, server, settle, web, withoutWebRtc } from '../support/fake-web.ts';

vi.mock('peerjs', () => ({ Peer: FakePeer }));
beforeEach(installFakeWeb);

const CODE = 'ARENA';

async function enter(page: Page, how: () => ReturnType<typeof host>, plays = true) {
  const room = await settle(page.run(how));
  const rematches = [];
  room.on('rematch', (match) => rematches.push(match));
  // A session's first packet of inputs.
  if (plays)
    room.ready.then(
      ({ transport }) => page.run(() => transport.send(room.id, Uint8Array.of(1), 'unreliable')),
      () => {},
    );
  await pass(300);
  const call = (method: 'start' | 'rematch' | 'leave') => page.run(() => room[method]());
  return { room, page, rematches, call };
}
const hostRoom = (options = {}, page = new Page()) => enter(page, () => host({ server, code: CODE, ...options }));
const joinRoom = (options = {}, page = new Page(), code = CODE) =>
  enter(page, () => join(code, { server, ...options }));
const slotsOf = ({ room }) => room.members.find(({ id }) => id === room.id).slots;

describe('starting', () => {
  test('a full room starts, with one roster and seed, and each page has its own key', async () => {
    const a = await hostRoom({ code: undefined, greeting: '<b>one</b>' });
    expect(a.room.code).toMatch(/^[A-HJ-NP-Z2-9]{6}$/);
    expect(a.room.match).toBeUndefined();
    const b = await joinRoom({ greeting: 'two' }, new Page(), ` #${a.room.code.toLowerCase()}\n`);
    const [first, second] = await settle(Promise.all([a.room.ready, b.room.ready]));
    expect(first.players).toEqual([a.room.id, b.room.id]);
    expect(second).toMatchObject({ players: first.players, seed: first.seed, transport: { id: b.room.id } });
    expect([first.join, second.join]).toEqual([undefined, undefined]);
    expect(first.rejoinKey).not.toBe(second.rejoinKey);
    expect(b.room.members.map(({ greeting }) => greeting)).toEqual(['<b>one</b>', 'two']);
    expect([a.room.isHost, b.room.isHost]).toEqual([true, false]);
  });

  test('eight players make a full mesh, with one link for each pair', async () => {
    const all = [await hostRoom({ players: 8, autoStart: false })];
    while (all.length < 8) all.push(await joinRoom());
    expect(rtc.connections).toHaveLength(8 * 7);
    expect(all[0].room.match).toBeUndefined();
    expect(() => all[1].call('start')).toThrow('only the host');
    all[0].call('start');
    await pass(100);
    for (const { room, page } of all) {
      for (const to of room.match.players)
        page.run(() => room.match.transport.send(to, Uint8Array.of(1), 'unreliable'));
    }
    await pass(20);
    for (const { room } of all) expect([...room.match.transport.receive()]).toHaveLength(7);
  });

  test('a page may hold several slots, and is refused more than are left', async () => {
    const a = await hostRoom({ players: 4, localPlayers: 2 });
    await expect(joinRoom({ localPlayers: 3 })).rejects.toMatchObject({ kind: 'room-full' });
    const b = await joinRoom({ localPlayers: 2 });
    expect(b.room.match.players).toEqual([a.room.id, a.room.id, b.room.id, b.room.id]);
  });

  test('open slots are filled during the match, once each', async () => {
    const a = await hostRoom({ players: 3 });
    a.call('start');
    expect(a.room.match.players).toEqual([a.room.id, null, null]);
    const [b, c] = [await joinRoom(), await joinRoom()];
    expect(b.room.match).toMatchObject({ seed: a.room.match.seed, join: { slots: [1], via: [a.room.id] } });
    expect(c.room.match.join).toEqual({ slots: [2], via: [a.room.id, b.room.id] });
    await expect(joinRoom()).rejects.toMatchObject({ kind: 'room-full' });
  });

  test('start may be called from a change listener, and forces a rematch only once one is asked for', async () => {
    const a = await hostRoom({ players: 4, autoStart: false });
    a.room.on('change', ({ members }) => members.length >= 2 && a.room.start());
    const [b] = [await joinRoom(), await joinRoom()];
    expect(b.room.match.players).toEqual([a.room.id, b.room.id, null, null]);
    expect(b.rematches).toEqual([]);
    a.call('rematch');
    await pass(3000);
    expect(b.rematches).toHaveLength(1);
  });

  test('a player who closes the page before the start frees the slot, and starts no match', async () => {
    const a = await hostRoom({ players: 3 });
    (await joinRoom()).page.reload();
    await pass(300);
    expect(a.room.members.map(({ present }) => present)).toEqual([true, false]);
    await joinRoom();
    expect(a.room.match).toBeUndefined();
    await pass(10_000);
    expect(slotsOf(await joinRoom())).toEqual([1]);
    expect(a.room.match).toBeDefined();
  });
});

describe('spectators', () => {
  test('64 with the longest greetings fit, before and after the start; the next is refused', async () => {
    const greeting = '\uffff'.repeat(200);
    const a = await hostRoom({ players: 8, greeting });
    const early = await joinRoom({ spectate: true, greeting });
    expect(early.room.match).toBeUndefined();
    for (let n = 0; n < 7; n++) await joinRoom({ greeting });
    const crowd = Array.from({ length: 63 }, () =>
      new Page().run(() => join(CODE, { server, spectate: true, greeting })),
    );
    for (const room of [early.room, ...(await settle(Promise.all(crowd)))]) {
      expect(room.isSpectator).toBe(true);
      expect(room.match).toMatchObject({ seed: a.room.match.seed, via: a.room.match.players });
    }
    await expect(joinRoom({ spectate: true })).rejects.toThrow('no more spectators');
  });

  test("they are never told the players' tickets or keys", async () => {
    const a = await hostRoom({ players: 1 });
    const watcher = await joinRoom({ spectate: true });
    const { ticket } = JSON.parse([...a.page.storage.values()][0]);
    expect(ticket).toHaveLength(20);
    expect([...watcher.page.storage.values()].join()).not.toMatch(new RegExp(`${ticket}|${a.room.match.rejoinKey}`));
  });

  test('a room without them has its sessions refuse them too', async () => {
    const { room } = await hostRoom({ players: 1, spectators: 0 });
    await expect(joinRoom({ spectate: true })).rejects.toMatchObject({ kind: 'room-full' });
    expect([room.match.admit('x', 'spectator'), room.match.admit('x', 'player')]).toEqual([false, true]);
  });

  test('the host may be one, and reload', async () => {
    const a = await hostRoom({ spectate: true });
    const again = await joinRoom({ spectate: true }, a.page.reload());
    const [b, c] = [await joinRoom(), await joinRoom()];
    expect(again.room.match.players).toEqual([b.room.id, c.room.id]);
  });

  test('one that waits in a deserted room is told so', async () => {
    const a = await hostRoom();
    const watcher = await joinRoom({ spectate: true });
    a.call('leave');
    await expect(settle(watcher.room.ready)).rejects.toMatchObject({ kind: 'no-answer' });
  });
});

describe('coming back', () => {
  const cases = ['reload', 'crash'].flatMap((how) => [0, 1].map((slot) => ({ how, slot })));
  test.each(cases)('slot $slot after a $how, with its key, in a room that keeps seats', async ({ how, slot }) => {
    const pair = [await hostRoom({ keepSeatMs: Infinity }), await joinRoom()];
    const [gone, stays] = [pair[slot], pair[1 - slot]];
    const next = gone.page[how]();
    await pass(30_000);
    await expect(joinRoom()).rejects.toMatchObject({ kind: 'room-full' });
    const again = await joinRoom({}, next);
    const { seed, rejoinKey } = gone.room.match;
    expect(again.room.match).toMatchObject({ seed, join: { key: rejoinKey, via: [stays.room.id] } });
    expect(slotsOf(again)).toEqual([slot]);
    expect(stays.rematches).toEqual([]);
  });

  test('a host that reloads at once is still the host, in the lobby and in a match', async () => {
    const waiting = await joinRoom({}, (await hostRoom()).page.reload());
    const b = await joinRoom();
    const playing = await joinRoom({}, waiting.page.reload());
    await pass(10_000);
    expect([playing.room.isHost, b.room.isHost]).toEqual([true, false]);
    expect(playing.room.match.join.key).toBe(waiting.room.match.rejoinKey);
    expect(b.room.members.map(({ id }) => id)).toEqual([playing.room.id, b.room.id]);
  });

  test('when every player reloads at once the match is lost, and a new one starts', async () => {
    const old = [await hostRoom(), await joinRoom()];
    const pair = await Promise.all(
      old
        .map(({ page }) => page.reload())
        .map((page) => page.run(() => join(CODE, { server })))
        .map(settle),
    );
    const [first, second] = await settle(Promise.all(pair.map((room) => room.ready)));
    expect(first.seed).not.toBe(old[0].room.match.seed);
    expect(second).toMatchObject({ seed: first.seed, players: pair.map(({ id }) => id) });
    expect([first.join, second.join]).toEqual([undefined, undefined]);
  });

  test.each([
    ['host', 1],
    ['guest', 0],
  ])('when the %s reloads before the other has got the state back, a new match starts, once', async (_, first) => {
    const old = [await hostRoom(), await joinRoom()];
    const rejoin = ({ page }) => enter(page.reload(), () => join(CODE, { server }), false);
    const early = await rejoin(old[first]);
    await pass(3000);
    expect(early.rematches).toEqual([]);
    const late = await rejoin(old[1 - first]);
    await pass(10_000);
    expect(early.rematches).toHaveLength(1);
    expect(late.room.match.seed).toBe(early.rematches[0].seed);
    expect([early.room.match.join, late.room.match.join]).toEqual([undefined, undefined]);
  });

  test('players who reload in turn keep the match', async () => {
    const [a, b] = [await hostRoom(), await joinRoom()];
    const pair = [await joinRoom({}, b.page.reload()), await joinRoom({}, a.page.reload())];
    await pass(10_000);
    expect(pair.map(({ room }) => room.match.seed)).toEqual([a.room.match.seed, a.room.match.seed]);
  });

  test('it works while a vanished host still holds the code', async () => {
    const [a, b, c] = [await hostRoom({ players: 3 }), await joinRoom(), await joinRoom()];
    a.page.vanish();
    const again = await joinRoom({}, c.page.reload());
    expect(again.room.match.join).toEqual({ key: c.room.match.rejoinKey, via: [a.room.id, b.room.id] });
  });

  test('a reload before the session has begun starts the match again, once', async () => {
    const a = await hostRoom();
    const b = await enter(new Page(), () => join(CODE, { server }), false);
    const again = await joinRoom({}, b.page.reload());
    await pass(5000);
    expect(a.rematches).toMatchObject([{ seed: again.room.match.seed, players: [a.room.id, again.room.id] }]);
    expect(again.room.match.join).toBeUndefined();
  });

  test('a duplicated tab is a new member', async () => {
    const a = await hostRoom();
    const twin = await joinRoom({}, new Page(a.page.storage));
    expect(twin.room.match.players).toEqual([a.room.id, twin.room.id]);
  });

  test('after leave there is nothing to come back to', async () => {
    const a = await hostRoom();
    a.call('leave');
    await expect(a.room.ready).rejects.toMatchObject({ kind: 'cancelled' });
    await expect(joinRoom({}, a.page.reload())).rejects.toMatchObject({ kind: 'unknown-room' });
  });

  test("whoever registers a departed player's id is not heard", async () => {
    const [a, b] = [await hostRoom(), await joinRoom()];
    b.page.reload();
    await pass(50);
    const { createPeerTransport } = await import('tickback/peerjs');
    const page = new Page();
    const other = await settle(page.run(() => createPeerTransport({ server, id: b.room.id })));
    page.run(() => other.send(a.room.id, Uint8Array.of(1), 'reliable'));
    await pass(5000);
    expect([...a.room.match.transport.receive()]).toEqual([]);
  });
});

describe('a new host', () => {
  test.each(['leave', 'reload', 'crash'])('takes over after a %s, and the code still works', async (how) => {
    const [a, ...rest] = [await hostRoom({ players: 3 }), await joinRoom(), await joinRoom()];
    if (how === 'leave') a.call('leave');
    else a.page[how]();
    await pass(how === 'leave' ? 1000 : 20_000);
    expect(rest.filter(({ room }) => room.isHost)).toHaveLength(1);
    const watcher = await joinRoom({ spectate: true });
    expect(watcher.room.match.seed).toBe(a.room.match.seed);
    for (const { room } of rest) expect(room.members.at(-1).id).toBe(watcher.room.id);
  });

  test('is not needed when only the server restarts', async () => {
    const [a, b] = [await hostRoom(), await joinRoom()];
    web.stopServer();
    await pass(20_000);
    expect([a.room.isOnline, b.room.isOnline]).toEqual([false, false]);
    web.startServer();
    await pass(11_000);
    expect([a.room.isOnline, a.room.isHost, b.room.isHost]).toEqual([true, true, false]);
    expect((await joinRoom({ spectate: true })).room.match.seed).toBe(a.room.match.seed);
  });
});

describe('a rematch', () => {
  test('starts when all have asked, with a new seed, for spectators too, and with no server', async () => {
    const all = [await hostRoom(), await joinRoom(), await joinRoom({ spectate: true })];
    const { seed } = all[0].room.match;
    web.stopServer();
    all[1].call('rematch');
    await pass(3000);
    expect(all[2].room.members.map(({ wantsMatch }) => wantsMatch)).toEqual([false, true, false]);
    expect(all[0].rematches).toEqual([]);
    all[0].call('rematch');
    await pass(5000);
    expect(all[0].room.match.seed).not.toBe(seed);
    for (const { rematches } of all) expect(rematches.map((match) => match.seed)).toEqual([all[0].room.match.seed]);
  });

  test('waits for a leaver to be replaced, and the newcomer for it', async () => {
    const [a, b] = [await hostRoom(), await joinRoom()];
    b.call('leave');
    await pass(300);
    const c = await joinRoom();
    expect(c.room.match).toBeUndefined();
    a.call('rematch');
    expect((await settle(c.room.ready)).players).toEqual([a.room.id, c.room.id]);
  });

  test('in a room started by hand goes on without a player who vanished', async () => {
    const [a, b, c] = [await hostRoom({ players: 3, autoStart: false }), await joinRoom(), await joinRoom()];
    a.call('start');
    await pass(300);
    c.page.vanish();
    for (const player of [a, b]) player.call('rematch');
    await pass(16_000);
    expect(b.rematches.map(({ players }) => players)).toEqual([[a.room.id, b.room.id, null]]);
  });
});

describe('failures', () => {
  const failures = {
    'unknown-room': () => joinRoom({}, new Page(), 'OTHER'),
    'server-unreachable': () => joinRoom(web.stopServer()),
    'ice-failed': () => joinRoom(void Object.assign(rtc, { isIceWorking: false })),
    'no-answer': (a) => joinRoom({ timeoutMs: 3000 }, a.page.vanish() && new Page()),
    taken: () => hostRoom(),
    unsupported: () => joinRoom({}, withoutWebRtc()),
    cancelled: () => {
      const cancel = new AbortController();
      setTimeout(() => cancel.abort(), 25);
      return joinRoom({ signal: cancel.signal });
    },
  };
  test.each(Object.keys(failures))('%s is told apart, and leaves nothing registered', async (kind) => {
    web.startServer({ relay: false });
    const a = await hostRoom();
    const error = await failures[kind](a).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(RoomError);
    expect(error.kind).toBe(kind);
    await pass(100);
    expect([...web.registered.values()].filter((page) => page !== a.page)).toEqual([]);
  });

  test('a server that is down is found out with iceServers given too', async () => {
    web.stopServer();
    await expect(hostRoom({ iceServers: [] })).rejects.toMatchObject({ kind: 'server-unreachable' });
  });

  test.each(
    [
      [() => host(), 'server must be the URL'],
      [() => host({ server: 'localhost:9000' }), 'not "localhost:9000"'],
      [() => host({ server: [] }), 'server must be the URL'],
      [() => host({ server, players: 9 }), 'players must be a whole number from 1 to 8'],
      [() => host({ server, localPlayers: 3 }), 'localPlayers must be a whole number from 1 to 2'],
      [() => host({ server, greeting: 'x'.repeat(201) }), 'at most 200 characters'],
      [() => host({ server, code: 'a/b' }), 'letters and digits'],
      [() => host({ server, timeoutMs: 0 }), 'timeoutMs'],
      [() => join(null, { server }), 'a room code must be a string'],
      [() => join('', { server }), 'There is no room ""'],
      [() => join('a&id=b', { server }), 'There is no room'],
    ].map(([call, message]) => [message, call]),
  )('bad options are refused before anything is contacted: %s', async (message, call) => {
    await expect(call()).rejects.toThrow(message);
    expect(web.registered.size).toBe(0);
  });

  test('another version of the room protocol is named', async () => {
    await hostRoom();
    const joining = new Page().run(() => join(CODE, { server }));
    await vi.dynamicImportSettled();
    await pass(25);
    const [near] = rtc.connections;
    const send = near.send.bind(near);
    near.send = (data) => send(typeof data === 'string' ? data : data.with(1, 99));
    await expect(settle(joining)).rejects.toMatchObject({ kind: 'incompatible' });
  });

  test('a guest cannot give orders, and random notes disturb nobody', async () => {
    const [a, b] = [await hostRoom({ players: 3 }), await joinRoom()];
    const c = await joinRoom();
    const before = [a.room.members, b.room.members];
    const state = { size: 1, spectators: 0, autoStart: true, seats: [], match: null };
    const notes = [{ kind: 'state', stamp: '', state }, { kind: 'full' }, { kind: 'moved' }, { kind: 'ask' }];
    const junk = [...notes, ...fc.sample(fc.jsonValue(), 100)].map(encodeRoomMessage);
    junk.push(...fc.sample(fc.uint8Array(), 100).map((bytes) => Uint8Array.of(1, ...bytes)));
    for (const connection of rtc.connections.filter(({ provider }) => provider.page === c.page)) {
      for (const bytes of junk) connection.send(Uint8Array.of(1, ...bytes));
    }
    await pass(3000);
    expect([a.room.members, b.room.members]).toEqual(before);
  });

  test('a state that breaks its own rules is no note', () => {
    const seat = { id: 'a', ticket: 't', slots: [0], greeting: '', present: true, wantsMatch: true, playing: false };
    const decoded = (change) => {
      const state = { size: 2, spectators: 0, autoStart: true, seats: [seat], match: null, ...change };
      return decodeRoomMessage(encodeRoomMessage({ kind: 'state', stamp: 's', state }));
    };
    expect(decoded({})).toBeDefined();
    const faults = [
      { size: 0 },
      { size: 9 },
      { seats: [seat, seat] },
      { seats: [{ ...seat, slots: [2] }] },
      { seats: [{ ...seat, greeting: 1 }] },
      { seats: [null] },
      { match: { seed: 's', players: ['a'], open: [] } },
    ];
    for (const fault of faults) expect(decoded(fault)).toBeUndefined();
  });
});
