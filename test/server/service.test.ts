// What must hold alike for one server on memory, and for clients that are on two servers which share a Redis.
import { describe, expect, test } from 'vitest';
import { client, dial, member, mount, PATIENT, pause, startRedis } from './support.ts';

const setUps = {
  async 'one server'(context, options = {}) {
    const server = await mount(context, options);
    return [server, server];
  },
  async 'two servers on Redis'(context, options = {}) {
    const { url: redis } = await startRedis(context);
    return [await mount(context, { redis, ...options }), await mount(context, { redis, ...options })];
  },
};

const bytes = (size: number) => new Uint8Array(size).fill(7);

describe.each(Object.entries(setUps))('%s', (_, setUp) => {
  test('passes signals on in order, under the true sender; holds them briefly for a latecomer', async (context) => {
    const [one, two] = await setUp(context);
    const a = await client(one.url, 'a');
    a.send({ type: 'OFFER', dst: 'nobody', payload: {} });
    a.send({ type: 'CANDIDATE', dst: 'nobody', payload: {} });
    a.send({ type: 'LEAVE', dst: 'another' });
    for (let n = 0; n < 20; n++) a.send({ type: 'CANDIDATE', src: 'forged', dst: 'b', payload: n, extra: 1 });
    await pause(50);
    const b = await client(two.url, 'b');
    for (let n = 0; n < 20; n++) expect(await b.next()).toEqual({ type: 'CANDIDATE', src: 'a', dst: 'b', payload: n });
    expect(await a.next()).toEqual({ type: 'EXPIRE', src: 'nobody', dst: 'a' });
    await pause(300);
    expect(a.messages).toEqual([]);
  });

  test("an id is one client's: its token takes it over, another is refused, and closing frees it", async (context) => {
    const [one, two] = await setUp(context);
    const old = await client(one.url, 'a');
    expect(await dial(two.url, { id: 'a', token: 'other' }).next()).toMatchObject({ type: 'ID-TAKEN' });
    const again = await client(two.url, 'a');
    await old.closed;
    (await client(one.url, 'b')).send({ type: 'OFFER', dst: 'a' });
    expect(await again.next()).toMatchObject({ src: 'b' });
    expect(await dial(one.url, { id: 'a', token: 'other' }).next()).toMatchObject({ type: 'ID-TAKEN' });
    again.socket.close();
    await expect.poll(() => dial(one.url, { id: 'a', token: 'other' }).next(), PATIENT).toEqual({ type: 'OPEN' });
  });

  test('of many who claim one id at once, one gets it', async (context) => {
    const servers = await setUp(context);
    const claims = Array.from({ length: 20 }, (_, n) =>
      dial(servers[n % 2].url, { id: 'host', token: `t${n}` }).next(),
    );
    expect((await Promise.all(claims)).filter(({ type }) => type === 'OPEN')).toHaveLength(1);
  });

  test('relays within a room alone', async (context) => {
    const [one, two] = await setUp(context);
    const [a, b] = [await member(one.url, 'a'), await member(two.url, 'b')];
    const [stranger, roomless] = [await member(two.url, 'c', 'OTHER'), await client(two.url, 'd')];
    for (const [to, payload] of [
      ['c', 'refused'],
      ['d', 'refused'],
      ['nobody', 'absent'],
    ]) {
      a.relay(to, bytes(1));
      expect(await a.next()).toEqual({ type: 'RELAY-FAILED', src: to, payload });
    }
    roomless.relay('a', bytes(1));
    a.relay('b', bytes(16_000));
    await expect
      .poll(() => b.frames, PATIENT)
      .toEqual([{ peer: 'a', isDroppable: false, payload: Buffer.from(bytes(16_000)) }]);
    expect([a.frames, stranger.frames, roomless.frames]).toEqual([[], [], []]);
  });

  test('refuses a pair beyond its cap, until another ends', async (context) => {
    const [one, two] = await setUp(context, { maxRelayPairs: 1 });
    const [a, b, c] = [await member(one.url, 'a'), await member(two.url, 'b'), await member(two.url, 'c')];
    a.relay('b', bytes(1), true);
    a.relay('c', bytes(1));
    expect(await a.next()).toMatchObject({ src: 'c', payload: 'refused' });
    expect(two.lines).toEqual([expect.stringContaining('the relay is full at 1 pairs')]);
    b.socket.close();
    await expect.poll(() => two.metric('relay_pairs'), PATIENT).toBe(0);
    a.relay('c', bytes(1));
    await expect.poll(() => c.frames, PATIENT).toHaveLength(1);
  });

  test('drops the inputs for a page that has stalled, and keeps what must arrive', async (context) => {
    const [one, two] = await setUp(context);
    const [a, b] = [await member(one.url, 'a'), await member(two.url, 'b')];
    b.socket.pause();
    for (let n = 0; n < 100; n++) await pause(20).then(() => a.relay('b', Uint8Array.of(n), n < 99));
    await pause(50);
    b.socket.resume();
    await expect.poll(() => b.frames.at(-1)?.payload[0], PATIENT).toBe(99);
    // 750 ms of them at most, since no round trip is known yet.
    expect(b.frames.length).toBeLessThan(42);
    await pause(100);
    a.relay('b', Uint8Array.of(100), true);
    await expect.poll(() => b.frames.at(-1).payload[0], PATIENT).toBe(100);
  });

  test('matches each of many pages exactly once', async (context) => {
    const servers = await setUp(context);
    const pages = await Promise.all(Array.from({ length: 61 }, (_, n) => member(servers[n % 2].url, `p${n}`)));
    for (const page of pages)
      page.send({ type: 'QUEUE', payload: { game: 'g', queue: '', size: 3, slots: 1, waitedMs: 0 } });
    const assignments = () => pages.flatMap(({ messages }) => messages.map(({ payload }) => payload));
    await expect.poll(assignments, PATIENT).toHaveLength(60);
    await pause(200);
    const parts = new Map();
    for (const { code, isHost } of assignments()) parts.set(code, [...(parts.get(code) ?? []), isHost].sort());
    expect([...parts.values()]).toEqual(Array(20).fill([false, false, true]));
    expect(Math.max(...pages.map(({ messages }) => messages.length))).toBe(1);
  });

  test('lists a room while its host is there, and lets nobody else list it', async (context) => {
    const [one, two] = await setUp(context);
    const advert = { label: '<é>', size: 2, freeSlots: 1, isPlaying: false };
    const list = async () => (await fetch(`${two.url}rooms.json?game=a+b`)).json();
    const [host, guest] = [await member(one.url, 'tickback-room-ROOM'), await member(one.url, 'guest')];
    for (const label of ['first', '<é>']) host.send({ type: 'LIST', payload: { game: 'a b', ...advert, label } });
    guest.send({ type: 'LIST', payload: { game: 'a b', ...advert, label: 'forged' } });
    await guest.closed;
    await expect.poll(list, PATIENT).toEqual([{ code: 'ROOM', ...advert }]);
    host.socket.close();
    await expect.poll(list, PATIENT).toEqual([]);
  });
});
