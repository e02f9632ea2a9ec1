import { beforeEach, describe, expect, test, vi } from 'vitest';
import { chooseServer } from '../../../../net/transports/connect-options.ts';
import { FakePeer, installFakeWeb, Page, pass, rtc, web } from '../../support/fake-web.ts';
import { open } from './open.ts';

vi.mock('peerjs', () => ({ Peer: FakePeer }));
beforeEach(installFakeWeb);

const liveLinks = () => rtc.connections.filter((connection) => !connection.isClosed);

async function linkedPair() {
  const [a, b] = [await open('a'), await open('b')];
  a.send('b', [0]);
  await pass(200);
  expect(b.take()).toEqual(['a:0']);
  return [a, b];
}

test('the first send dials; reliable messages wait for the link, and unreliable ones do not', async () => {
  const [a, b] = [await open('a'), await open('b')];
  a.send('b', [1]);
  a.send('b', [2], 'unreliable');
  a.send('b', []);
  a.send('b', [3]);
  await pass(200);
  a.send('b', [4], 'unreliable');
  await pass(20);
  expect(b.take()).toEqual(['a:1', 'a:', 'a:3', 'a:4']);
});

test('two peers that dial each other at once end with one link', async () => {
  const [a, b] = [await open('a'), await open('b')];
  a.send('b', [1]);
  b.send('a', [2]);
  await pass(20_000);
  expect([a.take(), b.take()]).toEqual([['b:2'], ['a:1']]);
  expect(liveLinks()).toHaveLength(2);
});

test('a peer that registers late is reached', async () => {
  const a = await open('a');
  a.send('b', [1]);
  await pass(5000);
  const b = await open('b');
  await pass(5000);
  expect(b.take()).toEqual(['a:1']);
});

test.each(['close', 'fade'] as const)('a link that is lost (%s) is dialled again', async (how) => {
  const [a, b] = await linkedPair();
  for (const connection of liveLinks()) connection.provider.page.run(() => connection[how]());
  await pass(6000);
  a.send('b', [1]);
  b.send('a', [2]);
  await pass(200);
  expect([a.take(), b.take()]).toEqual([['b:2'], ['a:1']]);
});

test('a link that went quiet gives way to its replacement, even if ICE recovers first', async () => {
  const [a, b] = await linkedPair();
  const old = liveLinks();
  for (const connection of old) connection.fade();
  await pass(5000);
  a.send('b', [1], 'unreliable');
  for (const connection of old) connection.peerConnection.iceConnectionState = 'connected';
  await pass(200);
  a.send('b', [2], 'unreliable');
  await pass(20);
  expect(b.take()).toEqual(['a:2']);
});

test('an offer that went out on a dead socket is made again on the new one', async () => {
  const [a, b] = [await open('a'), await open('b')];
  a.page.move();
  a.send('b', [1]);
  await pass(9000);
  expect(b.take()).toEqual(['a:1']);
});

test('a new page under a chosen id replaces the old one at once', async () => {
  const [a, b] = await linkedPair();
  const next = a.page.crash();
  await pass(50);
  const again = await open('a', next);
  again.send('b', [1]);
  await pass(200);
  b.send('a', [2]);
  await pass(20);
  expect([again.take(), b.take()]).toEqual([['b:2'], ['a:1']]);
});

test('links outlive the server, and new ones can be made once it is back', async () => {
  const [a, b] = await linkedPair();
  web.stopServer();
  await pass(60_000);
  a.send('b', [1]);
  await pass(20);
  expect(b.take()).toEqual(['a:1']);
  web.startServer();
  await pass(11_000);
  (await open('c')).send('b', [2]);
  await pass(200);
  expect(b.take()).toEqual(['c:2']);
});

test('probing a departed peer for an hour takes few connections', async () => {
  const a = await open('a');
  for (let second = 0; second < 3600; second += 10) {
    a.send('gone', [1], 'unreliable');
    await pass(10_000);
  }
  expect(rtc.connections.length).toBeLessThan(130);
  expect(liveLinks().length).toBeLessThanOrEqual(1);
});

test("a flood is bounded, keeps its newest packets, and costs another peer's nothing", async () => {
  const [a, b] = await linkedPair();
  (await open('c')).send('b', [7]);
  await pass(200);
  for (let n = 0; n < 1200; n++) a.send('b', [n >> 8, n & 255], 'unreliable');
  await pass(20);
  const received = b.take();
  expect(received).toHaveLength(1025);
  expect(received).toContain('c:7');
  expect(received).toContain('a:4,175');
});

test('junk on a link is ignored', async () => {
  const [a, b] = await linkedPair();
  const [near] = liveLinks();
  for (const junk of ['', 'key someone', new Uint8Array(0), Uint8Array.of(9, 9), new Uint8Array(70_000)])
    near.send(junk);
  near.unreliable.send(new Uint8Array(70_000));
  a.send('b', [1]);
  await pass(20);
  expect(b.take()).toEqual(['a:1']);
});

test('what was sent just before closing still arrives, and the id is free at once', async () => {
  const [a, b] = await linkedPair();
  a.send('b', [1]);
  a.close();
  a.send('b', [2]);
  await pass(20);
  expect(web.registered.has('a')).toBe(false);
  await pass(1000);
  expect(b.take()).toEqual(['a:1']);
  expect(liveLinks()).toEqual([]);
});

test('a taken or ill-formed id is refused', async () => {
  await open('a');
  await expect(open('a')).rejects.toMatchObject({ kind: 'taken' });
  await expect(open('a&key=x')).rejects.toThrow('letters and digits');
});

test("ICE settings are the caller's, else the server's, else none; expiring ones are renewed", async () => {
  const config = (id: string) => rtc.peers.find((peer) => peer.id === id)?.options.config;
  await open('none');
  expect(config('none')).toEqual({ iceServers: [], iceTransportPolicy: 'all' });
  const turn = (username: string) => [{ urls: 'turn:127.0.0.1', username, credential: 'c' }];
  web.ice = { iceServers: turn('first'), relayOnly: true, ttl: 60 };
  await open('served');
  await open('own', new Page(), { iceServers: turn('own') });
  expect(config('served')).toEqual({ iceServers: turn('first'), iceTransportPolicy: 'relay' });
  web.ice = { iceServers: turn('second'), relayOnly: true, ttl: 60 };
  await pass(31_000);
  expect([config('served')?.iceServers, config('own')?.iceServers]).toEqual([turn('second'), turn('own')]);
});

describe('a server that wants relayOnly', () => {
  const iceServers = [{ urls: 'stun:127.0.0.1' }];
  const policy = () => rtc.peers.at(-1).options.config.iceTransportPolicy;

  test.each([400, 401, 403, 408, 429, 503])(
    'is not taken for one with no settings when it answers %d',
    async (status) => {
      web.ice = status;
      for (const options of [{}, { iceServers }])
        await expect(open('a', new Page(), options)).rejects.toMatchObject({ kind: 'server-unreachable', status });
      expect(rtc.peers).toEqual([]);
    },
  );

  test('is not mistaken for a plain PeerServer, which answers 404', async () => {
    web.ice = 404;
    await open('a');
    expect(policy()).toBe('all');
  });

  test('gets it from a page with iceServers of its own, even one that cannot read ice.json', async () => {
    web.ice = { relayOnly: true };
    await open('a', new Page(), { iceServers });
    expect(policy()).toBe('relay');
    web.ice = 0;
    web.startServer({ relayOnly: true });
    await open('b', new Page(), { iceServers });
    expect(policy()).toBe('relay');
    await open('c', new Page(), { iceServers, relayOnly: false });
    expect(policy()).toBe('all');
  });

  test('keeps it when a renewal fails', async () => {
    web.ice = { iceServers, relayOnly: true, ttl: 60 };
    await open('a');
    for (web.ice of [429, 404]) await pass(31_000);
    expect(rtc.peers[0].options.config).toEqual({ iceServers, iceTransportPolicy: 'relay' });
  });
});

test('codes spread evenly over servers, in any order, and a new server moves only its share', () => {
  const servers = ['https://a.test', 'https://b.test/', 'https://c.test/signal'];
  const codes = Array.from({ length: 3000 }, (_, n) => `ROOM${n}`);
  const place = (list: string[]) => codes.map((code) => chooseServer(list, code).hostname);
  const [two, three] = [place(servers.slice(0, 2)), place(servers)];
  expect(place([...servers].reverse())).toEqual(three);
  for (const name of ['a', 'b', 'c'])
    expect(Math.abs(three.filter((host) => host === `${name}.test`).length - 1000)).toBeLessThan(100);
  expect(three.every((host, n) => host === two[n] || host === 'c.test')).toBe(true);
});
