import fc from 'fast-check';
import { beforeEach, expect, test, vi } from 'vitest';
import { encodeRelayFrame } from '../../../../net/wire/relay-frame.ts';
import { FakeSocket } from '../../support/fake-socket.ts';
import { FakePeer, installFakeWeb, Page, pass, rtc, web, withoutWebRtc } from '../../support/fake-web.ts';
import { open } from './open.ts';

vi.mock('peerjs', () => ({ Peer: FakePeer }));
beforeEach(installFakeWeb);

const room = { room: 'match' };
const pairOf = async (first: Page, second: Page) => [await open('a', first, room), await open('b', second, room)];
const paths = ([a, b]) => [a.transport.pathTo('b'), b.transport.pathTo('a')];
const numbers = (count: number) => Array.from({ length: count }, (_, n) => n);

/** Both ends send a numbered message on each lane every 16 ms. Gives what each got, by lane. */
async function converse([a, b], ticks: number, onTick = (_: number) => {}) {
  const got = [0, 1].map(() => ({ reliable: [], unreliable: [] }));
  for (let tick = 0; tick < ticks + 400; tick++) {
    onTick(tick);
    [a, b].forEach((end, side) => {
      if (tick < ticks) end.send('ba'[side], [0, tick >> 8, tick & 255], 'reliable');
      if (tick < ticks) end.send('ba'[side], [1, tick >> 8, tick & 255], 'unreliable');
      for (const { data } of end.page.run(() => end.transport.receive()))
        got[side][data[0] ? 'unreliable' : 'reliable'].push(data[1] * 256 + data[2]);
    });
    await pass(16);
  }
  return got;
}

async function relayedPair(first = withoutWebRtc(), second = withoutWebRtc()) {
  const pair = await pairOf(first, second);
  pair[0].send('b', [0]);
  await pass(3000);
  expect([pair[1].take(), paths(pair)]).toEqual([['a:0'], ['relay', 'relay']]);
  return pair;
}

test('pages that WebRTC connects never use the relay', async () => {
  const pair = await pairOf(new Page(), new Page());
  await converse(pair, 300);
  expect(paths(pair)).toEqual(['direct', 'direct']);
  expect(web.hub.monitor.totals.relayFrames).toBe(0);
});

test.each([0, 1])(
  'if page %d has no WebRTC, the relay is used at once, and one offer at most is made',
  async (side) => {
    const pages = [new Page(), new Page()].with(side, withoutWebRtc());
    const pair = await pairOf(...pages);
    pair[0].send('b', [1]);
    await pass(500);
    expect(pair[1].take()).toEqual(['a:1']);
    await converse(pair, 2000);
    expect(rtc.connections).toHaveLength(side);
  },
);

test('a link moves from the relay to WebRTC with nothing lost or out of order, and frees its pair', async () => {
  rtc.isIceWorking = false;
  const pair = await relayedPair(new Page(), new Page());
  // A lost frame leaves the relay with messages to resend just as WebRTC comes up.
  const got = await converse(pair, 400, (tick) => {
    rtc.isIceWorking = tick > 100;
    FakeSocket.loses = () => tick === 99;
  });
  for (const { reliable, unreliable } of got) {
    expect(reliable).toEqual(numbers(400));
    expect(unreliable.toSorted((x, y) => x - y)).toEqual(numbers(400).toSpliced(99, 1));
  }
  expect(paths(pair)).toEqual(['direct', 'direct']);
  await pass(15_000);
  expect(web.hub.relay.size).toBe(0);
});

test('WebRTC is tried again, long after it first failed', async () => {
  rtc.isIceWorking = false;
  const pair = await relayedPair(new Page(), new Page());
  await converse(pair, 10_000, (tick) => Object.assign(rtc, { isIceWorking: tick > 7000 }));
  expect(paths(pair)).toEqual(['direct', 'direct']);
});

test('when WebRTC dies under a link, the relay takes over within 3 seconds', async () => {
  const pair = await pairOf(new Page(), new Page());
  const [got] = await converse(pair, 600, (tick) => {
    if (tick !== 100) return;
    rtc.isIceWorking = false;
    for (const connection of rtc.connections) connection.cut();
  });
  expect(got.unreliable.filter((tick) => tick >= 100 + 3000 / 16)).toEqual(numbers(600).slice(288));
  expect(paths(pair)).toEqual(['relay', 'relay']);
});

test('the reliable lane loses nothing when the relay drops a tenth of all frames, and its server restarts', async () => {
  const losses = fc.sample(fc.nat(9), 997);
  let sent = 0;
  FakeSocket.loses = () => losses[sent++ % losses.length] === 0;
  const pair = await pairOf(withoutWebRtc(), withoutWebRtc());
  const got = await converse(pair, 40, (tick) => {
    if (tick === 30) web.stopServer();
    if (tick === 90) web.startServer();
    if (tick === 300) FakeSocket.loses = () => false;
  });
  for (const { reliable } of got) expect(reliable).toEqual(numbers(40));
});

test('messages of any size arrive whole on both lanes, and a megabyte keeps within the rate', async () => {
  const [a, b] = await relayedPair();
  const message = (size: number) => Uint8Array.from({ length: size }, (_, n) => n * 7 + size);
  const sizes = [0, 1, 4095, 4096, 4097, 8192, ...Array(16).fill(65_000)];
  a.send('b', message(20_000), 'unreliable');
  for (const size of sizes) a.send('b', message(size));
  await pass(20_000);
  const received = b.transport.receive().map(({ data }) => Buffer.from(data).toString('hex'));
  expect(received).toEqual([20_000, ...sizes].map((size) => Buffer.from(message(size)).toString('hex')));
  expect(web.hub.monitor.drops).toEqual({});
});

test('what was sent just before closing arrives, and the other end knows at once', async () => {
  const [a, b] = await relayedPair();
  for (const n of numbers(40)) a.send('b', [n]);
  a.close();
  await pass(100);
  expect([b.take(), b.transport.pathTo('a')]).toEqual([numbers(40).map((n) => `a:${n}`), undefined]);
});

test('a new page under a chosen id is linked again', async () => {
  const [a, b] = await relayedPair();
  a.page.crash();
  await pass(50);
  const again = await open('a', withoutWebRtc(), room);
  await pass(2000);
  b.send('a', [2]);
  await pass(500);
  expect(again.take()).toEqual(['b:2']);
});

test('nothing goes between rooms, nor with no room, nor when the relay is off', async () => {
  const [a] = await pairOf(withoutWebRtc(), withoutWebRtc());
  const stranger = await open('c', withoutWebRtc(), { room: 'other' });
  stranger.send('a', [1]);
  await pass(5000);
  expect(a.take()).toEqual([]);
  await expect(open('d', withoutWebRtc())).rejects.toThrow('needs the `room` option');
  web.startServer({ relay: false });
  await expect(open('e', withoutWebRtc(), room)).rejects.toMatchObject({ kind: 'unsupported' });
});

test("a room-mate's random frames disturb no link", async () => {
  const pair = await relayedPair();
  const mate = new Page();
  const socket = mate.run(() => new FakeSocket('ws://server/peerjs?key=peerjs&id=c&token=t&tickback=1&room=match'));
  await pass(100);
  // Few link numbers and types, so that many frames reach a link that an earlier one has opened.
  const packet = fc.tuple(fc.nat(8), fc.nat(2), fc.uint8Array({ maxLength: 12, max: 2 }));
  const junk = fc.sample(packet, 3000).map(([type, link, rest]) => Uint8Array.of(type, 0, 0, 0, link, ...rest));
  const got = await converse(pair, 100, () => {
    for (const payload of junk.splice(0, 10)) socket.send(encodeRelayFrame({ peer: 'a', isDroppable: false, payload }));
  });
  expect(got[1].reliable).toEqual(numbers(100));
  expect(paths(pair)).toEqual(['relay', 'relay']);
});
