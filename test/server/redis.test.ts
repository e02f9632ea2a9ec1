import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect, createServer as createProxy } from 'node:net';
import { pipeline } from 'node:stream';
import { mountServer } from 'tickback/server';
import { expect, test } from 'vitest';
import { client, dial, freePort, member, mount, PATIENT, pause, startRedis } from './support.ts';

/** The same Redis, behind a proxy that makes each connection wait. Its server is then the last to come back. */
async function slowToConnect(context, url: string) {
  const proxy = createProxy(async (near) => {
    near.on('error', () => {});
    await pause(400);
    const far = connect(Number(new URL(url).port), '127.0.0.1');
    pipeline(near, far, near, () => near.destroy());
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  context.onTestFinished(() => void proxy.close());
  return `redis://127.0.0.1:${proxy.address().port}`;
}

test('after Redis restarts empty, ids, listings and tickets are put back before anybody can take them', async (context) => {
  const redis = await startRedis(context);
  const slowRedis = await slowToConnect(context, redis.url);
  const [one, two] = [await mount(context, { redis: slowRedis }), await mount(context, { redis: redis.url })];
  const ticket = { type: 'QUEUE', payload: { game: 'g', queue: '', size: 2, slots: 1, waitedMs: 0 } };
  const [host, waiting] = [await member(one.url, 'tickback-room-ROOM'), await member(one.url, 'waiting')];
  host.send({ type: 'LIST', payload: { game: 'g', label: '', size: 2, freeSlots: 1, isPlaying: false } });
  waiting.send(ticket);

  const restarted = redis.restart(300);
  await expect.poll(() => two.lines, PATIENT).toEqual([expect.stringMatching(/^lost Redis at 127.0.0.1:\d+/)]);
  const usurper = dial(two.url, { id: 'tickback-room-ROOM', token: 'other' });
  expect((await fetch(`${two.url}peerjs/health`)).status).toBe(200);
  await restarted;
  expect(await usurper.next()).toMatchObject({ type: 'ID-TAKEN' });
  const guest = await member(two.url, 'guest');
  guest.relay('tickback-room-ROOM', Uint8Array.of(1));
  guest.send(ticket);
  await expect.poll(() => host.frames, PATIENT).toHaveLength(1);
  expect((await waiting.next()).payload.code).toBe((await guest.next()).payload.code);
  expect(await (await fetch(`${two.url}rooms.json?game=g`)).json()).toMatchObject([{ code: 'ROOM' }]);
  expect(two.lines).toEqual([expect.any(String), expect.stringMatching(/is back$/)]);
});

test('while Redis hangs, a server goes on for its own clients, and tells newcomers', async (context) => {
  const redis = await startRedis(context);
  const server = await mount(context, { redis: redis.url });
  const [a] = [await member(server.url, 'a'), await member(server.url, 'b')];
  redis.running.child.kill('SIGSTOP');
  context.onTestFinished(() => void redis.running.child.kill('SIGCONT'));
  expect(await dial(server.url, { id: 'c' }).next()).toMatchObject({ type: 'ERROR', payload: { status: 503 } });
  expect(await server.metric('store_up')).toBe(0);
  (await member(server.url, 'b')).relay('a', Uint8Array.of(1));
  await expect.poll(() => a.frames, PATIENT).toHaveLength(1);
  redis.running.child.kill('SIGCONT');
  await client(server.url, 'd');
});

test('a draining server keeps its ids for their pages, on any other server', async (context) => {
  const { url: redis } = await startRedis(context);
  const [one, two] = [await mount(context, { redis }), await mount(context, { redis })];
  const [a, b] = [await member(one.url, 'a'), await member(one.url, 'b')];
  a.relay('b', Uint8Array.of(1));
  await one.drain();
  expect([await a.closed, await b.closed]).toEqual([1012, 1012]);
  expect(await dial(two.url, { id: 'a', token: 'other' }).next()).toMatchObject({ type: 'ID-TAKEN' });
  await member(two.url, 'a');
});

test("two of one Redis's databases are two services", async (context) => {
  const { url } = await startRedis(context);
  const [one, two] = [await mount(context, { redis: `${url}/1` }), await mount(context, { redis: `${url}/2` })];
  const [a] = [await client(one.url, 'a'), await client(two.url, 'b')];
  a.send({ type: 'OFFER', dst: 'b' });
  expect(await a.next()).toMatchObject({ type: 'EXPIRE' });
});

test('a Redis that will not do is named at once, and its password is not', async (context) => {
  const { url } = await startRedis(context, ...'--requirepass right --user plain on >pw ~* &* +@all -eval'.split(' '));
  const failure = (redis: string) => mountServer(createServer(), { redis }).catch(({ message }) => message);
  expect(await failure(url.replace('//', '//:secret@'))).toMatch(
    /^can't use Redis at 127.0.0.1:\d+ \(WRONGPASS(?!.*secret)/,
  );
  expect(await failure(url.replace('//', '//plain:pw@'))).toContain('must allow scripts');
  expect(await failure(`redis://127.0.0.1:${await freePort()}`)).toContain('ECONNREFUSED');
  expect(await failure('127.0.0.1:6379')).toContain('such as redis://');
});
