import { defineGame } from 'tickback';
import { host, join, listRooms, quickMatch } from 'tickback/peerjs';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { tagGame as game } from '../../support/tag-game.ts';
import { FakePeer, installFakeWeb, Page, pass, rtc, server, settle, web } from '../support/fake-web.ts';

vi.mock('peerjs', () => ({ Peer: FakePeer }));
beforeEach(installFakeWeb);

async function seek(options = {}) {
  const seeker = { page: new Page(), room: undefined, error: undefined };
  seeker.page
    .run(() => quickMatch({ server, game, ...options }))
    .then(
      (room) => Object.assign(seeker, { room }),
      (error) => Object.assign(seeker, { error }),
    );
  await pass(30);
  return seeker;
}

async function wait(ms: number) {
  for (let waited = 0; waited < ms; waited += 500) await vi.dynamicImportSettled().then(() => pass(500));
}

const sizeOfMatch = (...seekers) => new Set(seekers.flatMap(({ room }) => room.match.players)).size;

describe('quickMatch', () => {
  test('gives strangers one room whose match has begun, and leaves no ticket behind', async () => {
    const seekers = [await seek({ players: 3, greeting: 'one' }), await seek({ players: 3, localPlayers: 2 })];
    await wait(1000);
    const [first, second] = seekers.map(({ room }) => room);
    expect(second.match).toMatchObject({ seed: first.match.seed, players: [first.id, second.id, second.id] });
    expect(second.members[0].greeting).toBe('one');
    expect(await first.ready).toBe(first.match);
    expect(web.registered.size).toBe(3);
  });

  test('keeps apart those who differ in game, build, size or queue', async () => {
    const rebuilt = defineGame({ ...game, input: { buttons: ['other'] } });
    const wishes = [{}, { game: 'other' }, { game: rebuilt }, { players: 3 }, { queue: 'ranked' }];
    const seekers = [];
    for (const wish of wishes) seekers.push(await seek(wish));
    await wait(60_000);
    expect(seekers.filter(({ room, error }) => room || error)).toEqual([]);
    const partner = await seek({ queue: 'ranked' });
    await wait(1000);
    expect(partner.room.code).toBe(seekers[4].room.code);
  });

  test('prefers a near rating, and widens with time', async () => {
    const [low, high, near] = [
      await seek({ rating: 1000 }),
      await seek({ rating: 1700 }),
      await seek({ rating: 1050 }),
    ];
    await wait(1000);
    expect([near.room.code, high.room]).toEqual([low.room.code, undefined]);
    // 700 is 100 doubled 2.8 times, which takes 14 seconds.
    const far = await seek({ rating: 1000 });
    await wait(12_000);
    expect(far.room).toBeUndefined();
    await wait(4000);
    expect(far.room.code).toBe(high.room.code);
  });

  test.each([0, 1, 2])(
    'page %d of three vanishes, which costs the others seconds and not their place',
    async (gone) => {
      const first = [await seek({ players: 3 }), await seek({ players: 3 })];
      if (gone < 2) first[gone].page.vanish();
      first.push(await seek({ players: 3 }));
      if (gone === 2) first[gone].page.vanish();
      const innocent = first.toSpliced(gone, 1);
      await wait(7000);
      // Of these two, only one can have the third slot.
      const later = await Promise.all([seek({ players: 3 }), seek({ players: 3 })]);
      await wait(1000);
      expect(sizeOfMatch(...innocent)).toBe(3);
      expect(later.filter(({ room }) => room)).toHaveLength(1);
    },
  );

  test('a page whose partner vanished keeps its waiting time, and with it its wider range', async () => {
    const patient = await seek({ rating: 1000 });
    await wait(20_000);
    (await seek({ rating: 1000 })).page.vanish();
    await wait(1000);
    const far = await seek({ rating: 3000 });
    await wait(7000);
    expect(far.room.code).toBe(patient.room.code);
  });

  test.each([0, 100])('can be cancelled %d ms after a partner came, and leaves nothing registered', async (ms) => {
    rtc.isIceWorking = false;
    const cancel = new AbortController();
    const [a, b] = [await seek({ signal: cancel.signal }), await seek()];
    await pass(ms);
    a.page.run(() => cancel.abort());
    await wait(8000);
    expect([a.error.kind, b.error]).toEqual(['cancelled', undefined]);
    expect([...web.registered.values()]).toEqual([b.page]);
  });

  test('gives up after timeoutMs, if there is one', async () => {
    const seeker = await seek({ timeoutMs: 3000 });
    await wait(3500);
    expect([seeker.error.kind, web.registered.size]).toEqual(['no-answer', 0]);
  });

  test('goes on through a restart of the server, and through the relay', async () => {
    rtc.isIceWorking = false;
    const a = await seek();
    web.stopServer();
    await wait(5000);
    web.startServer();
    const b = await seek();
    await wait(8000);
    expect(sizeOfMatch(a, b)).toBe(2);
  });

  test('a page that can reach nobody is told so in the end', async () => {
    web.startServer({ relay: false });
    rtc.isIceWorking = false;
    const seekers = [await seek(), await seek()];
    await wait(60_000);
    expect(seekers.map(({ error }) => error?.kind)).toContain('ice-failed');
  });

  test.each([
    [{ game: undefined }, 'what defineGame returns'],
    [{ game: { id: 'tag@1' } }, 'what defineGame returns'],
    [{ players: 9 }, 'players must be a whole number from 1 to 8'],
    [{ localPlayers: 3 }, 'localPlayers'],
    [{ rating: '1500' }, 'rating must be a number'],
    [{ rating: Number.NaN }, 'rating must be a number'],
    [{ queue: 'x'.repeat(61) }, 'up to 60 characters'],
    [{ spectate: true }, 'is for players'],
    [{ server: undefined }, 'server must be the URL'],
  ])('refuses %o before it contacts anybody', async (options, message) => {
    expect((await seek(options)).error.message).toContain(message);
    expect(web.registered.size).toBe(0);
  });
});

describe('the list of rooms', () => {
  const label = '<b>日本語</b> "quoted"';
  const list = (options = {}) => settle(new Page().run(() => listRooms({ server, game, ...options })));
  async function enter(how, page = new Page()) {
    const room = await settle(page.run(how));
    await pass(300);
    return { room, page };
  }

  test('has only the listed rooms of one game, the open ones first, and follows them', async () => {
    await enter(() => host({ server }));
    await enter(() => host({ server, listing: { game: 'other' } }));
    await enter(() => host({ server, code: 'A', listing: { game } }));
    const b = await enter(() => host({ server, code: 'B', players: 4, listing: { game, label } }));
    await enter(() => join('A', { server }));
    const full = { code: 'A', label: '', size: 2, freeSlots: 0, isPlaying: true };
    expect(await list()).toEqual([{ code: 'B', label, size: 4, freeSlots: 3, isPlaying: false }, full]);
    b.page.run(() => b.room.leave());
    await pass(100);
    expect(await list()).toEqual([full]);
  });

  test('keeps a room through a change of host and a restart of the server, and drops one whose host vanished', async () => {
    const a = await enter(() => host({ server, code: 'A', players: 3, listing: { game, label } }));
    const b = await enter(() => join('A', { server }));
    a.page.run(() => a.room.leave());
    await pass(1000);
    web.startServer();
    await pass(2000);
    expect(await list()).toEqual([{ code: 'A', label, size: 3, freeSlots: 2, isPlaying: false }]);
    b.page.vanish();
    await pass(23_000);
    expect(await list()).toEqual([]);
  });

  test('a long label is refused', async () => {
    await expect(host({ server, listing: { game, label: 'x'.repeat(61) } })).rejects.toThrow('at most 60 characters');
  });
});

test('a plain PeerServer is said to have no matchmaking', async () => {
  web.startServer({ plain: true });
  const seeker = await seek();
  await wait(500);
  expect(seeker.error.kind).toBe('unsupported');
  await expect(settle(new Page().run(() => host({ server, listing: { game } })))).rejects.toThrow(
    'no quick match or list',
  );
});
