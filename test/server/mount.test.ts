import { once } from 'node:events';
import { createServer } from 'node:http';
import { host, join, listRooms, quickMatch } from 'tickback/peerjs';
import { mountServer } from 'tickback/server';
import { describe, expect, test } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { client, dial, member, mount, PATIENT, pause } from './support.ts';

const text = async (url: string) => (await fetch(url)).text();

test("it shares a server with the user's routes and sockets, and gives its paths back", async (context) => {
  const server = createServer((_, response) => response.end('theirs'));
  const { url, close } = await mount(context, { path: 'signal' }, server);
  new WebSocketServer({ server, path: '/chat' }).on('connection', (socket) => socket.send('hello'));
  const chat = new WebSocket(`${url.replace('http', 'ws')}chat`);
  expect(`${(await once(chat, 'message'))[0]}`).toBe('hello');
  const a = await client(`${url}signal/`, 'a');
  expect(
    await Promise.all(['', 'ice.json', 'signal/', 'signal/peerjs/health'].map((path) => text(url + path))),
  ).toEqual(['theirs', 'theirs', 'theirs', 'ok\n']);
  await close();
  await a.closed;
  expect([await text(`${url}signal/ice.json`), chat.readyState]).toEqual(['theirs', WebSocket.OPEN]);
  chat.terminate();
});

test('a socket on a path that nobody serves is closed', async (context) => {
  const { url } = await mount(context);
  await expect(client(`${url}other/`, 'a')).rejects.toThrow('hang up');
});

test.each([
  [{ admitt: () => true }, 'no option "admitt"'],
  [{ admit: 'secret' }, '`admit` must be a function'],
  [{ origin: 'https://example.org' }, '`origin` must be an array of strings'],
  [{ origin: ['example.org'] }, 'address of a site'],
  [{ maxClients: Number.NaN }, '`maxClients` must be a whole number'],
  [{ trustProxy: ['nginx'] }, '`trustProxy` takes addresses'],
  [{ turn: ['turn:x'] }, 'add `turnSecret`'],
])('mountServer refuses %o', async (options, message) => {
  await expect(mountServer(createServer(), options)).rejects.toThrow(message);
});

test('an app in place of a server is named', async () => {
  await expect(mountServer(Object.assign(() => {}, { on() {}, listen() {} }))).rejects.toThrow('app.listen returns');
});

describe('the admit hook', () => {
  const turn = { turn: ['turn:127.0.0.1'], turnSecret: 'hush' };

  test('guards sockets, TURN passwords and the list, and is told who asks', async (context) => {
    const asked = [];
    const admit = async ({ token, address, request }) =>
      asked.push([token, address, request.method]) && token === 'a&b é';
    const { url: server } = await mount(context, { ...turn, admit });
    const refused = { kind: 'server-unreachable', status: 401 };
    for (const token of [undefined, 'wrong']) {
      await expect(host({ server, token })).rejects.toMatchObject(refused);
      for (const call of [listRooms, quickMatch])
        await expect(call({ server, token, game: 'g' })).rejects.toMatchObject(refused);
      const answer = await fetch(`${server}ice.json?auth=${token ?? ''}`);
      expect([answer.status, await answer.text()]).toEqual([
        401,
        token ? 'the token was refused' : 'a token is needed',
      ]);
    }
    expect(await text(`${server}ice.json?auth=${encodeURIComponent('a&b é')}`)).toContain('credential');
    const room = await host({ server, token: async () => 'a&b é' });
    await expect(join(room.code, { server })).rejects.toThrow('did not let this page in (a token is needed)');
    room.leave();
    expect(asked).toContainEqual(['a&b é', '127.0.0.1', 'GET']);
  });

  test('lets nothing that a page sent early through, until it says yes', async (context) => {
    const { url } = await mount(context, { admit: ({ token }) => pause(token ? 100 : 0).then(() => token !== 'no') });
    const b = await member(url, 'b');
    for (const auth of ['no', 'yes']) {
      const early = dial(url, { id: auth, auth, room: 'ROOM' });
      await once(early.socket, 'open');
      early.relay('b', Uint8Array.of(1));
      early.send({ type: 'OFFER', dst: 'b' });
      await early.next();
    }
    expect([await b.next(), b.frames]).toMatchObject([{ src: 'yes' }, [{ peer: 'yes' }]]);
  });

  test.for([
    ['throws', () => JSON.parse('secret\nforged line'), 503],
    ['gives something other than true', () => ({ ok: false }), 401],
  ])('refuses when it %s, and the log says so', async ([, admit, status], context) => {
    const { url, lines } = await mount(context, { admit });
    const { payload } = await dial(url, { id: 'a' }).next();
    expect(payload).toEqual({ status, msg: expect.not.stringContaining('secret') });
    expect(lines[0]).toMatch(/^the admit hook [^\n]*$/);
  });
});

test('metrics are served only if asked for, in the format of Prometheus', async (context) => {
  const quiet = await mount(
    context,
    { metrics: false },
    createServer((_, response) => response.end('theirs')),
  );
  expect(await text(`${quiet.url}metrics`)).toBe('theirs');
  const { url, metric } = await mount(context);
  const [a, b] = [await member(url, 'a'), await member(url, 'tickback-room-ROOM')];
  a.relay('tickback-room-ROOM', new Uint8Array(10));
  await expect.poll(() => b.frames, PATIENT).toHaveLength(1);
  const names = ['clients', 'rooms', 'relay_pairs', 'relay_frames_total', 'relay_bytes_total', 'connections_total'];
  expect(await Promise.all(names.map(metric))).toEqual([2, 1, 1, 1, 13, 2]);
  expect(await text(`${url}metrics`)).toMatch(/^# TYPE tickback_clients gauge$/m);
});

test('a drain refuses newcomers, sends the idle away, and waits for a relayed room', async (context) => {
  const { url, drain, lines } = await mount(context, { drainSeconds: 100 });
  const [a, b, idle] = [await member(url, 'a'), await member(url, 'b'), await member(url, 'c', 'OTHER')];
  a.relay('b', Uint8Array.of(1), true);
  await expect.poll(() => b.frames, PATIENT).toHaveLength(1);
  const drained = drain();
  expect(await idle.closed).toBe(1012);
  await expect(client(url, 'late')).rejects.toThrow('503');
  expect((await fetch(`${url}peerjs/health`)).status).toBe(503);
  a.relay('b', Uint8Array.of(2));
  await expect.poll(() => b.frames, PATIENT).toHaveLength(2);
  b.socket.close();
  await drained;
  expect([await a.closed, lines]).toEqual([1012, ['draining 3 connections and 1 relayed pairs', 'drained']]);
});

test('a drain ends when its time is up', async (context) => {
  const { url, drain } = await mount(context, { drainSeconds: 0 });
  const a = await member(url, 'a');
  await drain();
  expect(await a.closed).toBe(1012);
});
