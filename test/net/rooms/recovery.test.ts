import { join } from 'tickback/peerjs';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { FakePeer, installFakeWeb, Page, pass, rtc, server, settle, web, withoutWebRtc } from '../support/fake-web.ts';
import { areTogether, gather, timeUntil } from './players.ts';

vi.mock('peerjs', () => ({ Peer: FakePeer }));
beforeEach(installFakeWeb);

const wait = (players, ms: number) => timeUntil(players, () => false, ms);
const isOneRoom = (players) =>
  players.filter(({ room }) => room.isHost).length === 1 &&
  players.every(({ room }) => room.isOnline && room.members.filter(({ present }) => present).length === players.length);

async function playing(pages: Page[]) {
  const players = await gather(pages);
  expect(await timeUntil(players, () => areTogether(players))).toBeLessThan(8000);
  await pass(1000);
  return players;
}

async function expectOpenToNewcomers(players) {
  const watcher = await settle(new Page().run(() => join('ARENA', { server, spectate: true })));
  expect(watcher.match.seed).toBe(players[0].session.seed);
}

test('with no path at all, four players are playing within 8 seconds of the last join, and the room says how', async () => {
  rtc.isIceWorking = false;
  const players = await playing([1, 2, 3, 4].map(() => new Page()));
  const [{ room, session }] = players;
  const paths = () => room.members.map(({ id }) => room.pathTo(id));
  expect(paths()).toEqual([undefined, 'relay', 'relay', 'relay']);
  expect(session.stats().peers.map(({ path }) => path)).toEqual(['relay', 'relay', 'relay']);

  let told: unknown;
  room.on('change', () => {
    told = paths();
  });
  const { waits } = session.stats();
  rtc.isIceWorking = true;
  await wait(players, 20_000);
  expect(told).toEqual([undefined, 'direct', 'direct', 'direct']);
  expect(session.stats().waits).toBe(waits);
});

describe.each([
  ['direct links', {}, () => new Page()],
  ['direct links, on a plain PeerServer', { plain: true }, () => new Page()],
  ['relayed links', {}, withoutWebRtc],
])('on %s, players are together again within 15 seconds', (_, serverOptions, newPage) => {
  // After 12 seconds the others have dropped it, and after 40 the server has freed its ids.
  const cases = [
    ...[[1], [0], [0, 1]].map((who) => ({ who, seconds: 0 })),
    { who: [0, 1, 2], seconds: 12 },
    ...[[1], [0]].map((who) => ({ who, seconds: 40 })),
  ];
  test.each(cases)('when $who come back with a new address after $seconds seconds', async ({ who, seconds }) => {
    web.startServer(serverOptions);
    const players = await playing([newPage(), newPage(), newPage()]);
    const movers = who.map((slot) => players[slot].page);
    for (const page of movers) Object.assign(page, { hasNetwork: false }).move();
    await wait(players, seconds * 1000);
    for (const page of movers) page.hasNetwork = true;
    await wait(players, 2000);
    expect(2000 + (await timeUntil(players, () => areTogether(players) && isOneRoom(players)))).toBeLessThan(15_000);
    await wait(players, 3000);
    expect([areTogether(players), isOneRoom(players)]).toEqual([true, true]);
    await expectOpenToNewcomers(players);
  });
});

test('a host that moves while it waits alone can be joined again', async () => {
  const [{ page, room }] = await gather([new Page()], { players: 2 });
  page.move();
  await pass(9000);
  expect((await settle(new Page().run(() => join('ARENA', { server })))).members[0].id).toBe(room.id);
});

test('a relayed match outlives a restart of its server, and nobody is dropped', async () => {
  const players = await playing([withoutWebRtc(), withoutWebRtc()]);
  web.stopServer();
  await wait(players, 1500);
  web.startServer();
  await wait(players, 10_000);
  expect([areTogether(players), isOneRoom(players), players[0].room.isHost]).toEqual([true, true, true]);
  expect(players.map(({ drops }) => drops)).toEqual([0, 0]);
});

test.each([0, 1])('after a long loss of the server, there is one host if page %d is back first', async (first) => {
  const players = await playing([withoutWebRtc(), withoutWebRtc()]);
  const last = players[1 - first].page;
  last.hasNetwork = false;
  web.stopServer();
  await wait(players, 30_000);
  web.startServer();
  await wait(players, 15_000);
  last.hasNetwork = true;
  expect(await timeUntil(players, () => areTogether(players) && isOneRoom(players))).toBeLessThan(15_000);
  expect(players[first].room.isHost).toBe(true);
});

test('a player who reloads gets the slot back through the relay', async () => {
  const [a, b] = await playing([withoutWebRtc(), withoutWebRtc()]);
  const page = Object.assign(a.page.reload(), { hasWebRtc: false });
  const again = await settle(page.run(() => join('ARENA', { server })));
  expect(again.match.join).toEqual({ key: a.room.match.rejoinKey, via: [b.room.id] });
});

test('with no WebRTC, a wrong code is still known within 3 seconds', async () => {
  const before = performance.now();
  await expect(settle(withoutWebRtc().run(() => join('OTHER', { server })))).rejects.toMatchObject({
    kind: 'unknown-room',
  });
  expect(performance.now() - before).toBeLessThan(3000);
});
