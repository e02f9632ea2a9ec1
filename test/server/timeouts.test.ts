import { host } from 'tickback/peerjs';
import { beforeEach, expect, test } from 'vitest';
import { FakeSocket } from '../net/support/fake-socket.ts';
import { installFakeWeb, Page, pass, server, settle, web, withoutWebRtc } from '../net/support/fake-web.ts';

beforeEach(installFakeWeb);

const connect = (id: string) => new Page().run(() => new FakeSocket(`ws://server/peerjs?key=peerjs&id=${id}&token=t`));

test('a hidden tab that only answers pings is kept, and a page that answers nothing is not', async () => {
  const [, gone] = [connect('hidden'), connect('gone')];
  await pass(100);
  gone.page.vanish();
  await pass(23_000);
  expect([...web.registered.keys()]).toEqual(['hidden']);
  await pass(300_000);
  expect([...web.registered.keys()]).toEqual(['hidden']);
});

test('a client that talks but reads nothing is cut off, and one that reads slowly is not', async () => {
  const sockets = [connect('deaf'), connect('slow')];
  await pass(100);
  const [deaf, slow] = [...web.hub.clients].map(({ socket }) => Object.assign(socket, { bufferedAmount: 100_000 }));
  for (let second = 0; second < 25; second++) {
    for (const socket of sockets) socket.send('{"type":"HEARTBEAT"}');
    slow.bufferedAmount -= 1000;
    await pass(1000);
  }
  expect([deaf.readyState, slow.readyState]).toEqual([3, 1]);
});

test('an admit hook that never answers refuses within seconds, and holds nothing', async () => {
  web.startServer({ admit: () => new Promise(() => {}) });
  await expect(settle(withoutWebRtc().run(() => host({ server })))).rejects.toMatchObject({ status: 503 });
  await pass(100);
  expect(web.hub.clients.size).toBe(0);
});

test('a page asks for a fresh token when it reconnects', async () => {
  let valid = 1;
  const admit = ({ token }) => token === `${valid}`;
  web.startServer({ admit });
  const room = await settle(withoutWebRtc().run(() => host({ server, token: () => `${valid}` })));
  valid++;
  web.startServer({ admit });
  await pass(2000);
  expect([room.isOnline, web.registered.size]).toEqual([true, 2]);
});

test("a server that has lost its store lets go of rooms' codes, which it can no longer vouch for", async () => {
  const room = await settle(withoutWebRtc().run(() => host({ server })));
  web.hub.store.isUp = false;
  web.hub.store.ids.claim = () => Promise.reject(new Error('out of reach'));
  await pass(8000);
  expect(web.registered.size).toBe(2);
  await pass(6000);
  expect([...web.registered.keys()]).toEqual([room.id]);
});
